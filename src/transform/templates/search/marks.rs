//! Finds the *marks* of a text, which are its commonest bytes that are no letter or digit, and the pairs of them that
//! keep step. In a table, the number of separators from one terminator to the next is always the same.

use std::cmp::Reverse;

use crate::huffman::Histogram;
use crate::margins;
use crate::simd::{Tier, with_kernels};
use crate::wire::Buffer;

pub const MAX_MARKS: usize = 16;

/// A byte that occurs less often in a sample cannot be judged.
const MIN_COUNT: u32 = 4;

/// A terminator and a separator.
pub type Pair = [u8; 2];

pub struct Marks {
    /// Each with its count. Newline comes first, and then the commonest.
    marks: [(u8, u32); MAX_MARKS],
    len: usize,
}

impl Marks {
    /// `None` means that the sample is no text. It may have a few binary bytes, and two control bytes in any number.
    pub fn of(tier: Tier, sample: &[u8]) -> Option<Self> {
        let histogram = Histogram::of(tier, sample);
        let counts = histogram.counts();
        let (mut controls, mut commonest) = (0, [0; 2]);
        for &count in counts[..usize::from(b'\t')].iter().chain(&counts[usize::from(b'\r') + 1..0x20]) {
            controls += count;
            commonest = [commonest[0].max(count), commonest[1].max(count.min(commonest[0]))];
        }
        let printable: u32 = counts[0x20..0x7f].iter().sum();
        let total = histogram.total();
        if controls - commonest[0] - commonest[1] > total / margins::BYTES_PER_CONTROL {
            return None;
        }
        // Floats with few digits have few distinct bytes, which may pass for another script.
        let as_in_array = sample.iter().zip(&sample[8..]).filter(|(earlier, later)| earlier == later);
        if 100 * printable < total * margins::ASCII_PERCENT
            && as_in_array.count() > sample.len() / margins::ARRAY_REPEAT_SHARE
        {
            return None;
        }

        let mut all = [(0, 0); 256];
        let mut len = 0;
        for (byte, &count) in (0..=u8::MAX).zip(counts) {
            all[len] = (byte, count);
            len += usize::from(count >= MIN_COUNT && !byte.is_ascii_alphanumeric());
        }
        // Newline is the usual terminator, however rare it is.
        all[..len].sort_unstable_by_key(|&(byte, count)| (byte != b'\n', Reverse(count), byte));
        (len > 0).then(|| Self { marks: *all.first_chunk().expect("it is longer"), len: len.min(MAX_MARKS) })
    }

    pub fn bytes(&self) -> impl Iterator<Item = u8> {
        self.marks[..self.len].iter().map(|&(byte, _)| byte)
    }

    /// The `count` pairs that keep step best in `text`, or fewer.
    pub fn steadiest_pairs(
        &self,
        tier: Tier,
        text: &[u8],
        count: usize,
        scratch: &mut Buffer,
    ) -> impl Iterator<Item = Pair> + use<> {
        self.strip_to_marks(text, scratch);
        let steadiness = with_kernels!(tier, |_kernels| steadiness(scratch));
        let mut pairs = [(Reverse(0), [0; 2]); MAX_MARKS * MAX_MARKS];
        let mut len = 0;
        for (&(terminator, records), steadiness) in self.marks[..self.len].iter().zip(steadiness) {
            for (&(separator, separators), steadiness) in self.marks[..self.len].iter().zip(steadiness) {
                // Ragged rows are rows too.
                let score = u32::from(steadiness)
                    + if separators > 2 * records { separators / margins::RAGGED_DISCOUNT } else { 0 };
                let weight = if terminator == b'\n' { margins::NEWLINE_WEIGHT } else { 1 };
                pairs[len] = (Reverse(score * weight), [terminator, separator]);
                len += usize::from(terminator != separator);
            }
        }
        pairs[..len].sort_unstable();
        // In regular text, many terminators keep step with one separator, and they all make much the same cut.
        let mut earlier = [0; 256];
        for (Reverse(score), [_, separator]) in &mut pairs[..len] {
            *score /= 1 + margins::SAME_SEPARATOR_DISCOUNT * earlier[usize::from(*separator)];
            earlier[usize::from(*separator)] += 1;
        }
        pairs[..len].sort_unstable();
        pairs.into_iter().take(len.min(count)).map(|(_, pair)| pair)
    }

    /// Makes `marks` the number of each mark in `text`. As in a cut, a run of spaces counts once.
    fn strip_to_marks(&self, text: &[u8], marks: &mut Buffer) {
        let mut numbers = [u8::MAX; 256];
        (0..).zip(self.bytes()).for_each(|(number, byte)| numbers[usize::from(byte)] = number);
        let place = marks.reset(text.len());
        let (mut len, mut previous) = (0, 0);
        for &byte in text {
            place[len] = numbers[usize::from(byte)];
            len += usize::from((place[len] != u8::MAX) & ([previous, byte] != *b"  "));
            previous = byte;
        }
        marks.set_len(len);
    }
}

/// For each terminator and separator: the separators in records that have just as many as the record before. Small
/// counts agree by chance, and weigh less.
#[inline(always)]
fn steadiness(marks: &[u8]) -> [[u16; MAX_MARKS]; MAX_MARKS] {
    const FULL_WEIGHT: u16 = 4;
    type Counts = [u16; MAX_MARKS];
    let mut totals: Counts = [0; _];
    let [mut at_last_end, mut in_last_record, mut scores] = [[totals; MAX_MARKS]; 3];
    for terminator in marks.iter().map(|&mark| usize::from(mark) % MAX_MARKS) {
        totals = std::array::from_fn(|mark| {
            totals[mark].wrapping_add(u16::from(mark as u16 == terminator as u16))
        });
        let in_record: Counts =
            std::array::from_fn(|mark| totals[mark].wrapping_sub(at_last_end[terminator][mark]));
        scores[terminator] = std::array::from_fn(|mark| {
            let count = if in_record[mark] == in_last_record[terminator][mark] { in_record[mark] } else { 0 };
            scores[terminator][mark].saturating_add(count.wrapping_mul(count.min(FULL_WEIGHT)))
        });
        (at_last_end[terminator], in_last_record[terminator]) = (totals, in_record);
    }
    scores
}
