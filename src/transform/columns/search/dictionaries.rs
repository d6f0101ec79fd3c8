//! Tries a dictionary for each field of the best plan.
//!
//! A sample cannot tell what ranks would cost, as they depend on every value. So it only picks the fields for which the
//! whole dictionary is built, and then the ranks are priced like any other field.

use super::steps::{Priced, StepSample};
use super::{Search, sample_shape};
use crate::sample::Strips;
use crate::simd::LINE;
use crate::transform::columns::plan::{Field, Number};
use crate::transform::columns::steps::ranks::Dictionaries;
use crate::transform::columns::steps::{decimal, records};

/// The sample that picks the fields is one record in so many, up to this count. That meets a dozen values twice
/// even among the most that a dictionary holds.
const RECORDS_PER_PROBE: usize = 32;
const MAX_PROBES: usize = 20 * LINE;
/// Fewer records than these stand for seldom repay a dictionary.
const MIN_PROBES: usize = 4 * LINE;
/// A field that takes fewer bits for each record has too little to gain.
const MIN_BITS: usize = 2;
/// Ranks are slower both ways, so they must save one part in this many of their field.
const MIN_SAVING: u64 = 32;

impl Search {
    pub(super) fn try_dictionaries(&mut self, block: &[u8], dictionaries: &mut Dictionaries) {
        let record_len = self.best.plan.record_len();
        let records = &block[self.best.plan.records(block.len())];
        let count = records.len() / record_len;
        for index in 0..self.best.plan.fields.len() {
            let fields = &self.best.plan.fields;
            let (field, old_bits) = (fields[index], self.best.field_bits[index]);
            let is_needed_by_next = fields.get(index + 1).is_some_and(|next| next.differences.previous);
            let may_gain = matches!(field.place.width, 2 | 4 | 8) && old_bits > (MIN_BITS * count) as u64;
            if !may_gain || is_needed_by_next || !self.is_sparse(records, field) {
                continue;
            }
            let kept = dictionaries.extents.len();
            let is_built =
                self.ranker.add(records, record_len, field.place, &mut self.columns[0], dictionaries);
            let ranked = is_built.map(|()| self.price_ranks(dictionaries, count));
            match ranked.filter(|ranked| ranked.bits + old_bits / MIN_SAVING < old_bits) {
                Some(Priced { field: steps, bits }) => {
                    self.best.plan.fields[index] =
                        Field { place: field.place, number: Number::Rank, ..steps };
                    self.best.plan.row =
                        if steps.differences.above { self.best.row } else { self.best.plan.row };
                    self.best.bits -= old_bits - bits;
                }
                None => dictionaries.truncate(kept, count),
            }
        }
    }

    /// Whether `field` seems to have few values, and to skip many of the integers between them.
    fn is_sparse(&mut self, records: &[u8], field: Field) -> bool {
        let record_len = self.best.plan.record_len();
        let count = records.len() / record_len;
        let probes = (count / RECORDS_PER_PROBE).min(MAX_PROBES);
        if probes < MIN_PROBES {
            return false;
        }
        Strips { count: probes, len: 1 }.gather(records, record_len, &mut self.sample);
        let [integers, errors] = &mut self.columns;
        records::read(&self.sample, record_len, field.place, integers);
        if let Number::Decimal { divisor } = field.number {
            decimal::apply(integers, divisor, errors);
        }
        self.ranker.likely_saving(integers, probes, field.factor.unwrap_or(1), count) > 0
    }

    /// The best steps for the ranks of the latest dictionary, priced together with its values.
    fn price_ranks(&mut self, dictionaries: &Dictionaries, count: usize) -> Priced {
        const RANK: usize = size_of::<u16>();
        let ranks = &dictionaries.ranks[dictionaries.ranks.len() - count..];
        let row = self.best.row;
        let strips = sample_shape(self.effort.step_sample(2 * count * RANK) / 2, (count - row) * RANK, RANK);
        for (sample, ranks) in [(&mut self.sample, &ranks[row..]), (&mut self.sample_above, ranks)] {
            sample.reset(strips.total() * RANK);
            let sampled = strips.starts(count - row).flat_map(|start| &ranks[start..][..strips.len]);
            for (bytes, rank) in sample.as_chunks_mut().0.iter_mut().zip(sampled) {
                *bytes = rank.to_le_bytes();
            }
        }
        self.prices.reset(strips, count);
        let above = (row > 0).then_some(&self.sample_above[..]);
        let sample = StepSample {
            records: &self.sample,
            above,
            record_len: RANK,
            prices: &self.prices,
            seeks_sentinels: false,
        };
        let Priced { field, bits } = self.chooser.choose_for_ranks(sample);
        // Sorted values lose about a quarter to their differences.
        let value_bits = 6 * dictionaries.extents.last().map_or(0, |extent| extent.len() as u64);
        Priced { field, bits: bits + value_bits }
    }
}
