//! Finds the ids in a block, and takes them out.

use std::ops::Range;

use super::{
    Extent, Form, MARKER, MAX_DIGITS, MIN_DIGITS, NUMBER_DIGITS, Placeholder, UUID_DIGITS, UUID_GROUPS,
    UUID_LEN,
};
use crate::margins;
use crate::simd::{Kernels, LINE, Line, Tier, with_kernels};
use crate::transform::filters::bid_for_trial;
use crate::transform::{Bid, Edition, Effort, Encode, Piece, StreamWriter};
use crate::wire::{Buffer, reserve_total};

pub struct Encoder {
    tier: Tier,
    earlier: EarlierIds,
    digits: PackedDigits,
}

impl Encode for Encoder {
    type Plan = ();

    fn new(tier: Tier) -> Self {
        Self { tier, earlier: EarlierIds::default(), digits: PackedDigits::default() }
    }

    fn reserve(&mut self, len: usize, writer: &mut StreamWriter) {
        if writer.effort().has_filters {
            reserve_total(&mut self.earlier.table, EarlierIds::table_len(len));
            reserve_total(&mut self.earlier.extents, len / MIN_DIGITS);
            self.digits.bytes.reserve(len / 2 + MAX_DIGITS);
        }
    }

    fn release(&mut self) {
        *self = Self::new(self.tier);
    }

    fn bid(&mut self, piece: &Piece, writer: &mut StreamWriter) -> Option<Bid<()>> {
        writer.effort().has_filters.then_some(())?;
        let strips = piece.trial_strips();
        let mut id_bytes = 0;
        with_kernels!(self.tier, |kernels| {
            for start in strips.starts(piece.range.len()) {
                let mut rest = &piece.bytes()[start..][..strips.len];
                while let Some((found, Placeholder::Id { form, .. })) = next_placeholder(kernels, rest, false)
                {
                    id_bytes += form.len();
                    rest = &rest[found.end..];
                }
            }
        });
        (id_bytes > strips.total() / margins::BYTES_PER_HEX_DIGIT).then(|| bid_for_trial((), piece, writer))
    }

    fn encode(
        &mut self,
        (): &(),
        job: &[u8],
        block: Range<usize>,
        writer: &mut StreamWriter,
        payload: &mut Buffer,
    ) -> Option<Edition> {
        let (Self { tier, earlier, digits }, block, text) = (self, &job[block], &mut writer.inner_text);
        earlier.clear(block.len());
        digits.clear();
        text.clear();
        text.reserve(block.len() + 2 + NUMBER_DIGITS);
        let mut position = 0;
        with_kernels!(*tier, |kernels| {
            while let Some((found, placeholder)) = next_placeholder(kernels, &block[position..], true) {
                let found = position + found.start..position + found.end;
                (text.len() + found.start - position <= block.len()).then_some(())?;
                text.extend(&block[position..found.start]);
                position = found.end;
                if let Placeholder::Id { form, .. } = placeholder {
                    if let Some(number) = earlier.find_or_add(block, found.clone()) {
                        text.extend(&[MARKER, Placeholder::Earlier.byte()]);
                        text.extend(&decimal(number));
                        continue;
                    }
                    digits.push(kernels.padded_line(&block[found.start..]), form);
                }
                text.extend(&[MARKER, placeholder.byte()]);
            }
            (text.len() + block.len() - position <= block.len()).then(|| text.extend(&block[position..]))
        })?;
        // Ids that hold a time or a host share some of their bytes.
        writer.with_length(&digits.bytes, Effort::FAST_PARSER, payload);
        Some(Edition::First)
    }
}

#[inline(always)]
fn decimal(number: usize) -> [u8; NUMBER_DIGITS] {
    [100_000, 10_000, 1_000, 100, 10, 1].map(|unit| b'0' + (number / unit % 10) as u8)
}

/// A bit for each byte of a line that is in each class.
struct Classes {
    decimal: u64,
    lower: u64,
    upper: u64,
}

impl Classes {
    #[inline(always)]
    fn of(kernels: impl Kernels, line: &Line) -> Self {
        let (lower, upper) = (kernels.in_range(line, b'a'..=b'f'), kernels.in_range(line, b'A'..=b'F'));
        Self { decimal: kernels.in_range(line, b'0'..=b'9'), lower, upper }
    }

    #[inline(always)]
    fn hex(&self) -> u64 {
        self.decimal | self.lower | self.upper
    }
}

/// The first id in `bytes`, or the first marker if it `finds_markers` and that is sooner.
#[inline(always)]
fn next_placeholder(
    kernels: impl Kernels,
    bytes: &[u8],
    finds_markers: bool,
) -> Option<(Range<usize>, Placeholder)> {
    let mut position = 0;
    while position < bytes.len() {
        let line = kernels.padded_line(&bytes[position..]);
        // A bit stays where eight digits in a row start.
        let runs =
            [1, 2, 4].into_iter().fold(Classes::of(kernels, &line).hex(), |runs, shift| runs & runs >> shift);
        let stops = runs | if finds_markers { kernels.in_range(&line, MARKER..=MARKER) } else { 0 };
        if stops == 0 {
            position += LINE - (MIN_DIGITS - 1);
            continue;
        }
        position += stops.trailing_zeros() as usize;
        if bytes[position] == MARKER {
            return Some((position..position + 1, Placeholder::Escape));
        }
        match id_at(kernels, &kernels.padded_line(&bytes[position..])) {
            (len, Some(id)) => return Some((position..position + len, id)),
            (len, None) => position += len,
        }
    }
    None
}

/// The length of the run of hex digits, or of the UUID, that `line` starts with, and the id that it is, if any.
#[inline(always)]
fn id_at(kernels: impl Kernels, line: &Line) -> (usize, Option<Placeholder>) {
    const HYPHENS: u64 = 1 << 8 | 1 << 13 | 1 << 18 | 1 << 23;
    let first = |len: usize| u64::MAX >> (LINE - len);
    let classes = Classes::of(kernels, line);
    let is_uuid = classes.hex() & first(UUID_LEN) == first(UUID_LEN) ^ HYPHENS
        && kernels.in_range(line, b'-'..=b'-') & HYPHENS == HYPHENS;
    let form = if is_uuid { Form::Uuid } else { Form::Digits(classes.hex().trailing_ones() as usize) };
    let has = |class: u64| class & first(form.len()) != 0;
    // Without a digit it is a word or a gene. With no letter but `e` it is a number.
    let exponents = kernels.in_range(line, b'e'..=b'e') | kernels.in_range(line, b'E'..=b'E');
    let is_random = is_uuid || has(classes.decimal) && has((classes.lower | classes.upper) & !exponents);
    let is_id = is_random && !(has(classes.lower) && has(classes.upper));
    (form.len(), is_id.then_some(Placeholder::Id { form, is_upper: has(classes.upper) }))
}

/// The digits of all new ids, two to a byte.
#[derive(Default)]
struct PackedDigits {
    bytes: Buffer,
    /// Where the last digit of an odd id waits for that of the next. So each id starts a byte, and none wastes half.
    half_used: Option<usize>,
}

impl PackedDigits {
    fn clear(&mut self) {
        self.bytes.clear();
        self.half_used = None;
    }

    #[inline(always)]
    fn push(&mut self, mut line: Line, form: Form) {
        let mut count = form.len();
        if form == Form::Uuid {
            for (hyphens, group) in UUID_GROUPS.into_iter().enumerate() {
                line.copy_within(group.clone(), group.start - hyphens);
            }
            count = UUID_DIGITS;
        }
        // Letters of both cases have bit 6 set, and 1 to 6 in their low bits.
        let value = |digit: u8| (digit & 0xf) + 9 * (digit >> 6 & 1);
        for (byte, &[high, low]) in self.bytes.room(MAX_DIGITS / 2).iter_mut().zip(line.as_chunks().0) {
            *byte = value(high) << 4 | value(low);
        }
        self.bytes.advance(count / 2);
        if count % 2 == 1 {
            match self.half_used.take() {
                Some(place) => self.bytes[place] |= value(line[count - 1]),
                None => {
                    self.half_used = Some(self.bytes.len());
                    self.bytes.push(value(line[count - 1]) << 4);
                }
            }
        }
    }
}

/// The new ids so far, in order.
#[derive(Default)]
struct EarlierIds {
    /// The number of the latest id with each hash, in the low bits. The high bits hold more of the hash.
    table: Vec<u32>,
    extents: Vec<Extent>,
}

impl EarlierIds {
    const NUMBER_BITS: u32 = 20;

    fn table_len(block_len: usize) -> usize {
        (block_len / 16).next_power_of_two()
    }

    fn clear(&mut self, block_len: usize) {
        self.table.clear();
        self.table.resize(Self::table_len(block_len), 0);
        self.extents.clear();
    }

    /// The number of an earlier id that is equal to `block[id]`. If it knows none, that is a new one.
    #[inline(always)]
    fn find_or_add(&mut self, block: &[u8], id: Range<usize>) -> Option<usize> {
        let (extent, id) = (Extent::new(id.start, id.len()), &block[id]);
        let word =
            |start: usize| u64::from_le_bytes(*id[start..].first_chunk().expect("an id has eight digits"));
        let starts = (0..id.len() - 8).step_by(8).chain([id.len() - 8]);
        let hash = starts.fold(0_u64, |hash, start| {
            (hash.rotate_left(29) ^ word(start)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        });
        let slot = (hash >> 44) as usize & (self.table.len() - 1);
        let tag = ((hash >> 32) as u32) << Self::NUMBER_BITS;
        let number = (self.table[slot] ^ tag) as usize;
        if self.extents.get(number).is_some_and(|earlier| block[earlier.range()] == *id)
            && number < 10_usize.pow(NUMBER_DIGITS as u32)
        {
            return Some(number);
        }
        self.table[slot] = tag | self.extents.len() as u32;
        self.extents.push(extent);
        None
    }
}
