//! Leaves long runs of zeros as holes, which take no room on the disk.
//!
//! Only a new, empty file can be written this way: anywhere else, skipping would leave old bytes.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

use crate::cli::arguments::request::Zeros;

/// Data is examined in aligned chunks of this size. Smaller holes would cost more writes than they save.
const CHUNK_BYTES: usize = 32 << 10;

static ZEROS: [u8; CHUNK_BYTES] = [0; CHUNK_BYTES];

pub struct SparseFile {
    file: File,
    zeros: Zeros,
    /// All bytes so far, the skipped ones included.
    len: u64,
    /// Whether the file's own position lags behind `len`.
    ends_in_hole: bool,
}

impl SparseFile {
    pub fn new(empty: File, zeros: Zeros) -> Self {
        Self { file: empty, zeros, len: 0, ends_in_hole: false }
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    pub fn into_file(mut self) -> io::Result<File> {
        self.flush()?;
        Ok(self.file)
    }

    fn catch_up(&mut self) -> io::Result<()> {
        if self.ends_in_hole {
            self.file.seek(SeekFrom::Start(self.len))?;
            self.ends_in_hole = false;
        }
        Ok(())
    }
}

impl Write for SparseFile {
    /// Takes either the chunks of zeros at the start of `bytes`, or the chunks before the first such.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.zeros == Zeros::Written {
            return self.file.write(bytes);
        }
        let to_boundary = CHUNK_BYTES - (self.len % CHUNK_BYTES as u64) as usize;
        let (first, rest) = bytes.split_at(to_boundary.min(bytes.len()));
        let is_hole = is_zeros(first);
        let alike = rest.chunks(CHUNK_BYTES).take_while(|chunk| is_zeros(chunk) == is_hole);
        let run_len = first.len() + alike.map(<[u8]>::len).sum::<usize>();

        let taken = if is_hole {
            self.ends_in_hole = true;
            run_len
        } else {
            self.catch_up()?;
            self.file.write(&bytes[..run_len])?
        };
        self.len += taken as u64;
        Ok(taken)
    }

    /// Gives the file its full length, which a hole at its end would not.
    fn flush(&mut self) -> io::Result<()> {
        if self.ends_in_hole {
            self.file.set_len(self.len)?;
        }
        self.catch_up()
    }
}

/// The comparison stops at the first difference, so ordinary data costs a few bytes a chunk.
fn is_zeros(chunk: &[u8]) -> bool {
    *chunk == ZEROS[..chunk.len()]
}
