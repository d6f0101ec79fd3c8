//! The tier for x86-64 with AVX-512 VBMI2 (Ice Lake, Zen 4 and later): one vector is one line.
//!
//! In every `unsafe` block here the instructions exist because `self` does; the comments cover memory.
#![allow(unsafe_code)]

mod count;

use std::arch::x86_64::*;
use std::ops::RangeInclusive;

use super::avx2::Avx2;
use super::kernels::{ByteSet, Kernels, LINE, Line, MAX_INDEX_BITS, PREFIX, Word, packed_room};
use super::portable::Portable;

#[derive(Clone, Copy, Debug)]
pub struct Avx512(Avx2);

impl Avx512 {
    pub fn detect() -> Option<Self> {
        macro_rules! has {
            ($($feature:tt),*) => { $(is_x86_feature_detected!($feature))&&* };
        }
        let vectors =
            has!("avx512bw", "avx512cd", "avx512dq", "avx512vl", "avx512vbmi", "avx512vbmi2", "gfni");
        let bit_counts = has!("avx512bitalg", "avx512vpopcntdq", "bmi1", "bmi2", "lzcnt", "popcnt");
        if vectors && bit_counts { Avx2::detect().map(Self) } else { None }
    }
}

/// Builds one shuffle for each index width from an expression for each of its lanes.
macro_rules! for_each_width {
    (|$bits:ident, $lane:ident| $index:expr) => {{
        let mut shuffles = [[0; LINE]; MAX_INDEX_BITS + 1];
        let mut entry = LINE;
        while entry < shuffles.len() * LINE {
            let ($bits, $lane) = (entry / LINE, entry % LINE);
            shuffles[$bits][$lane] = $index as u8;
            entry += 1;
        }
        shuffles
    }};
}

/// Gives each 64-bit lane the `bits` bytes that hold its eight indices.
static SPREAD: [Line; MAX_INDEX_BITS + 1] = for_each_width!(|bits, lane| lane / 8 * bits + lane % 8);
/// The inverse of [`SPREAD`].
static GATHER: [Line; MAX_INDEX_BITS + 1] = for_each_width!(|bits, lane| lane / bits * 8 + lane % bits);

impl Kernels for Avx512 {
    #[inline(always)]
    fn count(self, bytes: &[u8], counts: &mut [u32; 256]) {
        // So few bytes do not repay the lists.
        if bytes.len() < 512 {
            return Portable.count(bytes, counts);
        }
        // SAFETY: `detect` saw each feature that the function enables.
        unsafe { count::count(bytes, counts) }
    }

    #[inline(always)]
    fn translate(self, table: &[u8; 256], _usual: RangeInclusive<u8>, input: &[Line], output: &mut [Line]) {
        // SAFETY: each load and store is of one whole line, or one quarter of the table.
        unsafe {
            let quarter = |index: usize| table[index * LINE..].as_ptr().cast();
            let first = _mm512_loadu_si512(quarter(0));
            let second = _mm512_loadu_si512(quarter(1));
            let third = _mm512_loadu_si512(quarter(2));
            let fourth = _mm512_loadu_si512(quarter(3));
            for (from, to) in input.iter().zip(&mut output[..input.len()]) {
                let bytes = _mm512_loadu_si512(from.as_ptr().cast());
                let low = _mm512_permutex2var_epi8(first, bytes, second);
                let high = _mm512_permutex2var_epi8(third, bytes, fourth);
                let translated = _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes), low, high);
                _mm512_storeu_si512(to.as_mut_ptr().cast(), translated);
            }
        }
    }

    #[inline(always)]
    fn partition<const KEEP_LEFT: bool>(
        self,
        list: &mut [Line],
        split: u8,
        bitmap: &mut [Word],
        left: &mut [Line],
    ) -> usize {
        assert!(bitmap.len() >= list.len() && (!KEEP_LEFT || left.len() >= list.len()));
        let lines = list.len();
        let list = list.as_mut_ptr().cast::<u8>();
        let left = left.as_mut_ptr().cast::<u8>();
        let mut ones = 0;
        // SAFETY: before line `i`, at most `i` lines of symbols have gone either way, so a line stored after
        // them ends within `i + 1` lines. In `list`, it covers only what has been loaded already.
        unsafe {
            let split = _mm512_set1_epi8(split as i8);
            for (line, word) in bitmap[..lines].iter_mut().enumerate() {
                let symbols = _mm512_loadu_si512(list.add(line * LINE).cast());
                let bits = _mm512_cmpge_epu8_mask(symbols, split);
                *word = bits.to_le_bytes();
                if KEEP_LEFT {
                    _mm512_storeu_si512(left.add(line * LINE - ones).cast(), compress(!bits, symbols));
                }
                _mm512_storeu_si512(list.add(ones).cast(), compress(bits, symbols));
                ones += bits.count_ones() as usize;
            }
        }
        ones
    }

    #[inline(always)]
    fn merge<const ONE_LEFT: bool>(
        self,
        bitmap: &[Word],
        left: &[Line],
        right: &[Line],
        output: &mut [Line],
    ) {
        assert!(right.len() >= output.len() && (ONE_LEFT || left.len() >= output.len()));
        let only_left = left[0][0];
        let left = left.as_ptr().cast::<u8>();
        let right = right.as_ptr().cast::<u8>();
        let mut ones = 0;
        // SAFETY: before line `i`, at most `i` lines of either list are used up, so a line loaded after them
        // ends within `i + 1` lines.
        unsafe {
            let only_left = _mm512_set1_epi8(only_left as i8);
            for (line, (word, merged)) in bitmap[..output.len()].iter().zip(output).enumerate() {
                let bits = u64::from_le_bytes(*word);
                self.0.prefetch_code_bits(word.as_ptr());
                let lefts = if ONE_LEFT {
                    only_left
                } else {
                    let next = _mm512_loadu_si512(left.add(line * LINE - ones).cast());
                    _mm512_mask_expand_epi8(next, !bits, next)
                };
                let both = _mm512_mask_expand_epi8(lefts, bits, _mm512_loadu_si512(right.add(ones).cast()));
                _mm512_storeu_si512(merged.as_mut_ptr().cast(), both);
                ones += bits.count_ones() as usize;
            }
        }
    }

    #[inline(always)]
    fn pack(self, list: &[Line], first: u8, bits: usize, packed: &mut [u8]) {
        assert!(packed.len() >= packed_room(list.len(), bits));
        // SAFETY: the store for line `i` ends within `packed_room(i, bits)`.
        unsafe {
            let first = _mm512_set1_epi8(first as i8);
            let join_pairs = _mm512_set1_epi16(1 | 1 << (8 + bits));
            let join_fours = _mm512_set1_epi32(1 | 1 << (16 + 2 * bits));
            let low_four = _mm512_set1_epi64((1 << (4 * bits)) - 1);
            let gap = _mm512_set1_epi64(32 - 4 * bits as i64);
            let gather = _mm512_loadu_si512(GATHER[bits].as_ptr().cast());
            for (line, symbols) in list.iter().enumerate() {
                let indices = _mm512_sub_epi8(_mm512_loadu_si512(symbols.as_ptr().cast()), first);
                let fours = _mm512_madd_epi16(_mm512_maddubs_epi16(indices, join_pairs), join_fours);
                let high_four = _mm512_andnot_si512(low_four, _mm512_srlv_epi64(fours, gap));
                let eights = _mm512_or_si512(_mm512_and_si512(low_four, fours), high_four);
                let to = packed.as_mut_ptr().add(line * 8 * bits);
                _mm512_storeu_si512(to.cast(), _mm512_permutexvar_epi8(gather, eights));
            }
        }
    }

    #[inline(always)]
    fn unpack(self, packed: &[u8], bits: usize, symbols: &Line, output: &mut [Line]) {
        assert!(packed.len() >= packed_room(output.len(), bits));
        // SAFETY: the load for line `i` ends within `packed_room(i, bits)`.
        unsafe {
            let spread = _mm512_loadu_si512(SPREAD[bits].as_ptr().cast());
            let starts = _mm512_set1_epi64(0x0706_0504_0302_0100 * bits as i64);
            let mask = _mm512_set1_epi8((1 << bits) - 1);
            let symbols = _mm512_loadu_si512(symbols.as_ptr().cast());
            for (line, unpacked) in output.iter_mut().enumerate() {
                let from = packed.as_ptr().add(line * 8 * bits);
                self.0.prefetch_code_bits(from);
                let bytes = _mm512_loadu_si512(from.cast());
                let fields = _mm512_multishift_epi64_epi8(starts, _mm512_permutexvar_epi8(spread, bytes));
                let found = _mm512_permutexvar_epi8(_mm512_and_si512(fields, mask), symbols);
                _mm512_storeu_si512(unpacked.as_mut_ptr().cast(), found);
            }
        }
    }

    #[inline(always)]
    fn find_outsider(self, set: &ByteSet, lines: &[Line]) -> Option<usize> {
        self.0.find_outsider(set, lines)
    }

    #[inline(always)]
    fn split_planes<const LANE: usize>(self, values: &[u8], width: usize, planes: &mut [u8], stride: usize) {
        self.0.split_values::<LANE>(values, width, planes, stride);
    }

    #[inline(always)]
    fn join_planes<const LANE: usize>(self, planes: &[u8], stride: usize, width: usize, values: &mut [u8]) {
        self.0.join_values::<LANE>(planes, stride, width, values);
    }

    #[inline(always)]
    fn running_sum<const LANE: usize>(self, values: &mut [Line], before: u64) {
        self.0.sum_values::<LANE>(values, before);
    }

    #[inline(always)]
    fn common_prefix(self, a: &[u8; PREFIX], b: &[u8; PREFIX]) -> usize {
        self.0.common_prefix(a, b)
    }

    #[inline(always)]
    fn digest(self, bytes: &[u8; PREFIX]) -> u64 {
        self.0.digest(bytes)
    }

    #[inline(always)]
    fn prefetch<T>(self, item: &T) {
        // SAFETY: a prefetch is only a hint.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(item).cast()) }
    }

    #[inline(always)]
    fn in_range(self, line: &Line, range: RangeInclusive<u8>) -> u64 {
        let (low, spread) = (*range.start(), range.end() - range.start());
        // SAFETY: the line is one vector long.
        unsafe {
            let above =
                _mm512_sub_epi8(_mm512_loadu_si512(line.as_ptr().cast()), _mm512_set1_epi8(low as i8));
            _mm512_cmple_epu8_mask(above, _mm512_set1_epi8(spread as i8))
        }
    }

    #[inline(always)]
    fn list_ones(self, mask: u64, base: u32, places: &mut [u32; LINE]) {
        const PLACES: Line = for_each_width!(|_bits, lane| lane)[1];
        // SAFETY: the load is of one line, and each store is of one whole quarter.
        unsafe {
            let all = _mm512_loadu_si512(PLACES.as_ptr().cast());
            let mut ones = _mm512_mask_compress_epi8(all, mask, all);
            for (quarter, listed) in places.as_chunks_mut::<16>().0.iter_mut().zip((16..).step_by(16)) {
                let widened = _mm512_cvtepu8_epi32(_mm512_castsi512_si128(ones));
                let sums = _mm512_add_epi32(widened, _mm512_set1_epi32(base.cast_signed()));
                _mm512_storeu_si512(quarter.as_mut_ptr().cast(), sums);
                if listed >= 32 && listed >= mask.count_ones() {
                    break;
                }
                ones = _mm512_alignr_epi32::<4>(ones, ones);
            }
        }
    }

    #[inline(always)]
    fn find(self, entries: &[u32; 16], mask: u32, wanted: u32) -> u16 {
        // SAFETY: the entries are one vector long.
        unsafe {
            let masked =
                _mm512_and_si512(_mm512_loadu_si512(entries.as_ptr().cast()), _mm512_set1_epi32(mask as i32));
            _mm512_cmpeq_epi32_mask(masked, _mm512_set1_epi32(wanted as i32))
        }
    }

    #[inline(always)]
    fn push_front(self, entries: &mut [u32; 16], entry: u32) {
        // SAFETY: the entries are one vector long.
        unsafe {
            let old = _mm512_loadu_si512(entries.as_ptr().cast());
            let new = _mm512_alignr_epi32::<15>(old, _mm512_set1_epi32(entry as i32));
            _mm512_storeu_si512(entries.as_mut_ptr().cast(), new);
        }
    }

    #[inline(always)]
    fn count_ones(self, bitmap: &[Word]) -> usize {
        let (vectors, rest) = bitmap.as_chunks::<8>();
        // SAFETY: the mask selects only the words of `rest`; the other loads are of eight whole words.
        unsafe {
            let last = _mm512_maskz_loadu_epi64((1 << rest.len()) - 1, rest.as_ptr().cast());
            let mut sums = _mm512_popcnt_epi64(last);
            for words in vectors {
                sums = _mm512_add_epi64(sums, _mm512_popcnt_epi64(_mm512_loadu_si512(words.as_ptr().cast())));
            }
            _mm512_reduce_add_epi64(sums) as usize
        }
    }
}

/// Moves the chosen bytes to the front. Zen 4 is very slow to compress straight to memory, and both Zen 4 and
/// Zen 5 make the zeroing form wait for the destination's old value, so this merges into the source.
#[inline]
#[target_feature(enable = "avx512vbmi2")]
fn compress(chosen: u64, bytes: __m512i) -> __m512i {
    _mm512_mask_compress_epi8(bytes, chosen, bytes)
}
