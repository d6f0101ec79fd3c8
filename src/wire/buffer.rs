//! A growable byte buffer that vector code can run over the end of.

use std::ops::{Deref, DerefMut, Range};

use super::storage::Storage;
use crate::simd::{LINE, Line};

/// Bytes past the end of a [`Buffer`] that may be read or overwritten: one line to round a list up to whole
/// lines, and one for a vector that starts in the last of them.
pub const SLACK: usize = 2 * LINE;

/// Like a `Vec<u8>`, but it starts on a cache line, always has [`SLACK`] after it, and exposes its old
/// contents rather than zeros when it grows, so reusing one costs nothing.
#[derive(Default)]
pub struct Buffer {
    storage: Storage,
    /// Where the contents start in `storage`.
    start: usize,
    len: usize,
}

impl Buffer {
    pub fn clear(&mut self) {
        self.len = 0;
    }

    /// Changes the length. New bytes hold anything, unless they were written through [`Self::room`].
    #[inline]
    pub fn set_len(&mut self, len: usize) {
        self.reserve(len);
        self.len = len;
    }

    /// Empties the buffer, makes it `len` bytes of anything, and returns those with their slack.
    pub fn reset(&mut self, len: usize) -> &mut [u8] {
        self.clear();
        self.set_len(len);
        &mut self.storage[self.start..][..len + SLACK]
    }

    /// The `extra` bytes after the end, and their slack. [`Self::advance`] keeps what was written there.
    #[inline]
    pub fn room(&mut self, extra: usize) -> &mut [u8] {
        self.reserve(self.len + extra);
        &mut self.storage[self.start + self.len..][..extra + SLACK]
    }

    #[inline]
    pub fn advance(&mut self, bytes: usize) {
        self.set_len(self.len + bytes);
    }

    #[inline]
    pub fn push(&mut self, byte: u8) {
        self.extend(&[byte]);
    }

    #[inline]
    pub fn extend(&mut self, bytes: &[u8]) {
        self.room(bytes.len())[..bytes.len()].copy_from_slice(bytes);
        self.len += bytes.len();
    }

    /// The contents, followed by [`SLACK`] bytes of anything.
    pub fn with_slack(&self) -> &[u8] {
        self.storage.get(self.start..self.start + self.len + SLACK).unwrap_or(&[0; SLACK])
    }

    /// The same, to write to.
    pub fn with_slack_mut(&mut self) -> &mut [u8] {
        self.reserve(self.len);
        &mut self.storage[self.start..][..self.len + SLACK]
    }

    /// The bytes from `start` to `rival` and those after them are two forms of one thing. Keeps the rival if it is
    /// shorter, or else the other, and says whether it kept the rival.
    pub fn keep_shorter(&mut self, start: usize, rival: usize) -> bool {
        let is_shorter = self.len - rival < rival - start;
        self.remove(if is_shorter { start..rival } else { rival..self.len });
        is_shorter
    }

    /// Takes out `range`, and closes the gap.
    pub fn remove(&mut self, range: Range<usize>) {
        self.copy_within(range.end.., range.start);
        self.len -= range.len();
    }

    /// The first `count` lines, growing the buffer to hold them.
    #[inline]
    pub fn lines(&mut self, count: usize) -> &mut [Line] {
        self.set_len(self.len.max(count * LINE));
        &mut self.as_chunks_mut().0[..count]
    }

    /// Makes room for `capacity` bytes in all.
    #[inline]
    pub fn reserve(&mut self, capacity: usize) {
        self.reserve_sparingly(usize::MAX, capacity);
    }

    /// The same for a worst case. Past the first `likely` bytes, only what is written costs memory.
    #[inline]
    pub fn reserve_sparingly(&mut self, likely: usize, capacity: usize) {
        if self.start + capacity + SLACK > self.storage.len() {
            self.grow(likely, capacity);
        }
    }

    #[cold]
    fn grow(&mut self, likely: usize, capacity: usize) {
        let (mut storage, start) = Storage::new(likely, capacity, SLACK);
        storage[start..][..self.len].copy_from_slice(self);
        self.storage = storage;
        self.start = start;
    }
}

impl Deref for Buffer {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.storage[self.start..][..self.len]
    }
}

impl DerefMut for Buffer {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.storage[self.start..][..self.len]
    }
}

/// Gives `items` room for `total` in all, as [`Buffer::reserve`] does.
pub fn reserve_total<T>(items: &mut Vec<T>, total: usize) {
    items.reserve(total.saturating_sub(items.len()));
}
