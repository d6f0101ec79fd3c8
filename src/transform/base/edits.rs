//! The places where stretches of bytes differ from their sources.
//!
//! An edit adds a difference to a word of four bytes. When code moves, every address that points into it changes by the
//! same amount, and a whole word has that difference whatever its carries. So most differences can be predicted, and an
//! edit takes only the run of equal bytes before it and a symbol that names a prediction.

use super::pair::Pair;
use super::stretch::{Stretch, Unit};
use super::varints::Varints;
use super::window::Window;
use crate::simd::{Tier, with_kernels};
use crate::transform::{StreamReader, StreamWriter};
use crate::wire::{Buffer, Cursor, Malformed};

pub const WORD: usize = size_of::<u32>();
/// Added to a difference, it makes each byte a digit from -128 to 127, plus 128. A small one then has constant top bytes,
/// whatever its sign.
pub const BIAS: u32 = 0x8080_8080;

/// Two of the symbols. Each of the others is a slot of [`Predictor::differences`].
const SPELLED_OUT: u8 = 0;
const BY_TARGET: u8 = 1;

/// Addresses are taken to move together if they point into one region of 2¹² bytes.
const REGION_BITS: u32 = 12;
const REGIONS: usize = 1 << 12;

/// A word of a source.
#[derive(Clone, Copy)]
struct Site {
    old: u32,
    /// Where it goes in the block.
    position: usize,
    /// Its offset in the base, less that position.
    shift: u32,
}

impl Site {
    /// The region of the base that the word points into, if it is an address relative to its own position.
    #[inline(always)]
    fn target(self) -> usize {
        let offset = self.old.wrapping_add(self.position as u32).wrapping_add(self.shift);
        (offset >> REGION_BITS) as usize % REGIONS
    }
}

/// What the edits of a block have shown so far. All arithmetic wraps.
struct Predictor {
    /// How far each region has moved. An address changes by that, less how far it has moved itself.
    moves: [u32; REGIONS],
    /// Earlier differences, by their hash.
    differences: [u32; 256],
}

impl Predictor {
    const AT_START: Self = Self { moves: [0; _], differences: [0; _] };

    /// The symbol that stands for `difference` at `site`.
    #[inline(always)]
    fn symbol(&self, site: Site, difference: u32) -> u8 {
        let mut predictions = [BY_TARGET, slot_of(difference)].into_iter();
        predictions.find(|&symbol| self.predict(site, symbol) == difference).unwrap_or(SPELLED_OUT)
    }

    #[inline(always)]
    fn predict(&self, site: Site, symbol: u8) -> u32 {
        match symbol {
            BY_TARGET => self.moves[site.target()].wrapping_add(site.shift),
            slot => self.differences[usize::from(slot)],
        }
    }

    #[inline(always)]
    fn learn(&mut self, site: Site, difference: u32) {
        self.moves[site.target()] = difference.wrapping_sub(site.shift);
        self.differences[usize::from(slot_of(difference))] = difference;
    }
}

#[inline(always)]
fn slot_of(difference: u32) -> u8 {
    ((difference.wrapping_mul(0x9e37_79b1) >> 24) as u8).max(BY_TARGET + 1)
}

#[inline(always)]
fn word_at(bytes: &[u8], position: usize) -> u32 {
    u32::from_le_bytes(*bytes[position..].first_chunk().expect("an edit lies within its stretch"))
}

/// Holds working memory, so keep one for many blocks.
#[derive(Default)]
pub struct Edits {
    runs: Vec<u32>,
    symbols: Buffer,
    /// The differences that are spelled out: a plane for each of their bytes.
    planes: [Buffer; WORD],
    varints: Varints,
}

impl Edits {
    /// The last three bytes of each stretch of bytes must equal their source, so that no edit passes its end.
    pub fn write(
        &mut self,
        tier: Tier,
        block: &[u8],
        window: &Window,
        stretches: &[Stretch],
        writer: &mut StreamWriter,
        payload: &mut Buffer,
    ) {
        self.runs.clear();
        self.symbols.clear();
        self.planes.iter_mut().for_each(Buffer::clear);
        let (mut predictor, mut run) = (Predictor::AT_START, 0);
        with_kernels!(tier, |kernels| for stretch in
            stretches.iter().filter(|stretch| stretch.unit == Unit::Byte)
        {
            let pair = Pair { kernels, block, window: &window.bytes };
            let shift =
                (window.offset_in_base(stretch.source as usize) as u32).wrapping_sub(stretch.start as u32);
            let mut position = stretch.start;
            loop {
                let mismatch = pair.next_mismatch(position, stretch.end(), stretch.shift());
                run += mismatch - position;
                if mismatch == stretch.end() {
                    break;
                }
                let old = word_at(pair.window, mismatch.wrapping_add_signed(stretch.shift()));
                let (site, difference) =
                    (Site { old, position: mismatch, shift }, word_at(block, mismatch).wrapping_sub(old));
                self.add(run, predictor.symbol(site, difference), difference);
                predictor.learn(site, difference);
                (position, run) = (mismatch + WORD, 0);
            }
        });
        self.varints.write(self.runs.iter().map(|&run| run.into()), writer, payload);
        for stream in [&self.symbols].into_iter().chain(&self.planes) {
            writer.with_length(stream, writer.effort().parsers, payload);
        }
    }

    #[inline(always)]
    fn add(&mut self, run: usize, symbol: u8, difference: u32) {
        self.runs.push(run as u32);
        self.symbols.push(symbol);
        if symbol == SPELLED_OUT {
            for (plane, byte) in self.planes.iter_mut().zip(difference.wrapping_add(BIAS).to_le_bytes()) {
                plane.push(byte);
            }
        }
    }

    pub fn read(
        &mut self,
        input: &mut Cursor,
        block_len: usize,
        reader: &mut StreamReader,
    ) -> Result<(), Malformed> {
        let runs = self.varints.read(input, block_len / WORD, reader)?;
        self.runs.clear();
        self.runs.extend(runs.iter().map(|&run| run.min(block_len as u64) as u32));
        let mut read_exactly = |len: usize, stream: &mut Buffer| {
            reader.with_length(input, len, stream)?;
            (stream.len() == len)
                .then_some(())
                .ok_or(Malformed("the lists of a block's edits differ in length"))
        };
        read_exactly(self.runs.len(), &mut self.symbols)?;
        let spelled_out = self.symbols.iter().filter(|&&symbol| symbol == SPELLED_OUT).count();
        self.planes.iter_mut().try_for_each(|plane| read_exactly(spelled_out, plane))
    }

    /// Makes the edits that were read. Each stretch of `block` holds its source.
    pub fn apply(&self, stretches: &[Stretch], block: &mut [u8]) -> Result<(), Malformed> {
        const OUTSIDE: Malformed = Malformed("an edit does not lie within a stretch");
        let mut stretches = stretches.iter().filter(|stretch| stretch.unit == Unit::Byte);
        let (mut predictor, mut spelled_out) = (Predictor::AT_START, 0);
        let (mut position, mut end, mut shift) = (0, 0, 0);
        for (&run, &symbol) in self.runs.iter().zip(self.symbols.iter()) {
            position += run as usize;
            while position >= end {
                let next = stretches.next().ok_or(OUTSIDE)?;
                (position, end, shift) = (next.start + (position - end), next.end(), next.shift() as u32);
            }
            let word = block[position..end].first_chunk_mut().ok_or(OUTSIDE)?;
            let site = Site { old: u32::from_le_bytes(*word), position, shift };
            let difference = if symbol == SPELLED_OUT {
                spelled_out += 1;
                u32::from_le_bytes(self.planes.each_ref().map(|plane| plane[spelled_out - 1]))
                    .wrapping_sub(BIAS)
            } else {
                predictor.predict(site, symbol)
            };
            *word = site.old.wrapping_add(difference).to_le_bytes();
            predictor.learn(site, difference);
            position += WORD;
        }
        Ok(())
    }
}
