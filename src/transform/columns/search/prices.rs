//! Estimates what a field would cost over a whole block, from a column of sampled values.

use std::ops::Range;

use crate::huffman::{Histogram, binary_entropy};
use crate::margins;
use crate::sample::Strips;
use crate::simd::LINE;
use crate::transform::columns::column::Column;
use crate::transform::columns::lane::{Lane, with_lane};
use crate::transform::columns::plan::MAX_ORDER;
use crate::transform::columns::steps::zigzag;
use crate::wire::reserve_total;

/// One bit, in the fixed point of [`magnitude`].
const BIT: u32 = 1 << 7;

/// The shape of a sample of records.
#[derive(Default)]
pub struct Prices {
    strip_count: usize,
    strip_len: usize,
    /// The records of the block.
    records: usize,
    /// For each lane of a column, all ones if it [counts](Self::counted).
    masks: Vec<u32>,
}

/// The outcome of [`Prices::by_magnitude`].
#[derive(Clone, Copy)]
pub struct Magnitudes {
    pub bits: u64,
    /// How many low bits are zero in every value.
    pub common_twos: u32,
}

impl Prices {
    /// Takes now all the memory that a block of up to `len` bytes could need.
    pub fn reserve(&mut self, len: usize) {
        reserve_total(&mut self.masks, len);
    }

    pub fn reset(&mut self, strips: Strips, records: usize) {
        self.strip_count = strips.count;
        self.strip_len = strips.len;
        self.records = records;
        self.masks.clear();
        self.masks.resize(strips.total().next_multiple_of(LINE), 0);
        for counted in self.counted() {
            self.masks[counted].fill(u32::MAX);
        }
    }

    /// The first differences of a strip reach into the strip before, and its last field may reach into the next.
    fn counted(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let len = self.strip_len;
        (0..self.strip_count).map(move |strip| strip * len + MAX_ORDER..(strip + 1) * len - 1)
    }

    fn counted_len(&self) -> usize {
        self.strip_count * (self.strip_len - MAX_ORDER - 1)
    }

    /// The bits of a field that takes `bits` in each record.
    pub fn of_each(&self, bits: usize) -> u64 {
        self.records as u64 * bits as u64
    }

    /// A quick price for signed values that cluster around zero, after dropping `twos` low bits.
    pub fn by_magnitude(&self, column: &Column, twos: u32) -> Magnitudes {
        let (sum, any) = with_lane!(column, |L| {
            let spare_bits = L::spare_bits(column.width());
            let mut sum = 0;
            let mut any = 0;
            for (lane, mask) in L::lanes(column).iter().zip(&self.masks) {
                let code = zigzag::encode(L::load(*lane), spare_bits).widen();
                let [low, high] = [code as u32 & mask, (code >> 32) as u32 & mask];
                sum += magnitude(low, high, twos);
                any |= L::load(*lane).widen() as u32 & mask;
            }
            (sum, any)
        });
        let bits = u64::from(sum) * self.records as u64 / (self.counted_len() as u64 * u64::from(BIT));
        Magnitudes { bits, common_twos: any.trailing_zeros() }
    }

    /// The price of each plane of `column` by its histogram, added up.
    pub fn by_histogram(&self, column: &Column) -> u64 {
        with_lane!(column, |L| {
            // Counting all the planes at once lets the steady ones, which wait on a single count, overlap.
            let mut histograms = [const { Histogram::EMPTY }; L::BYTES];
            for counted in self.counted() {
                for lane in &L::lanes(column)[counted] {
                    histograms.iter_mut().zip(lane).for_each(|(histogram, &byte)| histogram.add(byte));
                }
            }
            let mut bits = 0;
            for histogram in &histograms[..column.width()] {
                if (histogram.counts()[0] as usize) < self.counted_len() {
                    bits += self.of_counts(histogram);
                }
            }
            bits
        })
    }

    /// The price of a plane of marks, by their bitmap.
    pub fn of_marks(&self, marks: &[u8]) -> u64 {
        // Gaps come in runs as often as alone, and a bitmap's code pays for each change.
        let changes = marks.iter().zip(&marks[1..]).filter(|(earlier, later)| earlier != later).count();
        let bits = binary_entropy(changes.div_ceil(2) as u32, marks.len() as u32);
        bits * self.records as u64 / marks.len() as u64
    }

    #[inline(always)]
    fn of_counts(&self, histogram: &Histogram) -> u64 {
        let raw_bits = self.of_each(8);
        let may_be_noise =
            100 * histogram.distinct() as usize > margins::NOISE_DISTINCT_PERCENT * self.counted_len();
        if may_be_noise { raw_bits } else { histogram.estimated_bits(self.records).min(raw_bits) }
    }
}

/// About what a zigzag code costs among others of its size: nothing for zero, or else two bits more than its
/// logarithm. The bits of a float are nearly that logarithm, and every CPU rounds these operations alike.
#[inline(always)]
fn magnitude(low: u32, high: u32, twos: u32) -> u32 {
    let float = |half: u32| half.min(i32::MAX as u32).cast_signed() as f32;
    let scale = f32::from_bits(4_f32.to_bits() - (twos << 23));
    let value = if high == 0 { float(low) } else { float(high) * (1_u64 << 32) as f32 };
    ((value * scale + 1.0).to_bits() - 1_f32.to_bits()) >> (23 - BIT.ilog2())
}
