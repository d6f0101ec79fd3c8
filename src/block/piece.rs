//! Codes one piece of input: plain, in columns, or with the fast parser.
//!
//! Samples say which is likely to win, and that one goes first. Another is tried only if its estimate beats the real
//! size of the first. So most pieces are coded once, and a misleading sample costs time rather than size.

use super::effort::Effort;
use super::encoded::Encoded;
use super::estimate::{Estimator, Outlook, least_bits};
use super::info::{PIECE, SMALL, Transform};
use super::parts::{Part, Parts};
use super::payload::PayloadWriter;
use crate::sample::Strips;
use crate::simd::Tier;
use crate::transform::matches::Parser;

const TRIAL_STRIP: usize = 4 << 10;
const MAX_TRIAL_STRIPS: usize = 6;

/// Holds working memory, so keep one for many pieces.
pub struct PieceEncoder {
    effort: Effort,
    parts: Parts,
    pub estimator: Estimator,
    pub writer: PayloadWriter,
}

impl PieceEncoder {
    pub fn new(tier: Tier, effort: Effort) -> Self {
        Self {
            effort,
            parts: Parts::new(tier, effort.columns),
            estimator: Estimator::new(tier),
            writer: PayloadWriter::new(tier, effort),
        }
    }

    /// Takes now all the memory that a piece of up to `len` bytes could need, if it is [`SMALL`].
    pub fn reserve(&mut self, len: usize) {
        self.parts.reserve(len);
        self.estimator.reserve(len);
        self.writer.reserve(len);
    }

    pub fn add(&mut self, piece: &[u8], output: &mut Encoded) {
        let start = output.mark();
        let has_records = self.parts.survey(piece);
        match self.effort.fast {
            None if !has_records => self.writer.add_plain(piece, output),
            None => {
                self.parts.keep_whole(piece, self.estimator.plain(piece));
                self.add_parts(piece, false, output);
            }
            Some(parser) => self.add_with_matches(piece, parser, output),
        }
        output.limit(start, piece);
    }

    fn add_with_matches(&mut self, piece: &[u8], parser: Parser, output: &mut Encoded) {
        let plain_bits = self.estimator.plain(piece);
        if piece.len() <= SMALL {
            return self.add_small(piece, plain_bits, parser, output);
        }
        let strips = Strips { count: MAX_TRIAL_STRIPS.min(piece.len() / SMALL), len: TRIAL_STRIP };
        let trial = self.estimator.trial(piece, strips, &mut self.writer.matcher, Parser::FAST_TRIAL);
        // The trial's few strips may be easier or harder than the rest, so only its gain carries over.
        let near_bits = plain_bits * trial.with_matches / trial.plain;
        if near_bits < plain_bits - plain_bits / 16 {
            // Cuts would hide repeats from each other, so they are for pieces that columns suit as a whole.
            self.parts.keep_whole(piece, plain_bits);
            if near_bits < self.parts.bits() - self.parts.bits() / 8 || self.parts.is_plain() {
                return self.add_matches_first(piece, parser, output);
            }
        }

        let Outlook { at_best, has_copies } = self.estimator.outlook(piece, plain_bits, near_bits);
        if has_copies {
            self.parts.keep_whole(piece, plain_bits);
        } else {
            self.parts.cut(piece, plain_bits, &mut self.estimator);
        }
        // Where literals are as cheap as in a genome, chance matches slow the parser and undo a small gain.
        let margin = if plain_bits < 3 * piece.len() as u64 { at_best / 16 } else { at_best / 128 };
        let is_in_reach = |bits: u64| at_best + margin < bits;
        if self.parts.is_plain() && is_in_reach(plain_bits) {
            return self.add_matches_first(piece, parser, output);
        }
        let start = output.mark();
        self.add_parts(piece, has_copies && at_best < self.parts.bits(), output);
        if is_in_reach(output.bits_since(start)) {
            output.challenge(start, |output| self.writer.add_matches(piece, parser, output));
        }
    }

    /// A small piece is parsed whole. Its tables take longer than that, so they are built only if it may win.
    fn add_small(&mut self, piece: &[u8], plain_bits: u64, parser: Parser, output: &mut Encoded) {
        self.parts.keep_whole(piece, plain_bits);
        let streams = self.writer.matcher.split(piece, parser);
        let at_best = least_bits(streams, piece.len(), plain_bits);
        if at_best < self.parts.bits() {
            return self.add_parsed_first(piece, output);
        }
        let start = output.mark();
        let has_matches = !streams.is_all_literals();
        self.add_parts(piece, false, output);
        if has_matches && at_best < output.bits_since(start) {
            output.challenge(start, |output| self.writer.add_matches(piece, parser, output));
        }
    }

    fn add_matches_first(&mut self, piece: &[u8], parser: Parser, output: &mut Encoded) {
        self.writer.matcher.split(piece, parser);
        self.add_parsed_first(piece, output);
    }

    fn add_parsed_first(&mut self, piece: &[u8], output: &mut Encoded) {
        let start = output.mark();
        self.writer.add_parsed(piece, output);
        // Plain spans can beat their estimate by following the data.
        if self.parts.bits() - self.parts.bits() / 16 < output.bits_since(start) {
            output.challenge(start, |output| self.add_parts(piece, false, output));
        }
    }

    /// `has_copies` says that long stretches repeat, which matches in the planes of an array can catch.
    fn add_parts(&mut self, piece: &[u8], has_copies: bool, output: &mut Encoded) {
        let parts = self.parts.as_mut_slice();
        let is_cut = parts.len() > 1;
        for part in parts {
            let bytes = &piece[part.range.clone()];
            let start = output.mark();
            if part.is_array {
                add_array(&mut self.writer, bytes, part, self.effort, has_copies, output);
                let bits = output.bits_since(start);
                let was_misled =
                    part.bits + part.bits / 64 < bits && part.plain_bits - part.plain_bits / 16 < bits;
                // A program has tables among its code, and a code for each section may suit it better.
                if was_misled || part.plain_bits < bits + self.estimator.saving_by_spans(bytes) {
                    output.challenge(start, |output| self.writer.add_plain(bytes, output));
                }
            } else {
                self.writer.add_plain(bytes, output);
                // What lies between arrays is often text.
                if is_cut && let Some(parser) = self.effort.fast {
                    output.challenge(start, |output| self.writer.add_matches(bytes, parser, output));
                }
            }
        }
    }
}

fn add_array(
    writer: &mut PayloadWriter,
    bytes: &[u8],
    part: &mut Part,
    effort: Effort,
    has_copies: bool,
    output: &mut Encoded,
) {
    // Copies may be far apart. Otherwise a shorter block is faster, as its planes stay in the cache.
    let blocks = if has_copies { 1 } else { bytes.len().div_ceil(PIECE) };
    let parsers = if has_copies && effort.planes.is_empty() { &[Parser::LEVEL_3] } else { effort.planes };
    for block in bytes.chunks(bytes.len().div_ceil(blocks)) {
        output.add(block, Transform::Columns, |payload| writer.columns(block, &part.plan, parsers, payload));
        part.plan.advance(block.len());
    }
}
