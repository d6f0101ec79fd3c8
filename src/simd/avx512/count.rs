//! Counts bytes without a store for each one.
//!
//! The bytes are sorted into four lists by their top two bits. Within a list, a byte `b` becomes the 64-bit
//! word `1 << b % 64`, so a count is the number of words with that bit set. Carry-save adders sum eight
//! words at a time, all 64 bit positions at once. The idea is Harold Aptroot's ("Histogramming bytes with
//! positional popcount").

use std::arch::x86_64::*;
use std::mem::MaybeUninit;

use crate::simd::kernels::{LINE, Line};

/// Bytes sorted at a time: few enough for the lists to stay in the first-level cache.
const BATCH: usize = 8 << 10;
/// Bytes that one round of adders takes.
const ROUND: usize = 2 * LINE;
/// A round adds at most 8 to a tally, which is a byte.
const ROUNDS_PER_TALLY: usize = 255 / 8;
/// Zeros after a list: they complete its last round, whose loads reach a little further still.
const FILLER: usize = ROUND + LINE;

#[repr(align(64))]
struct List([MaybeUninit<u8>; BATCH + FILLER]);

#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2,avx512bitalg,gfni,popcnt")]
pub fn count(bytes: &[u8], counts: &mut [u32; 256]) {
    let (lines, rest) = bytes.as_chunks::<LINE>();
    for &byte in rest {
        counts[usize::from(byte)] += 1;
    }
    let mut lists = [const { List([MaybeUninit::uninit(); _]) }; 4];
    for batch in lines.chunks(BATCH / LINE) {
        let mut lengths = [0; 4];
        for line in batch {
            // SAFETY: the load is of one line.
            let bytes = unsafe { _mm512_loadu_si512(line.as_ptr().cast()) };
            let bit7 = _mm512_movepi8_mask(bytes);
            let bit6 = _mm512_movepi8_mask(_mm512_add_epi8(bytes, bytes));
            let mut append = |list: usize, chosen: u64| {
                let kept = _mm512_mask_compress_epi8(bytes, chosen, bytes);
                // SAFETY: the list holds at most the earlier lines of this batch, so one more fits.
                unsafe { _mm512_storeu_si512(lists[list].0.as_mut_ptr().add(lengths[list]).cast(), kept) };
                lengths[list] += chosen.count_ones() as usize;
            };
            append(0, !bit7 & !bit6);
            append(1, !bit7 & bit6);
            // Text seldom gets here, and other data nearly always does.
            if bit7 != 0 {
                append(2, bit7 & !bit6);
                append(3, bit7 & bit6);
            }
        }
        for ((List(list), length), counts) in lists.iter_mut().zip(lengths).zip(counts.as_chunks_mut().0) {
            if length > 0 {
                list[length..][..FILLER].fill(MaybeUninit::new(0));
                // SAFETY: `append` wrote the first `length` bytes, and the line above wrote the rest.
                let list = unsafe { std::slice::from_raw_parts(list.as_ptr().cast(), length + FILLER) };
                count_low_bits(list, length.div_ceil(ROUND), counts);
                counts[0] -= (length.next_multiple_of(ROUND) - length) as u32;
            }
        }
    }
}

/// Counts the low six bits of the first `rounds * ROUND` bytes of `list`.
#[inline]
#[target_feature(enable = "avx512bw,avx512vbmi,avx512bitalg,gfni")]
fn count_low_bits(list: &[u8], rounds: usize, counts: &mut [u32; 64]) {
    assert!(list.len() >= rounds * ROUND + 7);
    // For each bit position in each word: the binary digits of a count that is not yet in `counts`.
    let [mut ones, mut twos, mut fours, mut eights] = [_mm512_setzero_si512(); 4];
    for first in (0..rounds).step_by(ROUNDS_PER_TALLY) {
        let mut sixteens = _mm512_setzero_si512();
        for round in first..rounds.min(first + ROUNDS_PER_TALLY) {
            // A rotation looks only at the low six bits of a word, so eight staggered loads cover a line.
            let one_hot = |offset: usize| {
                // SAFETY: `offset` is at most `LINE + 7`, so the load ends within the length asserted above.
                let words = unsafe { _mm512_loadu_si512(list.as_ptr().add(round * ROUND + offset).cast()) };
                _mm512_rolv_epi64(_mm512_set1_epi64(1), words)
            };
            let mut add_two = |offset| carry_save(&mut ones, one_hot(offset), one_hot(offset + 1));
            let mut add_four = |offset| carry_save(&mut twos, add_two(offset), add_two(offset + 2));
            let mut add_eight = |offset| carry_save(&mut fours, add_four(offset), add_four(offset + 4));
            let carry = carry_save(&mut eights, add_eight(0), add_eight(LINE));
            sixteens = _mm512_add_epi8(sixteens, tally(carry));
        }
        add_tallies(counts, sixteens, 16);
    }
    let mut rest = _mm512_setzero_si512();
    for digit in [eights, fours, twos, ones] {
        rest = _mm512_add_epi8(_mm512_add_epi8(rest, rest), tally(digit));
    }
    add_tallies(counts, rest, 1);
}

/// Adds `a` and `b` to `sum` at each bit position, and returns the carries.
#[inline]
#[target_feature(enable = "avx512f")]
fn carry_save(sum: &mut __m512i, a: __m512i, b: __m512i) -> __m512i {
    const MAJORITY: i32 = 0xe8;
    const PARITY: i32 = 0x96;
    let carry = _mm512_ternarylogic_epi64::<MAJORITY>(*sum, a, b);
    *sum = _mm512_ternarylogic_epi64::<PARITY>(*sum, a, b);
    carry
}

/// Byte `i` of the result is the number of the eight words that have bit `i` set.
#[inline]
#[target_feature(enable = "avx512vbmi,avx512bitalg,gfni")]
fn tally(words: __m512i) -> __m512i {
    static TRANSPOSE_BYTES: Line = {
        let mut order = [0; LINE];
        let mut lane = 0;
        while lane < LINE {
            order[lane] = (lane % 8 * 8 + lane / 8) as u8;
            lane += 1;
        }
        order
    };
    // SAFETY: the load is of one line.
    let order = unsafe { _mm512_loadu_si512(TRANSPOSE_BYTES.as_ptr().cast()) };
    let each_bit = _mm512_set1_epi64(0x8040_2010_0804_0201_u64 as i64);
    _mm512_popcnt_epi8(_mm512_gf2p8affine_epi64_epi8::<0>(each_bit, _mm512_permutexvar_epi8(order, words)))
}

#[inline]
#[target_feature(enable = "avx512bw")]
fn add_tallies(counts: &mut [u32; 64], tallies: __m512i, weight: u32) {
    // SAFETY: both types are 64 plain bytes.
    let tallies = unsafe { std::mem::transmute::<__m512i, Line>(tallies) };
    for (count, tally) in counts.iter_mut().zip(tallies) {
        *count += u32::from(tally) * weight;
    }
}
