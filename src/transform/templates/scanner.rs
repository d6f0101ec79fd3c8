//! Finds the terminators and separators of a text, 64 bytes at a time.
//!
//! As in simdjson, it first lists where they all are, with hardly a branch. Records are then slices of that list.

use std::ops::Range;

use super::cut::Cut;
use crate::simd::{Kernels, LINE, Line, Tier, with_kernels};
use crate::wire::reserve_total;

/// A quote that is not closed within so many bytes of the end of its line is a stray one.
const MAX_QUOTED: usize = 4 << 10;

/// Holds working memory, and the records of the latest scan.
#[derive(Default)]
pub struct Scanner {
    /// Where the scan started, and then where each terminator and separator ends. It has spare places after those.
    bounds: Vec<u32>,
    bound_count: usize,
    /// Which of the `bounds` starts each record, and then which ends the last.
    firsts: Vec<u32>,
    records: usize,
}

impl Scanner {
    /// Takes now all the memory that a text of up to `len` bytes could need.
    pub fn reserve(&mut self, len: usize) {
        reserve_total(&mut self.bounds, 2 * (len + 1 + LINE));
        reserve_total(&mut self.firsts, 2 * (len + 1 + LINE));
    }

    /// Finds the records in `text[range]`. It goes on past that range until it has a whole one.
    pub fn scan(&mut self, tier: Tier, text: &[u8], range: Range<usize>, cut: Cut) {
        with_kernels!(tier, |kernels| match cut.quote {
            None => self.list_bounds(
                kernels,
                text,
                range,
                cut,
                #[inline(always)]
                |_, _, _| 0
            ),
            Some(quote) => {
                let mut quotes =
                    Quotes { text, quote, separator: cut.separator, carries: [0; 2], closing: 0 };
                self.list_bounds(
                    kernels,
                    text,
                    range,
                    cut,
                    #[inline(always)]
                    |start, line, terminators| quotes.inside(kernels, start, line, terminators),
                );
            }
        });
        if cut.is_periodic() {
            self.group(cut.columns, |_| 0);
        }
    }

    /// `quoted` gives the bytes of a line where terminators and separators do not count.
    #[inline(always)]
    fn list_bounds(
        &mut self,
        kernels: impl Kernels,
        text: &[u8],
        range: Range<usize>,
        cut: Cut,
        mut quoted: impl FnMut(usize, &Line, u64) -> u64,
    ) {
        let Self { bounds, firsts, .. } = self;
        let Cut { terminator, separator, .. } = cut;
        let (mut count, mut records) = (1, 0);
        room(bounds, 0)[0] = range.start as u32;
        room(firsts, 0)[0] = 0;
        let mut spaces = if terminator == b' ' { u64::MAX } else { 0 };
        for start in (range.start..text.len()).step_by(LINE) {
            if start >= range.end && (records > 0 || cut.is_periodic() && count > cut.columns) {
                break;
            }
            let line = kernels.padded_line(&text[start..]);
            // The padding after the text may look like a mark.
            let inside = u64::MAX >> LINE.saturating_sub(text.len() - start);
            let mut marks = kernels.in_range(&line, separator..=separator);
            let mut terminators = kernels.in_range(&line, terminator..=terminator);
            if separator == b' ' || terminator == b' ' {
                let padding = padding(kernels.in_range(&line, b' '..=b' '), &mut spaces);
                (marks, terminators) = (marks & !padding, terminators & !padding);
            }
            let counted = inside & !quoted(start, &line, terminators & inside);
            (marks, terminators) = ((marks | terminators) & counted, terminators & counted);
            if !cut.is_periodic() {
                let firsts = room(firsts, records + 1);
                records += terminators.count_ones() as usize;
                // Few lines have more than two, so a branch on that is predicted.
                for pair in firsts.as_chunks_mut::<2>().0 {
                    for first in pair {
                        *first =
                            count as u32 + (marks & !terminators & terminators.wrapping_sub(1)).count_ones();
                        terminators &= terminators.wrapping_sub(1);
                    }
                    if terminators == 0 {
                        break;
                    }
                }
            }
            kernels.list_ones(marks, start as u32 + 1, room(bounds, count));
            count += marks.count_ones() as usize;
        }
        (self.bound_count, self.records) = (count, records);
    }

    /// Makes a record of each so many values. `surplus` may find that the first few of a record belong to the one before.
    pub fn group(&mut self, columns: usize, mut surplus: impl FnMut(&[u32]) -> usize) {
        self.firsts.resize(self.firsts.len().max(self.bound_count), 0);
        let (mut first, mut records) = (0, 0);
        while let Some(record) = self.bounds[..self.bound_count].get(first..=first + columns) {
            self.firsts[records] = first as u32;
            match surplus(record) {
                0 => (first, records) = (first + columns, records + 1),
                surplus => first += surplus,
            }
        }
        self.firsts[records] = first as u32;
        self.records = records;
    }

    /// The bounds, and which of them start and end the records.
    #[inline(always)]
    pub fn lists(&self) -> (&[u32], &[u32]) {
        (&self.bounds[..self.bound_count], &self.firsts[..=self.records])
    }

    /// For each record: where it starts, and where each of its values ends. It may have more than the cut has columns.
    #[inline(always)]
    pub fn records(&self) -> impl Iterator<Item = &[u32]> {
        let (bounds, firsts) = self.lists();
        firsts.windows(2).map(|pair| &bounds[pair[0] as usize..=pair[1] as usize])
    }
}

/// A line's worth of places in `list`, from `used` on.
#[inline(always)]
fn room(list: &mut Vec<u32>, used: usize) -> &mut [u32; LINE] {
    if list.len() < used + LINE {
        grow(list, used);
    }
    list[used..].first_chunk_mut().expect("it has grown")
}

#[cold]
fn grow(list: &mut Vec<u32>, used: usize) {
    list.resize(2 * (used + LINE), 0);
}

/// Follows a quote from line to line.
struct Quotes<'a> {
    text: &'a [u8],
    quote: u8,
    separator: u8,
    /// Of the line before: the bytes inside quotes, and the backslashes.
    carries: [u64; 2],
    /// Where the quote is that was last found to close a value. So no byte is searched twice.
    closing: usize,
}

impl Quotes<'_> {
    /// The bytes inside quotes, in the `line` at `start`. A stray quote reaches no further than the next terminator.
    #[inline(always)]
    fn inside(&mut self, kernels: impl Kernels, start: usize, line: &Line, terminators: u64) -> u64 {
        let [quoted_before, backslashes_before] = self.carries;
        let backslashes = kernels.in_range(line, b'\\'..=b'\\');
        let quotes =
            kernels.in_range(line, self.quote..=self.quote) & !(backslashes << 1 | backslashes_before >> 63);
        let mut quoted = (quoted_before.cast_signed() >> 63).cast_unsigned() ^ running_parity(quotes);
        let mut unseen = u64::MAX;
        while terminators & quoted & unseen != 0 {
            let place = (terminators & quoted & unseen).trailing_zeros();
            if !self.is_closed_after(start + place as usize) {
                quoted ^= u64::MAX << place;
            }
            unseen = u64::MAX << place << 1;
        }
        self.carries = [quoted, backslashes];
        quoted
    }

    /// Whether the next quote looks like the end of a value. If it looks like a start, the count of quotes has slipped.
    #[inline(never)]
    fn is_closed_after(&mut self, position: usize) -> bool {
        if position < self.closing {
            return true;
        }
        let rest = &self.text[position..];
        let Some(distance) = rest.iter().take(MAX_QUOTED).position(|&byte| byte == self.quote) else {
            return false;
        };
        let starts_value = [self.separator, b'\n', b'(', b'{', b':'].contains(&rest[distance - 1]);
        let ends_value = rest.get(distance + 1).is_some_and(|byte| !byte.is_ascii_alphanumeric());
        let is_closed = ends_value && !starts_value;
        if is_closed {
            self.closing = position + distance;
        }
        is_closed
    }
}

/// The `spaces` of a line that follow another space. They belong to the next value.
#[inline(always)]
fn padding(spaces: u64, in_line_before: &mut u64) -> u64 {
    spaces & (spaces << 1 | std::mem::replace(in_line_before, spaces) >> 63)
}

/// Each bit becomes the parity of itself and all below it.
#[inline(always)]
fn running_parity(bits: u64) -> u64 {
    [1, 2, 4, 8, 16, 32].into_iter().fold(bits, |parity, shift| parity ^ parity << shift)
}

/// How often `byte` occurs in `text`.
#[inline(always)]
pub fn count(kernels: impl Kernels, text: &[u8], byte: u8) -> usize {
    let mut count = 0;
    for start in (0..text.len()).step_by(LINE) {
        count += kernels.in_range(&kernels.padded_line(&text[start..]), byte..=byte).count_ones() as usize;
    }
    let padding = text.len().next_multiple_of(LINE) - text.len();
    count - if byte == 0 { padding } else { 0 }
}
