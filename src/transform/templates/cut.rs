//! Cuts text into records, and records into values, 64 bytes at a time.
//!
//! A value keeps its separator, and the last column takes the rest of the record. So every value is empty, or ends with
//! the same byte as the others in its column.

use crate::margins;
use crate::simd::{Kernels, LINE};

pub const MAX_COLUMNS: usize = 1 << 10;
/// A quote that is not closed within so many bytes of the end of its line is a stray one.
const MAX_QUOTED: usize = 4 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cut {
    /// It ends a record. If it is the separator too, a record ends when each column has a value.
    pub terminator: u8,
    pub separator: u8,
    /// Neither counts between two of these.
    pub quote: Option<u8>,
    pub columns: usize,
}

impl Cut {
    /// One column, whose values each run to the next `ending`.
    pub const fn single(ending: u8) -> Self {
        Self { terminator: ending, separator: ending, quote: None, columns: 1 }
    }

    /// Whether all values have the same ending, so that only their count says where a record ends.
    pub fn is_periodic(self) -> bool {
        self.separator == self.terminator
    }

    /// Whether one record that is out of step is dear, as it leaves a stray value in so many columns.
    pub fn is_wide(self) -> bool {
        self.columns >= margins::WIDE_COLUMNS && !self.is_periodic()
    }
}

/// Walks through the records of a text.
pub struct Scanner<'a> {
    pub text: &'a [u8],
    pub cut: Cut,
    pub position: usize,
    /// Where the search for a closing quote last ended, and whether it found one. So no byte is searched twice.
    next_quote: (usize, bool),
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a [u8], cut: Cut) -> Self {
        Self { text, cut, position: 0, next_quote: (0, false) }
    }

    /// Moves past the next record, if there is one. It shows `visit` the column and the end of each value but the last,
    /// and returns how many it showed.
    #[inline(always)]
    pub fn values(&mut self, kernels: impl Kernels, mut visit: impl FnMut(usize, usize)) -> Option<usize> {
        let inner = self.cut.columns - 1;
        if !self.cut.is_periodic() {
            return self.pass_terminator(kernels, inner, visit);
        }
        for column in 0..=inner {
            self.pass_terminator(kernels, 0, |_, _| {})?;
            if column < inner {
                visit(column, self.position);
            }
        }
        Some(inner)
    }

    /// Shows `visit` the first `wanted` separators on the way, and returns how many it showed.
    #[inline(always)]
    fn pass_terminator(
        &mut self,
        kernels: impl Kernels,
        wanted: usize,
        mut visit: impl FnMut(usize, usize),
    ) -> Option<usize> {
        let Cut { terminator, separator, quote, .. } = self.cut;
        let mut found = 0;
        let mut quoted = 0_u64;
        let mut spaces = if terminator == b' ' { u64::MAX } else { 0 };
        for start in (self.position..self.text.len()).step_by(LINE) {
            let line = kernels.padded_line(&self.text[start..]);
            let mut terminators = kernels.in_range(&line, terminator..=terminator);
            if terminator == b' ' {
                terminators = first_of_runs(terminators, &mut spaces);
            }
            if let Some(quote) = quote {
                let quotes = kernels.in_range(&line, quote..=quote);
                quoted = (quoted.cast_signed() >> 63).cast_unsigned();
                if quotes != 0 {
                    quoted ^= running_parity(quotes & !(kernels.in_range(&line, b'\\'..=b'\\') << 1));
                }
                while terminators & terminators.wrapping_neg() & quoted != 0
                    && self.is_closed_after(start + terminators.trailing_zeros() as usize, quote)
                {
                    terminators &= terminators - 1;
                }
            }
            if found < wanted {
                let mut separators = kernels.in_range(&line, separator..=separator);
                if separator == b' ' {
                    separators = first_of_runs(separators, &mut spaces);
                }
                separators &= !quoted & !terminators & terminators.wrapping_sub(1);
                while separators != 0 && found < wanted {
                    visit(found, start + separators.trailing_zeros() as usize + 1);
                    found += 1;
                    separators &= separators - 1;
                }
            }
            if terminators != 0 {
                self.position = start + terminators.trailing_zeros() as usize + 1;
                // The padding after the text may look like a terminator.
                return (self.position <= self.text.len()).then_some(found);
            }
        }
        None
    }

    /// Whether the next quote looks like the end of a value. If it looks like a start, the count of quotes has slipped.
    #[inline(never)]
    fn is_closed_after(&mut self, position: usize, quote: u8) -> bool {
        if position >= self.text.len() {
            return false;
        }
        if self.next_quote.0 <= position {
            let rest = &self.text[position..];
            let distance = rest.iter().position(|&byte| byte == quote).unwrap_or(rest.len());
            let starts_value = [self.cut.separator, b'\n', b'(', b'{', b':'].contains(&rest[distance - 1]);
            let ends_value = rest.get(distance + 1).is_some_and(|byte| !byte.is_ascii_alphanumeric());
            self.next_quote = (position + distance, ends_value && !starts_value);
        }
        self.next_quote.1 && self.next_quote.0 - position < MAX_QUOTED
    }
}

/// The `spaces` of a line that follow no other space. The rest are padding, and belong to the next value.
#[inline(always)]
fn first_of_runs(spaces: u64, in_line_before: &mut u64) -> u64 {
    spaces & !(spaces << 1 | std::mem::replace(in_line_before, spaces) >> 63)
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
