//! Lets recovery look ahead in its input and come back, even if that is a pipe.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use crate::frame::source::{Source, read_fully};

/// The most bytes that [`Archive::spill`] leaves in memory.
const MAX_IN_MEMORY: usize = 16 << 20;
/// The least that is taken from the source, or given up, at a time.
const STEP: usize = 64 << 10;

/// The input, by offset. Whatever has not been released can be read again: from a regular file, or from a copy.
pub struct Archive<S> {
    source: S,
    /// The latest bytes from the source, which start at `memory_start`.
    memory: Vec<u8>,
    memory_start: u64,
    /// The bytes before those, if they are still wanted.
    spilled: Option<Spilled>,
    has_ended: bool,
}

struct Spilled {
    file: File,
    /// The archive's offset at the start of the file.
    start: u64,
}

impl<S: Source> Archive<S> {
    pub fn new(source: S) -> Self {
        Self { source, memory: Vec::new(), memory_start: 0, spilled: None, has_ended: false }
    }

    /// Fills as much of `buffer` as the archive has from `offset` on, and returns that part.
    pub fn read<'b>(&mut self, offset: u64, buffer: &'b mut [u8]) -> io::Result<&'b [u8]> {
        let mut filled = 0;
        if let Some(Spilled { file, start }) = &mut self.spilled
            && offset < self.memory_start
        {
            filled = (self.memory_start - offset).min(buffer.len() as u64) as usize;
            file.seek(SeekFrom::Start(offset - *start))?;
            file.read_exact(&mut buffer[..filled])?;
        }
        let wanted = &mut buffer[filled..];
        if !wanted.is_empty() {
            let distance = offset + filled as u64 - self.memory_start;
            filled += self.read_unspilled(distance, wanted)?;
        }
        Ok(&buffer[..filled])
    }

    /// The `N` bytes at `offset`, unless the archive ends first.
    pub fn array<const N: usize>(&mut self, offset: u64) -> io::Result<Option<[u8; N]>> {
        let mut bytes = [0; N];
        let is_whole = self.read(offset, &mut bytes)?.len() == N;
        Ok(is_whole.then_some(bytes))
    }

    /// Whether there is nothing at `offset` or after it.
    pub fn has_ended_by(&mut self, offset: u64) -> io::Result<bool> {
        Ok(self.array::<1>(offset)?.is_none())
    }

    /// Where `range` ends, or the archive does if that is sooner.
    pub fn clip(&mut self, mut range: Range<u64>) -> io::Result<u64> {
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            range = if self.has_ended_by(middle)? { range.start..middle } else { middle + 1..range.end };
        }
        Ok(range.start)
    }

    /// Gives up everything before `offset`.
    pub fn release(&mut self, offset: u64) -> io::Result<()> {
        let Some(unwanted) = offset.checked_sub(self.memory_start) else { return Ok(()) };
        self.spilled = None;
        // Waiting until half can go keeps the cost of moving the rest linear.
        if unwanted < STEP.max(self.memory.len() / 2) as u64 {
            return Ok(());
        }
        if self.is_read_in_place() {
            self.memory_start += self.source.skip(unwanted)?;
        } else {
            let unwanted = unwanted.min(self.memory.len() as u64);
            self.memory.drain(..unwanted as usize);
            self.memory_start += unwanted;
        }
        Ok(())
    }

    /// Moves the copy to a temporary file if it has grown large. After a failure, all can still be read.
    pub fn spill(&mut self) -> io::Result<()> {
        if self.memory.len() <= MAX_IN_MEMORY {
            return Ok(());
        }
        let Spilled { file, start } = match &mut self.spilled {
            Some(spilled) => spilled,
            none => none.insert(Spilled { file: tempfile::tempfile()?, start: self.memory_start }),
        };
        file.seek(SeekFrom::Start(self.memory_start - *start))?;
        file.write_all(&self.memory)?;
        self.memory_start += self.memory.len() as u64;
        self.memory.clear();
        Ok(())
    }

    fn is_read_in_place(&self) -> bool {
        self.memory.is_empty() && self.spilled.is_none() && self.source.regular_file().is_some()
    }

    /// Reads what lies `distance` bytes after `memory_start`.
    fn read_unspilled(&mut self, distance: u64, buffer: &mut [u8]) -> io::Result<usize> {
        if self.is_read_in_place()
            && let Some(mut file) = self.source.regular_file()
        {
            let released = file.stream_position()?;
            file.seek(SeekFrom::Start(released + distance))?;
            let filled = read_fully(&mut file, buffer)?;
            file.seek(SeekFrom::Start(released))?;
            return Ok(filled);
        }
        let lacking = (distance + buffer.len() as u64).saturating_sub(self.memory.len() as u64);
        if lacking > 0 && !self.has_ended {
            let wanted = lacking.max(STEP as u64);
            let got = (&mut self.source).take(wanted).read_to_end(&mut self.memory)?;
            self.has_ended = (got as u64) < wanted;
        }
        self.memory.get(distance as usize..).unwrap_or_default().read(buffer)
    }
}
