//! Turns input into blocks.
//!
//! 1. Each [piece](super::piece) is coded as its samples suggest. Levels up to 3 stop here.
//! 2. The pieces that might gain are tried again as one block, with the thorough parsers. The smaller result stays, so
//!    data that fools a parser cannot make it worse than the first stage left it.

use super::effort::Effort;
use super::encoded::{Encoded, Mark};
use super::info::{MAX_SHORT_LEN, PIECE, SMALL, Transform};
use super::piece::PieceEncoder;
use crate::options::Level;
use crate::sample::Strips;
use crate::simd::Tier;
use crate::transform::matches::Parser;

/// How much input the fast parser takes at a time. More finds more repeats, and takes more memory.
const FAST_WINDOW: usize = 2 * PIECE;
/// A piece on which the fast parser lost is sampled in strips as long as gzip's window.
const THOROUGH_TRIAL: Strips = Strips { count: 4, len: SMALL / 4 };

/// Holds working memory, so keep one for many blocks.
pub struct Encoder {
    thorough: &'static [Parser],
    pieces: PieceEncoder,
}

impl Encoder {
    pub fn new(tier: Tier, level: Level) -> Self {
        let effort = Effort::of(level);
        Self { thorough: effort.thorough, pieces: PieceEncoder::new(tier, effort) }
    }

    /// Takes now all the memory that any input of up to `len` bytes could need. That is known only as
    /// far as [`SMALL`].
    pub fn reserve(&mut self, len: usize, output: &mut Encoded) {
        let len = len.min(SMALL);
        self.pieces.reserve(len);
        output.reserve(len);
    }

    /// How much input [`Self::encode`] should be given at a time.
    pub fn input_len(level: Level) -> usize {
        match Effort::of(level) {
            Effort { fast: None, .. } => PIECE,
            Effort { thorough: [], .. } => FAST_WINDOW,
            _ => MAX_SHORT_LEN,
        }
    }

    /// Replaces the contents of `output` with the blocks of `input`, which is at most [`Self::input_len`].
    pub fn encode(&mut self, input: &[u8], output: &mut Encoded) {
        output.reset(input.len());
        // The latest promising pieces, and where their blocks start.
        let mut run = 0..0;
        let mut run_start = output.mark();
        for piece in input.chunks(FAST_WINDOW) {
            let start = output.mark();
            self.pieces.add(piece, output);
            if self.is_promising(piece, start, output) {
                run.end += piece.len();
            } else {
                self.improve(&input[run.clone()], run_start, start, output);
                run = run.end + piece.len()..run.end + piece.len();
                run_start = output.mark();
            }
        }
        self.improve(&input[run], run_start, output.mark(), output);
        output.seal(input);
    }

    /// Whether a thorough parser might beat the blocks since `start`, which hold `piece`.
    ///
    /// The fast parser overlooks short matches, and takes some that do not pay. Where it lost, a thorough one may
    /// still win; but on weights, audio and genomes it would search for nothing.
    fn is_promising(&mut self, piece: &[u8], start: Mark, output: &Encoded) -> bool {
        if self.thorough.is_empty() {
            return false;
        }
        if output.has_since(start, Transform::Matches) || piece.len() <= SMALL {
            return true;
        }
        let PieceEncoder { estimator, writer, .. } = &mut self.pieces;
        let trial = estimator.trial(piece, THOROUGH_TRIAL, &mut writer.matcher, Parser::THOROUGH_TRIAL);
        // The whole window may gain twice as much again as the strips did, or at most a third.
        let gain = trial.plain.saturating_sub(trial.with_matches);
        let at_best = trial.with_matches - (2 * gain).min(trial.with_matches / 3);
        let bits = output.bits_since(start);
        gain > trial.plain / 512 && at_best < bits + bits / 16
    }

    /// Replaces the blocks from `start` to `end`, which hold `original`, if a thorough parser does better.
    fn improve(&mut self, original: &[u8], start: Mark, mut end: Mark, output: &mut Encoded) {
        if original.is_empty() {
            return;
        }
        for &parser in self.thorough {
            let rival = output.mark();
            self.pieces.writer.add_matches(original, parser, output);
            end = output.keep_smaller(start..end, rival);
        }
    }
}
