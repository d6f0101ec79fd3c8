//! The primitives on values of several bytes.
//!
//! In every `unsafe` block here the instructions exist because `self` does.

use std::arch::aarch64::*;

use super::{Neon, VECTOR};
use crate::simd::kernels::Line;

impl Neon {
    /// Each round puts the even bytes before the odd ones.
    #[inline(always)]
    pub fn split_values<const LANE: usize>(
        self,
        values: &[u8],
        width: usize,
        planes: &mut [u8],
        stride: usize,
    ) {
        for (step, values) in values.as_chunks().0.as_chunks::<LANE>().0.iter().enumerate() {
            let mut vectors = values.each_ref().map(|bytes| self.load(bytes));
            for _ in 0..LANE.ilog2() {
                let before = vectors;
                for pair in 0..LANE / 2 {
                    // SAFETY: no memory is touched.
                    unsafe {
                        vectors[pair] = vuzp1q_u8(before[2 * pair], before[2 * pair + 1]);
                        vectors[LANE / 2 + pair] = vuzp2q_u8(before[2 * pair], before[2 * pair + 1]);
                    }
                }
            }
            for (plane, vector) in vectors.into_iter().enumerate() {
                if plane < width {
                    self.store(&mut planes[plane * stride..].as_chunks_mut().0[step], vector);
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
        for (step, values) in values.as_chunks_mut().0.as_chunks_mut::<LANE>().0.iter_mut().enumerate() {
            let mut vectors: [_; LANE] = std::array::from_fn(|plane| {
                self.load(if plane < width {
                    &planes[plane * stride..].as_chunks().0[step]
                } else {
                    &[0; VECTOR]
                })
            });
            for _ in 0..LANE.ilog2() {
                let before = vectors;
                for pair in 0..LANE / 2 {
                    // SAFETY: no memory is touched.
                    unsafe {
                        vectors[2 * pair] = vzip1q_u8(before[pair], before[LANE / 2 + pair]);
                        vectors[2 * pair + 1] = vzip2q_u8(before[pair], before[LANE / 2 + pair]);
                    }
                }
            }
            for (bytes, vector) in values.iter_mut().zip(vectors) {
                self.store(bytes, vector);
            }
        }
    }

    /// Sums a vector by adding it to itself at doubling shifts. Only one addition waits for the vector before.
    #[inline(always)]
    pub fn sum_values<const LANE: usize>(self, values: &mut [Line], before: u64) {
        // SAFETY: no memory is touched, but through `load` and `store`.
        unsafe {
            let add = |a, b| match LANE {
                1 => vaddq_u8(a, b),
                2 => vreinterpretq_u8_u16(vaddq_u16(vreinterpretq_u16_u8(a), vreinterpretq_u16_u8(b))),
                4 => vreinterpretq_u8_u32(vaddq_u32(vreinterpretq_u32_u8(a), vreinterpretq_u32_u8(b))),
                _ => vreinterpretq_u8_u64(vaddq_u64(vreinterpretq_u64_u8(a), vreinterpretq_u64_u8(b))),
            };
            let spread = |first: usize| self.load(&std::array::from_fn(|byte| (first + byte % LANE) as u8));
            let last_value = spread(VECTOR - LANE);
            let zero = vdupq_n_u8(0);
            let mut carry = vqtbl1q_u8(vreinterpretq_u8_u64(vdupq_n_u64(before)), spread(0));
            for bytes in values.as_flattened_mut().as_chunks_mut().0 {
                let mut sums = self.load(bytes);
                if LANE <= 1 {
                    sums = add(sums, vextq_u8::<15>(zero, sums));
                }
                if LANE <= 2 {
                    sums = add(sums, vextq_u8::<14>(zero, sums));
                }
                if LANE <= 4 {
                    sums = add(sums, vextq_u8::<12>(zero, sums));
                }
                sums = add(sums, vextq_u8::<8>(zero, sums));
                self.store(bytes, add(sums, carry));
                carry = add(carry, vqtbl1q_u8(sums, last_value));
            }
        }
    }
}
