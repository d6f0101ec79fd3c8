//! Numbers the values of a list, or their templates, in the order in which they first appear.

use crate::margins;
use std::ops::Range;

use super::list::{CHUNK, List, Selection};
use crate::simd::{Tier, with_kernels};
use crate::transform::dictionary::Dictionary;
use crate::wire::reserve_total;

/// Finds the values that are alike. It holds working memory, so keep one for many lists.
pub struct Indexer {
    tier: Tier,
    dictionary: Dictionary,
    /// For each entry, the one that last followed it.
    successors: Vec<u16>,
}

impl Indexer {
    /// After so many values in a row that the one before foretold, the next is compared before it is hashed.
    const STREAK: usize = 4;

    pub fn new(tier: Tier) -> Self {
        Self { tier, dictionary: Dictionary::default(), successors: Vec::new() }
    }

    /// Takes now all the memory that so many values could need.
    pub fn reserve(&mut self, count: usize) {
        self.dictionary.reserve(count);
        reserve_total(&mut self.successors, count + 1);
    }

    /// Gives each value of `list` the index of the first that is like it, among those `firsts`. With `ANY_DIGITS`,
    /// values are alike if they differ only in their digits. It gives up at the `max_cardinality`.
    pub fn index<const ANY_DIGITS: bool>(
        &mut self,
        list: List,
        max_cardinality: MaxCardinality,
        indices: &mut [u16],
        firsts: &mut Selection,
    ) -> Option<()> {
        let Self { tier, dictionary, successors } = self;
        dictionary.clear();
        firsts.clear();
        let add = |firsts: &mut Selection, read: usize, value: Range<usize>| {
            firsts.push(value.start as u32, value.end as u32);
            max_cardinality.allows(firsts.len(), read, list.len()).then_some(())
        };
        let values = list.ranges().zip(indices).enumerate();
        with_kernels!(*tier, |_kernels| {
            // A short value is its own key, and needs no second look.
            if list.ranges().fold(0, |longest, value| longest.max(value.len() as u32)) <= u64::BITS / 8 {
                for (read, (value, place)) in values {
                    *place = dictionary.index(short_key::<ANY_DIGITS>(list, value.clone()))?;
                    if usize::from(*place) == firsts.len() {
                        add(firsts, read, value)?;
                    }
                }
                return Some(());
            }
            successors.clear();
            successors.push(0);
            let (mut previous, mut streak) = (0, 0);
            for (read, (value, place)) in values {
                let foretold = successors[previous];
                *place = foretold;
                if streak < Self::STREAK
                    || !are_alike::<ANY_DIGITS>(list.text, value.clone(), firsts.range(foretold))
                {
                    *place = dictionary.index(hash::<ANY_DIGITS>(list.text, value.clone()))?;
                    if usize::from(*place) == firsts.len() {
                        add(firsts, read, value)?;
                        successors.push(0);
                    } else if !are_alike::<ANY_DIGITS>(list.text, value, firsts.range(*place)) {
                        return None;
                    }
                    successors[previous] = *place;
                    streak = (streak + 1) * usize::from(*place == foretold);
                }
                previous = usize::from(*place);
            }
            Some(())
        })
    }
}

/// How many hundredths of the values may be distinct, before a dictionary is given up.
#[derive(Clone, Copy)]
pub struct MaxCardinality(pub usize);

impl MaxCardinality {
    /// So many values are nearly all new in any list.
    const FIRST_FEW: usize = 128;

    /// Whether there may be so many `entries` after `read` values of `count`. Hashes and random names end early.
    #[inline(always)]
    fn allows(self, entries: usize, read: usize, count: usize) -> bool {
        entries <= 1 + (count * self.0 / 100).min(Self::FIRST_FEW + read * margins::DISTINCT_PERCENT / 100)
    }
}

/// The `N` words at `start`, with zeros after the first `len` bytes. With `ANY_DIGITS`, each digit becomes `0`.
#[inline(always)]
fn words<const N: usize, const ANY_DIGITS: bool>(text: &[u8], start: usize, len: usize) -> [u64; N] {
    const MASKS: &[u8] = [[0xff; CHUNK], [0; CHUNK]].as_flattened();
    const ONES: u64 = u64::MAX / 0xff;
    let bytes = text[start..start + 8 * N].as_chunks().0;
    let masks = MASKS[CHUNK - len.min(CHUNK)..].as_chunks().0;
    let mut words = [0; N];
    for index in 0..N {
        let mut word = u64::from_le_bytes(bytes[index]);
        if ANY_DIGITS {
            // Adding 0x76 carries into the top bit of each byte that is over 9.
            let values = word ^ (0x30 * ONES);
            let digits = !(((values & (0x7f * ONES)) + 0x76 * ONES) | values) & (0x80 * ONES);
            word &= !((digits >> 3) - (digits >> 7));
        }
        words[index] = word & u64::from_le_bytes(masks[index]);
    }
    words
}

/// A different number for each value, or template, of up to eight bytes.
#[inline(always)]
fn short_key<const ANY_DIGITS: bool>(list: List, value: Range<usize>) -> u64 {
    let [word] = words::<1, ANY_DIGITS>(list.text, value.start, value.len());
    // The highest byte that is not zero shows the length, unless the value ends with zero.
    word | u64::from(list.last_byte == 0 && !value.is_empty()) << ((8 * value.len() + 56) % 64)
}

#[inline(always)]
fn hash<const ANY_DIGITS: bool>(text: &[u8], value: Range<usize>) -> u64 {
    const SALTS: [u64; 4] =
        [0x9e37_79b9_7f4a_7c15, 0xb7e1_5162_8aed_2a6b, 0xa43f_6a88_85a3_08d3, 0xbb67_ae85_84ca_a73b];
    let mix = |a: u64, b: u64| {
        let product = u128::from(a) * u128::from(b);
        product as u64 ^ (product >> 64) as u64
    };
    let mut hash = value.len() as u64;
    let mut start = value.start;
    while start < value.end {
        let [a, b, c, d] = words::<{ CHUNK / 8 }, ANY_DIGITS>(text, start, value.end - start);
        hash = mix(a ^ SALTS[0] ^ hash, b ^ SALTS[1]) ^ mix(c ^ SALTS[2], d ^ SALTS[3]);
        start += CHUNK;
    }
    hash
}

#[inline(always)]
fn are_alike<const ANY_DIGITS: bool>(text: &[u8], value: Range<usize>, other: Range<usize>) -> bool {
    let mut are_alike = value.len() == other.len();
    let mut offset = 0;
    while are_alike && offset < value.len() {
        let rest = value.len() - offset;
        let own = words::<{ CHUNK / 8 }, ANY_DIGITS>(text, value.start + offset, rest);
        let others = words::<{ CHUNK / 8 }, ANY_DIGITS>(text, other.start + offset, rest);
        are_alike =
            (0..own.len()).fold(0, |differences, index| differences | own[index] ^ others[index]) == 0;
        offset += CHUNK;
    }
    are_alike
}
