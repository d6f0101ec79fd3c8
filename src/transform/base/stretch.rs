//! The list of a block's stretches, and how it is stored.
//!
//! Each has a gap before it, a length and a source. The source is stored as a jump from where one of the last few
//! stretches would lead, since an insertion moves all that follows by the same small amount.

use std::ops::Range;

use super::varints::Varints;
use crate::margins;
use crate::simd::LINE;
use crate::transform::columns::steps::zigzag;
use crate::transform::{StreamReader, StreamWriter};
use crate::wire::{Buffer, Cursor, Malformed};

pub const PAGE: usize = 4 << 10;
/// How many earlier stretches a source can be counted from.
pub const RECENT: usize = 4;
/// If the zigzag code of a jump is below this, its stretch replaces the recent one that it is counted from. Any other
/// stretch replaces the oldest.
pub const NEAR: u64 = 256;

/// Bounds the memory for the list of a block of `len` bytes.
pub fn max_count(len: usize) -> usize {
    1 + len / 16
}

/// Bounds the reads that such a block can cause: its sources may start in only so many pages.
pub fn max_pages(len: usize) -> usize {
    16 + len / 128
}

/// What a stretch is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Byte,
    Float16,
    Float32,
}

impl Unit {
    const ALL: [Self; 3] = [Self::Byte, Self::Float16, Self::Float32];

    pub fn width(self) -> usize {
        1 << self as usize
    }
}

/// A part of a block that is like a part of the base.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    pub start: usize,
    pub len: usize,
    pub unit: Unit,
    /// Where its source starts in the base. The encoder's parsers count in their window instead.
    pub source: u64,
}

impl Stretch {
    pub fn end(&self) -> usize {
        self.start + self.len
    }

    pub fn range(&self) -> Range<usize> {
        self.start..self.end()
    }

    pub fn shift(&self) -> isize {
        (self.source as isize).wrapping_sub_unsigned(self.start)
    }

    /// Whether it is long, and samples of it have no edits. Padding does not count, as any two files may share that.
    pub fn is_close_copy(&self, block: &[u8], window: &[u8]) -> bool {
        let offsets = [1, 2, 3, 4].map(|fifth| self.len / 5 * fifth);
        let sample = |offset: usize| &block[self.start + offset..][..LINE];
        self.len >= margins::CLOSE_COPY_LEN
            && offsets
                .iter()
                .all(|&offset| window[self.source as usize + offset..].starts_with(sample(offset)))
            && offsets.iter().any(|&offset| sample(offset)[1..] != sample(offset)[..LINE - 1])
    }

    /// The part of it that lies in `range`, which may be empty.
    pub fn within(self, range: Range<usize>) -> Self {
        let start = self.start.max(range.start);
        let len = self.end().min(range.end).saturating_sub(start);
        Self { start, len, source: self.source + (start - self.start) as u64, ..self }
    }
}

/// The parts of a block of `len` bytes before, between and after its `stretches`.
pub fn gaps(stretches: &[Stretch], len: usize) -> impl Iterator<Item = Range<usize>> {
    let starts = [0].into_iter().chain(stretches.iter().map(Stretch::end));
    starts.zip(stretches.iter().map(|stretch| stretch.start).chain([len])).map(|(start, end)| start..end)
}

/// The ends of the latest stretches, in the block and in the base, latest first.
#[derive(Default)]
struct Recent([(usize, u64); RECENT]);

impl Recent {
    /// Two for each recent stretch.
    const ORIGINS: usize = 2 * RECENT;

    /// Where a stretch from `start` would have its source, if the bytes since a recent one had replaced as many (for an
    /// even `origin`), or had been inserted (for an odd one).
    fn expected(&self, origin: usize, start: usize) -> u64 {
        let (end, source_end) = self.0[origin / 2];
        source_end.wrapping_add(if origin.is_multiple_of(2) { (start - end) as u64 } else { 0 })
    }

    fn add(&mut self, stretch: &Stretch, origin: usize, jump: u64) {
        let replaced = if jump < NEAR { origin / 2 } else { RECENT - 1 };
        put_first(&mut self.0, replaced, (stretch.end(), stretch.source.wrapping_add(stretch.len as u64)));
    }
}

/// Takes entry `replaced` out of `recent`, and puts `latest` before the others.
#[inline(always)]
pub fn put_first<T: Copy>(recent: &mut [T; RECENT], replaced: usize, latest: T) {
    *recent = std::array::from_fn(|index| match index {
        0 => latest,
        _ => recent[if index <= replaced { index - 1 } else { index }],
    });
}

/// Holds working memory, so keep one for many blocks.
#[derive(Default)]
pub struct ListCoder {
    /// For each stretch, its unit and its origin.
    tokens: Buffer,
    varints: Varints,
}

impl ListCoder {
    pub fn write(&mut self, stretches: &[Stretch], writer: &mut StreamWriter, payload: &mut Buffer) {
        let mut recent = Recent::default();
        self.tokens.clear();
        let jumps = stretches.iter().map(|stretch| {
            let jump = |origin| {
                zigzag::encode(stretch.source.wrapping_sub(recent.expected(origin, stretch.start)), 0)
            };
            let origin = (0..Recent::ORIGINS).min_by_key(|&origin| jump(origin)).expect("there are several");
            let jump = jump(origin);
            recent.add(stretch, origin, jump);
            self.tokens.push((stretch.unit as usize * Recent::ORIGINS + origin) as u8);
            jump
        });
        self.varints.write(jumps, writer, payload);
        writer.with_length(&self.tokens, writer.effort().parsers, payload);
        self.varints.write(
            gaps(stretches, 0).take(stretches.len()).map(|gap| gap.len() as u64),
            writer,
            payload,
        );
        self.varints.write(
            stretches.iter().map(|stretch| (stretch.len / stretch.unit.width()) as u64),
            writer,
            payload,
        );
    }

    /// Replaces the contents of `stretches` with those of a block of `block_len` bytes.
    pub fn read(
        &mut self,
        input: &mut Cursor,
        block_len: usize,
        reader: &mut StreamReader,
        stretches: &mut Vec<Stretch>,
    ) -> Result<(), Malformed> {
        const UNEVEN: Malformed = Malformed("the lists of a block's stretches differ in length");
        const TOO_LONG: Malformed = Malformed("a stretch is empty or passes the end of its block");
        let jumps = self.varints.read(input, max_count(block_len), reader)?;
        stretches.clear();
        // Each field holds what was stored for it, until all are known.
        stretches.extend(jumps.iter().map(|&jump| Stretch {
            start: 0,
            len: 0,
            unit: Unit::Byte,
            source: jump,
        }));
        let count = stretches.len();
        reader.with_length(input, count, &mut self.tokens)?;
        let gaps = self.varints.read(input, count, reader)?;
        (self.tokens.len() == count && gaps.len() == count).then_some(()).ok_or(UNEVEN)?;
        let bounded = |number: u64| number.min(block_len as u64 + 1) as usize;
        stretches.iter_mut().zip(gaps).for_each(|(stretch, &gap)| stretch.start = bounded(gap));
        let lengths = self.varints.read(input, count, reader)?;
        (lengths.len() == count).then_some(()).ok_or(UNEVEN)?;

        let (mut recent, mut end) = (Recent::default(), 0);
        for ((stretch, &token), &units) in stretches.iter_mut().zip(self.tokens.iter()).zip(lengths) {
            let (unit, origin) = (usize::from(token) / Recent::ORIGINS, usize::from(token) % Recent::ORIGINS);
            let unit = *Unit::ALL.get(unit).ok_or(Malformed("a stretch has an unknown unit"))?;
            let (start, jump) = (end + stretch.start, stretch.source);
            let source = recent.expected(origin, start).wrapping_add(zigzag::decode(jump));
            *stretch = Stretch { start, len: bounded(units) * unit.width(), unit, source };
            end = stretch.end();
            (units > 0 && end <= block_len).then_some(()).ok_or(TOO_LONG)?;
            recent.add(stretch, origin, jump);
        }
        Ok(())
    }
}
