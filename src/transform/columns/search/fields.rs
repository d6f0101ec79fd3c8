//! Cuts a record into fields.
//!
//! Each way to read a number at each offset is an edge, with a quick price. The fields are the cheapest path once
//! around the record. It is a circle, as nothing says where a record starts.

use std::cmp::Reverse;
use std::mem::swap;

use super::prices::Prices;
use crate::margins;
use crate::simd::Tier;
use crate::transform::columns::column::Column;
use crate::transform::columns::plan::{MAX_ORDER, MAX_RECORD, WIDTHS, most_fields};
use crate::transform::columns::steps::records::{self, Place};
use crate::transform::columns::steps::{decimal, difference, rotation};
use crate::wire::reserve_total;

const MAX_WIDTH: usize = 8;
/// Floats that are looked at for decimals.
const DECIMAL_PROBES: usize = 16;

/// The best way to read some bytes as one field.
#[derive(Clone, Copy, Default)]
struct Edge {
    bits: u64,
    big_endian: bool,
    /// What it saves by following a field of its own width, which it can be subtracted from.
    saving_after_like: u64,
}

/// What is known of the byte at one offset.
#[derive(Clone, Copy, Default)]
struct Offset {
    plain_bits: u64,
    /// Whether it is neither skewed nor like the byte above it. The top of a number is one or the other.
    is_noise: bool,
    /// What rotating the pair that starts here saves, in little-endian and in big-endian order.
    rotation_savings: [u64; 2],
    /// For each of the [`WIDTHS`], the field that starts here.
    edges: [Edge; WIDTHS.len()],
}

/// The records after a sample, which a field that wraps around, and the field after that, reach into.
pub const SPARE_RECORDS: usize = 2;

/// Whole records, and then the [`SPARE_RECORDS`].
#[derive(Clone, Copy)]
pub struct CutSample<'a> {
    pub bytes: &'a [u8],
    pub record_len: usize,
    pub prices: &'a Prices,
    pub weighs_neighbours: bool,
}

pub struct FieldCutter {
    column: Column,
    spare: Column,
    offsets: Vec<Offset>,
}

impl FieldCutter {
    pub fn new(tier: Tier) -> Self {
        Self { column: Column::new(tier), spare: Column::new(tier), offsets: Vec::new() }
    }

    /// Takes now all the memory that a block of up to `len` bytes could need.
    pub fn reserve(&mut self, len: usize) {
        self.column.reserve(len);
        self.spare.reserve(len);
        reserve_total(&mut self.offsets, most_fields(len));
    }

    /// Replaces `places` with the fields, and returns the offset in the sample's records at which the first starts.
    pub fn cut(&mut self, sample: CutSample, places: &mut Vec<Place>) -> usize {
        self.offsets.clear();
        for offset in 0..sample.record_len {
            self.read(sample, Place { offset, width: 1, big_endian: false });
            let plain_bits = sample.prices.by_histogram(&self.column);
            let bits = plain_bits.min(self.price_differences(sample.prices));
            let mut edges = [Edge::default(); _];
            edges[0].bits = bits;
            self.offsets.push(Offset {
                plain_bits,
                is_noise: bits > sample.prices.of_each(margins::NOISE_HALF_BITS) / 2,
                rotation_savings: [0; 2],
                edges,
            });
        }
        for (index, width) in fitting_widths(sample.record_len).skip(1) {
            for offset in 0..sample.record_len {
                self.offsets[offset].edges[index] = self.best_edge(sample, offset, width);
            }
        }
        if sample.record_len > 1 && sample.weighs_neighbours {
            self.price_neighbours(sample);
        }
        // Some field starts within any eight bytes.
        let starts = 0..sample.record_len.min(MAX_WIDTH);
        let head = starts.min_by_key(|&start| self.cheapest_path(sample.prices, start, places)).unwrap_or(0);
        self.cheapest_path(sample.prices, head, places);
        head
    }

    /// Whether differences or decimals gain on any part of the latest record.
    pub fn is_smooth(&self, prices: &Prices) -> bool {
        let record_len = self.offsets.len();
        (0..record_len).any(|offset| {
            // A rotation gains at most one bit.
            fitting_widths(record_len).any(|(index, width)| {
                self.offsets[offset].edges[index].bits + prices.of_each(1) < self.plain_bits(offset, width)
            })
        })
    }

    /// Where the latest record starts if it is one number, and whether that is big-endian: for each byte order, the
    /// likelier first. The bytes of a number get steadier towards its top, so the sharpest change is between two numbers.
    pub fn as_one_number(&self, prices: &Prices) -> [(usize, bool); 2] {
        let record_len = self.offsets.len();
        let bits = |offset: usize| self.at(offset).edges[0].bits + prices.of_each(1) / 4;
        let mut starts = [false, true].map(|big_endian| {
            let sharpness = |head: usize| {
                let [first, before] = [head, head + record_len - 1].map(bits);
                if big_endian { 256 * before / first } else { 256 * first / before }
            };
            (0..record_len)
                .map(|head| (Reverse(sharpness(head)), big_endian, head))
                .min()
                .expect("it has bytes")
        });
        starts.sort_unstable();
        starts.map(|(_, big_endian, head)| (head, big_endian))
    }

    fn plain_bits(&self, offset: usize, width: usize) -> u64 {
        (offset..offset + width).map(|offset| self.at(offset).plain_bits).sum()
    }

    fn read(&mut self, sample: CutSample, place: Place) {
        let records = &sample.bytes[place.offset..][..sample.bytes.len() - SPARE_RECORDS * sample.record_len];
        records::read(records, sample.record_len, Place { offset: 0, ..place }, &mut self.column);
    }

    fn at(&self, offset: usize) -> &Offset {
        &self.offsets[offset % self.offsets.len()]
    }

    fn best_edge(&mut self, sample: CutSample, offset: usize, width: usize) -> Edge {
        let prices = sample.prices;
        let plain_bits = self.plain_bits(offset, width);
        let mut best = Edge { bits: plain_bits, ..Edge::default() };
        if width == MAX_WIDTH {
            // Bytes as they are cost the same however they are cut, but only a whole code can recur in a dictionary.
            // Its letters vary without being noise.
            let is_letter =
                |&offset: &usize| !self.at(offset).is_noise && self.at(offset).plain_bits > prices.of_each(1);
            let letters = (offset..offset + width).filter(is_letter).count();
            best.bits -= prices.of_each(letters) / margins::LETTERS_PER_BIT;
        }
        for big_endian in [false, true] {
            let [top, second] =
                if big_endian { [offset, offset + 1] } else { [offset + width - 1, offset + width - 2] };
            if self.at(top).is_noise {
                continue;
            }
            let place = Place { offset, width, big_endian };
            self.read(sample, place);
            let divisor = decimal::find(&self.column, DECIMAL_PROBES);
            let mut bits = self.price_differences(prices);
            if let Some(divisor) = divisor {
                self.read(sample, place);
                decimal::apply(&mut self.column, divisor, &mut self.spare);
                let error_bits = prices.by_histogram(&self.spare);
                bits = bits.min(error_bits + self.price_differences(prices));
            }
            // A rotation changes little below the top two bytes, so the wider fields borrow the price of the pair.
            let pair = top.min(second) % sample.record_len;
            let mut saving = self.offsets[pair].rotation_savings[usize::from(big_endian)];
            // A rotation gains at most one bit.
            if width == 2 && bits + prices.of_each(1) > plain_bits {
                self.read(sample, place);
                rotation::apply(&mut self.column);
                saving = plain_bits.saturating_sub(prices.by_histogram(&self.column));
                self.offsets[pair].rotation_savings[usize::from(big_endian)] = saving;
            }
            if matches!(width, 2 | 4) {
                bits = bits.min(plain_bits - saving);
            }
            if bits < best.bits {
                best = Edge { bits, big_endian, saving_after_like: 0 };
            }
        }
        best
    }

    /// Finds what each narrow field saves if the one before it is like it, as the channels of a pixel are.
    fn price_neighbours(&mut self, sample: CutSample) {
        for (index, width) in fitting_widths(sample.record_len / 2).take(2) {
            for before in 0..sample.record_len {
                let offset = (before + width) % sample.record_len;
                let Edge { bits, big_endian, .. } = self.offsets[offset].edges[index];
                self.read(sample, Place { offset: before, width, big_endian });
                swap(&mut self.column, &mut self.spare);
                // Past the end of the record, that is in the next one.
                self.read(sample, Place { offset: before + width, width, big_endian });
                difference::subtract(&mut self.column, &self.spare);
                difference::along(&mut self.column, 0, &mut self.spare);
                let saving = bits.saturating_sub(sample.prices.by_magnitude(&self.spare, 0).bits);
                self.offsets[offset].edges[index].saving_after_like = saving;
            }
        }
    }

    /// The price of the column as signed values, or after as many differences as gain. It changes the column.
    fn price_differences(&mut self, prices: &Prices) -> u64 {
        let mut best = prices.by_magnitude(&self.column, 0).bits;
        for _ in 0..MAX_ORDER {
            difference::along(&mut self.column, 0, &mut self.spare);
            swap(&mut self.column, &mut self.spare);
            let steps = prices.by_magnitude(&self.column, 0);
            let mut bits = steps.bits;
            if (1..u32::BITS).contains(&steps.common_twos) {
                bits = prices.by_magnitude(&self.column, steps.common_twos).bits;
            }
            if bits >= best {
                break;
            }
            best = bits;
        }
        best
    }

    /// Replaces `places` with the cheapest fields from `start`, and returns their price.
    fn cheapest_path(&self, prices: &Prices, start: usize, places: &mut Vec<Place>) -> u64 {
        let record_len = self.offsets.len();
        // One wide field is faster than two narrow ones, and leaves more to later differences.
        let per_field = prices.of_each(1) / margins::FIELDS_PER_BIT;
        // For each offset, and each width of the field before it: the price from there to the end, and the field to
        // take.
        let mut onward = [[(0, 0); WIDTHS.len()]; MAX_RECORD + 1];
        for offset in (0..record_len).rev() {
            let edges = &self.at(start + offset).edges;
            onward[offset] = std::array::from_fn(|before| {
                let price = |(index, width): (usize, usize)| {
                    let saving =
                        if index == before && offset > 0 { edges[index].saving_after_like } else { 0 };
                    (edges[index].bits - saving + per_field + onward[offset + width][index].0, index)
                };
                fitting_widths(record_len - offset).map(price).min().expect("one byte always fits")
            });
        }
        places.clear();
        let mut offset = 0;
        let mut index = 0;
        while offset < record_len {
            index = onward[offset][index].1;
            let big_endian = self.at(start + offset).edges[index].big_endian;
            places.push(Place { offset, width: WIDTHS[index], big_endian });
            offset += WIDTHS[index];
        }
        onward[0][0].0
    }
}

/// The widths of up to `room` bytes, each after its index in [`WIDTHS`].
fn fitting_widths(room: usize) -> impl Iterator<Item = (usize, usize)> {
    WIDTHS.into_iter().enumerate().take_while(move |&(_, width)| width <= room)
}
