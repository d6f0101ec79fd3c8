//! Finds the length of a row of an image or a grid: a long lag at which bytes are alike again.
//!
//! There are thousands of lags, so they are scored in rounds, each with fewer lags and more lines than the last.

use crate::autocorrelation;
use crate::margins;
use crate::sample::Strips;
use crate::simd::{LINE, Tier, with_kernels};
use crate::wire::reserve_total;

const MAX_ROW_BYTES: usize = 32 << 10;
const MAX_TABLE_ROW_BYTES: usize = 4 << 10;
/// Shorter lags are alike in any smooth series, and differences along the column serve those better.
const MIN_ROW: usize = 16;
const MAX_ROWS_UP: usize = 4;
const LINES: usize = 96;

/// The lines of each round, and how many of so many `lags` go on from it.
fn rounds(lags: usize, record_len: usize, is_smooth: bool) -> [(usize, usize); 3] {
    if is_smooth {
        // A longer record leaves fewer lags to try, and has more bytes that are noise.
        [(2 * record_len.min(4), (lags / 32).clamp(16, 256)), (24, (lags / 256).clamp(4, 16)), (LINES, 1)]
    } else {
        // The row of a table stands out at once, or not at all.
        [(2, 32), (12, 4), (LINES, 1)]
    }
}

pub struct RowFinder {
    tier: Tier,
    /// The lags that are left, each in the low half under its inverted score, so that the best sorts first.
    lags: Vec<u64>,
}

impl RowFinder {
    pub fn new(tier: Tier) -> Self {
        Self { tier, lags: Vec::new() }
    }

    /// Takes now all the memory that a block of up to `len` bytes could need.
    pub fn reserve(&mut self, len: usize) {
        reserve_total(&mut self.lags, MAX_ROW_BYTES.min(len));
    }

    /// The likeliest number of bytes in a row, or zero. Unless the block `is_smooth`, a row is sought only as a
    /// table would have one, whose columns are too many for a record.
    pub fn find(&mut self, block: &[u8], record_len: usize, is_smooth: bool, max_bytes: usize) -> usize {
        let max_lag = (if is_smooth { MAX_ROW_BYTES } else { MAX_TABLE_ROW_BYTES }).min(max_bytes);
        let min_lag = MIN_ROW * record_len;
        let lines = Strips { count: LINES, len: LINE }.starts(block.len() - max_lag);
        if max_lag < min_lag || lines.len() < LINES {
            return 0;
        }
        let mut starts = [0; LINES];
        for (start, line) in starts.iter_mut().zip(lines) {
            *start = max_lag + line;
        }
        self.lags.clear();
        self.lags.extend((min_lag..=max_lag).step_by(record_len).map(|lag| lag as u64));
        with_kernels!(self.tier, |_kernels| {
            // A flat line is like any other at every lag. The telling ones are like their neighbours, but not for long.
            let mut keys = [0; LINES];
            for (key, start) in keys.iter_mut().zip(starts) {
                let near = autocorrelation::at_lag(block, &[start], record_len);
                let far = autocorrelation::at_lag(block, &[start], min_lag);
                *key = u64::from(!near.saturating_sub(far)) << 32 | start as u64;
            }
            keys.sort_unstable();
            let starts = keys.map(|key| key as u32 as usize);

            for (lines, survivors) in rounds(self.lags.len(), record_len, is_smooth) {
                for entry in &mut self.lags {
                    let lag = *entry as u32;
                    *entry = u64::from(!autocorrelation::at_lag(block, &starts[..lines], lag as usize)) << 32
                        | u64::from(lag);
                }
                if survivors < self.lags.len() {
                    self.lags.select_nth_unstable(survivors - 1);
                    self.lags.truncate(survivors);
                }
            }
            // In a smooth grid, two or three rows up is nearly as alike as one, and may win by luck.
            let best = self.lags[0] as u32 as usize;
            let prominence = |lag: usize| {
                let beside = autocorrelation::at_lag(block, &starts, lag - min_lag / 2);
                autocorrelation::at_lag(block, &starts, lag).saturating_sub(beside)
            };
            let is_as_good = |&lag: &usize| {
                lag >= min_lag
                    && lag.is_multiple_of(record_len)
                    && 100 * prominence(lag) > margins::SHORTER_ROW_PERCENT * prominence(best)
            };
            let parts = (2..=MAX_ROWS_UP).rev().filter(|&rows| best.is_multiple_of(rows));
            let row_bytes = parts.map(|rows| best / rows).find(is_as_good).unwrap_or(best);
            let stands_out = || {
                let beside = autocorrelation::at_lag(block, &starts, row_bytes - record_len);
                autocorrelation::at_lag(block, &starts, row_bytes)
                    > beside + margins::LAG_SIGMAS * autocorrelation::noise(LINES * LINE)
            };
            if is_smooth || stands_out() { row_bytes } else { 0 }
        })
    }
}
