//! Holds a long output until its length is known, since a `bytes` object cannot change its own.

use std::io::{self, ErrorKind, Write};

use memmap2::MmapMut;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::bytes;
use crate::interrupt::Lookout;
use crate::reserve::Reserve;

const SEGMENT_LEN: usize = 8 << 20;

/// Each segment goes back to the system as soon as it has been copied, so the output is never in memory twice.
pub struct Spool<'a> {
    segments: Segments,
    /// The reserve of the work that writes here. Once it is spent, the spool maps no more segments, so that the freed
    /// memory is left for the work to wind down in.
    reserve: &'a Reserve,
}

#[derive(Default)]
pub struct Segments {
    filled: Vec<MmapMut>,
    len: usize,
}

impl<'a> Spool<'a> {
    pub fn new(reserve: &'a Reserve) -> Self {
        Self { segments: Segments::default(), reserve }
    }

    pub fn into_segments(self) -> Segments {
        self.segments
    }

    fn new_segment(&self) -> Option<MmapMut> {
        let segment = (!self.reserve.is_spent()).then(|| MmapMut::map_anon(SEGMENT_LEN))?.ok()?;
        #[cfg(target_os = "linux")]
        let _ = segment.advise(memmap2::Advice::HugePage);
        Some(segment)
    }
}

impl Write for Spool<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (index, used) = (self.segments.len / SEGMENT_LEN, self.segments.len % SEGMENT_LEN);
        if index == self.segments.filled.len() {
            let segment = self.new_segment().ok_or(ErrorKind::OutOfMemory)?;
            self.segments.filled.push(segment);
        }
        let written = (&mut self.segments.filled[index][used..]).write(bytes)?;
        self.segments.len += written;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Segments {
    pub fn into_bytes(self, py: Python<'_>) -> PyResult<Bound<'_, PyBytes>> {
        bytes::filled(py, self.len as u64, |room| {
            py.detach(|| {
                let mut lookout = Lookout::new();
                for (place, segment) in room.chunks_mut(SEGMENT_LEN).zip(self.filled) {
                    lookout.look()?;
                    place.copy_from_slice(&segment[..place.len()]);
                }
                Ok(())
            })
        })
    }
}
