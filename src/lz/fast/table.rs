//! A hash table with the latest position of each key.
//!
//! An entry is a position, below a tag of eight more bits of its hash. So a new entry less the old one is the distance
//! between them if their tags agree, and more than any distance if not. That rejects most false candidates unread.

use std::hint::select_unpredictable;

use crate::lz::sequence::{self, POSITION_MASK};

/// The bits of a hash that may choose a slot. The tag comes from those below.
const SLOT_BITS: u32 = 17;

const LONG_KEY: u32 = 12;

/// What [`Table::exchange`] returns.
#[derive(Clone, Copy)]
pub struct Found(pub u32);

impl Found {
    pub const NOTHING: Self = Self(u32::MAX);

    #[inline(always)]
    pub fn is_some(self) -> bool {
        self.0 <= POSITION_MASK
    }

    #[inline(always)]
    pub fn or(self, distance: usize) -> usize {
        select_unpredictable(self.is_some(), self.0 as usize, distance)
    }
}

/// Hashes the first 4 to 8 bytes of a word, with 32-bit multiplications, which vectorise.
#[derive(Clone, Copy)]
pub struct ShortKey {
    high_mask: u32,
}

impl ShortKey {
    pub fn new(bytes: u32) -> Self {
        Self { high_mask: ((1_u64 << (8 * (bytes - 4))) - 1) as u32 }
    }

    #[inline(always)]
    pub fn hash_halves(self, low: u32, high: u32) -> u32 {
        // Two odd numbers with no pattern in their bits.
        low.wrapping_mul(0x9e37_79b1).wrapping_add((high & self.high_mask).wrapping_mul(0x6c8e_9cf5))
    }

    #[inline(always)]
    pub fn hash(self, word: u64) -> u32 {
        self.hash_halves(word as u32, (word >> 32) as u32)
    }
}

/// Hashes the long key at the front of `bytes`.
#[inline(always)]
pub fn long_hash(bytes: &[u8]) -> u32 {
    (sequence::long_hash(bytes, LONG_KEY) >> 32) as u32
}

pub struct Table<'a> {
    /// A power of two of them.
    entries: &'a mut [[u8; 4]],
}

impl<'a> Table<'a> {
    #[inline(always)]
    pub fn new(entries: &'a mut [[u8; 4]]) -> Self {
        assert!(entries.len().is_power_of_two() && entries.len() <= 1 << SLOT_BITS);
        Self { entries }
    }

    #[inline(always)]
    pub fn slot(hash: u32) -> u32 {
        hash >> (u32::BITS - SLOT_BITS)
    }

    #[inline(always)]
    pub fn entry(hash: u32, position: usize) -> u32 {
        hash << SLOT_BITS & !POSITION_MASK | position as u32
    }

    #[inline(always)]
    pub fn replace(&mut self, slot: u32, entry: u32) -> Found {
        let old = std::mem::replace(
            &mut self.entries[slot as usize & (self.entries.len() - 1)],
            entry.to_ne_bytes(),
        );
        Found(entry.wrapping_sub(u32::from_ne_bytes(old)))
    }

    /// Enters `position`, which must be later than any entered before, and finds the one before it.
    #[inline(always)]
    pub fn exchange(&mut self, hash: u32, position: usize) -> Found {
        self.replace(Self::slot(hash), Self::entry(hash, position))
    }
}
