//! The codings of the numbers of templates, and the codes of their indices.

use std::collections::BTreeMap;

use super::spans::{bit_field, varint};
use super::templates::{PLAIN, ZEROS};

pub const DIRECTLY: usize = 0;
pub const FROM_OLDEST: usize = 1;
pub const FROM_NEWEST: usize = 2;

#[derive(Debug, Clone, Copy)]
pub struct Coding {
    pub home: u8,
    pub steps: bool,
    pub own: Option<Scale>,
    pub centre: i32,
}

/// What a class stands for.
#[derive(Debug, Clone, Copy)]
pub struct Scale {
    pub precision: u8,
    pub noise: u8,
    pub last_positive: u8,
}

impl Scale {
    pub const USUAL: Self = Self { precision: 1, noise: 0, last_positive: 127 };
}

impl Coding {
    pub const USUAL: Self = Self { home: PLAIN, steps: false, own: None, centre: 0 };

    /// Makes every number `centre`, and stores no classes.
    pub fn constant(centre: i32) -> Self {
        Self { home: ZEROS, centre, ..Self::USUAL }
    }

    pub fn description(&self) -> Vec<u8> {
        let first = self.home | u8::from(self.steps) << 2;
        let mut bytes = match self.own {
            None => vec![first],
            Some(Scale { precision, noise, last_positive }) => {
                vec![first | 8 | precision << 4, noise, last_positive]
            }
        };
        bytes.extend(varint((self.centre << 1 ^ self.centre >> 31) as usize));
        bytes
    }

    /// The classes and the raw bits of `numbers`, unless one of them is out of this coding's reach.
    pub fn split(&self, mut before: u32, numbers: &[u32]) -> Option<(Vec<u8>, Vec<bool>)> {
        let Scale { precision, noise, last_positive } = self.own.unwrap_or(Scale::USUAL);
        let (mut classes, mut raw_bits) = (Vec::new(), Vec::new());
        for &number in numbers {
            let stored = if self.steps { number.wrapping_sub(before) } else { number };
            before = number;
            let offset = stored.cast_signed().wrapping_sub(self.centre);
            let magnitude = if offset < 0 { !offset } else { offset }.cast_unsigned();
            let shift = (magnitude >> noise >> precision).checked_ilog2().unwrap_or(0);
            let width = shift + u32::from(noise);
            let class = u8::try_from((shift << precision) + (magnitude >> width)).ok()?;
            let class = if offset < 0 { 255 - class } else { class };
            if (class > last_positive) != (offset < 0) || (self.home == ZEROS && class != 0) {
                return None;
            }
            classes.push(class);
            raw_bits.extend(bit_field(magnitude as usize, width));
        }
        Some((classes, raw_bits))
    }
}

/// The codes of `indices`. With a context, there is one of the `keys` for each.
pub fn codes(indices: &[u32], counting: usize, keys: Option<&[u32]>) -> Vec<u32> {
    let mut guesses = BTreeMap::new();
    let mut used: u32 = 0;
    let code = |(place, &index): (usize, &u32)| {
        let count = match counting {
            DIRECTLY => index,
            FROM_OLDEST if index == used => 0,
            FROM_OLDEST => index + 1,
            _ => used.wrapping_sub(index),
        };
        used = used.max(index + 1);
        let Some(keys) = keys else { return count };
        if guesses.insert(keys[place], index).unwrap_or(0) == index { 0 } else { count.wrapping_add(1) }
    };
    indices.iter().enumerate().map(code).collect()
}
