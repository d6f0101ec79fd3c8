//! Partition and merge, where most of the coder's time goes.
//!
//! A shuffle moves sixteen symbols. To part them, two bytes of the bitmap pick their shuffles from tables. To merge
//! them, the shuffle is only a running count of the bits, which is quicker to work out than to look up.
//!
//! In every `unsafe` block here the instructions exist because `self` does; the comments cover memory.

use std::arch::x86_64::*;

use super::{Avx2, HALF, VECTOR};
use crate::simd::kernels::{LINE, Line, Word};
use crate::simd::shuffles::{PART_HIGH, PART_LOW, Pair, Shuffle};

/// The entry for byte `index` of `bits`.
#[inline(always)]
fn entry(table: &[Pair; 256], bits: u64, index: u32) -> &Pair {
    &table[usize::from((bits >> (8 * index)) as u8)]
}

/// A shuffle finds nothing for an index with this bit.
const LEFT: u8 = 128;

const NIBBLE_ONES: Shuffle = [0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4];

/// For each bit of a nibble: the ones before it there, plus [`LEFT`] if it is a zero.
const NIBBLE_PLACES: [Shuffle; 4] = {
    let mut tables = [[0; 16]; 4];
    let mut entry = 0;
    while entry < 64 {
        let bit = entry / 16;
        let nibble = entry % 16;
        tables[bit][nibble] =
            NIBBLE_ONES[nibble % (1 << bit)] + if nibble >> bit & 1 == 0 { LEFT } else { 0 };
        entry += 1;
    }
    tables
};

/// Repeats each of sixteen bytes. A shuffle stays in its half, so the pairs go to the halves in turn.
const DOUBLE_BYTES: [Shuffle; 2] = [
    [0, 0, 1, 1, 4, 4, 5, 5, 8, 8, 9, 9, 12, 12, 13, 13],
    [2, 2, 3, 3, 6, 6, 7, 7, 10, 10, 11, 11, 14, 14, 15, 15],
];

impl Avx2 {
    #[inline(always)]
    pub fn partition_lists<const KEEP_LEFT: bool>(
        self,
        list: &mut [Line],
        split: u8,
        bitmap: &mut [Word],
        left: &mut [Line],
    ) -> usize {
        assert!(!KEEP_LEFT || left.len() >= list.len());
        let bitmap = &mut bitmap[..list.len()];
        let steps = bitmap.as_flattened_mut().as_chunks_mut::<4>().0;
        // SAFETY: no memory is touched, but through `load`.
        unsafe {
            // Moving `split` to 128, with saturation, leaves the top bit set in just the symbols that are at least
            // that. This pass is apart from the next, which halves the longest chain of dependent instructions.
            let down = _mm256_set1_epi8(split.saturating_sub(128) as i8);
            let up = _mm256_set1_epi8(128_u8.saturating_sub(split) as i8);
            for (bits, symbols) in steps.iter_mut().zip(list.as_flattened().as_chunks().0) {
                let moved = _mm256_adds_epu8(_mm256_subs_epu8(self.load(symbols), down), up);
                *bits = _mm256_movemask_epi8(moved).to_le_bytes();
            }
        }
        let symbols = list.as_mut_ptr().cast::<u8>();
        let mut right = symbols;
        let mut left = left.as_mut_ptr().cast::<u8>();
        // SAFETY: before the sixteen symbols at `start`, at most `start` have gone either way, so sixteen bytes stored
        // after them end by `start + 16`. In `list`, they cover only what has been loaded.
        unsafe {
            for (line, word) in bitmap.iter().enumerate() {
                let bits = u64::from_le_bytes(*word);
                // The symbols with a 0 at the front of the low half, and those with a 1 at the front of the high half.
                let part = |quarter: u32| {
                    let from = symbols.add(line * LINE + quarter as usize * HALF);
                    let twice = _mm256_broadcastsi128_si256(_mm_loadu_si128(from.cast()));
                    let order =
                        |table, byte| _mm256_load_si256(std::ptr::from_ref(entry(table, bits, byte)).cast());
                    let gathered = _mm256_shuffle_epi8(twice, order(&PART_HIGH, 2 * quarter + 1));
                    _mm256_shuffle_epi8(gathered, order(&PART_LOW, 2 * quarter))
                };
                let parts = [part(0), part(1), part(2), part(3)];
                let ones_before =
                    [0, bits << 48, bits << 32, bits << 16].map(|bits| bits.count_ones() as usize);
                // Stores that follow each other into one cache line are the cheapest, so the sides take turns.
                if KEEP_LEFT {
                    for quarter in 0..4 {
                        let to = left.add(quarter * HALF - ones_before[quarter]);
                        _mm_storeu_si128(to.cast(), _mm256_castsi256_si128(parts[quarter]));
                    }
                    left = left.add(bits.count_zeros() as usize);
                }
                for quarter in 0..4 {
                    let to = right.add(ones_before[quarter]);
                    _mm_storeu_si128(to.cast(), _mm256_extracti128_si256::<1>(parts[quarter]));
                }
                right = right.add(bits.count_ones() as usize);
            }
            right.offset_from_unsigned(symbols)
        }
    }

    /// For each of 128 bits, a byte: the ones before it in its group of sixteen, plus [`LEFT`] if it is a zero. As a
    /// shuffle, that fetches the symbols of the right list.
    ///
    /// Each nibble gets a lane, and one multiplication sums the ones of the nibbles before it. That gives a vector for
    /// the first bit of every nibble, one for the second, and so on. Interleaving the four puts them in order.
    #[inline(always)]
    fn places(self, bits: u128) -> [__m256i; 4] {
        // SAFETY: no memory is touched, but through `load` and `load_twice`.
        unsafe {
            let order = self.load(&DOUBLE_BYTES.as_flattened().as_chunks().0[0]);
            let doubled = _mm256_shuffle_epi8(self.load_twice(&bits.to_le_bytes()), order);
            let low = _mm256_and_si256(doubled, _mm256_set1_epi16(0x000f));
            let high = _mm256_and_si256(_mm256_srli_epi16::<4>(doubled), _mm256_set1_epi16(0x0f00));
            let nibbles = _mm256_or_si256(low, high);

            let look_up = |table| _mm256_shuffle_epi8(self.load_twice(table), nibbles);
            let earlier_ones = _mm256_mullo_epi32(look_up(&NIBBLE_ONES), _mm256_set1_epi32(0x0101_0100));
            let place = |bit: usize| _mm256_add_epi8(look_up(&NIBBLE_PLACES[bit]), earlier_ones);
            let [first, second, third, fourth] = [place(0), place(1), place(2), place(3)];
            let early = [_mm256_unpacklo_epi8(first, second), _mm256_unpacklo_epi8(third, fourth)];
            let late = [_mm256_unpackhi_epi8(first, second), _mm256_unpackhi_epi8(third, fourth)];
            [
                _mm256_unpacklo_epi16(early[0], early[1]),
                _mm256_unpackhi_epi16(early[0], early[1]),
                _mm256_unpacklo_epi16(late[0], late[1]),
                _mm256_unpackhi_epi16(late[0], late[1]),
            ]
        }
    }

    #[inline(always)]
    pub fn merge_lists<const ONE_LEFT: bool>(
        self,
        bitmap: &[Word],
        left: &[Line],
        right: &[Line],
        output: &mut [Line],
    ) {
        assert!(right.len() >= output.len() && (ONE_LEFT || left.len() >= output.len()));
        let only_left = left[0][0];
        let mut left = left.as_ptr().cast::<u8>();
        let mut right = right.as_ptr().cast::<u8>();
        // SAFETY: before the sixteen symbols at `start`, at most `start` of either list are used up, so sixteen bytes
        // loaded after them end by `start + 16`.
        unsafe {
            let only_left = _mm256_set1_epi8(only_left as i8);
            // A lane less the ones before it is the zeros before it. The same subtraction flips `LEFT`.
            let lanes = self.load_twice(&std::array::from_fn(|lane| LEFT + lane as u8));
            let mut merge = |bits: &[u8; 4], places: __m256i, merged: &mut [u8; VECTOR]| {
                let bits = u32::from_le_bytes(*bits);
                let first_ones = (bits as u16).count_ones() as usize;
                let ones = bits.count_ones() as usize;
                let rights = _mm256_shuffle_epi8(
                    _mm256_loadu2_m128i(right.add(first_ones).cast(), right.cast()),
                    places,
                );
                right = right.add(ones);
                if ONE_LEFT {
                    self.store(merged, _mm256_blendv_epi8(rights, only_left, places));
                } else {
                    let next = _mm256_loadu2_m128i(left.add(HALF - first_ones).cast(), left.cast());
                    left = left.add(VECTOR - ones);
                    let lefts = _mm256_shuffle_epi8(next, _mm256_sub_epi8(lanes, places));
                    self.store(merged, _mm256_or_si256(rights, lefts));
                }
            };
            // Two lines at a time, and then any odd one.
            let (pairs, last) = bitmap[..output.len()].as_flattened().as_chunks::<16>();
            let (line_pairs, last_line) = output.as_flattened_mut().as_chunks_mut().0.as_chunks_mut::<4>();
            for (bits, merged) in pairs.iter().zip(line_pairs) {
                let places = self.places(u128::from_le_bytes(*bits));
                self.prefetch_code_bits(bits.as_ptr());
                for step in 0..4 {
                    merge(&bits.as_chunks().0[step], places[step], &mut merged[step]);
                }
            }
            if let Some(bits) = last.first_chunk() {
                let places = self.places(u64::from_le_bytes(*bits).into());
                for step in 0..2 {
                    merge(&bits.as_chunks().0[step], places[step], &mut last_line[step]);
                }
            }
        }
    }
}
