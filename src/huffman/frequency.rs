//! Counts bytes, and estimates from the counts what a code for them would cost.

use std::ops::AddAssign;

use super::table;
use crate::simd::{ByteSet, Kernels, Tier, with_kernels};

/// One bit, in the fixed point of [`log2`].
pub const LOG2_ONE: u32 = 1 << 16;

/// About what a span of one repeated byte takes, and what a sparse span's bitmap adds in headers and table.
const REPEAT_BITS: u64 = 24;
const SPARSE_BITS: u64 = 320;

/// The binary logarithm, to within 0.001. It is finite for zero.
///
/// Sizes must not depend on the CPU, so this uses only operations that all round alike, and no library's `log2`.
#[inline(always)]
fn float_log2(value: f32) -> f32 {
    let exponent = ((value.to_bits() >> 23).cast_signed() - 127) as f32;
    let fraction = f32::from_bits((value.to_bits() % (1 << 23)) | 1_f32.to_bits()) - 1.0;
    exponent + fraction * (1.4228 + fraction * (0.1592 * fraction - 0.582))
}

/// The binary logarithm times [`LOG2_ONE`], for values from 1 to 2^24.
#[inline(always)]
pub fn log2(value: u32) -> u32 {
    // Adding 2^23 leaves the nearest integer in the low bits, which unlike a cast vectorises.
    const ROUNDER: f32 = (1 << 23) as f32;
    (float_log2(value.cast_signed() as f32) * LOG2_ONE as f32 + ROUNDER)
        .to_bits()
        .wrapping_sub(ROUNDER.to_bits())
}

/// How often each byte value occurs.
#[derive(Clone)]
pub struct Histogram {
    counts: [u32; 256],
}

impl Histogram {
    pub const EMPTY: Self = Self { counts: [0; 256] };

    pub fn of(tier: Tier, bytes: &[u8]) -> Self {
        with_kernels!(tier, |kernels| Self::counted_by(kernels, bytes))
    }

    #[inline(always)]
    pub fn counted_by(kernels: impl Kernels, bytes: &[u8]) -> Self {
        let mut histogram = Self::EMPTY;
        kernels.count(bytes, &mut histogram.counts);
        histogram
    }

    #[inline(always)]
    pub fn add(&mut self, byte: u8) {
        self.counts[usize::from(byte)] += 1;
    }

    /// Gives a count of 1 to each byte of `bytes` that has none, at a small part of the cost of counting them.
    pub fn cover(&mut self, tier: Tier, bytes: &[u8]) {
        with_kernels!(tier, |kernels| {
            // So few are missing that their codes cost less than the search for them.
            if self.distinct() >= 248 {
                self.counts = self.counts.map(|count| count.max(1));
                return;
            }
            let mut seen = ByteSet::default();
            for (byte, &count) in (0..=u8::MAX).zip(&self.counts) {
                seen.insert_if(byte, count > 0);
            }
            let (mut lines, mut suspects) = bytes.as_chunks();
            loop {
                for &byte in suspects {
                    if self.counts[usize::from(byte)] == 0 {
                        self.add(byte);
                        seen.insert_if(byte, true);
                    }
                }
                let Some(index) = kernels.find_outsider(&seen, lines) else { return };
                suspects = &lines[index];
                lines = &lines[index + 1..];
            }
        });
    }

    pub fn counts(&self) -> &[u32; 256] {
        &self.counts
    }

    #[inline(always)]
    pub fn total(&self) -> u32 {
        self.counts.iter().sum()
    }

    /// The number of different byte values.
    #[inline(always)]
    pub fn distinct(&self) -> u32 {
        self.counts.iter().map(|&count| u32::from(count > 0)).sum()
    }

    /// The commonest byte, and its count.
    #[inline(always)]
    pub fn commonest(&self) -> (u8, u32) {
        // A count is under 2^24, so one maximum finds both.
        let keys = self.counts.iter().zip(0_u32..).map(|(count, byte)| count << 8 | byte);
        let key = keys.fold(0, u32::max);
        (key as u8, key >> 8)
    }

    /// About how many bits `len` bytes take, table included, if these are all of them or a sample of them.
    #[inline(always)]
    pub fn estimated_bits(&self, len: usize) -> u64 {
        let Summary { total, distinct, odd, most, entropy } = self.summary();
        let table_bits = table::estimated_bits(distinct);
        if distinct <= 1 {
            return REPEAT_BITS;
        }
        let scale = |bits: u64| bits * len as u64 / total;
        // A sample looks more orderly than its source. This is close to Grassberger's correction for that.
        let bias = (3 * odd / 2) * (len as u64).saturating_sub(total) / total;
        let ideal = scale(entropy) + bias + table_bits;
        if 2 * most <= total {
            return ideal;
        }
        // The commonest byte takes a whole bit, unless the span is sparse.
        let coded = ideal + scale(total.saturating_sub(binary_entropy(most as u32, total as u32)));
        coded.min(ideal + ideal / 32 + SPARSE_BITS)
    }

    /// Every tier sums the same lanes in the same order, and IEEE arithmetic then gives them all the same result.
    #[inline(always)]
    fn summary(&self) -> Summary {
        const LANES: usize = 16;
        let total = self.total();
        let log_total = float_log2(total as f32);
        let mut distinct = [0; LANES];
        let mut odd = [0; LANES];
        let mut most = [0; LANES];
        let mut bits = [0.0; LANES];
        for row in self.counts.as_chunks::<LANES>().0 {
            for lane in 0..LANES {
                let count = row[lane];
                distinct[lane] += u32::from(count > 0);
                odd[lane] += count % 2;
                most[lane] = most[lane].max(count);
                let count = count.cast_signed() as f32;
                bits[lane] += count * (log_total - float_log2(count));
            }
        }
        Summary {
            total: total.into(),
            distinct: distinct.into_iter().sum(),
            odd: odd.into_iter().sum::<u32>().into(),
            most: most.into_iter().fold(0, u32::max).into(),
            entropy: bits.into_iter().sum::<f32>() as u64,
        }
    }
}

struct Summary {
    total: u64,
    distinct: u32,
    /// How many counts are odd.
    odd: u64,
    most: u64,
    /// Of all the bytes together, in bits.
    entropy: u64,
}

/// The bits that it takes to say which `part` of `total` things are chosen.
#[inline(always)]
pub fn binary_entropy(part: u32, total: u32) -> u64 {
    let bits = |count: u32| u64::from(count) * u64::from(log2(total).saturating_sub(log2(count.max(1))));
    (bits(part) + bits(total - part)) / u64::from(LOG2_ONE)
}

impl AddAssign<&Self> for Histogram {
    #[inline(always)]
    fn add_assign(&mut self, other: &Self) {
        for (count, more) in self.counts.iter_mut().zip(&other.counts) {
            *count += more;
        }
    }
}
