//! Ends frames where the content says, so that the same content gives the same frames wherever it has moved to.
//!
//! This is content-defined chunking. Each position has a rolling hash of the last 4 KiB or so, and a frame ends at the
//! highest hash in a window:
//!
//! ```text
//! start of the frame                MIN_FRAME_LEN                 MAX_FRAME_LEN
//! |---------------------------------|===========^=================|
//!                                               the highest hash, where the next frame starts
//! ```
//!
//! An insertion moves the content under the window a little, so the same position most likely wins again. If it does
//! not, the old and the new windows overlap, and soon agree on a winner. Unlike a threshold for the hash, this rule
//! finds a cut in every window, whatever the data.

use std::cmp::Reverse;
use std::sync::atomic::AtomicBool;
use std::{io, mem};

use super::feed::{Boundary, Feed, OneFrame};
use super::source::Source;
use crate::simd::{Tier, with_kernels};
use crate::wire::Buffer;

/// Longer frames compress better, and make a change cost more to send.
const MIN_FRAME_LEN: usize = 1 << 20;
const MAX_FRAME_LEN: usize = 2 << 20;

/// How many hashes roll side by side, each over every `LANES`th word. One alone could not use vector instructions, and
/// would take longer than all the rest of level 1.
const LANES: usize = 32;
const WORD_LEN: usize = 4;
const ROW_LEN: usize = LANES * WORD_LEN;
/// At least the 32 rows that a hash depends on.
const ROWS_PER_STRIP: usize = 64;
const STRIP_LEN: usize = ROWS_PER_STRIP * ROW_LEN;
/// 2³² over the golden ratio, as in Fibonacci hashing.
const MULTIPLIER: i32 = 0x9e37_79b9_u32.cast_signed();

pub struct Rsyncable<S> {
    input: OneFrame<S>,
    tier: Tier,
    /// How much of the current frame has gone into earlier jobs.
    frame_len: usize,
    /// What was read beyond the last cut.
    carried: Buffer,
}

impl<S> Rsyncable<S> {
    pub fn new(source: S, tier: Tier) -> Self {
        Self { input: OneFrame::new(source), tier, frame_len: 0, carried: Buffer::default() }
    }
}

impl<S: Source + Send> Feed for Rsyncable<S> {
    fn fill(&mut self, job: &mut Buffer, max_len: usize, closed: &AtomicBool) -> io::Result<Boundary> {
        mem::swap(job, &mut self.carried);
        let boundary = self.input.fill(job, max_len.min(MAX_FRAME_LEN - self.frame_len), closed)?;
        if self.frame_len + job.len() < MAX_FRAME_LEN {
            self.frame_len += job.len();
            return Ok(boundary);
        }
        let window_start = MIN_FRAME_LEN.saturating_sub(self.frame_len);
        let cut = window_start + with_kernels!(self.tier, |_kernels| len_to_peak(&job[window_start..]));
        self.carried.extend(&job[cut..]);
        job.set_len(cut);
        self.frame_len = 0;
        Ok(Boundary::Frame)
    }
}

/// Where the highest hash in `window` first occurs.
#[inline(always)]
fn len_to_peak(window: &[u8]) -> usize {
    let mut best = (i32::MIN, Reverse(window.len()));
    for offset in 0..WORD_LEN {
        if let Some((hash, position)) = peak_among_words(window.get(offset..).unwrap_or_default()) {
            best = best.max((hash, Reverse(offset + position)));
        }
    }
    best.1.0
}

/// The highest hash at a multiple of [`WORD_LEN`], and its first position.
///
/// One pass, with no branch in its inner loop, finds the strip. Only that strip is then searched for the position.
#[inline(always)]
fn peak_among_words(bytes: &[u8]) -> Option<(i32, usize)> {
    let mut hashes = [0; LANES];
    let (mut peak, mut peak_strip) = (i32::MIN, None);
    for strip in 0..bytes.len().saturating_sub(WORD_LEN) / STRIP_LEN {
        let hashes_before = hashes;
        let mut highest = [i32::MIN; LANES];
        for row in 0..ROWS_PER_STRIP {
            roll(&mut hashes, &bytes[strip * STRIP_LEN + row * ROW_LEN..]);
            for lane in 0..LANES {
                highest[lane] = highest[lane].max(hashes[lane]);
            }
        }
        let highest = highest.into_iter().fold(i32::MIN, i32::max);
        // The hashes of the first strip depend on where the window starts.
        if strip > 0 && highest > peak {
            (peak, peak_strip) = (highest, Some((strip * STRIP_LEN, hashes_before)));
        }
    }
    let (start, mut hashes) = peak_strip?;
    (start..start + STRIP_LEN).step_by(ROW_LEN).find_map(|row_start| {
        roll(&mut hashes, &bytes[row_start..]);
        Some((peak, row_start + WORD_LEN * hashes.iter().position(|&hash| hash == peak)?))
    })
}

/// Takes the first row of `bytes` into a gear hash for each lane. Each step shifts by a bit, so a row has left the hash
/// 32 steps later. The hashes are signed, so that a run of zeros gives a middling one.
///
/// A lane takes two words. With less it sees only some digits of a counter, and its hashes repeat within a window.
#[inline(always)]
fn roll(hashes: &mut [i32; LANES], bytes: &[u8]) {
    let words = bytes[..ROW_LEN + WORD_LEN].as_chunks().0;
    for lane in 0..LANES {
        let (word, next) = (i32::from_le_bytes(words[lane]), i32::from_le_bytes(words[lane + 1]));
        let mixed = (word.wrapping_mul(MULTIPLIER) ^ next).wrapping_mul(MULTIPLIER);
        hashes[lane] = (hashes[lane] << 1).wrapping_add(mixed);
    }
}
