//! Finds the length of a record: the lag at which bytes are most alike.

use super::closeness;
use super::effort::Effort;
use crate::sample::Strips;
use crate::simd::{LINE, Tier, with_kernels};
use crate::transform::columns::plan::MAX_RECORD;

/// Fewer records could not pay for a table for each of their bytes.
pub const MIN_RECORDS: usize = 64;
/// Records of up to this many bytes are always quick to search.
const SHORT_RECORD: usize = 8;
const STRIP: usize = closeness::PER_BYTE_SUM;

/// The likely lengths of a block's records. They are often the same.
#[derive(Clone, Copy)]
pub struct Records {
    /// The shortest lag that is nearly the best.
    pub(super) short: usize,
    /// The shortest that is as good as the best.
    pub(super) long: usize,
}

/// `None` means that no lag stands out, as in prose and noise.
pub fn find(tier: Tier, effort: Effort, block: &[u8]) -> Option<Records> {
    let mut max_lag = (block.len() / effort.min_long_records)
        .clamp(SHORT_RECORD, MAX_RECORD)
        .min(block.len() / MIN_RECORDS);
    let reach = max_lag.next_multiple_of(LINE);
    if max_lag < 2 {
        return None;
    }
    let strips = Strips { count: (effort.lag_sample / STRIP).min(16 + block.len() / 1024), len: STRIP };
    let starts = strips.starts(block.len() - reach).map(|start| reach + start);
    let sampled = starts.len() * STRIP;
    let is_text =
        |start: usize| block[start..][..STRIP].iter().all(|byte| matches!(byte, b'\t'..=b'\r' | b' '..=b'~'));
    let mut noise = closeness::noise(sampled);
    if starts.clone().step_by(4).all(is_text) {
        if block.len() < effort.min_text {
            return None;
        }
        // Letters are near each other, so chance plays a larger part.
        noise *= 2;
        max_lag = max_lag.min(effort.max_text_record);
    }

    let mut scores = [0; MAX_RECORD];
    with_kernels!(tier, |_kernels| {
        for (group, scores) in scores.as_chunks_mut().0[..max_lag.div_ceil(LINE)].iter_mut().enumerate() {
            *scores = closeness::at_lags(block, starts.clone(), group * LINE);
        }
    });
    let scores = &scores[..max_lag];
    let best = *scores.iter().max()?;
    let lead = best - scores.iter().min()?;
    if lead < 9 * noise {
        // Bytes that barely change are alike at every lag, and differences may still pay.
        let is_smooth = scores[0] as usize > sampled * usize::from(closeness::EQUAL) * 7 / 8;
        return is_smooth.then_some(Records { short: 1, long: 1 });
    }
    let first_within =
        |margin: u32| scores.iter().position(|score| score + margin >= best).map(|index| index + 1);
    let close = lead / 32 + 4 * noise;
    Some(Records { short: first_within(close.max(lead / 4))?, long: first_within(close)? })
}
