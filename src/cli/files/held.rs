//! Output that waits in memory for its turn on stdout.

use std::io::{self, ErrorKind, Write};

pub struct Held {
    bytes: Vec<u8>,
    limit: usize,
}

impl Held {
    /// A write that would pass `limit` fails.
    pub fn up_to(limit: usize) -> Self {
        Self { bytes: Vec::new(), limit }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }
}

impl Write for Held {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.bytes.len() + bytes.len() > self.limit {
            return Err(ErrorKind::FileTooLarge.into());
        }
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
