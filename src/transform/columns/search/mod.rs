//! Finds a block's plan from samples of its content.
//!
//! 1. [`record`]: which lengths of record are likely. Most text ends here.
//! 2. [`fields`]: for each length, where the fields are.
//! 3. [`row`]: how long a row might be.
//! 4. [`steps`]: for each field, which steps make it smallest.
//! 5. [`channels`]: whether a lone field is really several.
//! 6. [`dictionaries`]: which fields are smaller still as ranks.

mod channels;
mod dictionaries;
mod fields;
mod prices;
mod record;
mod row;
mod steps;

pub use record::likely_record_len;

use std::mem::swap;

use super::column::Column;
use super::plan::{Field, MIN_RECORDS, Plan, most_fields};
use super::steps::ranks::{Dictionaries, Ranker};
use super::steps::records::Place;
use crate::margins;
use crate::sample::Strips;
use crate::simd::{LINE, Tier};
use crate::transform::effort::ColumnEffort;
use crate::wire::{Buffer, reserve_total};
use fields::{CutSample, FieldCutter, SPARE_RECORDS};
use prices::Prices;
use record::Records;
use row::RowFinder;
use steps::{StepChooser, StepSample};

/// A plan, and about how many bits its block would take.
#[derive(Default)]
struct PricedPlan {
    plan: Plan,
    bits: u64,
    /// The part of that which each field takes.
    field_bits: Vec<u64>,
    /// The likeliest number of records in a row, even if no field uses it.
    row: usize,
}

/// Holds working memory, so keep one for many blocks.
pub struct Search {
    tier: Tier,
    effort: ColumnEffort,
    sample: Buffer,
    sample_above: Buffer,
    prices: Prices,
    cutter: FieldCutter,
    places: Vec<Place>,
    chooser: StepChooser,
    rows: RowFinder,
    /// The length of the block's rows, once it has been sought.
    row_bytes: Option<usize>,
    /// Where the first record starts and how it is read, if it may be one number.
    whole_number: Option<(usize, Place)>,
    columns: [Column; 2],
    best: PricedPlan,
    rival: PricedPlan,
}

impl Search {
    pub fn new(tier: Tier) -> Self {
        Self {
            tier,
            effort: ColumnEffort::FAST,
            sample: Buffer::default(),
            sample_above: Buffer::default(),
            prices: Prices::default(),
            cutter: FieldCutter::new(tier),
            places: Vec::new(),
            chooser: StepChooser::new(tier),
            rows: RowFinder::new(tier),
            row_bytes: None,
            whole_number: None,
            columns: [Column::new(tier), Column::new(tier)],
            best: PricedPlan::default(),
            rival: PricedPlan::default(),
        }
    }

    /// Takes now all the memory that a block of up to `len` bytes could need.
    pub fn reserve(&mut self, len: usize) {
        self.sample.reserve(len + SPARE_RECORDS * most_fields(len));
        self.sample_above.reserve(len);
        self.prices.reserve(len);
        self.cutter.reserve(len);
        reserve_total(&mut self.places, most_fields(len));
        self.chooser.reserve(len);
        self.rows.reserve(len);
        self.columns.iter_mut().for_each(|column| column.reserve(len));
        for candidate in [&mut self.best, &mut self.rival] {
            candidate.plan.reserve(len);
            reserve_total(&mut candidate.field_bits, most_fields(len));
        }
    }

    /// Makes `plan` the best for `block`, and returns about how many bits that takes. `None` means that it shows no
    /// sign of records. `dictionaries` is only working memory.
    pub fn plan(
        &mut self,
        block: &[u8],
        effort: ColumnEffort,
        ranker: &mut Ranker,
        dictionaries: &mut Dictionaries,
        plan: &mut Plan,
    ) -> Option<u64> {
        self.effort = effort;
        let Records { short, long, aligned, .. } = record::find(self.tier, effort, block)?;
        self.best.bits = u64::MAX;
        (self.row_bytes, self.whole_number) = (None, None);
        self.try_record(block, short);
        for other in [Some(long), aligned].into_iter().flatten().filter(|&other| other != short) {
            self.try_record(block, other);
        }
        if let [field] = self.best.plan.fields[..]
            && field.differences.any()
            && field.place.width < 8
        {
            let most_channels =
                if field.place.width == 1 && self.effort.is_broad { channels::MAX_CHANNELS } else { 2 };
            let head = self.best.plan.head;
            for channels in 2..=most_channels.min(most_fields(block.len()) / field.place.width) {
                self.try_channels(block, head, field.place, channels);
            }
        }
        if effort.has_lookups {
            self.try_dictionaries(block, ranker, dictionaries);
            self.try_whole_number_as_rank(block, ranker, dictionaries);
        }
        plan.copy_from(&self.best.plan);
        Some(self.best.bits)
    }

    /// Makes `plan` the best for `numbers`, which are little-endian and have this `width`.
    pub fn plan_numbers(&mut self, numbers: &[u8], width: usize, effort: ColumnEffort, plan: &mut Plan) {
        self.effort = effort;
        let field = Field::plain(0, width);
        (self.rival.plan.head, self.rival.plan.row) = (0, 0);
        self.rival.plan.fields.clear();
        self.rival.plan.fields.push(field);
        if numbers.len() >= MIN_RECORDS * width {
            self.places.clear();
            self.places.push(field.place);
            self.choose_steps(numbers, false);
        }
        plan.copy_from(&self.rival.plan);
    }

    fn try_record(&mut self, block: &[u8], record_len: usize) {
        let strips = sample_shape(self.effort.cut_sample(block.len()), block.len(), record_len);
        strips.gather(block, record_len, &mut self.sample);
        self.sample.extend(&block[..SPARE_RECORDS * record_len]);
        self.prices.reset(strips, block.len() / record_len);
        let sample = CutSample {
            bytes: &self.sample,
            record_len,
            prices: &self.prices,
            weighs_neighbours: self.effort.is_broad || record_len <= size_of::<u64>(),
        };
        let head = self.cutter.cut(sample, &mut self.places);
        let is_smooth = self.cutter.is_smooth(&self.prices);
        self.try_places(block, head, is_smooth);
        if !matches!(record_len, 4 | 8) {
            return;
        }
        // Quick prices go by size alone, so they miss that a whole number has few values, or steps that are large but
        // always the same few.
        let is_split = self.places.len() > 1;
        for (head, big_endian) in self.cutter.as_one_number(&self.prices) {
            let whole = Place { offset: 0, width: record_len, big_endian };
            self.whole_number.get_or_insert((head, whole));
            if is_smooth && is_split {
                self.places.clear();
                self.places.push(whole);
                self.try_places(block, head, is_smooth);
            }
        }
    }

    /// Tries `block` as so many `channels` of `number`, which starts at `head`.
    fn try_channels(&mut self, block: &[u8], head: usize, number: Place, channels: usize) {
        let record_len = channels * number.width;
        let records = &block[head..];
        let strips = sample_shape(self.effort.cut_sample(block.len()), records.len(), record_len);
        strips.gather(records, record_len, &mut self.sample);
        self.sample.extend(&records[..record_len]);
        self.prices.reset(strips, records.len() / record_len);
        if let Some(first) =
            channels::first_channel(&self.sample, number, channels, &self.prices, &mut self.columns)
        {
            self.places.clear();
            self.places
                .extend((0..channels).map(|channel| Place { offset: channel * number.width, ..number }));
            self.try_places(block, head + first * number.width, true);
        }
    }

    /// The likeliest number of records in a row, or zero.
    fn row(&mut self, records: &[u8], record_len: usize, is_smooth: bool) -> usize {
        if !self.effort.is_broad {
            return 0;
        }
        let row_bytes = *self.row_bytes.get_or_insert_with(|| {
            self.rows.find(records, record_len, is_smooth, self.effort.max_row_bytes(records.len()))
        });
        let leaves_enough = row_bytes + MIN_RECORDS * record_len <= records.len();
        if row_bytes.is_multiple_of(record_len) && leaves_enough { row_bytes / record_len } else { 0 }
    }

    /// Chooses the steps of the fields at `self.places`, and keeps the plan if it is the best so far.
    fn try_places(&mut self, block: &[u8], head: usize, is_smooth: bool) {
        let row = self.row(&block[head..], self.places.iter().map(|place| place.width).sum(), is_smooth);
        self.rival.plan.head = head;
        self.rival.plan.row = row;
        self.rival.row = row;
        self.choose_steps(block, self.effort.has_lookups);
        if !self.rival.plan.fields.iter().any(|field| field.differences.above) {
            self.rival.plan.row = 0;
        }
        let is_longer = self.rival.plan.record_len() > self.best.plan.record_len();
        let handicap = if is_longer { self.rival.bits / margins::LONGER_RECORD_SHARE } else { 0 };
        if self.rival.bits + handicap < self.best.bits {
            swap(&mut self.best, &mut self.rival);
        }
    }

    /// Gives the rival, whose head and row are set, a field for each of the places.
    fn choose_steps(&mut self, block: &[u8], seeks_sentinels: bool) {
        /// What a field and the header of each of its planes take.
        const FIELD_BITS: u64 = 64;

        let PricedPlan { plan, bits, field_bits, .. } = &mut self.rival;
        let record_len = self.places.iter().map(|place| place.width).sum();
        let records = &block[plan.head..];
        let row_bytes = plan.row * record_len;
        let strips =
            sample_shape(self.effort.step_sample(block.len()), records.len() - row_bytes, record_len);
        strips.gather(&records[row_bytes..], record_len, &mut self.sample);
        let above = (plan.row > 0).then(|| {
            strips.gather(&records[..records.len() - row_bytes], record_len, &mut self.sample_above);
            &self.sample_above[..]
        });
        self.prices.reset(strips, records.len() / record_len);
        let sample = StepSample {
            records: &self.sample,
            above,
            record_len,
            prices: &self.prices,
            seeks_sentinels,
            finalists: self.effort.finalists,
        };

        plan.fields.clear();
        field_bits.clear();
        *bits = 0;
        for &place in &self.places {
            let chosen = self.chooser.choose(sample, place, plan.fields.last().copied());
            plan.fields.push(chosen.field);
            field_bits.push(chosen.bits);
            *bits += chosen.bits + FIELD_BITS;
        }
    }
}

/// Strips of records that make up about `bytes`. They fill whole lines of a column.
fn sample_shape(bytes: usize, block_len: usize, record_len: usize) -> Strips {
    const MAX_RECORDS: usize = 16 << 10;
    let wanted = (bytes / record_len).clamp(2 * LINE, MAX_RECORDS);
    let records = wanted.min(block_len / record_len) / LINE * LINE;
    // Many short strips err less than a few long ones, but the first records of each tell nothing.
    let len = match records / LINE {
        ..4 => 16,
        4..16 => 32,
        _ => LINE,
    };
    Strips { count: records / len, len }
}
