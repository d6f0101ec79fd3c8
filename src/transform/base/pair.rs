//! Compares a block with a window, a line at a time.

use crate::simd::{Kernels, LINE, Line};

/// Added to a position in the block, it gives that of its source in the window.
pub type Shift = isize;

/// A shift under which no byte has a source.
pub const NOWHERE: Shift = Shift::MIN / 2;

#[derive(Clone, Copy)]
pub struct Pair<'a, K> {
    pub kernels: K,
    pub block: &'a [u8],
    pub window: &'a [u8],
}

impl<K: Kernels> Pair<'_, K> {
    /// A bit for each of the 64 bytes from `position`, set if that equals its source.
    #[inline(always)]
    pub fn agreement(self, position: usize, shift: Shift) -> u64 {
        let (Some(new), Some(old)) =
            (self.block.get(position..), self.window.get(position.wrapping_add_signed(shift)..))
        else {
            return 0;
        };
        let (Some(new_line), Some(old_line)) = (new.first_chunk::<LINE>(), old.first_chunk::<LINE>()) else {
            return agreement_near_end(new, old);
        };
        let mut differences: Line = *new_line;
        for (difference, old) in differences.iter_mut().zip(old_line) {
            *difference ^= old;
        }
        self.kernels.in_range(&differences, 0..=0)
    }

    /// The same for the 64 bytes before `position`. The nearest has the top bit.
    #[inline(always)]
    pub fn agreement_before(self, position: usize, shift: Shift) -> u64 {
        let available = position.min(position.saturating_add_signed(shift)).min(LINE);
        self.agreement(position - available, shift).unbounded_shl((LINE - available) as u32)
    }

    /// The first position from `position` on that differs from its source, or `end`.
    #[inline(always)]
    pub fn next_mismatch(self, mut position: usize, end: usize, shift: Shift) -> usize {
        while position < end {
            let agreement = self.agreement(position, shift);
            if agreement != u64::MAX {
                return end.min(position + agreement.trailing_ones() as usize);
            }
            position += LINE;
        }
        end
    }
}

#[cold]
fn agreement_near_end(new: &[u8], old: &[u8]) -> u64 {
    new.iter().zip(old).rfold(0, |mask, (new, old)| mask << 1 | u64::from(new == old))
}
