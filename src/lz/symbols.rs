//! How lengths and distances become bytes for the coder, plus raw bits that no code could shorten.

use std::hint::select_unpredictable;

use super::sequence::MIN_MATCH;

/// The highest value of a token's literal count. It means that a long length is to be added.
pub const LITERALS_ESCAPE: usize = 7;
/// The same for its match length, less [`MIN_MATCH`].
pub const MATCH_ESCAPE: usize = 31;

/// A literal count in the low three bits and a match length in the high five. They share a byte, and so a
/// code, because each says much about the other.
#[inline(always)]
pub fn token(literals: usize, match_len: usize) -> u8 {
    (literals.min(LITERALS_ESCAPE) | (match_len - MIN_MATCH).min(MATCH_ESCAPE) << 3) as u8
}

/// The two fields of a [`token`].
#[inline(always)]
pub fn token_fields(token: u8) -> (usize, usize) {
    (usize::from(token & 7), usize::from(token >> 3))
}

/// A number as a class, which is coded, and its place in the class, which is not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Classed {
    pub class: u8,
    pub extra: u32,
    pub extra_bits: u32,
}

/// The numbers of a class: `base` plus a field of `extra_bits`.
#[derive(Clone, Copy)]
pub struct Class {
    pub base: u32,
    pub extra_bits: u32,
}

/// Long lengths below this have a class each; after that each class is twice as wide as the last.
pub const EXACT_LENGTHS: u32 = 232;

#[inline(always)]
pub fn classify_length(length: usize) -> Classed {
    match (length as u32).checked_sub(EXACT_LENGTHS) {
        None => Classed { class: length as u8, extra: 0, extra_bits: 0 },
        Some(over) => {
            let extra_bits = (over + 1).ilog2();
            Classed {
                class: (EXACT_LENGTHS + extra_bits) as u8,
                extra: over + 1 - (1 << extra_bits),
                extra_bits,
            }
        }
    }
}

#[inline(always)]
pub fn length_class(class: u8) -> Class {
    let extra_bits = u32::from(class).saturating_sub(EXACT_LENGTHS);
    Class { base: u32::from(class).min(EXACT_LENGTHS) + (1 << extra_bits) - 1, extra_bits }
}

/// The first distance classes name one of this many recent distances.
pub const RECENT: usize = 3;

/// The classes of new distances. Up to 16 each has its own; then there are eight to each doubling.
/// A class beyond the largest block gives a distance that reaches outside any block.
pub static DISTANCE_CLASSES: [Class; 256] = {
    let mut classes = [Class { base: 0, extra_bits: 0 }; 256];
    let mut class = RECENT;
    let mut base = 1;
    while class < 256 {
        let extra_bits = ((class - RECENT) as u32 / 8).saturating_sub(1);
        classes[class] = Class { base, extra_bits };
        if base < 1 << 24 {
            base += 1 << extra_bits;
        } else {
            classes[class].extra_bits = 0;
        }
        class += 1;
    }
    classes
};

#[inline(always)]
pub fn classify_new_distance(distance: u32) -> Classed {
    let extra_bits = ((distance - 1) | 8).ilog2() - 3;
    let class = RECENT as u32 + 8 * extra_bits + ((distance - 1) >> extra_bits);
    Classed { class: class as u8, extra: (distance - 1) & ((1 << extra_bits) - 1), extra_bits }
}

/// The distances of the latest matches, latest first: repeat offsets. Records of one size repeat them all the time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Recent(pub [u32; RECENT]);

impl Recent {
    pub const AT_START: Self = Self([1, 4, 8]);

    /// The class of `distance`, which becomes the latest.
    #[inline(always)]
    pub fn classify(&mut self, distance: u32) -> Classed {
        let new = classify_new_distance(distance);
        // Each field is chosen apart. A choice between whole structs goes through memory, and stalls there.
        let mut class = u32::from(new.class);
        for place in (0..RECENT).rev() {
            class = select_unpredictable(self.0[place] == distance, place as u32, class);
        }
        self.promote(class as u8, distance);
        let if_new = |field| select_unpredictable(class >= RECENT as u32, field, 0);
        Classed { class: class as u8, extra: if_new(new.extra), extra_bits: if_new(new.extra_bits) }
    }

    /// The distance of `class`, which becomes the latest. `new` counts unless the class names a recent one.
    #[inline(always)]
    pub fn resolve(&mut self, class: u8, new: u32) -> u32 {
        let mut distance = new;
        for (place, &recent) in self.0.iter().enumerate() {
            distance = select_unpredictable(usize::from(class) == place, recent, distance);
        }
        self.promote(class, distance);
        distance
    }

    #[inline(always)]
    fn promote(&mut self, class: u8, distance: u32) {
        let [first, second, third] = self.0;
        self.0 = [
            distance,
            select_unpredictable(class > 0, first, second),
            select_unpredictable(class > 1, second, third),
        ];
    }
}
