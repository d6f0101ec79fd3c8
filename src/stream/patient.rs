//! Keeps what a writer could not take yet, so that a timeout loses nothing.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Write};

use super::failure::is_transient;

/// A writer whose writes have no transient errors. Those wait for [`Self::drain`], with the bytes they refused.
pub struct PatientWriter<W> {
    pub output: W,
    /// How many bytes it has taken.
    pub total_out: u64,
    waiting: VecDeque<u8>,
    /// The error that made them wait, until it has been returned.
    unreported: Option<io::Error>,
}

impl<W: Write> PatientWriter<W> {
    pub fn new(output: W) -> Self {
        Self { output, total_out: 0, waiting: VecDeque::new(), unreported: None }
    }

    /// Writes the bytes that wait. After a transient error it can be called again.
    pub fn drain(&mut self) -> io::Result<()> {
        if let Some(error) = self.unreported.take() {
            return Err(error);
        }
        while !self.waiting.is_empty() {
            let (oldest, _) = self.waiting.as_slices();
            let written = uninterrupted(|| self.output.write(oldest))?;
            if written == 0 {
                return Err(ErrorKind::WriteZero.into());
            }
            self.waiting.drain(..written);
            self.total_out += written as u64;
        }
        Ok(())
    }
}

impl<W: Write> Write for PatientWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.waiting.is_empty() {
            match uninterrupted(|| self.output.write(bytes)) {
                Ok(written) => {
                    self.total_out += written as u64;
                    return Ok(written);
                }
                Err(error) if is_transient(&error) => self.unreported = Some(error),
                Err(error) => return Err(error),
            }
        }
        self.waiting.extend(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.drain()?;
        uninterrupted(|| self.output.flush())
    }
}

fn uninterrupted<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match call() {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            other => return other,
        }
    }
}
