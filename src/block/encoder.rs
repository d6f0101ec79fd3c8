//! Turns input into blocks, by one rule for all transforms and levels.
//!
//! ```text
//! input - pieces - an estimate from each transform - join like neighbours - code the best - challenge - blocks
//! ```
//!
//! The transform with the best estimate goes first, and another is tried only if its estimate beats the real size. So
//! most pieces are coded once, and a misleading sample costs time rather than size.

use std::ops::Range;

use super::encoded::{Encoded, Mark};
use super::list::Transform;
use crate::lz::Probe;
use crate::options::Level;
use crate::simd::{DefaultRounding, Tier};
use crate::transform::{Encode, Estimate, MAX_LEN, PIECE, Piece, SMALL, StreamWriter, WINDOW};

/// Ending a joined block hides the bytes on either side from each other. In an archive of sources, that costs about
/// a bit for so many bytes of the shorter side, and one for each byte of the long copies that it cuts off. Without
/// this toll, each small table in a program would end a block.
const BYTES_PER_BIT_OF_TOLL: usize = 16;

/// A transform, and what it said of the latest piece.
struct Contender {
    transform: Transform,
    encoder: Box<dyn Encode>,
    estimate: Option<Estimate>,
}

/// Neighbouring pieces that all chose one transform, which gains by a longer block.
struct Joined {
    contender: usize,
    block_len: usize,
    range: Range<usize>,
    /// Where its blocks start, while it is one piece that a contest has already coded.
    coded: Option<Mark>,
    /// Whether it won that contest against its estimate, as matches do where all the repeats are far apart.
    is_underrated: bool,
}

/// Holds working memory, so keep one for many blocks.
pub struct Encoder {
    tier: Tier,
    level: Level,
    contenders: Vec<Contender>,
    writer: StreamWriter,
    probe: Probe,
    /// The contender that last coded a long piece, and so holds large buffers.
    busiest: Option<usize>,
}

impl Encoder {
    pub fn new(tier: Tier, level: Level) -> Self {
        let contenders = Transform::encoders(tier, level)
            .into_iter()
            .map(|(transform, encoder)| Contender { transform, encoder, estimate: None })
            .collect();
        Self {
            tier,
            level,
            contenders,
            writer: StreamWriter::new(tier, level),
            probe: Probe::default(),
            busiest: None,
        }
    }

    /// Takes now all the memory that any input of up to `len` bytes could need. That is known only as
    /// far as [`SMALL`].
    pub fn reserve(&mut self, len: usize, output: &mut Encoded) {
        let len = len.min(SMALL);
        for contender in &mut self.contenders {
            contender.encoder.reserve(len, &mut self.writer);
        }
        self.probe.reserve(len);
        output.reserve(len);
    }

    /// How much input [`Self::encode`] should be given at a time. More finds more repeats, and takes more memory.
    pub fn input_len(level: Level) -> usize {
        match level.get() {
            1 => PIECE,
            2 => WINDOW,
            3 => 8 << 20,
            // Whole pages, so that what follows stays aligned.
            _ => MAX_LEN / 4096 * 4096,
        }
    }

    /// Replaces the contents of `output` with the blocks of `input`, which is at most [`Self::input_len`].
    pub fn encode(&mut self, input: &[u8], output: &mut Encoded) {
        let _rounding = DefaultRounding::enter();
        output.reset(input.len());
        self.probe.run(self.tier, if self.level > Level::FASTEST { input } else { &[] });

        let mut joined: Option<Joined> = None;
        let mut end = 0;
        while end < input.len() {
            let window = &input[end..input.len().min((end + 1).next_multiple_of(WINDOW))];
            let piece = end..end + self.uniform_len(window);
            end = piece.end;
            self.estimate(input, piece.clone(), joined.as_ref());
            let (favourite, estimate) = self.favourite().expect("plain coding suits any piece");
            // A challenge would end the joined block even if it failed, so there is none.
            if let Some(joined) = joined.as_mut().filter(|joined| joined.contender == favourite) {
                joined.range.end = end;
                if let Some(start) = joined.coded.take() {
                    output.truncate(start);
                }
                continue;
            }
            self.add_joined(input, joined.take(), output);

            let may_grow = estimate.block_len > WINDOW && end < input.len();
            let is_sure = self
                .estimates()
                .all(|(index, other)| index == favourite || other.least_bits >= estimate.likely_bits);
            let coded = (!is_sure || !may_grow).then(|| output.mark());
            let (contender, Estimate { block_len, .. }) = if coded.is_some() {
                self.add_piece(&input[piece.clone()], output)
            } else {
                (favourite, estimate)
            };
            let is_underrated = contender != favourite;
            joined = (block_len > WINDOW).then_some(Joined {
                contender,
                block_len,
                range: piece,
                coded,
                is_underrated,
            });
        }
        self.add_joined(input, joined, output);

        // A frame has at most a header for each PIECE of its content, and one for the rest.
        let is_last = input.len() < Self::input_len(self.level);
        output.seal(input, if is_last { input.len().div_ceil(PIECE) } else { input.len() / PIECE });
    }

    fn uniform_len(&mut self, window: &[u8]) -> usize {
        self.contenders
            .iter_mut()
            .fold(window.len(), |len, contender| contender.encoder.uniform_len(&window[..len]))
    }

    /// Asks each transform about `input[range]`, which would end the block of `joined` if it chose otherwise.
    fn estimate(&mut self, input: &[u8], range: Range<usize>, joined: Option<&Joined>) {
        let full_toll = joined.map_or(0, |joined| {
            let shorter_side = joined.range.len().min(input.len() - range.end);
            (shorter_side / BYTES_PER_BIT_OF_TOLL + self.probe.copied_across(range.clone())) as u64
        });
        let bytes = &input[range.clone()];
        let mut piece = Piece {
            bytes,
            is_small_input: bytes.len() == input.len() && input.len() <= SMALL,
            repeats: self.probe.repeats(range),
            plain_bits: self.writer.plain_bits(bytes),
            best_bits: u64::MAX,
        };
        let mut best_with_toll = u64::MAX;
        // The one that pays no toll is asked first, as it may spare the others their work.
        let holder = joined.map(|joined| joined.contender);
        let others = (0..self.contenders.len()).filter(|&index| Some(index) != holder);
        for index in holder.into_iter().chain(others) {
            let contender = &mut self.contenders[index];
            let toll = if Some(index) == holder { 0 } else { full_toll };
            let can_win = toll < best_with_toll;
            contender.estimate =
                can_win.then(|| contender.encoder.estimate(&piece, &mut self.writer)).flatten();
            if let Some(estimate) = &mut contender.estimate {
                if Some(index) == holder && joined.is_some_and(|joined| joined.is_underrated) {
                    estimate.likely_bits = estimate.least_bits;
                }
                piece.best_bits = piece.best_bits.min(estimate.likely_bits);
                estimate.likely_bits += toll;
                estimate.least_bits += toll;
                best_with_toll = best_with_toll.min(estimate.likely_bits);
            }
        }
    }

    /// The contenders that have an estimate, each after its index.
    fn estimates(&self) -> impl Iterator<Item = (usize, Estimate)> {
        self.contenders.iter().enumerate().filter_map(|(index, contender)| Some((index, contender.estimate?)))
    }

    fn favourite(&self) -> Option<(usize, Estimate)> {
        self.estimates().min_by_key(|(_, estimate)| estimate.likely_bits)
    }

    fn add_joined(&mut self, input: &[u8], joined: Option<Joined>, output: &mut Encoded) {
        if let Some(Joined { contender, block_len, range, coded: None, .. }) = joined {
            self.add_blocks(&input[range], contender, block_len, output);
        }
    }

    /// Codes the piece that was last estimated with the favourite, and then with any other that may beat that. Returns
    /// the winner.
    fn add_piece(&mut self, piece: &[u8], output: &mut Encoded) -> (usize, Estimate) {
        let start = output.mark();
        let mut winner = None;
        while let Some((index, estimate)) = self.favourite() {
            self.contenders[index].estimate = None;
            if winner.is_none() || estimate.least_bits < output.bits_since(start) {
                let rival = output.mark();
                self.add_blocks(piece, index, estimate.block_len, output);
                if winner.is_none() || output.replace_if_smaller(start, rival) {
                    winner = Some((index, estimate));
                }
            }
        }
        winner.expect("plain coding suits any piece")
    }

    fn add_blocks(&mut self, piece: &[u8], contender: usize, longest: usize, output: &mut Encoded) {
        // Memory is thus the most that any transform needs, and not the sum of all.
        if piece.len() >= PIECE && self.busiest.replace(contender).is_some_and(|busiest| busiest != contender)
        {
            self.writer.release();
            let others = self.contenders.iter_mut().enumerate().filter(|&(index, _)| index != contender);
            others.for_each(|(_, other)| other.encoder.release());
        }
        let Contender { transform, encoder, .. } = &mut self.contenders[contender];
        let block_len = piece.len().div_ceil(piece.len().div_ceil(longest));
        for start in (0..piece.len()).step_by(block_len) {
            let block = start..piece.len().min(start + block_len);
            output.add(&piece[block.clone()], *transform, |payload| {
                encoder.encode(piece, block, &mut self.writer, payload)
            });
        }
    }
}
