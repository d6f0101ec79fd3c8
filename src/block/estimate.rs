//! Estimates from samples what plain coding and matches would make of some bytes. All sizes are in bits.

use super::info::SMALL;
use crate::huffman::Histogram;
use crate::sample::Strips;
use crate::simd::{Tier, with_kernels};
use crate::transform::matches::{Matcher, Parser, Probe, Streams};
use crate::wire::Buffer;

const PLAIN_STRIP: usize = 64;
const MAX_PLAIN_STRIPS: usize = 96;

/// A sample with and without matches, scaled up to all the bytes.
#[derive(Clone, Copy)]
pub struct Trial {
    pub with_matches: u64,
    pub plain: u64,
}

/// What the repeats that are too far apart for a [`Trial`] could add to it.
#[derive(Clone, Copy)]
pub struct Outlook {
    /// The least that matches are likely to take.
    pub at_best: u64,
    /// Whether a good part of the bytes are long copies.
    pub has_copies: bool,
}

pub struct Estimator {
    tier: Tier,
    sample: Buffer,
    probe: Probe,
}

impl Estimator {
    pub fn new(tier: Tier) -> Self {
        Self { tier, sample: Buffer::default(), probe: Probe::default() }
    }

    /// Takes now all the memory that [`Self::plain`] could need for up to `len` bytes.
    pub fn reserve(&mut self, len: usize) {
        self.sample.reserve(len.min(MAX_PLAIN_STRIPS * PLAIN_STRIP));
    }

    /// `bytes` with one code.
    pub fn plain(&mut self, bytes: &[u8]) -> u64 {
        let count = (bytes.len() / (32 * PLAIN_STRIP)).clamp(8, MAX_PLAIN_STRIPS);
        if bytes.len() <= count * PLAIN_STRIP {
            return stream_bits(self.tier, bytes, bytes.len());
        }
        Strips { count, len: PLAIN_STRIP }.gather(bytes, 1, &mut self.sample);
        stream_bits(self.tier, &self.sample, bytes.len())
    }

    /// What plain coding might save on [`Self::plain`] by changing its code where the data changes.
    pub fn saving_by_spans(&mut self, bytes: &[u8]) -> u64 {
        const SECTIONS: usize = 6;
        if bytes.len() <= SMALL {
            return 0;
        }
        Strips { count: MAX_PLAIN_STRIPS, len: PLAIN_STRIP }.gather(bytes, 1, &mut self.sample);
        let sections = self.sample.chunks(self.sample.len() / SECTIONS);
        let apart = sections.map(|section| stream_bits(self.tier, section, bytes.len() / SECTIONS)).sum();
        // Spans are finer than these sections, and may save as much again.
        2 * stream_bits(self.tier, &self.sample, bytes.len()).saturating_sub(apart)
    }

    /// Runs `parser` on `strips` of `bytes`, which must have room for one.
    pub fn trial(&mut self, bytes: &[u8], strips: Strips, matcher: &mut Matcher, parser: Parser) -> Trial {
        strips.gather(bytes, 1, &mut self.sample);
        let scale = |part: usize| part as u64 * bytes.len() as u64 / self.sample.len() as u64;
        let streams = matcher.split(&self.sample, parser);
        let coded = |stream: &Buffer| stream_bits(self.tier, stream, scale(stream.len()) as usize);
        let with_matches = streams.bytes.iter().map(coded).sum::<u64>() + 8 * scale(streams.extra_bits.len());
        let plain = if streams.is_all_literals() {
            with_matches
        } else {
            stream_bits(self.tier, &self.sample, bytes.len())
        };
        Trial { with_matches, plain }
    }

    /// `near_bits` is the estimate with near repeats alone.
    pub fn outlook(&mut self, bytes: &[u8], plain_bits: u64, near_bits: u64) -> Outlook {
        // So long a repeat is no accident, and it pays.
        const MATCH_BITS: u64 = 48;
        let min_len = (MATCH_BITS * bytes.len() as u64 / plain_bits).clamp(8, 64) as usize;
        let far = with_kernels!(self.tier, |kernels| self.probe.run(kernels, bytes, min_len));
        // At best, long repeats cost nothing. Short ones take off a third if they are everywhere, and little if not.
        let windows = far.windows.max(1);
        let saving = near_bits * far.long / windows + near_bits * far.short.pow(2) / (3 * windows.pow(2));
        // Where near repeats gain, those a little further off may gain as much again.
        let near_gain = plain_bits.saturating_sub(near_bits).min(near_bits / 4);
        Outlook { at_best: near_bits - saving.max(near_gain), has_copies: 16 * far.long > far.windows }
    }
}

/// About the least that `streams` could take, for `len` bytes that take `plain_bits` without matches.
pub fn least_bits(streams: &Streams, len: usize, plain_bits: u64) -> u64 {
    const SEQUENCE_BITS: u64 = 4;
    let [literals, sequences, ..] = streams.bytes.each_ref().map(|stream| stream.len() as u64);
    // The fewer literals are left, the cheaper each may be.
    let literal_bits = plain_bits * literals.pow(2) / (len as u64).pow(2);
    literal_bits + SEQUENCE_BITS * sequences + 8 * streams.extra_bits.len() as u64
}

/// A stream of `len` symbols, from a sample of it.
fn stream_bits(tier: Tier, sample: &[u8], len: usize) -> u64 {
    if sample.is_empty() {
        return 0;
    }
    let histogram = Histogram::of(tier, sample);
    with_kernels!(tier, |_kernels| histogram.estimated_bits(len)).min(8 * len as u64)
}
