//! The tier for x86-64 with AVX2 (Haswell, Zen and later): byte shuffles, driven by tables.
//!
//! In every `unsafe` block here the instructions exist because `self` does; the comments cover memory.
#![allow(unsafe_code)]

mod lists;
mod values;

use std::arch::x86_64::*;
use std::ops::RangeInclusive;

use super::kernels::{ByteSet, Kernels, Line, MAX_INDEX_BITS, PREFIX, SALT, Word, packed_room};
use super::portable::Portable;
use super::shuffles::{FIELDS, SQUEEZE_EIGHTS, SQUEEZE_FOURS};

/// Bytes in a vector.
const VECTOR: usize = 32;
const HALF: usize = VECTOR / 2;

#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

/// A table for shuffles: each row of sixteen bytes, XOR the one before.
struct Rows<const ROWS: usize> {
    differences: [__m256i; ROWS],
    row_len: __m256i,
}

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

    /// A decoder jumps about in a chunk's code bits, which the CPU cannot foresee. So whatever reads those at `current`
    /// asks for the next chunk's.
    #[inline(always)]
    pub fn prefetch_code_bits(self, current: *const u8) {
        const DISTANCE: usize = 32 << 10;
        // SAFETY: a prefetch is only a hint, whatever the address.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(current.wrapping_add(DISTANCE).cast()) }
    }

    /// The first `ROWS * 16` entries of `table`.
    #[inline(always)]
    fn rows<const ROWS: usize>(self, table: &[u8]) -> Rows<ROWS> {
        // SAFETY: no memory is touched.
        unsafe {
            let mut before = _mm256_setzero_si256();
            let mut differences = [before; ROWS];
            for (difference, row) in differences.iter_mut().zip(table.as_chunks().0) {
                let row = self.load_twice(row);
                *difference = _mm256_xor_si256(row, before);
                before = row;
            }
            // If it could see this, the compiler would spend a register on each multiple of it, and run out.
            let row_len = _mm256_set1_epi8(std::hint::black_box(16));
            Rows { differences, row_len }
        }
    }

    /// Looks up indices below 128. A shuffle gives zero for a negative index, so as the indices count down by
    /// 16 each one collects the differences up to its own row, and those cancel to leave that row.
    #[inline(always)]
    fn look_up<const ROWS: usize>(self, rows: &Rows<ROWS>, mut indices: __m256i) -> __m256i {
        // SAFETY: no memory is touched.
        unsafe {
            let mut found = _mm256_setzero_si256();
            for difference in rows.differences {
                found = _mm256_xor_si256(found, _mm256_shuffle_epi8(difference, indices));
                indices = _mm256_sub_epi8(indices, rows.row_len);
            }
            found
        }
    }

    /// [`Kernels::translate`] with a shuffle for each sixteen bytes from `first`. The rare others are mended one by
    /// one.
    #[inline(always)]
    fn translate_rows<const ROWS: usize>(
        self,
        table: &[u8; 256],
        first: u8,
        input: &[Line],
        output: &mut [Line],
    ) {
        let first = usize::from(first).min(256 - 16 * ROWS);
        let rows = self.rows::<ROWS>(&table[first..]);
        for (from, to) in input.iter().zip(&mut output[..input.len()]) {
            let mut others = 0;
            for (half, (from, to)) in from.as_chunks().0.iter().zip(to.as_chunks_mut().0).enumerate() {
                // SAFETY: no memory is touched, but through `load` and `store`.
                let outside = unsafe {
                    let indices = _mm256_sub_epi8(self.load(from), _mm256_set1_epi8(first as i8));
                    self.store(to, self.look_up(&rows, indices));
                    _mm256_movemask_epi8(_mm256_adds_epu8(indices, _mm256_set1_epi8((128 - 16 * ROWS) as i8)))
                };
                others |= u64::from(outside.cast_unsigned()) << (VECTOR * half);
            }
            while others != 0 {
                let lane = others.trailing_zeros() as usize;
                to[lane] = table[usize::from(from[lane])];
                others &= others - 1;
            }
        }
    }

    /// [`Kernels::translate`] in two passes, since the whole table does not fit the registers.
    #[inline(always)]
    fn translate_all(self, table: &[u8; 256], input: &[Line], output: &mut [Line]) {
        /// Lines that stay in the first-level cache from one pass to the next.
        const BATCH: usize = 64;
        for (input, output) in input.chunks(BATCH).zip(output[..input.len()].chunks_mut(BATCH)) {
            let input = input.as_flattened().as_chunks().0;
            let output = output.as_flattened_mut().as_chunks_mut().0;
            let low = self.rows::<8>(&table[..128]);
            for (from, to) in input.iter().zip(&mut *output) {
                self.store(to, self.look_up(&low, self.load(from)));
            }
            let high = self.rows::<8>(&table[128..]);
            for (from, to) in input.iter().zip(output) {
                let bytes = self.load(from);
                // SAFETY: no memory is touched, but through `load` and `store`.
                self.store(to, unsafe {
                    let found = self.look_up(&high, _mm256_xor_si256(bytes, _mm256_set1_epi8(i8::MIN)));
                    _mm256_blendv_epi8(self.load(to), found, bytes)
                });
            }
        }
    }

    /// [`Kernels::pack`] for indices of one bit.
    #[inline(always)]
    fn pack_bits(self, list: &[Line], first: u8, packed: &mut [u8]) {
        let steps = list.as_flattened().as_chunks().0;
        for (bits, symbols) in packed.as_chunks_mut().0[..steps.len()].iter_mut().zip(steps) {
            // SAFETY: no memory is touched, but through `load`.
            let is_second = unsafe {
                _mm256_movemask_epi8(_mm256_cmpeq_epi8(
                    self.load(symbols),
                    _mm256_set1_epi8(first.wrapping_add(1) as i8),
                ))
            };
            *bits = is_second.to_le_bytes();
        }
    }

    /// [`Kernels::pack`] for indices of which `RUN`, 4 or 8, make whole bytes.
    #[inline(always)]
    fn pack_runs<const RUN: usize>(self, list: &[Line], first: u8, bits: usize, packed: &mut [u8]) {
        assert!(packed.len() >= packed_room(list.len(), bits));
        let squeeze = self.load_twice(if RUN == 4 { &SQUEEZE_FOURS[bits] } else { &SQUEEZE_EIGHTS[bits] });
        // SAFETY: the stores for line `i` start within its packed bytes, so end within `packed_room(i + 1)`.
        unsafe {
            let first = _mm256_set1_epi8(first as i8);
            let join_pairs = _mm256_set1_epi16(1 | 1 << (8 + bits));
            let join_fours = _mm256_set1_epi32(1 | 1 << (16 + 2 * bits));
            let low_four = _mm256_set1_epi64x((1 << (4 * bits)) - 1);
            let gap = _mm256_set1_epi64x(32 - 4 * bits as i64);
            for (step, symbols) in list.as_flattened().as_chunks().0.iter().enumerate() {
                let indices = _mm256_sub_epi8(self.load(symbols), first);
                let mut runs = _mm256_madd_epi16(_mm256_maddubs_epi16(indices, join_pairs), join_fours);
                if RUN == 8 {
                    let high_four = _mm256_andnot_si256(low_four, _mm256_srlv_epi64(runs, gap));
                    runs = _mm256_or_si256(_mm256_and_si256(low_four, runs), high_four);
                }
                let halves = _mm256_shuffle_epi8(runs, squeeze);
                let to = packed.as_mut_ptr().add(step * 4 * bits);
                _mm_storeu_si128(to.cast(), _mm256_castsi256_si128(halves));
                _mm_storeu_si128(to.add(2 * bits).cast(), _mm256_extracti128_si256::<1>(halves));
            }
        }
    }

    /// [`Kernels::unpack`] for indices that reach `ROWS * 16` symbols at most.
    #[inline(always)]
    fn unpack_rows<const ROWS: usize>(self, packed: &[u8], bits: usize, symbols: &Line, output: &mut [Line]) {
        assert!(packed.len() >= packed_room(output.len(), bits));
        let symbols = self.rows::<ROWS>(symbols);
        let [even, odd] = &FIELDS[bits];
        let even_bytes = self.load_twice(&even.bytes);
        let odd_bytes = self.load_twice(&odd.bytes);
        let even_scale = self.load_twice(&even.scale);
        let odd_scale = self.load_twice(&odd.scale);
        // SAFETY: the loads for line `i` start within its packed bytes, so end within `packed_room(i + 1)`.
        unsafe {
            let mask = _mm256_set1_epi8((1 << bits) - 1);
            for (step, unpacked) in output.as_flattened_mut().as_chunks_mut().0.iter_mut().enumerate() {
                let from = packed.as_ptr().add(step * 4 * bits);
                self.prefetch_code_bits(from);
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
    fn count(self, bytes: &[u8], counts: &mut [u32; 256]) {
        Portable.count(bytes, counts);
    }

    #[inline(always)]
    fn translate(self, table: &[u8; 256], usual: RangeInclusive<u8>, input: &[Line], output: &mut [Line]) {
        let first = *usual.start();
        match usual.len() {
            ..=16 => self.translate_rows::<1>(table, first, input, output),
            17..=32 => self.translate_rows::<2>(table, first, input, output),
            33..=64 => self.translate_rows::<4>(table, first, input, output),
            65..=96 => self.translate_rows::<6>(table, first, input, output),
            97..=128 => self.translate_rows::<8>(table, first, input, output),
            _ => self.translate_all(table, input, output),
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
        self.partition_lists::<KEEP_LEFT>(list, split, bitmap, left)
    }

    #[inline(always)]
    fn merge<const ONE_LEFT: bool>(
        self,
        bitmap: &[Word],
        left: &[Line],
        right: &[Line],
        output: &mut [Line],
    ) {
        self.merge_lists::<ONE_LEFT>(bitmap, left, right, output);
    }

    #[inline(always)]
    fn pack(self, list: &[Line], first: u8, bits: usize, packed: &mut [u8]) {
        match bits {
            1 => self.pack_bits(list, first, packed),
            2 | 4 | 6 => self.pack_runs::<4>(list, first, bits, packed),
            _ => self.pack_runs::<8>(list, first, bits, packed),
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
    fn digest(self, bytes: &[u8; PREFIX]) -> u64 {
        // SAFETY: no memory is touched, but through `load`.
        unsafe {
            let salted = _mm256_add_epi32(self.load(bytes), self.load(SALT));
            let products = _mm256_mul_epu32(salted, _mm256_srli_epi64::<32>(salted));
            let sums =
                _mm_add_epi64(_mm256_castsi256_si128(products), _mm256_extracti128_si256::<1>(products));
            _mm_cvtsi128_si64(_mm_add_epi64(sums, _mm_unpackhi_epi64(sums, sums))).cast_unsigned()
        }
    }

    #[inline(always)]
    fn prefetch<T>(self, item: &T) {
        // SAFETY: a prefetch is only a hint.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(item).cast()) }
    }

    #[inline(always)]
    fn in_range(self, line: &Line, range: RangeInclusive<u8>) -> u64 {
        let (low, spread) = (*range.start(), range.end() - range.start());
        let mut mask = 0;
        for (half, bytes) in line.as_chunks().0.iter().enumerate() {
            // SAFETY: it touches no memory.
            let inside = unsafe {
                let above = _mm256_sub_epi8(self.load(bytes), _mm256_set1_epi8(low as i8));
                let capped = _mm256_min_epu8(above, _mm256_set1_epi8(spread as i8));
                _mm256_movemask_epi8(_mm256_cmpeq_epi8(above, capped))
            };
            mask |= u64::from(inside.cast_unsigned()) << (VECTOR * half);
        }
        mask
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
