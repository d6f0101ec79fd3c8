//! The primitives on values of several bytes. The AVX-512 tier shares them: they wait for memory, not shuffles.
//!
//! In every `unsafe` block here the instructions exist because `self` does.

use std::arch::x86_64::*;

use super::{Avx2, HALF, VECTOR};
use crate::simd::kernels::Line;

impl Avx2 {
    /// A perfect shuffle of the low halves, seen as one array, and likewise of the high halves. It rotates the
    /// bits of each byte's index left by one. In sixteen values the index is `value * LANE + byte` and in their
    /// planes it is `byte * 16 + value`, so a few rounds lead either way.
    #[inline(always)]
    fn riffle<const LANE: usize>(self, mut vectors: [__m256i; LANE], rounds: u32) -> [__m256i; LANE] {
        for _ in 0..rounds {
            let before = vectors;
            for pair in 0..LANE / 2 {
                let [first, second] = [before[pair], before[LANE / 2 + pair]];
                // SAFETY: no memory is touched.
                unsafe {
                    vectors[2 * pair] = _mm256_unpacklo_epi8(first, second);
                    vectors[2 * pair + 1] = _mm256_unpackhi_epi8(first, second);
                }
            }
        }
        vectors
    }

    #[inline(always)]
    pub fn split_values<const LANE: usize>(
        self,
        values: &[u8],
        width: usize,
        planes: &mut [u8],
        stride: usize,
    ) {
        assert!(planes.len() >= (width - 1) * stride + values.len() / LANE);
        for (step, values) in values.chunks_exact(LANE * VECTOR).enumerate() {
            // SAFETY: the loads cover `values` exactly. The stores for step `i` end `i + 1` vectors into one of
            // the first `width` planes, which the assertion above allows for.
            unsafe {
                let mut vectors = [_mm256_setzero_si256(); LANE];
                for (index, vector) in vectors.iter_mut().enumerate() {
                    let low = values.as_ptr().add(index * HALF);
                    *vector = _mm256_loadu2_m128i(low.add(LANE * HALF).cast(), low.cast());
                }
                for (plane, vector) in self.riffle(vectors, HALF.ilog2()).into_iter().enumerate() {
                    if plane < width {
                        let to = planes.as_mut_ptr().add(plane * stride + step * VECTOR);
                        _mm256_storeu_si256(to.cast(), vector);
                    }
                }
            }
        }
    }

    #[inline(always)]
    pub fn join_values<const LANE: usize>(
        self,
        planes: &[u8],
        stride: usize,
        width: usize,
        values: &mut [u8],
    ) {
        assert!(planes.len() >= (width - 1) * stride + values.len() / LANE);
        for (step, values) in values.chunks_exact_mut(LANE * VECTOR).enumerate() {
            // SAFETY: as in `split_values`, with loads and stores exchanged.
            unsafe {
                let mut vectors = [_mm256_setzero_si256(); LANE];
                for (plane, vector) in vectors.iter_mut().enumerate() {
                    if plane < width {
                        *vector =
                            _mm256_loadu_si256(planes.as_ptr().add(plane * stride + step * VECTOR).cast());
                    }
                }
                for (index, vector) in self.riffle(vectors, LANE.ilog2()).into_iter().enumerate() {
                    let low = values.as_mut_ptr().add(index * HALF);
                    _mm256_storeu2_m128i(low.add(LANE * HALF).cast(), low.cast(), vector);
                }
            }
        }
    }

    /// Sums each half by adding it to itself at doubling shifts. Only one addition waits for the vector before.
    #[inline(always)]
    pub fn sum_values<const LANE: usize>(self, values: &mut [Line], before: u64) {
        // SAFETY: no memory is touched, but through `load` and `store`.
        unsafe {
            let add = |a, b| match LANE {
                1 => _mm256_add_epi8(a, b),
                2 => _mm256_add_epi16(a, b),
                4 => _mm256_add_epi32(a, b),
                _ => _mm256_add_epi64(a, b),
            };
            let spread =
                |first: usize| self.load_twice(&std::array::from_fn(|byte| (first + byte % LANE) as u8));
            let last_value = spread(HALF - LANE);
            let mut carry = _mm256_shuffle_epi8(_mm256_set1_epi64x(before as i64), spread(0));
            for bytes in values.as_flattened_mut().as_chunks_mut().0 {
                let mut sums = self.load(bytes);
                if LANE <= 1 {
                    sums = add(sums, _mm256_bslli_epi128::<1>(sums));
                }
                if LANE <= 2 {
                    sums = add(sums, _mm256_bslli_epi128::<2>(sums));
                }
                if LANE <= 4 {
                    sums = add(sums, _mm256_bslli_epi128::<4>(sums));
                }
                sums = add(sums, _mm256_bslli_epi128::<8>(sums));
                let totals = _mm256_shuffle_epi8(sums, last_value);
                let crossed = _mm256_permute4x64_epi64::<0b01_00_11_10>(totals);
                let low_total = _mm256_blend_epi32::<0xf0>(_mm256_setzero_si256(), crossed);
                self.store(bytes, add(add(sums, low_total), carry));
                carry = add(carry, add(totals, crossed));
            }
        }
    }
}
