//! A quick look for repeats that are too far apart to show in a sample, such as a tensor that is stored twice.
//!
//! One position in every [`PITCH`] goes into a hash table, and a few windows of that many positions are each looked
//! up in full. So a window that lies in a long repeat is sure to meet an entry of the earlier copy.

use super::sequence::{POSITION_MASK, hash, match_len, tag, word_at};
use crate::sample::Strips;
use crate::simd::Kernels;

const PITCH: usize = 256;
/// Bytes of the block for each window.
const WINDOW_SHARE: usize = 32 << 10;
/// Nearer repeats, such as runs, show in a sample.
const MIN_DISTANCE: usize = 4 * PITCH;
/// A repeat is long from this many bytes.
const LONG: usize = 128;

/// The windows of a block, and how many of them hold repeats from far back.
#[derive(Clone, Copy, Debug, Default)]
pub struct FarRepeats {
    pub windows: u64,
    pub short: u64,
    pub long: u64,
}

#[derive(Default)]
pub struct Probe {
    table: Vec<u32>,
}

impl Probe {
    /// Looks for repeats of at least `min_len` bytes, which is 8 or more.
    #[inline(always)]
    pub fn run(&mut self, kernels: impl Kernels, block: &[u8], min_len: usize) -> FarRepeats {
        let bits = (4 * block.len() / PITCH).max(2).next_power_of_two().ilog2();
        self.table.clear();
        self.table.resize(1 << bits, 0);
        let slot = |hash: u64| (hash >> (64 - bits)) as usize;

        let mut found = FarRepeats::default();
        let mut entered = 0;
        let windows = Strips { count: block.len() / WINDOW_SHARE, len: PITCH + LONG + 8 };
        for start in windows.starts(block.len()) {
            while entered < start {
                let hash = hash(word_at(block, entered), 8);
                self.table[slot(hash)] = tag(hash) | entered as u32;
                entered += PITCH;
            }
            let window = &block[..start + windows.len];
            let mut longest = 0;
            for position in start..start + PITCH {
                let hash = hash(word_at(window, position), 8);
                let earlier = self.table[slot(hash)] ^ tag(hash);
                if earlier <= POSITION_MASK {
                    let distance = position - earlier as usize;
                    let len = match_len(kernels, window, position, distance);
                    if distance >= MIN_DISTANCE {
                        longest = longest.max(len);
                    }
                    if len >= min_len {
                        break;
                    }
                }
            }
            found.windows += 1;
            found.long += u64::from(longest >= LONG);
            found.short += u64::from((min_len..LONG).contains(&longest));
        }
        found
    }
}
