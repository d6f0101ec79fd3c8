//! An open input. It is read to its end whatever size it claims, and its errors carry its name.

use std::collections::VecDeque;
use std::fs::{File, Metadata};
use std::io::{self, ErrorKind, IsTerminal, Read, Seek, SeekFrom};

use anyhow::{Result, bail};

use super::operand::Operand;
use super::pipe::Traffic;
use crate::cli::message::io_failure;
use crate::cli::os;
use crate::cli::reporting::progress::Progress;
use crate::frame::Source;

pub struct Input<'a> {
    pub name: String,
    /// As it was when the file was opened.
    pub metadata: Metadata,
    file: File,
    /// Bytes that [`Input::peek`] took from the file, and that are still to be delivered.
    peeked: VecDeque<u8>,
    traffic: Traffic,
    progress: &'a Progress,
}

impl<'a> Input<'a> {
    pub fn open(operand: &Operand, progress: &'a Progress) -> Result<Self> {
        let name = operand.name();
        let file = match operand {
            Operand::Stdin => os::duplicate(io::stdin()),
            Operand::Named(path) | Operand::Special(path) => File::open(path),
            // The name may have become a symlink since its folder was read.
            Operand::Found { path, .. } => os::open_unless_symlink(path),
        };
        let failure = |error| io_failure(&name, "open", error);
        let file = file.map_err(failure)?;
        let metadata = os::metadata(&file).map_err(failure)?;
        Ok(Self::new(name, metadata, file, progress))
    }

    fn new(name: String, metadata: Metadata, file: File, progress: &'a Progress) -> Self {
        Self { name, metadata, file, peeked: VecDeque::new(), traffic: Traffic::default(), progress }
    }

    /// Opens an input that should hold compressed data, which nobody can type.
    pub fn open_archive(operand: &Operand, force: bool, progress: &'a Progress) -> Result<Self> {
        let input = Self::open(operand, progress)?;
        if !force && !input.metadata.is_file() && input.file.is_terminal() {
            bail!("{}: will not read compressed data from a terminal; name a file, or use -f", input.name);
        }
        Ok(input)
    }

    /// The first `len` bytes, or all if there are fewer. They can still be read.
    pub fn peek(&mut self, len: usize) -> io::Result<Vec<u8>> {
        let mut start = Vec::new();
        self.take(len as u64).read_to_end(&mut start)?;
        self.peeked = start.clone().into();
        Ok(start)
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    /// Lets `look` read the rest of a regular file, and then comes back. That does not count as progress.
    pub fn look_ahead<T>(&mut self, look: impl FnOnce(&mut Input) -> T) -> io::Result<T> {
        let failure = |error| io_failure(&self.name, "seek", error);
        let position = self.file.stream_position().map_err(failure)?;
        // A duplicate shares its position with the original.
        let mut file = self.file.try_clone().map_err(failure)?;
        file.seek_relative(-(self.peeked.len() as i64)).map_err(failure)?;
        let seen = look(&mut Input::new(self.name.clone(), self.metadata.clone(), file, &Progress::hidden()));
        self.file.seek(SeekFrom::Start(position)).map_err(failure)?;
        Ok(seen)
    }

    /// Goes back to the start of a regular file.
    pub fn rewind(&mut self) -> io::Result<()> {
        self.peeked.clear();
        self.file.rewind()
    }

    /// Seeks ahead if the file is known to reach that far. A seek past the end would succeed too,
    /// and hide that an archive is cut short.
    fn seek_ahead(&mut self, bytes: u64) -> io::Result<bool> {
        if !self.metadata.is_file() || !self.peeked.is_empty() {
            return Ok(false);
        }
        let target = self.file.stream_position()?.saturating_add(bytes);
        if target > self.metadata.len() {
            return Ok(false);
        }
        self.file.seek(SeekFrom::Start(target))?;
        self.progress.add_read(bytes);
        Ok(true)
    }
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.peeked.is_empty() {
            return self.peeked.read(buffer);
        }
        loop {
            match self.file.read(buffer) {
                Ok(count) => {
                    self.traffic.add(&self.file, count);
                    self.progress.add_read(count as u64);
                    return Ok(count);
                }
                // The parent process may have left a shared pipe in non-blocking mode.
                Err(error) if error.kind() == ErrorKind::WouldBlock => os::wait_to_read(&self.file),
                Err(error) => return Err(io_failure(&self.name, "read", error)),
            };
        }
    }
}

impl Source for Input<'_> {
    fn regular_file(&self) -> Option<&File> {
        (self.metadata.is_file() && self.peeked.is_empty()).then_some(&self.file)
    }

    fn skip(&mut self, bytes: u64) -> io::Result<u64> {
        if self.seek_ahead(bytes).map_err(|error| io_failure(&self.name, "seek", error))? {
            return Ok(bytes);
        }
        io::copy(&mut self.take(bytes), &mut io::sink())
    }

    fn ready(&mut self) -> bool {
        self.metadata.is_file() || !self.peeked.is_empty() || os::wait_to_read(&self.file)
    }
}
