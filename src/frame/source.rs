//! Where input comes from.

#[cfg(feature = "cli")]
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::sync::atomic::{AtomicBool, Ordering};

/// A reader that may be able to do better than read.
pub trait Source: Read {
    /// Moves on by up to `bytes`, and returns how far it got.
    fn skip(&mut self, bytes: u64) -> io::Result<u64> {
        io::copy(&mut self.take(bytes), &mut io::sink())
    }

    /// Waits a moment for data or the end of input. False means that a read would still block.
    fn ready(&mut self) -> bool {
        true
    }

    /// The regular file behind this source, if its offset is just after what has been read. Recovery then goes
    /// back in that, where it would otherwise keep a temporary copy.
    #[cfg(feature = "cli")]
    fn regular_file(&self) -> Option<&File> {
        None
    }
}

impl Source for &[u8] {
    fn skip(&mut self, bytes: u64) -> io::Result<u64> {
        let skipped = bytes.min(self.len() as u64);
        *self = &self[skipped as usize..];
        Ok(skipped)
    }
}

impl<S: Source + ?Sized> Source for &mut S {
    fn skip(&mut self, bytes: u64) -> io::Result<u64> {
        (**self).skip(bytes)
    }

    fn ready(&mut self) -> bool {
        (**self).ready()
    }

    #[cfg(feature = "cli")]
    fn regular_file(&self) -> Option<&File> {
        (**self).regular_file()
    }
}

impl<S: Source> Source for BufReader<S> {
    fn skip(&mut self, bytes: u64) -> io::Result<u64> {
        let buffered = bytes.min(self.buffer().len() as u64);
        self.consume(buffered as usize);
        let rest = bytes - buffered;
        Ok(buffered + if rest > 0 { self.get_mut().skip(rest)? } else { 0 })
    }
}

/// Any reader, as a source that can only read.
pub struct Plain<R>(pub R);

impl<R: Read> Read for Plain<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl<R: Read> Source for Plain<R> {}

/// A source that gives up waiting once `closed` is set, so that a silent pipe cannot keep a failed job alive.
pub struct Watched<'a, S> {
    pub source: S,
    pub closed: &'a AtomicBool,
}

impl<S: Source> Read for Watched<'_, S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !self.source.ready() {
            if self.closed.load(Ordering::Relaxed) {
                return Err(io::Error::other("the input is no longer wanted"));
            }
        }
        self.source.read(buffer)
    }
}

impl<S: Source> Source for Watched<'_, S> {
    fn skip(&mut self, bytes: u64) -> io::Result<u64> {
        self.source.skip(bytes)
    }
}

/// Reads until `buffer` is full or the input ends, and returns how much that was.
pub fn read_fully(input: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    read_more(input, buffer, &mut filled)?;
    Ok(filled)
}

/// Like [`read_fully`], for a buffer that is partly `filled`. That stays true if the input fails half way.
pub fn read_more(input: &mut impl Read, buffer: &mut [u8], filled: &mut usize) -> io::Result<()> {
    while *filled < buffer.len() {
        match input.read(&mut buffer[*filled..]) {
            Ok(0) => break,
            Ok(bytes) => *filled += bytes,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
