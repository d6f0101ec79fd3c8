//! Writes the streams of a payload, plain or matched, and estimates from samples what they would take.

use crate::huffman::{self, Histogram};
use crate::lz::{Matcher, Parser, Streams};
use crate::options::Level;
use crate::sample::Strips;
use crate::simd::{Tier, with_kernels};
use crate::wire::Buffer;

/// The sample for an estimate of plain coding: one part in 32, within these bounds.
const PLAIN_SAMPLE: Strips = Strips { count: 96, len: 64 };
const MIN_PLAIN_STRIPS: usize = 8;

/// The fast parser overlooks short matches. A thorough one looks for those in strips of up to gzip's window.
const THOROUGH_TRIAL: Strips = Strips { count: 2, len: 32 << 10 };
/// Where it is unlikely to gain, it gets at most one part in this many.
pub(super) const GLANCE: usize = 16;

/// Where matches are rarer than this, the size is nearly all literals, whichever parser finds them.
const MAX_LITERALS_PER_MATCH: usize = 32;

/// A thorough parser is ten times as slow, so its sample must save one part in this many.
const MIN_THOROUGH_SAVING: u64 = 32;

/// A stream that takes fewer bytes could not pay for the four streams of matches.
const MIN_MATCHED_BYTES: usize = 64;
/// Matches are slower to decode, so on a stream they must save one part in this many.
const MIN_MATCHES_SAVING: usize = 64;

/// A sample with and without matches, in bits, scaled up to all the bytes.
#[derive(Clone, Copy)]
pub struct Trial {
    pub with_matches: u64,
    pub plain: u64,
}

/// Holds the working memory that all transforms share, so keep one for many blocks.
pub struct StreamWriter {
    tier: Tier,
    pub(super) coder: huffman::Encoder,
    pub(super) matcher: Matcher,
    streams: Streams,
    sample: Buffer,
}

impl StreamWriter {
    pub fn new(tier: Tier, level: Level) -> Self {
        let effort = match level.get() {
            1 => huffman::Effort::FASTEST,
            2 | 3 => huffman::Effort::FAST,
            _ => huffman::Effort::THOROUGH,
        };
        Self {
            tier,
            coder: huffman::Encoder::new(tier, effort),
            matcher: Matcher::new(tier),
            streams: Streams::default(),
            sample: Buffer::default(),
        }
    }

    /// Takes now all the memory that a stream of up to `len` symbols could need, plain or with any of `parsers`.
    pub fn reserve(&mut self, len: usize, parsers: &[Parser]) {
        self.coder.reserve(len);
        self.sample.reserve(len);
        for &parser in parsers {
            self.matcher.reserve(len, parser);
            self.streams.reserve(len);
        }
    }

    /// Gives back the room that a long block of matches took.
    pub fn release(&mut self) {
        self.streams = Streams::default();
    }

    /// Appends the payload of matches that `streams` make up.
    pub(super) fn parsed(&mut self, streams: &Streams, payload: &mut Buffer) {
        streams.write(&mut self.coder, payload);
    }

    /// Appends the payload of matches that `parser` finds in `bytes`.
    pub(super) fn matches(&mut self, bytes: &[u8], parser: Parser, payload: &mut Buffer) {
        self.matcher.split(bytes, parser, &mut self.streams);
        self.streams.write(&mut self.coder, payload);
    }

    /// Appends `stream` plain or as matches, and says whether as matches. It tries `parsers` until one fails to gain.
    pub(super) fn smallest(&mut self, stream: &[u8], parsers: &[Parser], payload: &mut Buffer) -> bool {
        let start = payload.len();
        self.coder.encode(stream, payload);
        let mut is_matched = false;
        for (index, &parser) in parsers.iter().enumerate() {
            let end = payload.len();
            let old_len = end - start;
            if old_len < MIN_MATCHED_BYTES || index > 0 && !self.invites_thorough_parser(stream, is_matched) {
                break;
            }
            self.matches(stream, parser, payload);
            if payload.len() - end + if is_matched { 0 } else { old_len / MIN_MATCHES_SAVING } < old_len {
                payload.remove(start..end);
                is_matched = true;
            } else {
                payload.set_len(end);
                if index > 0 {
                    break;
                }
            }
        }
        is_matched
    }

    /// Whether a slower parser is likely to gain on `bytes`, after the latest, which `has_gained` or not.
    pub(super) fn invites_thorough_parser(&mut self, bytes: &[u8], has_gained: bool) -> bool {
        let [literals, sequences, ..] = self.streams.bytes.each_ref().map(|stream| stream.len());
        if has_gained && literals < MAX_LITERALS_PER_MATCH * sequences {
            return true;
        }
        let Trial { with_matches, plain } = self.thorough_trial(bytes, bytes.len() / GLANCE);
        with_matches + with_matches / MIN_THOROUGH_SAVING < plain
    }

    /// Whether the fast parser beats plain coding on a sample of `stream`. Among a few common symbols, as in the
    /// exponents of weights, it is slow and finds only accidents.
    pub(super) fn invites_matches(&mut self, stream: &[u8]) -> bool {
        let strips = Strips { count: 2, len: stream.len().div_ceil(64).max(2 << 10) };
        let Trial { with_matches, plain } = self.trial(stream, strips, Parser::FAST_TRIAL);
        with_matches < plain
    }

    /// A trial on about `most` of the `bytes`, or fewer.
    pub(super) fn thorough_trial(&mut self, bytes: &[u8], most: usize) -> Trial {
        let len = THOROUGH_TRIAL.len.min(most / THOROUGH_TRIAL.count + 1);
        self.trial(bytes, Strips { len, ..THOROUGH_TRIAL }, Parser::THOROUGH_TRIAL)
    }

    /// About what `bytes` take with one code, in bits.
    pub fn plain_bits(&mut self, bytes: &[u8]) -> u64 {
        let count = (bytes.len() / (32 * PLAIN_SAMPLE.len)).clamp(MIN_PLAIN_STRIPS, PLAIN_SAMPLE.count);
        let strips = Strips { count, ..PLAIN_SAMPLE };
        if bytes.len() <= strips.total() {
            return stream_bits(self.tier, bytes, bytes.len());
        }
        strips.gather(bytes, 1, &mut self.sample);
        stream_bits(self.tier, &self.sample, bytes.len())
    }

    /// The same with a code for each of so many `sections`. `bytes` must be longer than the sample.
    pub(super) fn sectioned_bits(&mut self, bytes: &[u8], sections: usize) -> u64 {
        PLAIN_SAMPLE.gather(bytes, 1, &mut self.sample);
        let samples = self.sample.chunks(self.sample.len() / sections);
        samples.map(|sample| stream_bits(self.tier, sample, bytes.len() / sections)).sum()
    }

    /// Runs `parser` on `strips` of `bytes`, or on all of them if they are fewer.
    pub(super) fn trial(&mut self, bytes: &[u8], strips: Strips, parser: Parser) -> Trial {
        let sample = if bytes.len() <= strips.total() {
            bytes
        } else {
            strips.gather(bytes, 1, &mut self.sample);
            &self.sample
        };
        let scale = |part: usize| part as u64 * bytes.len() as u64 / sample.len().max(1) as u64;
        self.matcher.split(sample, parser, &mut self.streams);
        let coded = |stream: &Buffer| stream_bits(self.tier, stream, scale(stream.len()) as usize);
        let with_matches =
            self.streams.bytes.iter().map(coded).sum::<u64>() + 8 * scale(self.streams.extra_bits.len());
        let plain = match self.streams.is_all_literals() {
            true => with_matches,
            false => stream_bits(self.tier, sample, bytes.len()),
        };
        Trial { with_matches, plain }
    }
}

/// About what a stream of `len` symbols takes, from a sample of it.
pub fn stream_bits(tier: Tier, sample: &[u8], len: usize) -> u64 {
    if sample.is_empty() {
        return 0;
    }
    let histogram = Histogram::of(tier, sample);
    with_kernels!(tier, |_kernels| histogram.estimated_bits(len)).min(8 * len as u64)
}
