//! Numbers distinct keys in the order in which they first appear. Columns and templates both keep their values so.
//!
//! It is a hash table with linear probing. It gives up rather than search far, so no choice of keys can make it slow.

use crate::wire::reserve_total;

/// An index fits two bytes, with a value to spare for an empty slot.
pub const MAX_ENTRIES: usize = u16::MAX as usize;
const EMPTY: u16 = u16::MAX;

/// The most keys that are looked up together.
pub const BATCH: usize = u32::BITS as usize;

const MIN_SLOTS: usize = 1 << 10;
/// So sparse a table finds nearly every key at once, which a CPU can predict.
const SLOTS_PER_ENTRY: usize = 8;
const MAX_PROBES: usize = 16;

#[derive(Default)]
pub struct Dictionary {
    /// A power of two of them.
    slots: Vec<u16>,
    keys: Vec<u64>,
}

impl Dictionary {
    /// Takes now all the memory that so many entries could need.
    pub fn reserve(&mut self, entries: usize) {
        let entries = entries.min(MAX_ENTRIES);
        reserve_total(&mut self.slots, MIN_SLOTS.max(4 * SLOTS_PER_ENTRY * entries));
        reserve_total(&mut self.keys, entries);
    }

    pub fn clear(&mut self) {
        self.keys.clear();
        self.slots.clear();
        self.slots.resize(MIN_SLOTS, EMPTY);
    }

    /// In the order of their indices.
    #[inline(always)]
    pub fn keys(&self) -> &[u64] {
        &self.keys
    }

    /// Does [`Self::index`] for a batch of up to [`BATCH`] keys, many times faster.
    #[inline(always)]
    pub fn index_batch(&mut self, keys: &[u64], indices: &mut [u16]) -> Option<()> {
        // Nearly every key is at home. This loop has no branch on that, and changes nothing.
        let (slots, held) = (&self.slots[..], if self.keys.is_empty() { &[0] } else { &self.keys[..] });
        let mut absent = 0_u32;
        for (&key, index) in keys.iter().zip(&mut *indices).rev() {
            *index = slots[Self::hash(key) & (slots.len() - 1)];
            let found = held[usize::from(*index).min(held.len() - 1)];
            absent = absent << 1 | u32::from((found != key) | (*index == EMPTY));
        }
        while absent != 0 {
            let place = absent.trailing_zeros() as usize;
            indices[place] = self.index(keys[place])?;
            absent &= absent - 1;
        }
        Some(())
    }

    #[inline(always)]
    pub(super) fn home(&self, key: u64) -> usize {
        Self::hash(key) & (self.slots.len() - 1)
    }

    #[inline(always)]
    fn hash(key: u64) -> usize {
        // Both halves of the product, as floats often differ only in their top bits, and counts in their lowest.
        let product = u128::from(key) * 0x9e37_79b9_7f4a_7c15;
        ((product as u64 ^ (product >> 64) as u64) >> 24) as usize
    }

    /// The slot that holds `key`, or else the empty one where it belongs.
    #[inline(always)]
    fn slot(&self, key: u64) -> Option<usize> {
        let home = self.home(key);
        (home..home + MAX_PROBES)
            .map(|slot| slot & (self.slots.len() - 1))
            .find(|&slot| self.keys.get(usize::from(self.slots[slot])).is_none_or(|&held| held == key))
    }

    /// The index of `key`, which is added if it is new. `None` means that the dictionary has given up.
    #[inline(never)]
    pub fn index(&mut self, key: u64) -> Option<u16> {
        let slot = self.slot(key)?;
        if self.slots[slot] != EMPTY {
            return Some(self.slots[slot]);
        }
        let index = self.keys.len();
        if index == MAX_ENTRIES {
            return None;
        }
        self.slots[slot] = index as u16;
        self.keys.push(key);
        if SLOTS_PER_ENTRY * index > self.slots.len() {
            self.grow()?;
        }
        Some(index as u16)
    }

    fn grow(&mut self) -> Option<()> {
        let len = 4 * self.slots.len();
        self.slots.clear();
        self.slots.resize(len, EMPTY);
        for index in 0..self.keys.len() {
            let slot = self.slot(self.keys[index])?;
            self.slots[slot] = index as u16;
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn empty() -> Dictionary {
        let mut dictionary = Dictionary::default();
        dictionary.clear();
        dictionary
    }

    #[test]
    fn keys_are_numbered_as_they_first_appear_until_it_is_full() {
        for shift in 0..48 {
            let mut dictionary = empty();
            for index in (0..u16::MAX).chain(0..u16::MAX) {
                assert_eq!(dictionary.index(u64::from(index) << shift), Some(index));
            }
            assert_eq!(dictionary.index(u64::MAX), None);
        }
    }

    #[test]
    fn it_gives_up_on_keys_that_are_chosen_to_collide() {
        let mut dictionary = empty();
        let colliding: Vec<_> = (0..).filter(|&key| dictionary.home(key) == 7).take(MAX_PROBES + 1).collect();
        let indexed = colliding.iter().take_while(|&&key| dictionary.index(key).is_some()).count();
        assert_eq!(indexed, MAX_PROBES);
    }
}
