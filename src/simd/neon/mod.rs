//! The tier for AArch64: byte shuffles, driven by tables.
//!
//! In every `unsafe` block here the instructions exist because `self` does; the comments cover memory.
#![allow(unsafe_code)]

mod values;

use std::arch::aarch64::*;
use std::ops::RangeInclusive;

use super::kernels::{ByteSet, Kernels, LINE, Line, Word, packed_room};
use super::portable::Portable;
use super::shuffles::{FIELDS, MERGE, PART_HIGH, PART_LOW, SQUEEZE_EIGHTS};

/// Bytes in a vector.
const VECTOR: usize = 16;

#[derive(Clone, Copy, Debug)]
pub struct Neon(());

impl Neon {
    pub fn detect() -> Option<Self> {
        std::arch::is_aarch64_feature_detected!("neon").then_some(Self(()))
    }

    #[inline(always)]
    fn load(self, bytes: &[u8; VECTOR]) -> uint8x16_t {
        // SAFETY: the array is one vector long.
        unsafe { vld1q_u8(bytes.as_ptr()) }
    }

    #[inline(always)]
    fn load_line(self, line: &Line) -> uint8x16x4_t {
        // SAFETY: a line is four vectors long.
        unsafe { vld1q_u8_x4(line.as_ptr()) }
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8; VECTOR], vector: uint8x16_t) {
        // SAFETY: the array is one vector long.
        unsafe { vst1q_u8(bytes.as_mut_ptr(), vector) }
    }

    /// [`Kernels::translate`] with a shuffle for each 64 bytes from `first`. A line with any other goes byte by byte.
    #[inline(always)]
    fn translate_quarters<const QUARTERS: usize>(
        self,
        table: &[u8; 256],
        first: u8,
        input: &[Line],
        output: &mut [Line],
    ) {
        let first = usize::from(first).min(256 - LINE * QUARTERS);
        let quarters: [_; QUARTERS] =
            std::array::from_fn(|quarter| self.load_line(&table[first..].as_chunks().0[quarter]));
        for (from, to) in input.iter().zip(&mut output[..input.len()]) {
            // SAFETY: no memory is touched, but through `load` and `store`.
            let highest = unsafe {
                let mut highest = vdupq_n_u8(0);
                for (from, to) in from.as_chunks().0.iter().zip(to.as_chunks_mut().0) {
                    let mut indices = vsubq_u8(self.load(from), vdupq_n_u8(first as u8));
                    highest = vmaxq_u8(highest, indices);
                    // A lane whose index is outside the quarter keeps what it had.
                    let mut found = vqtbl4q_u8(quarters[0], indices);
                    for &quarter in &quarters[1..] {
                        indices = vsubq_u8(indices, vdupq_n_u8(LINE as u8));
                        found = vqtbx4q_u8(found, quarter, indices);
                    }
                    self.store(to, found);
                }
                vmaxvq_u8(highest)
            };
            if usize::from(highest) >= LINE * QUARTERS {
                *to = from.map(|byte| table[usize::from(byte)]);
            }
        }
    }

    /// A bit for each symbol of the line, set if the symbol is at least `split`.
    #[inline(always)]
    fn at_least(self, line: uint8x16x4_t, split: u8) -> u64 {
        // SAFETY: no memory is touched.
        unsafe {
            // Give each of eight lanes a bit of its own; three pairwise additions then gather them in a byte.
            let each_bit = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
            let bits = |symbols| vandq_u8(vcgeq_u8(symbols, vdupq_n_u8(split)), each_bit);
            let fours =
                vpaddq_u8(vpaddq_u8(bits(line.0), bits(line.1)), vpaddq_u8(bits(line.2), bits(line.3)));
            vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)))
        }
    }

    /// Byte `i` of the result is the number of ones in the first `i + 1` bytes of `word`. Counting bits is a
    /// vector instruction here, so this does it once a line.
    #[inline(always)]
    fn running_ones(self, word: u64) -> [u8; 8] {
        // SAFETY: no memory is touched.
        let ones = unsafe { vget_lane_u64::<0>(vreinterpret_u64_u8(vcnt_u8(vcreate_u8(word)))) };
        ones.wrapping_mul(0x0101_0101_0101_0101).to_le_bytes()
    }
}

impl Kernels for Neon {
    #[inline(always)]
    fn in_range(self, line: &Line, range: RangeInclusive<u8>) -> u64 {
        let line = self.load_line(line);
        let beyond = range.end().checked_add(1).map_or(0, |next| self.at_least(line, next));
        self.at_least(line, *range.start()) & !beyond
    }

    #[inline(always)]
    fn count(self, bytes: &[u8], counts: &mut [u32; 256]) {
        Portable.count(bytes, counts);
    }

    #[inline(always)]
    fn translate(self, table: &[u8; 256], usual: RangeInclusive<u8>, input: &[Line], output: &mut [Line]) {
        match usual.len() {
            ..=64 => self.translate_quarters::<1>(table, *usual.start(), input, output),
            65..=128 => self.translate_quarters::<2>(table, *usual.start(), input, output),
            _ => self.translate_quarters::<4>(table, 0, input, output),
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
        let mut ones = 0;
        for (line, word) in bitmap[..list.len()].iter_mut().enumerate() {
            let vectors = self.load_line(&list[line]);
            let bits = self.at_least(vectors, split);
            *word = bits.to_le_bytes();
            let ones_before_line = ones;
            let running = self.running_ones(bits);
            for (part, symbols) in [vectors.0, vectors.1, vectors.2, vectors.3].into_iter().enumerate() {
                let start = line * LINE + part * VECTOR;
                let first = &PART_HIGH[usize::from(word[2 * part + 1])];
                let second = &PART_LOW[usize::from(word[2 * part])];
                // SAFETY: before the sixteen symbols at `start`, at most `start` have gone either way, so
                // sixteen bytes stored after them end by `start + 16`.
                unsafe {
                    let side = |side: usize| {
                        vqtbl1q_u8(vqtbl1q_u8(symbols, self.load(&first.0[side])), self.load(&second.0[side]))
                    };
                    if KEEP_LEFT {
                        vst1q_u8(left.as_mut_ptr().cast::<u8>().add(start - ones), side(0));
                    }
                    vst1q_u8(list.as_mut_ptr().cast::<u8>().add(ones), side(1));
                }
                ones = ones_before_line + usize::from(running[2 * part + 1]);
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
        for (line, (word, merged)) in bitmap[..output.len()].iter().zip(output).enumerate() {
            let ones_before_line = ones;
            let running = self.running_ones(u64::from_le_bytes(*word));
            for (part, merged) in merged.as_chunks_mut().0.iter_mut().enumerate() {
                let start = line * LINE + part * VECTOR;
                let half = |half: usize| self.load(&MERGE[usize::from(word[2 * part + half])].0[half]);
                // SAFETY: before the sixteen symbols at `start`, at most `start` of either list are used up,
                // so sixteen bytes loaded after them end by `start + 16`.
                self.store(merged, unsafe {
                    let order = vaddq_u8(half(0), half(1));
                    let lefts = if ONE_LEFT {
                        vdupq_n_u8(only_left)
                    } else {
                        vqtbl1q_u8(vld1q_u8(left.add(start - ones)), vmvnq_u8(order))
                    };
                    vqtbx1q_u8(lefts, vld1q_u8(right.add(ones)), order)
                });
                ones = ones_before_line + usize::from(running[2 * part + 1]);
            }
        }
    }

    #[inline(always)]
    fn pack(self, list: &[Line], first: u8, bits: usize, packed: &mut [u8]) {
        assert!(packed.len() >= packed_room(list.len(), bits));
        let squeeze = self.load(&SQUEEZE_EIGHTS[bits]);
        // SAFETY: the stores for line `i` start within its packed bytes, so end within `packed_room(i + 1)`.
        unsafe {
            // Closes the gap between the two fields, of `field` bits each, in the halves of every `lane`
            // bits.
            let join = |fields: uint64x2_t, lane: usize, field: usize| {
                let each_lane = u64::MAX / (u64::MAX >> (64 - lane));
                let low_field = vdupq_n_u64(each_lane * ((1 << field) - 1));
                let high_half = vdupq_n_u64(each_lane * ((1 << (lane / 2)) - 1) << (lane / 2));
                let high_field =
                    vshlq_u64(vandq_u64(fields, high_half), vdupq_n_s64(field as i64 - lane as i64 / 2));
                vbslq_u64(low_field, fields, high_field)
            };
            for (step, symbols) in list.as_flattened().as_chunks().0.iter().enumerate() {
                let indices = vreinterpretq_u64_u8(vsubq_u8(self.load(symbols), vdupq_n_u8(first)));
                let eights = join(join(join(indices, 16, bits), 32, 2 * bits), 64, 4 * bits);
                vst1q_u8(
                    packed.as_mut_ptr().add(step * 2 * bits),
                    vqtbl1q_u8(vreinterpretq_u8_u64(eights), squeeze),
                );
            }
        }
    }

    #[inline(always)]
    fn unpack(self, packed: &[u8], bits: usize, symbols: &Line, output: &mut [Line]) {
        assert!(packed.len() >= packed_room(output.len(), bits));
        let symbols = self.load_line(symbols);
        let fields = FIELDS[bits].each_ref().map(|field| (self.load(&field.bytes), self.load(&field.scale)));
        for (step, unpacked) in output.as_flattened_mut().as_chunks_mut().0.iter_mut().enumerate() {
            // SAFETY: the loads for line `i` start within its packed bytes, so end within
            // `packed_room(i + 1)`.
            self.store(unpacked, unsafe {
                let bytes = vld1q_u8(packed.as_ptr().add(step * 2 * bits));
                let [even, odd] = fields.map(|(order, scale)| {
                    let pairs = vreinterpretq_u16_u8(vqtbl1q_u8(bytes, order));
                    vreinterpretq_u8_u16(vmulq_u16(pairs, vreinterpretq_u16_u8(scale)))
                });
                vqtbl4q_u8(symbols, vandq_u8(vtrn2q_u8(even, odd), vdupq_n_u8((1 << bits) - 1)))
            });
        }
    }

    #[inline(always)]
    fn find_outsider(self, set: &ByteSet, lines: &[Line]) -> Option<usize> {
        let halves = uint8x16x2_t(self.load(&set.0[0]), self.load(&set.0[1]));
        // SAFETY: no memory is touched, but through `load`.
        lines.iter().position(|line| unsafe {
            let each_bit = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
            let mut outside = vdupq_n_u8(0);
            for bytes in line.as_chunks().0 {
                let bytes = self.load(bytes);
                // The top bit goes above the low four.
                let entry = vqtbl2q_u8(halves, vsliq_n_u8::<4>(bytes, vshrq_n_u8::<7>(bytes)));
                let bit = vqtbl1q_u8(each_bit, vshrq_n_u8::<4>(bytes));
                outside = vorrq_u8(outside, vbicq_u8(bit, entry));
            }
            vmaxvq_u8(outside) != 0
        })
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
}
