//! Turns input into blocks, by one rule for all transforms and levels.
//!
//! ```text
//! input - pieces - an estimate from each transform - join like neighbours - code the best - challenge - blocks
//! ```
//!
//! The transform with the best estimate goes first, and another is tried only if its estimate beats the real size. So
//! most pieces are coded once, and a misleading sample costs time rather than size.

use std::ops::Range;

use super::encoded::Encoded;
use super::list::Transform;
use crate::lz::Probe;
use crate::options::Level;
use crate::simd::{DefaultRounding, Tier};
use crate::transform::{Encode, Estimate, MAX_LEN, PIECE, Piece, SMALL, StreamWriter, WINDOW};

/// Ending a joined block hides the bytes on either side from each other. In an archive of sources, that costs about a bit
/// for so many bytes of the shorter side, and one for each byte of the long copies that it cuts off. Without this toll, each
/// small table in a program would end a block.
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
        let seeks_repeats = self.level > Level::FASTEST && input.len() > SMALL;
        self.probe.run(self.tier, if seeks_repeats { input } else { &[] });

        let mut joined: Option<Joined> = None;
        let mut start = 0;
        while start < input.len() {
            let piece = start
                ..start
                    + self.uniform_len(&input[start..input.len().min((start + 1).next_multiple_of(WINDOW))]);
            self.estimate(input, piece.clone(), joined.as_ref());
            let joiner = self.sure_joiner(joined.as_ref());
            start = piece.end;
            if let Some(joined) =
                joined.as_mut().filter(|joined| joiner.is_some_and(|(index, _)| index == joined.contender))
            {
                joined.range.end = piece.end;
                continue;
            }
            self.add_joined(input, joined.take(), output);
            match joiner {
                Some((contender, block_len)) if piece.end < input.len() => {
                    joined = Some(Joined { contender, block_len, range: piece });
                }
                _ => self.add_piece(&input[piece], output),
            }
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

    /// The favourite and the length of its blocks, if it joins pieces and goes unchallenged. A challenge would end the
    /// block of `joined`, even if it failed.
    fn sure_joiner(&self, joined: Option<&Joined>) -> Option<(usize, usize)> {
        let (favourite, Estimate { likely_bits, block_len, .. }) = self.favourite()?;
        let is_sure = joined.is_some_and(|joined| joined.contender == favourite)
            || self.estimates().all(|(index, other)| index == favourite || other.least_bits >= likely_bits);
        (is_sure && block_len > WINDOW).then_some((favourite, block_len))
    }

    fn add_joined(&mut self, input: &[u8], joined: Option<Joined>, output: &mut Encoded) {
        if let Some(Joined { contender, block_len, range }) = joined {
            self.add_blocks(&input[range], contender, block_len, output);
        }
    }

    /// Codes the piece that was last estimated with the favourite, and then with any other that may beat that.
    fn add_piece(&mut self, piece: &[u8], output: &mut Encoded) {
        let start = output.mark();
        let mut real_bits = None;
        while let Some((index, estimate)) = self.favourite() {
            self.contenders[index].estimate = None;
            if real_bits.is_none_or(|bits| estimate.least_bits < bits) {
                let rival = output.mark();
                self.add_blocks(piece, index, estimate.block_len, output);
                if real_bits.is_some() {
                    output.keep_smaller(start, rival);
                }
                real_bits = Some(output.bits_since(start));
            }
        }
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
