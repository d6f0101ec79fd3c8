//! Finds the length of a record: the lag at which bytes are most alike.

use crate::autocorrelation;
use crate::margins;
use crate::sample::Strips;
use crate::simd::{Kernels, LINE, Tier, with_kernels};
use crate::transform::columns::plan::{MAX_RECORD, most_fields};
use crate::transform::effort::ColumnEffort;

/// The widest number. Records of up to this many bytes are always quick to search.
const WORD: usize = 8;
const STRIP: usize = autocorrelation::PER_BYTE_SUM;

/// The likely lengths of a block's records. They are often all the same.
#[derive(Clone, Copy)]
pub struct Records {
    /// The shortest lag that is nearly the best.
    pub(super) short: usize,
    /// The shortest that is as good as the best.
    pub(super) long: usize,
    /// The width of number that the bytes suggest, if those lags are no multiples of it.
    pub(super) aligned: Option<usize>,
    pub(super) is_text: bool,
}

/// The length of the records in `bytes`, by a quick look.
pub fn likely_record_len(tier: Tier, bytes: &[u8]) -> Option<usize> {
    find(tier, ColumnEffort::FAST, bytes).filter(|records| !records.is_text).map(|records| records.short)
}

/// `None` means that no lag stands out, as in prose and noise.
pub fn find(tier: Tier, effort: ColumnEffort, block: &[u8]) -> Option<Records> {
    let mut max_lag = most_fields(block.len());
    if max_lag < 2 {
        return None;
    }
    let reach = max_lag.next_multiple_of(LINE);
    let strips = Strips { count: (effort.lag_sample / STRIP).min(8 + block.len() / 2048), len: STRIP };
    let starts = strips.starts(block.len() - reach).map(|start| reach + start);
    let mut noise = autocorrelation::noise(starts.len() * STRIP);
    let is_text = starts.clone().step_by(4).all(|start| is_text(&block[start..][..STRIP]));
    if is_text {
        if block.len() < effort.min_text {
            return None;
        }
        // Letters are near each other, so chance plays a larger part.
        noise *= margins::TEXT_NOISE;
        max_lag = max_lag.min(effort.max_text_record);
    }

    let mut scores = [0; MAX_RECORD];
    with_kernels!(tier, |kernels| {
        // Scoring a strip takes too long for the CPU to look ahead to the next by itself.
        for start in starts.clone() {
            block[start - reach..=start].iter().step_by(LINE).for_each(|byte| kernels.prefetch(byte));
        }
        for (group, scores) in scores.as_chunks_mut().0[..max_lag.div_ceil(LINE)].iter_mut().enumerate() {
            *scores = autocorrelation::at_lags(block, starts.clone(), group * LINE);
        }
    });
    // Where a record is too long to search, the numbers in it may still line up.
    let max_record = WORD.max(block.len() / effort.min_long_records);
    let affordable = |lag: usize| if lag <= max_record { lag } else { WORD.min(1 << lag.trailing_zeros()) };
    let lags = best_lags(&scores[..max_lag], noise).map(|lags| lags.map(affordable));
    let width = number_width(block, starts, noise).filter(|&width| width <= max_lag);
    let [short, long] = lags.or(width.map(|width| [width; 2]))?;
    Some(Records { short, long, is_text, aligned: width.filter(|&width| !long.is_multiple_of(width)) })
}

fn is_text(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| matches!(byte, b'\t'..=b'\r' | b' '..=b'~'))
}

/// The short lag and the long one, from the score of each lag.
fn best_lags(scores: &[u32], noise: u32) -> Option<[usize; 2]> {
    let best = *scores.iter().max()?;
    let mean = scores.iter().sum::<u32>() / scores.len() as u32;
    (best - mean >= margins::LAG_SIGMAS * noise).then_some(())?;
    let first_within =
        |margin: u32| scores.iter().position(|score| score + margin >= best).map(|index| index + 1);
    let lead = best - scores.iter().min()?;
    let close = margins::CHANCE_SIGMAS * noise;
    Some([first_within(close.max(lead / margins::SHORT_LAG_SHARE))?, first_within(close)?])
}

/// The period, of 2, 4 or 8, with which some bytes are steadier than others.
///
/// It finds the numbers whose bytes are most like their own neighbours, such as small signed ones and many zeros.
fn number_width(block: &[u8], starts: impl Iterator<Item = usize>, noise: u32) -> Option<usize> {
    let mut steadiness = [0_u32; WORD];
    for start in starts {
        let words = block[start / WORD * WORD - WORD..][..WORD + STRIP].as_chunks::<WORD>().0;
        for (earlier, later) in words.iter().zip(&words[1..]) {
            for place in 0..WORD {
                steadiness[place] += u32::from(autocorrelation::of_bytes(earlier[place], later[place]));
            }
        }
    }
    [8, 4, 2].into_iter().find(|width| {
        let has_contrast = |place: usize| {
            steadiness[place].abs_diff(steadiness[place ^ (width / 2)]) > margins::CHANCE_SIGMAS * noise
        };
        (0..WORD).any(has_contrast)
    })
}
