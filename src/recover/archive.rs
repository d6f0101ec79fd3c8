//! Lets recovery look ahead in its input and come back, even if that is a pipe.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use crate::block;
use crate::frame::Source;
use crate::frame::header::HEADER_LEN;

/// [`Archive::spill`] acts beyond this many bytes in memory, and leaves half as many. That half covers a search,
/// which looks as far ahead as a header may claim.
const MAX_IN_MEMORY: usize = 3 * block::MAX_LEN;
/// Enough to go back from a header to a lost one before it, and a little more for a search that overlaps.
const LOOKBACK: u64 = (block::MAX_LEN + 2 * HEADER_LEN) as u64;
/// The least that is taken from the source, or given up, at a time.
const STEP: usize = 64 << 10;

/// The input, by offset. Whatever has not been released can be read again.
pub struct Archive<S> {
    source: S,
    /// The latest bytes from the source, which start at `memory_start`.
    memory: Vec<u8>,
    memory_start: u64,
    /// The bytes before those, if they are still wanted and the source is not a regular file.
    copy: Option<TemporaryCopy>,
    has_ended: bool,
}

struct TemporaryCopy {
    file: File,
    /// The archive's offset at the start of the file.
    start: u64,
}

impl<S: Source> Archive<S> {
    pub fn new(source: S) -> Self {
        Self { source, memory: Vec::new(), memory_start: 0, copy: None, has_ended: false }
    }

    /// Fills as much of `buffer` as the archive has from `offset` on, and returns that part.
    pub fn read<'b>(&mut self, offset: u64, buffer: &'b mut [u8]) -> io::Result<&'b [u8]> {
        self.load_up_to(offset + buffer.len() as u64)?;
        let spilled_len = self.memory_start.saturating_sub(offset).min(buffer.len() as u64) as usize;
        let (spilled, rest) = buffer.split_at_mut(spilled_len);
        if !spilled.is_empty() {
            self.read_spilled(offset, spilled)?;
        }
        let index = offset.saturating_sub(self.memory_start) as usize;
        let rest_len = self.memory.get(index..).unwrap_or_default().read(rest)?;
        Ok(&buffer[..spilled_len + rest_len])
    }

    /// The `N` bytes at `offset`, unless the archive ends first.
    pub fn array<const N: usize>(&mut self, offset: u64) -> io::Result<Option<[u8; N]>> {
        let mut bytes = [0; N];
        let is_whole = self.read(offset, &mut bytes)?.len() == N;
        Ok(is_whole.then_some(bytes))
    }

    /// Whether the archive is at least `len` bytes long.
    pub fn reaches(&mut self, len: u64) -> io::Result<bool> {
        self.load_up_to(len)?;
        Ok(len <= self.loaded_len())
    }

    /// The part of `range` that the archive has.
    pub fn clip(&mut self, range: Range<u64>) -> io::Result<Range<u64>> {
        self.load_up_to(range.end)?;
        Ok(range.start..range.end.min(self.loaded_len()))
    }

    /// Gives up everything that lies more than [`LOOKBACK`] before `offset`.
    pub fn release(&mut self, offset: u64) {
        let Some(unwanted) = offset.checked_sub(self.memory_start + LOOKBACK) else { return };
        self.copy = None;
        // Waiting until half can go keeps the cost of moving the rest linear.
        if unwanted >= STEP.max(self.memory.len() / 2) as u64 {
            self.drop_oldest(unwanted.min(self.memory.len() as u64) as usize);
        }
    }

    /// Takes older bytes out of memory, if there are many. After a failure, all can still be read.
    pub fn spill(&mut self) -> io::Result<()> {
        if self.memory.len() <= MAX_IN_MEMORY {
            return Ok(());
        }
        let len = self.memory.len() - MAX_IN_MEMORY / 2;
        if self.source.regular_file().is_none() {
            let copy = match &mut self.copy {
                Some(copy) => copy,
                none => none.insert(TemporaryCopy { file: tempfile::tempfile()?, start: self.memory_start }),
            };
            copy.file.seek(SeekFrom::Start(self.memory_start - copy.start))?;
            copy.file.write_all(&self.memory[..len])?;
        }
        self.drop_oldest(len);
        Ok(())
    }

    fn loaded_len(&self) -> u64 {
        self.memory_start + self.memory.len() as u64
    }

    fn load_up_to(&mut self, len: u64) -> io::Result<()> {
        if len > self.loaded_len() && !self.has_ended {
            let wanted = (len - self.loaded_len()).max(STEP as u64);
            let got = (&mut self.source).take(wanted).read_to_end(&mut self.memory)?;
            self.has_ended = (got as u64) < wanted;
        }
        Ok(())
    }

    fn drop_oldest(&mut self, len: usize) {
        self.memory.drain(..len);
        self.memory_start += len as u64;
    }

    fn read_spilled(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        if let Some(copy) = &mut self.copy {
            copy.file.seek(SeekFrom::Start(offset - copy.start))?;
            return copy.file.read_exact(buffer);
        }
        let mut file = self.source.regular_file().ok_or(io::ErrorKind::NotSeekable)?;
        let position = file.stream_position()?;
        file.seek_relative(-((self.loaded_len() - offset) as i64))?;
        file.read_exact(buffer)?;
        file.seek(SeekFrom::Start(position))?;
        Ok(())
    }
}
