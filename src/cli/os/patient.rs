//! Writes that wait for room. The parent process may have left a shared pipe or terminal in non-blocking mode.

use std::io::{self, ErrorKind, Write};

use super::{Handle, wait_to_write};

pub struct Patient<W>(pub W);

impl<W: Write + Handle> Patient<W> {
    fn persist<T>(&mut self, attempt: impl Fn(&mut W) -> io::Result<T>) -> io::Result<T> {
        loop {
            match attempt(&mut self.0) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => wait_to_write(&self.0),
                outcome => return outcome,
            }
        }
    }
}

impl<W: Write + Handle> Write for Patient<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.persist(|writer| writer.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.persist(W::flush)
    }
}
