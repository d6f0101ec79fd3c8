//! Partition and merge, where most of the coder's time goes.
//!
//! Each byte of a bitmap picks a shuffle from a table, and each pair of bytes moves the two lists on by its ones and its
//! zeros. The unaligned loads and stores set the pace.
//!
//! In every `unsafe` block here the instructions exist because `self` does; the comments cover memory.

use std::arch::x86_64::*;

use super::{Avx2, HALF, VECTOR};
use crate::simd::kernels::{LINE, Line, Word};
use crate::simd::shuffles::{MERGE, PART_HIGH, PART_LOW, Pair};

/// The entry for byte `index` of `bits`.
#[inline(always)]
fn entry(table: &[Pair; 256], bits: u64, index: u32) -> &Pair {
    &table[usize::from((bits >> (8 * index)) as u8)]
}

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
            // Moving `split` to 128, with saturation, leaves the top bit set in just the symbols that are at least that.
            // This pass is apart from the next, which halves the longest chain of dependent instructions.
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
                    let ones = ((bits >> (16 * quarter)) as u16).count_ones() as usize;
                    (_mm256_shuffle_epi8(gathered, order(&PART_LOW, 2 * quarter)), ones)
                };
                let parts = [part(0), part(1), part(2), part(3)];
                // Stores that follow each other into one cache line are the cheapest, so the sides take turns.
                if KEEP_LEFT {
                    for (sides, ones) in parts {
                        _mm_storeu_si128(left.cast(), _mm256_castsi256_si128(sides));
                        left = left.add(HALF - ones);
                    }
                }
                for (sides, ones) in parts {
                    _mm_storeu_si128(right.cast(), _mm256_extracti128_si256::<1>(sides));
                    right = right.add(ones);
                }
            }
            right.offset_from_unsigned(symbols)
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
            for (word, line) in bitmap[..output.len()].iter().zip(output) {
                for (bits, merged) in word.as_chunks().0.iter().zip(line.as_chunks_mut().0) {
                    let bits = u32::from_le_bytes(*bits);
                    let orders = |side: u32| {
                        let shuffle =
                            |byte| entry(&MERGE, bits.into(), byte).0[side as usize].as_ptr().cast();
                        _mm256_loadu2_m128i(shuffle(2 + side), shuffle(side))
                    };
                    let order = _mm256_add_epi8(orders(0), orders(1));
                    let first_ones = (bits as u16).count_ones() as usize;
                    let ones = bits.count_ones() as usize;
                    let rights = _mm256_shuffle_epi8(
                        _mm256_loadu2_m128i(right.add(first_ones).cast(), right.cast()),
                        order,
                    );
                    right = right.add(ones);
                    if ONE_LEFT {
                        self.store(merged, _mm256_blendv_epi8(rights, only_left, order));
                    } else {
                        let next = _mm256_loadu2_m128i(left.add(HALF - first_ones).cast(), left.cast());
                        left = left.add(VECTOR - ones);
                        let lefts = _mm256_shuffle_epi8(next, _mm256_xor_si256(order, _mm256_set1_epi8(!0)));
                        self.store(merged, _mm256_or_si256(rights, lefts));
                    }
                }
            }
        }
    }
}
