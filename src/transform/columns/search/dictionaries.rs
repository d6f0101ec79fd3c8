//! Tries a dictionary for each field of the best plan.
//!
//! A short sample picks the fields that seem to have few values. A longer one is then ranked, and its ranks are priced like
//! any other field, with an allowance for the values that it lacks.

use std::mem::swap;

use super::steps::{Priced, StepSample};
use super::{Search, sample_shape};
use crate::huffman::{LOG2_ONE, log2};
use crate::margins;
use crate::sample::{Strips, middle};
use crate::simd::LINE;
use crate::transform::MEDIUM_BLOCK;
use crate::transform::columns::plan::{Field, Number};
use crate::transform::columns::steps::ranks::{Dictionaries, Ranker};
use crate::transform::columns::steps::{decimal, records};

/// The sample that picks the fields is one record in so many, up to this count. That meets a dozen values twice
/// even among the most that a dictionary holds.
const RECORDS_PER_PROBE: usize = 32;
const MAX_PROBES: usize = 20 * LINE;

impl Search {
    pub(super) fn try_dictionaries(
        &mut self,
        piece: &[u8],
        ranker: &mut Ranker,
        dictionaries: &mut Dictionaries,
    ) {
        let record_len = self.best.plan.record_len();
        let all = self.best.plan.record_count(piece.len());
        // Each block has dictionaries of its own, so they are judged by the records of one.
        let count = all / piece.len().div_ceil(MEDIUM_BLOCK);
        let first = middle(0..all, count).start;
        let records = &piece[self.best.plan.head + first * record_len..][..count * record_len];
        let strips = ranked_strips(count, self.best.row);
        for index in 0..self.best.plan.fields.len() {
            let fields = &self.best.plan.fields;
            let (field, old_bits) = (fields[index], self.best.field_bits[index]);
            let is_needed_by_next = fields.get(index + 1).is_some_and(|next| next.differences.previous);
            if !matches!(field.place.width, 2 | 4 | 8) || is_needed_by_next {
                continue;
            }
            let Some(entries) = self.sparse_entries(records, field, ranker) else { continue };
            let entry_bits = (8 * field.place.width * all / count) as u64;
            if entries as u64 * entry_bits > old_bits / margins::DICTIONARY_SHARE {
                continue;
            }
            dictionaries.clear();
            strips.gather(records, record_len, &mut self.sample);
            if ranker.add(&self.sample, record_len, field.place, dictionaries).is_none() {
                continue;
            }
            let seen = dictionaries.values.len() / field.place.width;
            let Some(entries) = ranker.likely_entries(&dictionaries.ranks, count) else { continue };
            let Priced { field: steps, bits } = self.price_ranks(dictionaries, count);
            // The values that the sample lacks will push its ranks apart. That adds little where most differences are
            // zero, so it counts for at most a quarter.
            let thinning =
                u64::from(log2(entries as u32) - log2(seen as u32)) * all as u64 / u64::from(LOG2_ONE);
            let bits = bits * all as u64 / count as u64;
            let bits = bits + thinning.min(bits / 4) + entries as u64 * entry_bits;
            if bits < old_bits {
                self.best.plan.fields[index] = Field { place: field.place, number: Number::Rank, ..steps };
                self.best.plan.row = if steps.differences.above { self.best.row } else { self.best.plan.row };
                self.best.bits -= old_bits - bits;
            }
        }
    }

    /// A number that is noise to every other step may have been cut anywhere, and may still have few values as a whole.
    pub(super) fn try_whole_number_as_rank(
        &mut self,
        piece: &[u8],
        ranker: &mut Ranker,
        dictionaries: &mut Dictionaries,
    ) {
        let Some((head, place)) = self.whole_number else { return };
        let Self { best, rival, .. } = self;
        if best.plan.head == head && best.plan.fields.iter().map(|field| field.place).eq([place]) {
            return;
        }
        (rival.plan.head, rival.plan.row, rival.bits) = (head, 0, best.bits);
        rival.row = if best.plan.record_len() == place.width { best.row } else { 0 };
        rival.plan.fields.clear();
        rival.plan.fields.push(Field { place, ..Field::plain(0, place.width) });
        rival.field_bits.clear();
        rival.field_bits.push(best.bits);
        swap(best, rival);
        self.try_dictionaries(piece, ranker, dictionaries);
        if self.best.bits == self.rival.bits {
            swap(&mut self.best, &mut self.rival);
        }
    }

    /// About how many values `field` has, if it seems to have few and to skip many of the integers between them.
    fn sparse_entries(&mut self, records: &[u8], field: Field, ranker: &mut Ranker) -> Option<usize> {
        let record_len = self.best.plan.record_len();
        let count = records.len() / record_len;
        let probes = (count / RECORDS_PER_PROBE).min(MAX_PROBES);
        if probes < LINE {
            return None;
        }
        Strips { count: probes, len: 1 }.gather(records, record_len, &mut self.sample);
        let [integers, errors] = &mut self.columns;
        records::read(&self.sample, record_len, field.place, integers);
        if let Number::Decimal { divisor } = field.number {
            decimal::apply(integers, divisor, errors);
        }
        ranker.sparse_entries(integers, probes, field.factor.unwrap_or(1), count)
    }

    /// The best steps for the ranks of the one dictionary, and what so many `records` would take with them.
    fn price_ranks(&mut self, dictionaries: &Dictionaries, records: usize) -> Priced {
        const RANK: usize = size_of::<u16>();
        let (ranks, count) = (&dictionaries.ranks[..], dictionaries.ranks.len());
        let row = self.best.row;
        let strips =
            sample_shape(self.effort.step_sample(2 * records * RANK) / 2, (count - row) * RANK, RANK);
        for (sample, ranks) in [(&mut self.sample, &ranks[row..]), (&mut self.sample_above, ranks)] {
            sample.reset(strips.total() * RANK);
            let sampled = strips.starts(count - row).flat_map(|start| &ranks[start..][..strips.len]);
            for (bytes, rank) in sample.as_chunks_mut().0.iter_mut().zip(sampled) {
                *bytes = rank.to_le_bytes();
            }
        }
        self.prices.reset(strips, records);
        let above = (row > 0).then_some(&self.sample_above[..]);
        let sample = StepSample {
            records: &self.sample,
            above,
            record_len: RANK,
            prices: &self.prices,
            seeks_sentinels: false,
            finalists: self.effort.finalists,
        };
        self.chooser.choose_for_ranks(sample)
    }
}

/// Which of so many `records` are ranked for a trial. A strip has several rows, as its first has the wrong one above it.
fn ranked_strips(records: usize, row: usize) -> Strips {
    const STRIPS: usize = 16;
    const ROWS_PER_STRIP: usize = 8;
    let total = (records / 8).max((records / 4).clamp(2 << 10, 16 << 10)).max(ROWS_PER_STRIP * row);
    if total >= records {
        return Strips { count: 1, len: records };
    }
    let count = (total / (ROWS_PER_STRIP * row).max(1)).min(STRIPS);
    Strips { count, len: total / count }
}
