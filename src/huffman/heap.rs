//! A binary min-heap in tournament form.
//!
//! The keys sit in the leaves, and each parent holds the smaller of its children. Changing a key replays one
//! path to the root. That path is known in advance, so unlike sifting down it has no branch to mispredict
//! and no load that waits for a comparison.

/// The most keys that a heap holds.
const CAPACITY: usize = 256;

/// The key of an empty slot.
pub const VACANT: u64 = u64::MAX;

pub struct Heap {
    /// Node `i` has children `2i` and `2i + 1`. The root is node 1, and slot `s` is node `slots + s`.
    nodes: [u64; 2 * CAPACITY],
    slots: usize,
}

impl Default for Heap {
    fn default() -> Self {
        Self { nodes: [VACANT; _], slots: 1 }
    }
}

impl Heap {
    /// Empties the heap, and puts `keys[s]` in slot `s`.
    #[inline]
    pub fn fill(&mut self, keys: &[u64]) {
        self.slots = keys.len().next_power_of_two();
        let (used, unused) = self.nodes[self.slots..2 * self.slots].split_at_mut(keys.len());
        used.copy_from_slice(keys);
        unused.fill(VACANT);
        // Each level holds the winners of the one below.
        for level in (0..self.slots.ilog2()).rev() {
            let (parents, children) = self.nodes[1 << level..].split_at_mut(1 << level);
            for (parent, [left, right]) in parents.iter_mut().zip(children.as_chunks().0) {
                *parent = *left.min(right);
            }
        }
    }

    #[inline]
    pub fn min(&self) -> u64 {
        self.nodes[1]
    }

    /// Puts `key` in `slot`, and returns the new minimum.
    #[inline]
    pub fn replace(&mut self, slot: u8, key: u64) -> u64 {
        let mut node = (self.slots + usize::from(slot)) % (2 * CAPACITY);
        let mut winner = key;
        while node > 1 {
            self.nodes[node] = winner;
            winner = winner.min(self.nodes[node ^ 1]);
            node /= 2;
        }
        self.nodes[1] = winner;
        winner
    }
}
