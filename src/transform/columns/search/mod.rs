//! Finds a block's plan from samples of its content.
//!
//! 1. [`record`]: which lengths of record are likely. Most text ends here.
//! 2. [`fields`]: for each length, where the fields are.
//! 3. [`row`]: if any field is smooth, how long a row might be.
//! 4. [`steps`]: for each field, which steps make it smallest.
//!
//! Before that, [`layout`] cuts a block that holds more than one array.

mod closeness;
mod effort;
mod fields;
mod layout;
mod prices;
mod record;
mod row;
mod steps;

pub use effort::Effort;
pub use record::Records;

use std::mem::swap;

use super::plan::Plan;
use super::steps::records::Place;
use crate::sample::Strips;
use crate::simd::{LINE, Tier};
use crate::wire::Buffer;
use fields::FieldCutter;
use prices::Prices;
use row::RowFinder;
use steps::StepChooser;

/// A plan, and about how many bits its block would take.
#[derive(Default)]
struct Candidate {
    plan: Plan,
    bits: u64,
}

/// Holds working memory, so keep one for many blocks.
pub struct Search {
    tier: Tier,
    effort: Effort,
    sample: Buffer,
    sample_above: Buffer,
    prices: Prices,
    cutter: FieldCutter,
    places: Vec<Place>,
    chooser: StepChooser,
    rows: RowFinder,
    /// The length of the block's rows, once it has been sought.
    row_bytes: Option<usize>,
    best: Candidate,
    rival: Candidate,
}

impl Search {
    pub fn new(tier: Tier, effort: Effort) -> Self {
        Self {
            tier,
            effort,
            sample: Buffer::default(),
            sample_above: Buffer::default(),
            prices: Prices::default(),
            cutter: FieldCutter::new(tier),
            places: Vec::new(),
            chooser: StepChooser::new(tier, effort),
            rows: RowFinder::default(),
            row_bytes: None,
            best: Candidate::default(),
            rival: Candidate::default(),
        }
    }

    /// `None` means that `block` shows no sign of records.
    pub fn records(&self, block: &[u8]) -> Option<Records> {
        record::find(self.tier, self.effort, block)
    }

    /// How much of the front of `block` has one layout. `usual` are the records of all the input around it.
    pub fn uniform_len(&self, block: &[u8], usual: Records) -> usize {
        layout::uniform_len(self.tier, self.effort, block, usual)
    }

    /// Makes `plan` the best for `block`, and returns about how many bits that takes.
    pub fn plan(&mut self, block: &[u8], Records { short, long }: Records, plan: &mut Plan) -> u64 {
        self.best.bits = u64::MAX;
        self.row_bytes = None;
        self.try_record(block, short);
        if long != short {
            self.try_record(block, long);
        }
        // Channels that are alike, as in stereo and grey pixels, pass for one.
        if let [field] = self.best.plan.fields[..]
            && field.differences.any()
            && field.place.width < 8
        {
            let most_channels = if field.place.width == 1 && self.effort.is_broad { 4 } else { 2 };
            for record_len in (2..=most_channels).map(|channels| channels * field.place.width) {
                if record_len != long && record_len * record::MIN_RECORDS <= block.len() {
                    self.try_record(block, record_len);
                }
            }
        }
        plan.copy_from(&self.best.plan);
        self.best.bits
    }

    fn try_record(&mut self, block: &[u8], record_len: usize) {
        let strips = sample_shape(self.effort.cut_sample, block.len(), record_len);
        strips.gather(block, record_len, &mut self.sample);
        self.sample.extend(&block[..record_len]);
        self.prices.reset(strips, block.len() / record_len);
        let sample = fields::Sample { bytes: &self.sample, record_len, prices: &self.prices };
        self.rival.plan.head = self.cutter.cut(sample, self.effort.is_broad, &mut self.places);

        self.rival.plan.row = 0;
        if self.effort.is_broad && self.cutter.is_smooth(&self.prices) {
            let row_bytes =
                *self.row_bytes.get_or_insert_with(|| self.rows.find(self.tier, block, record_len));
            if row_bytes.is_multiple_of(record_len) {
                self.rival.plan.row = row_bytes / record_len;
            }
        }
        self.choose_steps(block, record_len);
        if !self.rival.plan.fields.iter().any(|field| field.differences.above) {
            self.rival.plan.row = 0;
        }
        // A longer record is slower, so it must gain a little.
        if self.rival.bits + self.rival.bits / 64 < self.best.bits {
            swap(&mut self.best, &mut self.rival);
        }
    }

    /// Gives the rival, whose head and row are set, a field for each of the places.
    fn choose_steps(&mut self, block: &[u8], record_len: usize) {
        /// What a field and the header of each of its planes take.
        const FIELD_BITS: u64 = 64;

        let Candidate { plan, bits } = &mut self.rival;
        let records = &block[plan.head..];
        let row_bytes = plan.row * record_len;
        let strips = sample_shape(self.effort.step_sample, records.len() - row_bytes, record_len);
        strips.gather(&records[row_bytes..], record_len, &mut self.sample);
        let above = (plan.row > 0).then(|| {
            strips.gather(&records[..records.len() - row_bytes], record_len, &mut self.sample_above);
            &self.sample_above[..]
        });
        self.prices.reset(strips, records.len() / record_len);
        let sample = steps::Sample { records: &self.sample, above, record_len, prices: &self.prices };

        plan.fields.clear();
        *bits = 0;
        for &place in &self.places {
            let chosen = self.chooser.choose(sample, place, plan.fields.last().copied());
            plan.fields.push(chosen.field);
            *bits += chosen.bits + FIELD_BITS;
        }
    }
}

/// Strips of records that make up about `bytes`, or less of a short block. They fill whole lines of a column.
fn sample_shape(bytes: usize, block_len: usize, record_len: usize) -> Strips {
    const MAX_STRIPS: usize = 64;
    let wanted = (bytes.min(block_len / 8) / record_len).clamp(2 * LINE, 32 << 10);
    let records = wanted.min(block_len / record_len) / LINE * LINE;
    let len = if records >= 16 * LINE {
        LINE.max((records / MAX_STRIPS).next_power_of_two())
    } else if records >= 4 * LINE {
        32
    } else {
        16
    };
    Strips { count: records / len, len }
}
