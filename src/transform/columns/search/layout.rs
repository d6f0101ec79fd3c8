//! Finds where one array ends and another begins, as tensors do in a model's file.
//!
//! The *profile* of some records says, for each offset, how alike its bytes are from one record to the next. It is
//! high at the top of each number and low at the bottom. So it turns when the alignment changes, and goes flat when
//! the length of the records does.

use super::closeness;
use super::effort::ColumnEffort;
use super::record::{self, Records};
use crate::simd::{Tier, with_kernels};
use crate::transform::columns::plan::MAX_RECORD;

/// A shorter array would not repay a plan of its own.
const MIN_ARRAY: usize = 32 << 10;
/// The record is found in this much of the front of a block.
const FRONT: usize = 2 * MIN_ARRAY;
/// About how many bytes a profile is taken from. It is also how closely an array's end is found.
const WINDOW: usize = 1 << 10;

/// How much of the front of `block`, which has `usual` records in the main, has one layout.
pub fn uniform_len(tier: Tier, effort: ColumnEffort, block: &[u8], usual: Records) -> usize {
    if block.len() < 2 * FRONT {
        return block.len();
    }
    let window_of = |record_len| Profiler { tier, block, record_len, records: (WINDOW / record_len).max(16) };
    let mut window = window_of(usual.short.max(2));
    let mut reference = window.profile(MIN_ARRAY / 2);
    if reference.is_flat
        && let Some(Records { short: record_len @ 2.., .. }) = record::find(tier, effort, &block[..FRONT])
    {
        window = window_of(record_len);
        reference = window.profile(MIN_ARRAY / 2);
    }

    let end = block.len() - MIN_ARRAY;
    let mut alike_until = MIN_ARRAY / 2;
    for start in (MIN_ARRAY..end).step_by(MIN_ARRAY) {
        let profile = window.profile(start);
        if reference.is_blank {
            reference = profile;
        } else if reference.resembles(&profile) {
            alike_until = start;
        } else if !reference.resembles(&window.profile(start + MIN_ARRAY / 2)) {
            // Two windows in a row differ, so it is no accident. Halve the way to the boundary.
            let mut differs_from = start;
            while differs_from - alike_until > WINDOW / 2 {
                let middle = alike_until.midpoint(differs_from);
                if reference.resembles(&window.profile(middle)) {
                    alike_until = middle
                } else {
                    differs_from = middle
                }
            }
            return differs_from + WINDOW / 2;
        }
    }
    block.len()
}

struct Profiler<'a> {
    tier: Tier,
    block: &'a [u8],
    record_len: usize,
    records: usize,
}

impl Profiler<'_> {
    fn profile(&self, start: usize) -> Profile {
        let record_len = self.record_len;
        // Several short records are summed side by side, so that the loop is long enough to vectorise.
        let group = MAX_RECORD / record_len * record_len;
        let bytes = &self.block[start / record_len * record_len..];
        let groups = (self.records * record_len).div_ceil(group);
        let mut sums = [0_u16; MAX_RECORD];
        with_kernels!(self.tier, |_kernels| {
            for first in (0..groups).map(|index| index * group) {
                let pairs =
                    bytes[first..][..MAX_RECORD].iter().zip(&bytes[first + record_len..][..MAX_RECORD]);
                for (sum, (&earlier, &later)) in sums.iter_mut().zip(pairs) {
                    *sum += u16::from(closeness::of_bytes(earlier, later));
                }
            }
        });
        let mut offsets = [0; MAX_RECORD];
        for record in sums[..group].chunks_exact(record_len) {
            for (offset, &sum) in offsets.iter_mut().zip(record) {
                *offset += i32::from(sum);
            }
        }
        let records = groups * group / record_len;
        let mean = offsets.iter().sum::<i32>() / record_len as i32;
        for offset in &mut offsets[..record_len] {
            *offset -= mean;
        }
        let mut profile = Profile { offsets, record_len, is_flat: false, is_blank: false };
        let noise = i64::from(closeness::noise(records));
        profile.is_flat = profile.dot(&profile) < (16 + 4 * record_len as i64) * noise * noise;
        profile.is_blank = profile.is_flat && mean as usize > records * usize::from(closeness::EQUAL) * 3 / 4;
        profile
    }
}

struct Profile {
    /// The closeness at each offset, less their mean.
    offsets: [i32; MAX_RECORD],
    record_len: usize,
    /// No offset stands out.
    is_flat: bool,
    /// Hardly anything changes, as in padding, which suits any layout.
    is_blank: bool,
}

impl Profile {
    fn dot(&self, other: &Self) -> i64 {
        self.offsets[..self.record_len]
            .iter()
            .zip(&other.offsets)
            .map(|(&a, &b)| i64::from(a) * i64::from(b))
            .sum()
    }

    fn resembles(&self, other: &Self) -> bool {
        if other.is_blank || self.is_flat || other.is_flat {
            return other.is_blank || self.is_flat == other.is_flat;
        }
        // The cosine of the angle between them is over a third.
        3 * self.dot(other) > self.dot(self).isqrt() * other.dot(other).isqrt()
    }
}
