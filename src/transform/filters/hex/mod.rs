//! Hex ids, digests and UUIDs, at four bits a digit.
//!
//! Left in a text, their letters and digits mix at random, so no two lines share a template and no match gets past
//! them. Here each leaves a [`Placeholder`] in the text, and its digits go to a stream of their own. One that has
//! occurred before leaves its number, which templates then code like any other.

mod decoder;
mod encoder;

pub use decoder::Decoder;
pub use encoder::Encoder;

use std::ops::Range;

/// It starts each placeholder. UTF-8 never has it.
const MARKER: u8 = 0xff;

const MIN_DIGITS: usize = 8;
const MAX_DIGITS: usize = 64;

/// Where the groups of digits are in a UUID. A hyphen follows each but the last.
const UUID_GROUPS: [Range<usize>; 5] = [0..8, 9..13, 14..18, 19..23, 24..36];
const UUID_LEN: usize = 36;
const UUID_DIGITS: usize = 32;

/// The decimal digits in the number of an earlier id.
const NUMBER_DIGITS: usize = 6;

/// What the byte after a [`MARKER`] says. It is never ASCII, so that no cut takes it for a separator or a digit.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Placeholder {
    Id {
        form: Form,
        is_upper: bool,
    },
    /// The id whose number follows.
    Earlier,
    /// The marker itself.
    Escape,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Digits(usize),
    Uuid,
}

impl Form {
    #[inline(always)]
    fn len(self) -> usize {
        match self {
            Self::Digits(digits) => digits,
            Self::Uuid => UUID_LEN,
        }
    }
}

impl Placeholder {
    #[inline(always)]
    fn byte(self) -> u8 {
        match self {
            Self::Id { form: Form::Uuid, is_upper } => 0x80 | u8::from(is_upper) << 6,
            Self::Id { form: Form::Digits(digits), is_upper } => {
                0x80 | u8::from(is_upper) << 6 | (digits - 1) as u8
            }
            Self::Earlier => 0x81,
            Self::Escape => 0x82,
        }
    }

    #[inline(always)]
    fn of_byte(byte: u8) -> Option<Self> {
        let is_upper = byte & 0x40 != 0;
        match (byte, usize::from(byte & 0x3f) + 1) {
            (0x81, _) => Some(Self::Earlier),
            (0x82, _) => Some(Self::Escape),
            (0x80.., 1) => Some(Self::Id { form: Form::Uuid, is_upper }),
            (0x80.., digits @ MIN_DIGITS..) => Some(Self::Id { form: Form::Digits(digits), is_upper }),
            _ => None,
        }
    }
}

/// Where an id is in its block.
#[derive(Clone, Copy)]
struct Extent(u32);

impl Extent {
    #[inline(always)]
    fn new(start: usize, len: usize) -> Self {
        Self((start << 8 | len) as u32)
    }

    #[inline(always)]
    fn range(self) -> Range<usize> {
        let start = self.0 as usize >> 8;
        start..start + usize::from(self.0 as u8)
    }
}
