//! A buffer from which a decoder can take what has arrived, without waiting for more.

use std::io::{self, BufRead, ErrorKind, Read, Seek, SeekFrom};
use std::ops::Range;

/// Like a `BufReader`, but its capacity can change, and it can be kept from calling its input.
pub struct ReadAhead<R> {
    pub input: R,
    /// How much to ask the input for. With 0, it is asked for no more than each read wants.
    pub capacity: usize,
    /// If false, whatever would call the input fails with `WouldBlock` instead.
    pub may_wait: bool,
    buffer: Vec<u8>,
    unread: Range<usize>,
}

impl<R> ReadAhead<R> {
    pub fn new(input: R, capacity: usize) -> Self {
        Self { input, capacity, may_wait: true, buffer: Vec::new(), unread: 0..0 }
    }
}

impl<R: Read> BufRead for ReadAhead<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.unread.is_empty() {
            if !self.may_wait {
                return Err(ErrorKind::WouldBlock.into());
            }
            let len = self.capacity.max(1);
            if self.buffer.len() < len {
                self.buffer = vec![0; len];
            }
            self.unread = 0..self.input.read(&mut self.buffer[..len])?;
        }
        Ok(&self.buffer[self.unread.clone()])
    }

    fn consume(&mut self, bytes: usize) {
        self.unread.start += bytes;
    }
}

impl<R: Read> Read for ReadAhead<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unread.is_empty() && self.may_wait && buffer.len() >= self.capacity {
            return self.input.read(buffer);
        }
        let bytes = self.fill_buf()?.read(buffer)?;
        self.consume(bytes);
        Ok(bytes)
    }
}

impl<R: Seek> Seek for ReadAhead<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = self.input.seek(match to {
            SeekFrom::Current(step) => SeekFrom::Current(step - self.unread.len() as i64),
            absolute => absolute,
        })?;
        self.unread = 0..0;
        Ok(position)
    }

    fn seek_relative(&mut self, step: i64) -> io::Result<()> {
        match usize::try_from(step) {
            Ok(step) if step <= self.unread.len() => {
                self.unread.start += step;
                Ok(())
            }
            _ => self.seek(SeekFrom::Current(step)).map(drop),
        }
    }
}
