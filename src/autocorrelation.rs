//! How alike two bytes are. The same field of neighbouring records, or of neighbouring rows, is alike in its high
//! bytes whatever its type, so this finds records and rows before anything is known of their fields.

use crate::simd::{LINE, Line};

/// The score of equal bytes. It falls by one for each step between them.
pub const EQUAL: u8 = 15;

/// So many scores can be summed in a byte.
pub const PER_BYTE_SUM: usize = 16;

#[inline(always)]
pub fn of_bytes(a: u8, b: u8) -> u8 {
    EQUAL.saturating_sub(a.max(b) - a.min(b))
}

/// The sum of the scores of the line at each of `starts`, against the bytes `lag` before it.
#[inline(always)]
pub fn at_lag(block: &[u8], starts: &[usize], lag: usize) -> u32 {
    let line =
        |start: usize| -> &Line { block[start..].first_chunk().expect("each start has a line after it") };
    let mut total = 0;
    for starts in starts.chunks(PER_BYTE_SUM) {
        let mut sums = [0_u8; LINE];
        for &start in starts {
            for ((sum, &later), &earlier) in sums.iter_mut().zip(line(start)).zip(line(start - lag)) {
                *sum += of_bytes(later, earlier);
            }
        }
        total += sums.iter().map(|&sum| u32::from(sum)).sum::<u32>();
    }
    total
}

/// For each of the [`LINE`] lags after `skipped`: the sum of the scores of [`PER_BYTE_SUM`] bytes at each of `starts`.
#[inline(always)]
pub fn at_lags(block: &[u8], starts: impl Iterator<Item = usize>, skipped: usize) -> [u32; LINE] {
    let mut totals = [0; LINE];
    for start in starts {
        let earlier = &block[start - skipped - LINE..][..LINE + PER_BYTE_SUM];
        let mut sums = [0_u8; LINE];
        for (offset, &later) in block[start..][..PER_BYTE_SUM].iter().enumerate() {
            for (sum, &earlier) in sums.iter_mut().zip(&earlier[offset..][..LINE]) {
                *sum += of_bytes(later, earlier);
            }
        }
        for (total, sum) in totals.iter_mut().zip(sums) {
            *total += u32::from(sum);
        }
    }
    totals.reverse();
    totals
}

/// About the standard deviation of the sum of the scores of this many bytes of noise.
pub fn noise(bytes: usize) -> u32 {
    3 * bytes.isqrt() as u32
}
