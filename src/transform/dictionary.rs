//! Numbers distinct keys in the order in which they first appear. Columns and templates both keep their values so.
//!
//! It is a hash table with linear probing. It gives up rather than search far, so no choice of keys can make it slow.

use crate::wire::reserve_total;

/// An index fits two bytes, with a value to spare for an empty slot.
pub const MAX_ENTRIES: usize = u16::MAX as usize;
const EMPTY: u16 = u16::MAX;

const MIN_SLOTS: usize = 1 << 10;
/// So sparse a table finds nearly every key at once, which a CPU can predict.
const SLOTS_PER_ENTRY: usize = 8;
const MAX_PROBES: usize = 32;

#[derive(Default)]
pub struct Dictionary {
    /// A power of two of them.
    slots: Vec<u16>,
    /// It leaves of a hash the number of a slot.
    shift: u32,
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
        self.reset_slots(MIN_SLOTS);
    }

    fn reset_slots(&mut self, len: usize) {
        self.slots.clear();
        self.slots.resize(len, EMPTY);
        self.shift = u64::BITS - len.ilog2();
    }

    /// In the order of their indices.
    #[inline(always)]
    pub fn keys(&self) -> &[u64] {
        &self.keys
    }

    /// The index of `key`, which is added if it is new. `None` means that the dictionary has given up.
    #[inline(always)]
    pub fn index(&mut self, key: u64) -> Option<u16> {
        self.find_at_home(key).or_else(|| self.probe(key))
    }

    /// Nearly every key that is held is in the first slot that it could have.
    #[inline(always)]
    pub fn find_at_home(&self, key: u64) -> Option<u16> {
        let index = self.slots[self.home(key)];
        (*self.keys.get(usize::from(index))? == key).then_some(index)
    }

    #[inline(always)]
    pub(super) fn home(&self, key: u64) -> usize {
        // Floats often differ only in their top bits, which a product alone would not spread.
        ((key ^ key >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> self.shift) as usize
    }

    /// The slot that holds `key`, or else the empty one where it belongs.
    #[inline(always)]
    fn slot(&self, key: u64) -> Option<usize> {
        let home = self.home(key);
        (home..home + MAX_PROBES)
            .map(|slot| slot & (self.slots.len() - 1))
            .find(|&slot| self.keys.get(usize::from(self.slots[slot])).is_none_or(|&held| held == key))
    }

    /// [`Self::index`] for a key that is not at home.
    #[inline]
    pub fn probe(&mut self, key: u64) -> Option<u16> {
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
        self.reset_slots(4 * self.slots.len());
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
