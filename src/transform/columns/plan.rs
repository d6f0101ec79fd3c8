//! How to see a block as records, and the stored form of that.

use std::ops::Range;

use super::steps::records::Place;
use crate::simd::LINE;
use crate::transform::Edition;
use crate::wire::{Buffer, Cursor, Malformed, reserve_total, write_varint};

pub const MAX_RECORD: usize = 256;
pub const WIDTHS: [usize; 5] = [1, 2, 3, 4, 8];
/// The most differences along a column.
pub const MAX_ORDER: usize = 4;

/// The search wants at least this many records, after the head and the first row. Its samples are whole lines of them,
/// and fewer could not pay for a table for each of their bytes.
pub const MIN_RECORDS: usize = LINE;

/// The most bytes, and so fields, in a record that the search finds in a block of this length.
pub fn most_fields(block_len: usize) -> usize {
    // The head may take most of one more.
    MAX_RECORD.min(block_len / (MIN_RECORDS + 1))
}

const IMPOSSIBLE: Malformed = Malformed("the plan of a block's columns is impossible");

/// A block is `head` bytes, then records, then a tail that is too short for another.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Plan {
    pub head: usize,
    /// Records in a row of an image or a grid, or zero.
    pub row: usize,
    /// They fill the record, in order.
    pub fields: Vec<Field>,
}

/// One part of a record, and the steps that it takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    pub place: Place,
    /// The bit pattern that stands for a missing value, if one is set aside.
    pub sentinel: Option<u64>,
    pub number: Number,
    pub differences: Differences,
    /// What signed values are divided by before their zigzag code. `None` leaves them as they are.
    pub factor: Option<u64>,
}

/// How a field's bits become an integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Number {
    Integer,
    Rotated,
    Decimal {
        divisor: u64,
    },
    /// Its place in a dictionary.
    Rank,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Differences {
    /// From the field before, which has the same width.
    pub previous: bool,
    /// From the record one row above.
    pub above: bool,
    /// How many times along the column.
    pub order: usize,
}

impl Differences {
    pub fn any(self) -> bool {
        self != Self::default()
    }
}

impl Field {
    /// The field's bytes as they are.
    pub fn plain(offset: usize, width: usize) -> Self {
        Self {
            place: Place { offset, width, big_endian: false },
            sentinel: None,
            number: Number::Integer,
            differences: Differences::default(),
            factor: None,
        }
    }

    /// One for each byte of its values, as many again for a decimal's errors, and last one for the marks of a sentinel.
    pub fn plane_count(&self) -> usize {
        let is_decimal = matches!(self.number, Number::Decimal { .. });
        (self.place.width << u8::from(is_decimal)) + usize::from(self.sentinel.is_some())
    }

    fn is_extended(&self) -> bool {
        self.sentinel.is_some() || self.number == Number::Rank
    }

    fn write(&self, output: &mut Buffer) {
        let Place { width, big_endian, .. } = self.place;
        let Differences { previous, above, order } = self.differences;
        let (number, divisor) = match self.number {
            Number::Integer => (0, None),
            Number::Rotated => (1, None),
            Number::Decimal { divisor } => (2, Some(divisor)),
            Number::Rank => (3, None),
        };
        let (folding, factor) = match self.factor {
            None => (0, None),
            Some(1) => (1, None),
            factor => (2, factor),
        };
        output.push((width as u8 - 1) | u8::from(big_endian) << 3 | number << 4 | folding << 6);
        output.push(
            order as u8
                | u8::from(above) << 3
                | u8::from(previous) << 4
                | u8::from(self.sentinel.is_some()) << 5,
        );
        for value in [divisor, factor, self.sentinel].into_iter().flatten() {
            output.extend(&value.to_le_bytes()[..width]);
        }
    }

    fn read(input: &mut Cursor, offset: usize) -> Result<Self, Malformed> {
        let reading = input.byte()?;
        let steps = input.byte()?;
        let width = usize::from(reading & 7) + 1;
        let differences =
            Differences { order: usize::from(steps & 7), above: steps & 8 != 0, previous: steps & 16 != 0 };
        if !WIDTHS.contains(&width) || differences.order > MAX_ORDER || steps >= 64 {
            return Err(IMPOSSIBLE);
        }
        let mut value =
            || Ok(input.take(width)?.iter().rfold(0, |value, &byte| value << 8 | u64::from(byte)));
        let mut positive = || value().and_then(|value| if value == 0 { Err(IMPOSSIBLE) } else { Ok(value) });
        let number = match (reading >> 4 & 3, width) {
            (0, _) => Number::Integer,
            (1, 2 | 4 | 8) => Number::Rotated,
            (2, 4 | 8) => Number::Decimal { divisor: positive()? },
            (3, 2 | 4 | 8) => Number::Rank,
            _ => return Err(IMPOSSIBLE),
        };
        let factor = match reading >> 6 {
            0 => None,
            1 => Some(1),
            2 => Some(positive()?),
            _ => return Err(IMPOSSIBLE),
        };
        let sentinel = (steps & 32 != 0).then(value).transpose()?;
        Ok(Self {
            place: Place { offset, width, big_endian: reading & 8 != 0 },
            sentinel,
            number,
            differences,
            factor,
        })
    }
}

/// A [`Plan`] in its stored form, which is short enough to pass around and needs no allocation.
#[derive(Clone, PartialEq, Eq)]
pub struct PackedPlan {
    /// No field takes over four bytes for each of its own.
    bytes: [u8; 4 * MAX_RECORD + 8],
    len: usize,
}

impl PackedPlan {
    pub fn of(plan: &Plan, scratch: &mut Buffer) -> Self {
        scratch.clear();
        plan.write(scratch);
        let mut bytes = [0; _];
        bytes[..scratch.len()].copy_from_slice(scratch);
        Self { bytes, len: scratch.len() }
    }

    pub fn unpack(&self, scratch: &mut Buffer, plan: &mut Plan) {
        scratch.clear();
        scratch.extend(&self.bytes[..self.len]);
        plan.read(&mut Cursor::new(scratch), Edition::Extended, usize::MAX).expect("it was written so");
    }

    pub fn reserve(scratch: &mut Buffer) {
        scratch.reserve(size_of::<Self>());
    }
}

impl Plan {
    /// Takes now all the memory that a block of up to `len` bytes could need.
    pub fn reserve(&mut self, len: usize) {
        reserve_total(&mut self.fields, most_fields(len));
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.head = other.head;
        self.row = other.row;
        self.fields.clone_from(&other.fields);
    }

    pub fn record_len(&self) -> usize {
        self.fields.last().map_or(0, |last| last.place.offset + last.place.width)
    }

    /// Whether its one plane is the block itself.
    pub fn changes_nothing(&self) -> bool {
        self.fields == [Field::plain(0, 1)]
    }

    pub fn edition(&self) -> Edition {
        if self.fields.iter().any(Field::is_extended) { Edition::Extended } else { Edition::First }
    }

    /// The fields that have a dictionary.
    pub fn ranked_fields(&self) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(|field| field.number == Number::Rank)
    }

    pub fn plane_count(&self) -> usize {
        self.fields.iter().map(Field::plane_count).sum()
    }

    /// The number of records in a block, which is also the length of each plane.
    pub fn record_count(&self, block_len: usize) -> usize {
        (block_len - self.head) / self.record_len()
    }

    /// Where the records are in a block.
    pub fn records(&self, block_len: usize) -> Range<usize> {
        self.head..self.head + self.record_count(block_len) * self.record_len()
    }

    /// Whether the plan may be used for a block of this length.
    pub fn fits(&self, block_len: usize) -> bool {
        self.head < self.record_len() && self.head + self.record_len() * self.row.max(1) <= block_len
    }

    /// Makes it the plan for the same records, seen from `bytes` further on.
    pub fn advance(&mut self, bytes: usize) {
        let record_len = self.record_len();
        self.head = (self.head + record_len - bytes % record_len) % record_len;
    }

    /// Undoes [`Self::advance`].
    pub fn retreat(&mut self, bytes: usize) {
        self.head = (self.head + bytes) % self.record_len();
    }

    pub fn write(&self, output: &mut Buffer) {
        output.push((self.record_len() - 1) as u8);
        output.push(self.head as u8);
        write_varint(output, self.row);
        for field in &self.fields {
            field.write(output);
        }
    }

    /// Replaces this plan with a stored one.
    pub fn read(&mut self, input: &mut Cursor, edition: Edition, block_len: usize) -> Result<(), Malformed> {
        let record_len = usize::from(input.byte()?) + 1;
        self.head = input.byte()?.into();
        self.row = input.varint()?;
        self.fields.clear();
        while self.record_len() < record_len {
            let field = Field::read(input, self.record_len())?;
            let follows_its_like =
                self.fields.last().is_some_and(|last| last.place.width == field.place.width);
            if field.differences.previous && !follows_its_like || field.differences.above && self.row == 0 {
                return Err(IMPOSSIBLE);
            }
            self.fields.push(field);
        }
        let is_sound = self.record_len() == record_len && self.row <= block_len && self.fits(block_len);
        let is_allowed = edition == Edition::Extended || self.edition() == Edition::First;
        if is_sound && is_allowed { Ok(()) } else { Err(IMPOSSIBLE) }
    }

    /// Replaces this plan with the one that a shape byte of release 1.0.0 stands for.
    pub fn read_shape(&mut self, input: &mut Cursor, block_len: usize) -> Result<(), Malformed> {
        let shape = input.byte()?;
        let width = 1 << (shape & 3);
        self.head = usize::from(shape >> 4);
        if width == 1 || self.head >= width || self.head + width > block_len {
            return Err(Malformed("the shape of an array is impossible"));
        }
        let mut field = Field::plain(0, width);
        self.row = 0;
        match shape >> 2 & 3 {
            0 => {}
            1 => field.number = Number::Rotated,
            2 => field.differences.order = 1,
            _ => {
                self.row = 2;
                field.differences.above = true;
            }
        }
        field.factor = field.differences.any().then_some(1);
        self.fields.clear();
        self.fields.push(field);
        Ok(())
    }
}
