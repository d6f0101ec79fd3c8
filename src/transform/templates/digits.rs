//! Digits to numbers, and back, eight at a time.
//!
//! The digits of a number are gathered in a *word*: one to a byte, the last in the top byte, with zeros in front.
//! Neighbouring lanes of it are then combined, or parted, all at once. The loops have no branches, so each tier
//! vectorises them.

use std::ops::Range;

use crate::simd::{Tier, with_kernels};
use crate::wire::Malformed;

pub const MAX_DIGITS: usize = 8;

/// Up to [`MAX_DIGITS`] digits of a template that make one number. Other bytes may lie between them.
#[derive(Clone, Copy, Default)]
pub struct Group {
    /// Where each is in the template.
    offsets: [u32; MAX_DIGITS],
    pub digits: usize,
}

impl Group {
    /// The first so many `digits` of `template` from `offset` on, if it has them.
    pub fn at(template: &[u8], offset: usize, digits: usize) -> Option<Self> {
        let mut group = Self { digits, ..Self::default() };
        let mut found = (offset..template.len()).filter(|&offset| template[offset].is_ascii_digit());
        for place in &mut group.offsets[..digits] {
            *place = found.next()? as u32;
        }
        Some(group)
    }

    pub fn offsets(&self) -> impl Iterator<Item = usize> {
        self.offsets[..self.digits].iter().map(|&offset| offset as usize)
    }

    pub fn start(&self) -> usize {
        self.offsets[0] as usize
    }

    pub fn end(&self) -> usize {
        self.offsets[self.digits - 1] as usize + 1
    }

    /// Each run of neighbouring digits: where it is in the template, and at which bit of the word it starts.
    #[inline(always)]
    fn runs(&self) -> impl Iterator<Item = (Range<usize>, usize)> {
        let mut byte = MAX_DIGITS - self.digits;
        self.offsets[..self.digits].chunk_by(|earlier, later| earlier + 1 == *later).map(move |run| {
            byte += run.len();
            (run[0] as usize..run[0] as usize + run.len(), 8 * (byte - run.len()))
        })
    }

    pub fn number_in(&self, template: &[u8]) -> u32 {
        self.offsets().fold(0, |number, offset| 10 * number + u32::from(template[offset] - b'0'))
    }

    /// Replaces the contents of `numbers` with the group's number in each of the values at `starts` in `text`.
    pub fn parse(
        &self,
        tier: Tier,
        text: &[u8],
        starts: &[u32],
        words: &mut Vec<u64>,
        numbers: &mut Vec<u32>,
    ) {
        words.clear();
        words.resize(starts.len(), 0);
        numbers.resize(starts.len(), 0);
        with_kernels!(tier, |_kernels| {
            for (run, bit) in self.runs() {
                let mask = 0x0f0f_0f0f_0f0f_0f0f >> (64 - 8 * run.len());
                for (word, &start) in words.iter_mut().zip(starts) {
                    let start = start as usize + run.start;
                    let bytes = text[start..start + 8].try_into().expect("it has that length");
                    *word |= (u64::from_le_bytes(bytes) & mask) << bit;
                }
            }
            for (number, &word) in numbers.iter_mut().zip(&*words) {
                *number = 10_000 * from_four(word as u32) + from_four((word >> 32) as u32);
            }
        });
    }

    /// Writes each of `numbers` into the next of `values`, which have `len` bytes each.
    pub fn print(
        &self,
        tier: Tier,
        numbers: &[u32],
        words: &mut Vec<u64>,
        values: &mut [u8],
        len: usize,
    ) -> Result<(), Malformed> {
        words.resize(numbers.len(), 0);
        with_kernels!(tier, |_kernels| {
            if numbers.iter().fold(0, |most, &number| number.max(most)) >= 10_u32.pow(self.digits as u32) {
                return Err(Malformed("a number is too wide for its digits"));
            }
            for (word, number) in words.iter_mut().zip(numbers) {
                *word = u64::from(to_four(number / 10_000)) | u64::from(to_four(number % 10_000)) << 32;
            }
            Ok(())
        })?;
        for (run, bit) in self.runs() {
            let scatter = [
                scatter::<1>,
                scatter::<2>,
                scatter::<3>,
                scatter::<4>,
                scatter::<5>,
                scatter::<6>,
                scatter::<7>,
                scatter::<8>,
            ];
            scatter[run.len() - 1](words, bit, &mut values[run.start..], len);
        }
        Ok(())
    }
}

/// Writes `N` bytes of each word, from `bit` on, `stride` apart.
fn scatter<const N: usize>(words: &[u64], bit: usize, values: &mut [u8], stride: usize) {
    for (value, word) in values.chunks_mut(stride).zip(words) {
        value[..N].copy_from_slice(&(word >> bit).to_le_bytes()[..N]);
    }
}

#[inline(always)]
fn from_four(digits: u32) -> u32 {
    let pairs = (10 * digits + (digits >> 8)) & 0x00ff_00ff;
    (100 * pairs + (pairs >> 16)) & 0xffff
}

/// As characters. The products and shifts divide by 100 and by 10, exactly for numbers so small.
#[inline(always)]
fn to_four(number: u32) -> u32 {
    let hundreds = (number * 5243) >> 19;
    let pairs = hundreds | (number - 100 * hundreds) << 16;
    let tens = ((pairs * 103) >> 10) & 0x000f_000f;
    tens | (pairs - 10 * tens) << 8 | 0x3030_3030
}

/// The groups that suit `template` from `offset` on. A fraction joins its whole part, and a time of day is one number.
pub fn groups(template: &[u8], mut offset: usize) -> impl Iterator<Item = Group> {
    let mut number = Numeral { digits: 0, is_decimal: false };
    std::iter::from_fn(move || {
        if number.digits == 0 {
            offset += template[offset..].iter().position(u8::is_ascii_digit)?;
            number = Numeral::at(template, offset);
        }
        // A long count changes at its end, and a long measurement is noise there.
        let digits = if number.is_decimal {
            number.digits.min(MAX_DIGITS)
        } else {
            (number.digits - 1) % MAX_DIGITS + 1
        };
        let group = Group::at(template, offset, digits)?;
        (offset, number.digits) = (group.end(), number.digits - digits);
        Some(group)
    })
}

struct Numeral {
    digits: usize,
    is_decimal: bool,
}

impl Numeral {
    fn at(template: &[u8], start: usize) -> Self {
        let run = |offset: usize| template[offset..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        let run_after = |end: usize, marks: &[u8]| match template.get(end) {
            Some(mark) if marks.contains(mark) => run(end + 1),
            _ => 0,
        };
        let mut digits = run(start);
        let mut end = start + digits;
        let is_time = digits <= 2 && run_after(end, b":") == 2;
        while is_time && digits < 5 && run_after(end, b":") == 2 {
            (digits, end) = (digits + 2, end + 3);
        }
        let fraction = run_after(end, b".,");
        // Addresses and versions have more than one point.
        let is_dotted =
            template[..start].ends_with(b".") || fraction > 0 && run_after(end + 1 + fraction, b".,") > 0;
        if is_dotted {
            Self { digits, is_decimal: false }
        } else {
            Self { digits: digits + fraction, is_decimal: fraction > 0 && !is_time }
        }
    }
}
