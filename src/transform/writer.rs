//! Writes the streams of a payload, plain or matched, and estimates from samples what they would take.

use super::contract::PIECE;
use super::effort::Effort;
use crate::huffman::{self, Histogram};
use crate::lz::{Matcher, Parser, Streams};
use crate::margins;
use crate::sample::Strips;
use crate::simd::{Tier, with_kernels};
use crate::wire::{Buffer, write_varint};

/// The sample for an estimate of plain coding: one part in 32, within these bounds.
const PLAIN_SAMPLE: Strips = Strips { count: 96, len: 64 };
const MIN_PLAIN_STRIPS: usize = 8;

/// The fast parser overlooks short matches. A thorough one looks for those in strips of up to gzip's window.
const THOROUGH_TRIAL: Strips = Strips { count: 2, len: 32 << 10 };
/// Where it is unlikely to gain, it gets at most one part in this many.
pub(super) const THOROUGH_TRIAL_SHARE: usize = 16;

/// Below this length, building a stream's tables is much of the time that it takes.
const SHORT_STREAM: usize = 16 << 10;

/// A sample with and without matches, in bits, scaled up to all the bytes.
#[derive(Clone, Copy)]
pub struct Trial {
    pub with_matches: u64,
    pub plain: u64,
}

/// Holds the working memory that all transforms share, so keep one for many blocks.
pub struct StreamWriter {
    tier: Tier,
    effort: &'static Effort,
    pub(super) coder: huffman::Encoder,
    /// Where a [filter](super::filters) leaves its text.
    pub inner_text: Buffer,
    matcher: Matcher,
    streams: Streams,
    sample: Buffer,
}

impl StreamWriter {
    pub fn new(tier: Tier, effort: &'static Effort) -> Self {
        Self {
            tier,
            effort,
            coder: huffman::Encoder::new(tier, effort.coder),
            inner_text: Buffer::default(),
            matcher: Matcher::new(tier),
            streams: Streams::default(),
            sample: Buffer::default(),
        }
    }

    pub fn effort(&self) -> &'static Effort {
        self.effort
    }

    pub fn set_effort(&mut self, effort: &'static Effort) {
        self.effort = effort;
        self.coder.set_effort(effort.coder);
    }

    /// Takes now all the memory that a stream of up to `len` symbols could need.
    pub fn reserve(&mut self, len: usize) {
        self.coder.reserve(len);
        self.sample.reserve(len);
        let Effort { parsers, symbol_parsers, .. } = *self.effort;
        if !parsers.is_empty() {
            self.streams.reserve(len);
            for &parser in parsers.iter().chain(symbol_parsers).chain(Effort::FAST_PARSER) {
                self.matcher.reserve(len, parser);
            }
        }
    }

    /// Gives back the room that a long block of matches took.
    pub fn release(&mut self) {
        self.streams = Streams::default();
    }

    /// Appends the smallest payload of matches that `parsers` make of `bytes`. They are in order of effort, and each
    /// runs unless a sample shows it to be needless. So data that fools one of them does no harm.
    pub(super) fn matches(&mut self, bytes: &[u8], parsers: &[Parser], payload: &mut Buffer) {
        let start = payload.len();
        for &parser in &parsers[self.beaten_parsers(bytes, parsers)..] {
            let end = payload.len();
            if end > start && !self.invites_thorough_parser(bytes) {
                break;
            }
            self.matcher.split(bytes, parser, &mut self.streams);
            self.streams.write(&mut self.coder, payload);
            if end > start {
                payload.keep_shorter(start, end);
            }
        }
    }

    /// Appends `stream` plain or as the matches of `parsers`, and says whether as matches.
    pub(super) fn smallest(&mut self, stream: &[u8], parsers: &[Parser], payload: &mut Buffer) -> bool {
        self.smallest_if(stream, parsers, payload, |_| true)
    }

    /// The same, but matches must first gain on a sample. Among a few common symbols, as in the exponents of weights,
    /// a parser is slow and finds only accidents.
    pub(super) fn smallest_by_sample(
        &mut self,
        stream: &[u8],
        parsers: &[Parser],
        payload: &mut Buffer,
    ) -> bool {
        self.smallest_if(stream, parsers, payload, |this| {
            let least = (stream.len() / 8).clamp(128, 1 << 10);
            let strips = Strips { count: 2, len: stream.len().div_ceil(64).max(least) };
            stream.len() <= strips.total() || {
                let Trial { with_matches, plain } = this.trial(stream, strips, Parser::FAST_TRIAL);
                with_matches < plain
            }
        })
    }

    fn smallest_if(
        &mut self,
        stream: &[u8],
        parsers: &[Parser],
        payload: &mut Buffer,
        invites_matches: impl FnOnce(&mut Self) -> bool,
    ) -> bool {
        let start = payload.len();
        self.coder.encode(stream, payload);
        let end = payload.len();
        if parsers.is_empty() || end - start < margins::MIN_MATCHED_BYTES || !invites_matches(self) {
            return false;
        }
        match *parsers {
            // Matches need four tables, and an estimate often shows that those would be built in vain.
            [parser] if stream.len() < SHORT_STREAM => {
                self.matcher.split(stream, parser, &mut self.streams);
                let plain_bits = 8 * (end - start) as u64;
                if self.matched_bits(stream.len(), stream.len())
                    > plain_bits + plain_bits / margins::MATCHES_DOUBT_SHARE
                {
                    return false;
                }
                self.streams.write(&mut self.coder, payload);
            }
            _ => self.matches(stream, parsers, payload),
        }
        payload.keep_shorter(start, end)
    }

    /// Appends the [smallest](Self::smallest) form of `stream`, after a varint that gives its length and says which.
    pub(super) fn with_length(&mut self, stream: &[u8], parsers: &[Parser], payload: &mut Buffer) {
        let header = payload.len();
        write_varint(payload, 2 * stream.len());
        let is_matched = self.smallest(stream, parsers, payload);
        payload[header] |= u8::from(is_matched);
    }

    /// How many of the first `parsers` are each beaten by the next, on a sample of a long stream.
    fn beaten_parsers(&mut self, bytes: &[u8], parsers: &[Parser]) -> usize {
        if parsers.len() < 2 || bytes.len() < PIECE {
            return 0;
        }
        let strips = Strips { count: 4, len: bytes.len() / 512 };
        let mut trials = parsers.iter().map(|&parser| self.trial(bytes, strips, parser));
        let Trial { with_matches: mut bits, plain } = trials.next().expect("there are two");
        // A sample with so few matches cannot rank parsers, whose repeats may all lie far apart.
        if bits > plain - plain / margins::RANKING_SAVING_SHARE {
            return 0;
        }
        trials.take_while(|next| next.with_matches < std::mem::replace(&mut bits, next.with_matches)).count()
    }

    /// Whether a slower parser is likely to gain on `bytes`, after the one that has just run.
    fn invites_thorough_parser(&mut self, bytes: &[u8]) -> bool {
        let [literals, sequences, ..] = self.streams.bytes.each_ref().map(|stream| stream.len());
        if literals < margins::LITERALS_PER_MATCH * sequences {
            return true;
        }
        let Trial { with_matches, plain } = self.thorough_trial(bytes, bytes.len() / THOROUGH_TRIAL_SHARE);
        with_matches < plain
    }

    /// About the bits that all of a short `stream` takes, plain or matched.
    pub(super) fn price(&mut self, stream: &[u8]) -> u64 {
        let Trial { with_matches, plain } =
            self.trial(stream, Strips { count: 1, len: stream.len() }, Parser::FAST_TRIAL);
        with_matches.min(plain)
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
        self.matcher.split(sample, parser, &mut self.streams);
        let with_matches = self.matched_bits(sample.len(), bytes.len());
        let plain = match self.streams.is_all_literals() {
            true => with_matches,
            false => stream_bits(self.tier, sample, bytes.len()),
        };
        Trial { with_matches, plain }
    }

    /// About what `len` bytes take as matches, if the latest parse was of `sample_len` of them.
    fn matched_bits(&self, sample_len: usize, len: usize) -> u64 {
        let scale = |part: usize| part as u64 * len as u64 / sample_len.max(1) as u64;
        let coded = |stream: &Buffer| stream_bits(self.tier, stream, scale(stream.len()) as usize);
        self.streams.bytes.iter().map(coded).sum::<u64>() + 8 * scale(self.streams.extra_bits.len())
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
