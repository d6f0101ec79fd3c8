//! What a parser finds.

use crate::simd::{Kernels, PREFIX};

/// The shortest match that the format can hold.
pub const MIN_MATCH: usize = 3;

/// `len` bytes that also stand `distance` bytes earlier. The two may overlap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Match {
    pub len: usize,
    pub distance: usize,
}

/// Some literal bytes, and then a match. The literals after the last match belong to no sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sequence {
    pub literals: u32,
    pub len: u32,
    pub distance: u32,
}

impl Sequence {
    #[inline(always)]
    pub fn new(literals: usize, found: Match) -> Self {
        Self { literals: literals as u32, len: found.len as u32, distance: found.distance as u32 }
    }
}

/// The eight bytes at `position`, first byte lowest.
#[inline(always)]
pub fn word_at(block: &[u8], position: usize) -> u64 {
    u64::from_le_bytes(block[position..position + 8].try_into().expect("the range is eight long"))
}

/// How many bytes from `position` on equal those `distance` earlier.
#[inline(always)]
pub fn match_len(kernels: impl Kernels, block: &[u8], position: usize, distance: usize) -> usize {
    let mut end = position;
    while let Some(later) = block[end..].first_chunk() {
        let earlier = block[end - distance..].first_chunk().expect("it starts before the other");
        let equal = kernels.common_prefix(later, earlier);
        end += equal;
        if equal < PREFIX {
            return end - position;
        }
    }
    while end < block.len() && block[end] == block[end - distance] {
        end += 1;
    }
    end - position
}

/// How many bytes before `position`, going back no further than `floor`, equal those `distance` earlier.
#[inline(always)]
pub fn match_len_before(block: &[u8], position: usize, distance: usize, floor: usize) -> usize {
    // It is nearly always under eight, which takes no loop to mispredict.
    if position >= distance + 8 {
        let equal =
            (word_at(block, position - 8) ^ word_at(block, position - 8 - distance)).leading_zeros() / 8;
        let len = (equal as usize).min(position - floor);
        if len < 8 {
            return len;
        }
    }
    let mut start = position;
    while start > floor.max(distance) && block[start - 1] == block[start - 1 - distance] {
        start -= 1;
    }
    position - start
}

/// Mixes the lowest `bytes` bytes of `word`. The top bits of the result are the best.
#[inline(always)]
pub fn hash(word: u64, bytes: u32) -> u64 {
    // 2^64 divided by the golden ratio: Knuth's multiplicative hash.
    (word << (64 - 8 * bytes)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// The same for the first `len` of `bytes`, from 9 to 16. It reads sixteen.
#[inline(always)]
pub fn long_hash(bytes: &[u8], len: u32) -> u64 {
    hash(word_at(bytes, 0) ^ hash(word_at(bytes, 8), len - 8).rotate_left(32), 8)
}

/// A table's entry is a position in this many bits, below a [`tag`].
pub const POSITION_BITS: u32 = 24;
pub const POSITION_MASK: u32 = (1 << POSITION_BITS) - 1;

/// Bits of `hash` that no table uses as its index. They reject most false candidates unread.
#[inline(always)]
pub fn tag(hash: u64) -> u32 {
    (hash >> 16) as u32 & !POSITION_MASK
}
