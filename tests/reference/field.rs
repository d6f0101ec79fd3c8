//! The description of a field of a record.

use std::collections::BTreeSet;

use super::input::Bytes;
use super::{Error, Feature, must};

pub const WIDTHS: [usize; 5] = [1, 2, 3, 4, 8];

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Number {
    Integer,
    Rotated,
    Decimal,
    Rank,
}

impl Number {
    pub fn widths(self) -> &'static [usize] {
        match self {
            Self::Integer => &WIDTHS,
            Self::Rotated | Self::Rank => &[2, 4, 8],
            Self::Decimal => &[4, 8],
        }
    }
}

pub struct Field {
    pub width: usize,
    pub big_endian: bool,
    pub number: Number,
    pub folding: u8,
    pub order: usize,
    pub above: bool,
    pub previous: bool,
    /// 1 unless the number is a decimal.
    pub divisor: u64,
    /// 1 unless the folding is 2.
    pub factor: u64,
    pub sentinel: Option<u64>,
}

impl Field {
    pub fn read(input: &mut Bytes) -> Result<Self, Error> {
        let mut bits = input.bits();
        let width = bits.field(3)? + 1;
        let big_endian = bits.bit()?;
        let number = match bits.field(2)? {
            0 => Number::Integer,
            1 => Number::Rotated,
            2 => Number::Decimal,
            _ => Number::Rank,
        };
        let folding = bits.field(2)? as u8;
        must(number.widths().contains(&width), "a field's number cannot have its width")?;
        must(folding != 3, "a field's folding is 3")?;

        let order = bits.field(3)?;
        let above = bits.bit()?;
        let previous = bits.bit()?;
        let has_sentinel = bits.bit()?;
        must(order <= 4, "a field's order exceeds 4")?;
        must(bits.field(2)? == 0, "a field's spare bits are not 0")?;

        let divisor = if number == Number::Decimal { input.number(width)? } else { 1 };
        let factor = if folding == 2 { input.number(width)? } else { 1 };
        let sentinel = if has_sentinel { Some(input.number(width)?) } else { None };
        must(divisor != 0, "a divisor is 0")?;
        must(factor != 0, "a factor is 0")?;
        Ok(Self { width, big_endian, number, folding, order, above, previous, divisor, factor, sentinel })
    }

    /// The numbers of planes of its residuals, of its errors and of its marks.
    pub fn plane_counts(&self) -> [usize; 3] {
        let errors = if self.number == Number::Decimal { self.width } else { 0 };
        [self.width, errors, usize::from(self.sentinel.is_some())]
    }

    pub fn note_features(&self, features: &mut BTreeSet<Feature>) {
        let Self { width, big_endian, number, folding, .. } = *self;
        features.insert(Feature::Field { number, width, big_endian });
        features.insert(Feature::Folding { folding, width });
        features.insert(Feature::Order(self.order));
        if self.factor > 1 {
            features.insert(if self.factor % 2 == 1 { Feature::OddFactor } else { Feature::EvenFactor });
        }
        if self.above {
            features.insert(Feature::Above(width));
        }
        if self.previous {
            features.insert(Feature::Previous(width));
        }
    }
}
