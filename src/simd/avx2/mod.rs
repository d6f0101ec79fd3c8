//! The tier for x86-64 with AVX2 (Haswell, Zen and later): byte shuffles, driven by tables.
//!
//! In every `unsafe` block here the instructions exist because `self` does; the comments cover memory.
#![allow(unsafe_code)]

mod values;

use std::arch::x86_64::*;

use super::kernels::{ByteSet, Kernels, LINE, Line, MAX_INDEX_BITS, PREFIX, Word, packed_room};
use super::portable::Portable;
use super::shuffles::{FIELDS, MERGE, PART_HIGH, PART_LOW, Pair, SQUEEZE};

/// Bytes in a vector.
const VECTOR: usize = 32;

#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        let vectors = is_x86_feature_detected!("avx2");
        let shifts = is_x86_feature_detected!("bmi1") && is_x86_feature_detected!("bmi2");
        let bit_counts = is_x86_feature_detected!("lzcnt") && is_x86_feature_detected!("popcnt");
        (vectors && shifts && bit_counts).then_some(Self(()))
    }

    #[inline(always)]
    fn load(self, bytes: &[u8; VECTOR]) -> __m256i {
        // SAFETY: the array is one vector long.
        unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8; VECTOR], vector: __m256i) {
        // SAFETY: the array is one vector long.
        unsafe { _mm256_storeu_si256(bytes.as_mut_ptr().cast(), vector) }
    }

    #[inline(always)]
    fn load_half(self, bytes: &[u8; 16]) -> __m128i {
        // SAFETY: the array is half a vector long.
        unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) }
    }

    /// The same bytes in both halves, as a shuffle reaches only within a half.
    #[inline(always)]
    fn load_twice(self, bytes: &[u8; 16]) -> __m256i {
        // SAFETY: no memory is touched.
        unsafe { _mm256_broadcastsi128_si256(self.load_half(bytes)) }
    }

    /// Prepares the first `ROWS * 16` entries of `table` for [`Self::look_up`]: each row XOR the one before.
    #[inline(always)]
    fn differences<const ROWS: usize>(self, table: &[u8]) -> [__m256i; ROWS] {
        // SAFETY: no memory is touched.
        unsafe {
            let mut before = _mm256_setzero_si256();
            let mut differences = [before; ROWS];
            for (difference, row) in differences.iter_mut().zip(table.as_chunks().0) {
                let row = self.load_twice(row);
                *difference = _mm256_xor_si256(row, before);
                before = row;
            }
            differences
        }
    }

    /// Looks up indices below 128. A shuffle gives zero for a negative index, so as the indices count down by
    /// 16 each one collects the differences up to its own row, and those cancel to leave that row.
    #[inline(always)]
    fn look_up(self, differences: &[__m256i], mut indices: __m256i) -> __m256i {
        // SAFETY: no memory is touched.
        unsafe {
            let mut found = _mm256_setzero_si256();
            for &difference in differences {
                found = _mm256_xor_si256(found, _mm256_shuffle_epi8(difference, indices));
                indices = _mm256_sub_epi8(indices, _mm256_set1_epi8(16));
            }
            found
        }
    }

    /// A bit for each symbol, set if the symbol is at least `split`.
    #[inline(always)]
    fn at_least(self, symbols: &[u8; VECTOR], split: u8) -> i32 {
        let symbols = self.load(symbols);
        // SAFETY: no memory is touched.
        unsafe {
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(
                _mm256_max_epu8(symbols, _mm256_set1_epi8(split as i8)),
                symbols,
            ))
        }
    }

    /// The symbols with a 0 at the front of the low half, and those with a 1 at the front of the high half.
    #[inline(always)]
    fn part(self, symbols: &[u8; 16], [low, high]: [u8; 2]) -> __m256i {
        let order = |Pair(pair): &Pair| self.load(&pair.as_flattened().as_chunks().0[0]);
        let (first, second) = (order(&PART_HIGH[usize::from(high)]), order(&PART_LOW[usize::from(low)]));
        // SAFETY: no memory is touched.
        unsafe { _mm256_shuffle_epi8(_mm256_shuffle_epi8(self.load_twice(symbols), first), second) }
    }

    /// [`Kernels::unpack`] for indices that reach `ROWS * 16` symbols at most.
    #[inline(always)]
    fn unpack_rows<const ROWS: usize>(self, packed: &[u8], bits: usize, symbols: &Line, output: &mut [Line]) {
        assert!(packed.len() >= packed_room(output.len(), bits));
        let symbols = self.differences::<ROWS>(symbols);
        let [even, odd] = &FIELDS[bits];
        let (even_bytes, odd_bytes) = (self.load_twice(&even.bytes), self.load_twice(&odd.bytes));
        let (even_scale, odd_scale) = (self.load_twice(&even.scale), self.load_twice(&odd.scale));
        // SAFETY: the loads for line `i` start within its packed bytes, so end within `packed_room(i + 1)`.
        unsafe {
            let mask = _mm256_set1_epi8((1 << bits) - 1);
            for (step, unpacked) in output.as_flattened_mut().as_chunks_mut().0.iter_mut().enumerate() {
                let from = packed.as_ptr().add(step * 4 * bits);
                let bytes = _mm256_loadu2_m128i(from.add(2 * bits).cast(), from.cast());
                let even = _mm256_mullo_epi16(_mm256_shuffle_epi8(bytes, even_bytes), even_scale);
                let odd = _mm256_mullo_epi16(_mm256_shuffle_epi8(bytes, odd_bytes), odd_scale);
                let odd = _mm256_and_si256(odd, _mm256_set1_epi16(!0xff));
                let indices = _mm256_and_si256(_mm256_or_si256(_mm256_srli_epi16::<8>(even), odd), mask);
                self.store(unpacked, self.look_up(&symbols, indices));
            }
        }
    }
}

impl Kernels for Avx2 {
    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn enabled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: `detect` saw each of these features.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn count(self, bytes: &[u8], counts: &mut [u32; 256]) {
        Portable.count(bytes, counts);
    }

    #[inline(always)]
    fn translate(self, table: &[u8; 256], largest: u8, input: &[Line], output: &mut [Line]) {
        let (low, high) = (self.differences::<8>(&table[..128]), self.differences::<8>(&table[128..]));
        let output = output[..input.len()].as_flattened_mut().as_chunks_mut().0;
        for (from, to) in input.as_flattened().as_chunks().0.iter().zip(output) {
            let bytes = self.load(from);
            if largest < 128 {
                self.store(to, self.look_up(&low, bytes));
            } else {
                // SAFETY: no memory is touched.
                self.store(to, unsafe {
                    let indices = _mm256_and_si256(bytes, _mm256_set1_epi8(127));
                    _mm256_blendv_epi8(self.look_up(&low, indices), self.look_up(&high, indices), bytes)
                });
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
        assert!(!KEEP_LEFT || left.len() >= list.len());
        // Making the bitmap in a pass of its own halves the longest chain of dependent instructions.
        let bitmap = &mut bitmap[..list.len()];
        for (bits, symbols) in
            bitmap.as_flattened_mut().as_chunks_mut().0.iter_mut().zip(list.as_flattened().as_chunks().0)
        {
            *bits = self.at_least(symbols, split).to_le_bytes();
        }
        let mut ones = 0;
        for (line, word) in bitmap.iter().enumerate() {
            let (symbols, bits) = (list[line].as_chunks().0, word.as_chunks().0);
            let parts = [
                self.part(&symbols[0], bits[0]),
                self.part(&symbols[1], bits[1]),
                self.part(&symbols[2], bits[2]),
                self.part(&symbols[3], bits[3]),
            ];
            let bits = u64::from_le_bytes(*word);
            let ones_before = |part: usize| ones + (bits & ((1 << (16 * part)) - 1)).count_ones() as usize;
            // SAFETY: before the sixteen symbols at `start`, at most `start` have gone either way, so sixteen
            // bytes stored after them end by `start + 16`. In `list`, they cover only what has been loaded.
            unsafe {
                // Stores that follow each other into one cache line are the cheapest, so the sides take
                // turns.
                for (part, sides) in parts.into_iter().enumerate().filter(|_| KEEP_LEFT) {
                    let to = left.as_mut_ptr().cast::<u8>().add(line * LINE + part * 16 - ones_before(part));
                    _mm_storeu_si128(to.cast(), _mm256_castsi256_si128(sides));
                }
                for (part, sides) in parts.into_iter().enumerate() {
                    let to = list.as_mut_ptr().cast::<u8>().add(ones_before(part));
                    _mm_storeu_si128(to.cast(), _mm256_extracti128_si256::<1>(sides));
                }
            }
            ones += bits.count_ones() as usize;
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
        let (left, right) = (left.as_ptr().cast::<u8>(), right.as_ptr().cast::<u8>());
        let mut ones = 0;
        // SAFETY: before the sixteen symbols at `start`, at most `start` of either list are used up, so
        // sixteen bytes loaded after them end by `start + 16`.
        unsafe {
            let only_left = _mm_set1_epi8(only_left as i8);
            for (line, (word, merged)) in bitmap[..output.len()].iter().zip(output).enumerate() {
                for (part, &[low, high]) in word.as_chunks().0.iter().enumerate() {
                    let start = line * LINE + part * 16;
                    let order = _mm_add_epi8(
                        self.load_half(&MERGE[usize::from(low)].0[0]),
                        self.load_half(&MERGE[usize::from(high)].0[1]),
                    );
                    let rights = _mm_shuffle_epi8(_mm_loadu_si128(right.add(ones).cast()), order);
                    let both = if ONE_LEFT {
                        _mm_blendv_epi8(rights, only_left, order)
                    } else {
                        let next = _mm_loadu_si128(left.add(start - ones).cast());
                        _mm_or_si128(rights, _mm_shuffle_epi8(next, _mm_xor_si128(order, _mm_set1_epi8(!0))))
                    };
                    _mm_storeu_si128(merged.as_mut_ptr().add(part * 16).cast(), both);
                    ones += u16::from_le_bytes([low, high]).count_ones() as usize;
                }
            }
        }
    }

    #[inline(always)]
    fn pack(self, list: &[Line], first: u8, bits: usize, packed: &mut [u8]) {
        assert!(packed.len() >= packed_room(list.len(), bits));
        let squeeze = self.load_twice(&SQUEEZE[bits]);
        // SAFETY: the stores for line `i` start within its packed bytes, so end within `packed_room(i + 1)`.
        unsafe {
            let first = _mm256_set1_epi8(first as i8);
            let join_pairs = _mm256_set1_epi16(1 | 1 << (8 + bits));
            let join_fours = _mm256_set1_epi32(1 | 1 << (16 + 2 * bits));
            let low_four = _mm256_set1_epi64x((1 << (4 * bits)) - 1);
            let gap = _mm256_set1_epi64x(32 - 4 * bits as i64);
            for (step, symbols) in list.as_flattened().as_chunks().0.iter().enumerate() {
                let indices = _mm256_sub_epi8(self.load(symbols), first);
                let fours = _mm256_madd_epi16(_mm256_maddubs_epi16(indices, join_pairs), join_fours);
                let high_four = _mm256_andnot_si256(low_four, _mm256_srlv_epi64(fours, gap));
                let eights = _mm256_or_si256(_mm256_and_si256(low_four, fours), high_four);
                let halves = _mm256_shuffle_epi8(eights, squeeze);
                let to = packed.as_mut_ptr().add(step * 4 * bits);
                _mm_storeu_si128(to.cast(), _mm256_castsi256_si128(halves));
                _mm_storeu_si128(to.add(2 * bits).cast(), _mm256_extracti128_si256::<1>(halves));
            }
        }
    }

    #[inline(always)]
    fn unpack(self, packed: &[u8], bits: usize, symbols: &Line, output: &mut [Line]) {
        match bits {
            MAX_INDEX_BITS => self.unpack_rows::<4>(packed, bits, symbols, output),
            5 => self.unpack_rows::<2>(packed, bits, symbols, output),
            _ => self.unpack_rows::<1>(packed, bits, symbols, output),
        }
    }

    #[inline(always)]
    fn find_outsider(self, set: &ByteSet, lines: &[Line]) -> Option<usize> {
        let [low, high] = [self.load_twice(&set.0[0]), self.load_twice(&set.0[1])];
        // SAFETY: no memory is touched, but through `load`.
        unsafe {
            let each_bit = _mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64);
            for (index, line) in lines.iter().enumerate() {
                let mut outside = _mm256_setzero_si256();
                for bytes in line.as_chunks().0 {
                    // A shuffle gives zero for an index with its top bit set, so each half answers for its own.
                    let bytes = self.load(bytes);
                    let flipped = _mm256_xor_si256(bytes, _mm256_set1_epi8(i8::MIN));
                    let entry =
                        _mm256_or_si256(_mm256_shuffle_epi8(low, bytes), _mm256_shuffle_epi8(high, flipped));
                    let place = _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), _mm256_set1_epi8(7));
                    let bit = _mm256_shuffle_epi8(each_bit, place);
                    outside = _mm256_or_si256(outside, _mm256_andnot_si256(entry, bit));
                }
                if _mm256_testz_si256(outside, outside) == 0 {
                    return Some(index);
                }
            }
        }
        None
    }

    #[inline(always)]
    fn split_planes<const LANE: usize>(self, values: &[u8], width: usize, planes: &mut [u8], stride: usize) {
        self.split_values::<LANE>(values, width, planes, stride);
    }

    #[inline(always)]
    fn join_planes<const LANE: usize>(self, planes: &[u8], stride: usize, width: usize, values: &mut [u8]) {
        self.join_values::<LANE>(planes, stride, width, values);
    }

    #[inline(always)]
    fn running_sum<const LANE: usize>(self, values: &mut [Line], before: u64) {
        self.sum_values::<LANE>(values, before);
    }

    #[inline(always)]
    fn common_prefix(self, a: &[u8; PREFIX], b: &[u8; PREFIX]) -> usize {
        // SAFETY: no memory is touched, but through `load`.
        let equal = unsafe { _mm256_movemask_epi8(_mm256_cmpeq_epi8(self.load(a), self.load(b))) };
        equal.trailing_ones() as usize
    }

    #[inline(always)]
    fn prefetch<T>(self, item: &T) {
        // SAFETY: a prefetch is only a hint.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(item).cast()) }
    }

    #[inline(always)]
    fn find(self, entries: &[u32; 16], mask: u32, wanted: u32) -> u16 {
        let mut found = [0; 2];
        for (found, entries) in found.iter_mut().zip(entries.as_chunks::<8>().0) {
            // SAFETY: eight entries are one vector long.
            *found = unsafe {
                let masked = _mm256_and_si256(
                    _mm256_loadu_si256(entries.as_ptr().cast()),
                    _mm256_set1_epi32(mask as i32),
                );
                _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(
                    masked,
                    _mm256_set1_epi32(wanted as i32),
                ))) as u8
            };
        }
        u16::from_le_bytes(found)
    }
}
