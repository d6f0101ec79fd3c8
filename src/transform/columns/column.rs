//! Some values of one field, on their way through the steps.

use std::ops::{Deref, DerefMut};

use crate::simd::{LINE, Tier};
use crate::wire::Buffer;

/// It derefs to its lanes, which are a multiple of [`LINE`] so that no loop has a tail. Lanes past the real values
/// hold anything, and so does the top byte of the lane of a three-byte value.
pub struct Column {
    tier: Tier,
    width: usize,
    /// One line for the value before the first, and then the lanes.
    buffer: Buffer,
}

impl Column {
    pub fn new(tier: Tier) -> Self {
        Self { tier, width: 1, buffer: Buffer::default() }
    }

    /// Takes now all the memory that a block of up to `len` bytes could need.
    pub fn reserve(&mut self, len: usize) {
        // The lanes of three-byte values are a third longer, and there may be a line of the widest to round up to.
        self.buffer.reserve(len + len / 3 + 9 * LINE);
    }

    /// Makes room for `count` values of `width` bytes.
    pub fn reset(&mut self, width: usize, count: usize) {
        self.width = width;
        self.buffer.reset(LINE + count.next_multiple_of(LINE) * self.lane_bytes());
    }

    /// Makes room for the values of `other`.
    pub fn reset_like(&mut self, other: &Self) {
        self.width = other.width;
        self.buffer.reset(other.buffer.len());
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.reset_like(other);
        self.copy_from_slice(other);
    }

    pub fn tier(&self) -> Tier {
        self.tier
    }

    /// Bytes in a value.
    pub fn width(&self) -> usize {
        self.width
    }

    pub fn lane_bytes(&self) -> usize {
        self.width.next_power_of_two()
    }

    pub fn lane_count(&self) -> usize {
        self.len() >> self.lane_bytes().ilog2()
    }

    #[inline]
    pub fn value(&self, index: usize) -> u64 {
        let bytes = self.buffer.with_slack()[LINE + index * self.lane_bytes()..].first_chunk();
        u64::from_le_bytes(*bytes.expect("there is slack after any lane")) & u64::MAX >> (64 - 8 * self.width)
    }

    pub fn last_value(&self) -> u64 {
        self.value(self.lane_count() - 1)
    }

    /// The lanes, after one more that holds `before`.
    pub fn preceded_by(&mut self, before: u64) -> &[u8] {
        let lane = self.lane_bytes();
        self.buffer[LINE - 8..LINE].copy_from_slice(&(before << (64 - 8 * lane)).to_le_bytes());
        &self.buffer[LINE - lane..]
    }
}

impl Deref for Column {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.buffer[LINE..]
    }
}

impl DerefMut for Column {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.buffer[LINE..]
    }
}
