//! Enlarges a busy pipe, so that its two ends take fewer turns.
//!
//! All of a user's pipes share a quota, of 64 MiB by default, and once it is spent new pipes get 8 KiB.
//! So a pipe grows only when much has gone through it, and only as far as pays.

use std::fs::File;

use crate::cli::os;

const BUSY_BYTES: usize = 4 << 20;
const ENLARGED_BYTES: usize = 512 << 10;

/// Counts the bytes that go through a file that may be a pipe.
#[derive(Default)]
pub struct Traffic(usize);

impl Traffic {
    pub fn add(&mut self, file: &File, bytes: usize) {
        if self.0 < BUSY_BYTES {
            self.0 += bytes;
            if self.0 >= BUSY_BYTES {
                os::enlarge_pipe(file, ENLARGED_BYTES);
            }
        }
    }
}
