//! Finds the cut that suits a text, with no knowledge of any format. Each stage takes fewer cuts and more time for each.
//!
//! 1. [`marks`]: which pairs of bytes keep step, as a terminator and a separator do. Binary data ends here.
//! 2. [`model`]: a rough price for each of those pairs, and its best number of columns. Prose and code end here.
//! 3. Two rounds of the real writer, which prices a short sample and then a longer one. Higher levels then code the best.
//! 4. [`wide_table`]: tables that are too wide for those samples.

mod marks;
mod model;
mod wide_table;

use super::cut::{Cut, MAX_COLUMNS};
use crate::margins;
use crate::sample::{Strips, middle};
use crate::simd::Tier;
use crate::transform::effort::{CodedCuts, TemplateEffort};
use crate::transform::writer::stream_bits;
use crate::wire::{Buffer, reserve_total};
use marks::{MAX_MARKS, Marks};
use model::{FEW_COLUMNS, Model, Priced, Pricer, is_usual_separator};
use wide_table::WideTable;

const QUOTES: [u8; 2] = *b"\"'";
/// A round on a shorter sample tells less than the model has.
const MIN_ROUND: usize = 4608;
const MIN_MODEL_SAMPLE: usize = 2 << 10;
/// On a shorter sample the model prices fewer pairs, to keep its time in proportion.
const FULL_MODEL_SAMPLE: usize = 6 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    /// For a short sample, whose tables and layout say little about those of a block.
    Estimated,
    Coded,
}

/// Gives the bytes that a cut leaves of a text, if it can hold that.
pub trait PriceOf: FnMut(&[u8], Cut, Precision) -> Option<usize> {}
impl<F: FnMut(&[u8], Cut, Precision) -> Option<usize>> PriceOf for F {}

/// A cut, and what it leaves of a sample.
pub struct Finding {
    pub cut: Cut,
    pub bits: u64,
    /// What the same sample takes with one code for all its bytes.
    pub plain_bits: u64,
    /// How many hundredths of the sample are new text to the model. The fewer, the more a long block will gain.
    pub new_percent: u64,
}

/// Holds working memory, so keep one for many pieces.
pub struct Search {
    tier: Tier,
    sample: Buffer,
    scratch: Buffer,
    model: Model,
    /// Best first.
    candidates: Vec<Priced>,
}

impl Search {
    pub fn new(tier: Tier) -> Self {
        Self {
            tier,
            sample: Buffer::default(),
            scratch: Buffer::default(),
            model: Model::default(),
            candidates: Vec::new(),
        }
    }

    /// Takes now all the memory that a piece of up to `len` bytes could need.
    pub fn reserve(&mut self, len: usize) {
        self.sample.reserve(len);
        self.scratch.reserve(len);
        self.model.reserve(len);
        reserve_total(&mut self.candidates, MAX_MARKS * MAX_MARKS);
    }

    /// The best cut for `piece`, and what it leaves of a sample of `sample_len`.
    pub fn run(
        &mut self,
        piece: &[u8],
        sample_len: usize,
        effort: TemplateEffort,
        mut price_of: impl PriceOf,
    ) -> Option<Finding> {
        let len = (sample_len * effort.model_percent / 100).clamp(MIN_MODEL_SAMPLE, model::MAX_TEXT);
        Strips { count: 2, len: len / 2 }.gather(piece, 1, &mut self.sample);
        let marks = Marks::of(self.tier, &self.sample)?;
        let new_percent = self.rank(&marks, effort)?;
        let cheapest = self.candidates.iter().map(|candidate| candidate.model_price).min()?;
        self.candidates.retain(|candidate| {
            candidate.is_table || is_within(candidate.model_price, cheapest, effort.model_doubt_percent)
        });
        self.candidates.truncate(effort.cuts);
        let mut price = None;
        if sample_len / 4 >= MIN_ROUND {
            let best = self.round(piece, sample_len / 4, &mut price_of)?;
            self.candidates.retain(|candidate| is_within(candidate.price, best, effort.round_doubt_percent));
            price = Some(best);
        }
        self.candidates.truncate(effort.finalists);
        self.vary_columns(effort.varied_cuts);
        let price = match price {
            Some(price) if self.candidates.len() == 1 => price * margins::LONGER_SAMPLE_PERCENT / 100,
            _ => self.round(piece, sample_len, &mut price_of)?,
        };
        let (bits, priced_len) = (8 * u64::from(price), self.sample.len());
        let plain_bits = stream_bits(self.tier, &self.sample, priced_len);
        let cut = self.best_by_coding(piece, effort, &mut price_of)?;
        let (cut, bits) = WideTable::find(self.tier, piece, &marks, sample_len, &mut self.model.scanner)
            .and_then(|table| table.challenge(cut, priced_len, &mut price_of))
            .unwrap_or((cut, bits));
        Some(Finding { cut, bits, plain_bits, new_percent })
    }

    /// The model is often a little off in its number of columns. This adds other numbers for so many of the best cuts.
    fn vary_columns(&mut self, cuts: usize) {
        let mut varied = 0;
        for index in 0..self.candidates.len() {
            let Priced { cut, is_table, .. } = self.candidates[index];
            if varied < cuts && !is_table && !cut.is_periodic() {
                varied += 1;
                for columns in [cut.columns - 1, cut.columns - 2, cut.columns + 1, cut.columns + 2] {
                    let cut = Cut { columns, ..cut };
                    if (2..=MAX_COLUMNS).contains(&columns)
                        && self.candidates.iter().all(|other| other.cut != cut)
                    {
                        self.candidates.push(Priced { cut, ..self.candidates[index] });
                    }
                }
            }
        }
    }

    /// The candidate that leaves least of a long stretch of `piece`, if the level has time to code any.
    fn best_by_coding(
        &self,
        piece: &[u8],
        effort: TemplateEffort,
        price_of: &mut impl PriceOf,
    ) -> Option<Cut> {
        let best = self.candidates.first()?;
        let CodedCuts { count, len, doubt_percent } = effort.coded_cuts;
        let tied = self
            .candidates
            .iter()
            .take(count)
            .filter(|other| is_within(other.price, best.price, doubt_percent));
        if tied.clone().count() < 2 {
            return Some(best.cut);
        }
        let text = &piece[middle(0..piece.len(), len)];
        let sizes =
            tied.filter_map(|&Priced { cut, .. }| Some((price_of(text, cut, Precision::Coded)?, cut)));
        Some(sizes.min().map_or(best.cut, |(_, cut)| cut))
    }

    /// Makes the candidates the cuts that the model likes best for the sample. Returns the price of the best, in
    /// hundredths of that of new text, unless it likes none.
    fn rank(&mut self, marks: &Marks, effort: TemplateEffort) -> Option<u64> {
        let Self { tier, sample, scratch, model, candidates } = self;
        let count = effort.pairs * sample.len().min(FULL_MODEL_SAMPLE) / FULL_MODEL_SAMPLE;
        let pairs = marks.steadiest_pairs(*tier, sample, count, scratch);
        let pricer = &mut model.on(*tier, sample);
        candidates.clear();
        for [terminator, separator] in pairs {
            let widest = Cut { terminator, separator, quote: None, columns: MAX_COLUMNS };
            candidates.extend(pricer.price(widest).into_iter().flatten());
        }
        for ending in marks.bytes().take(1 + count / 3) {
            candidates.extend(pricer.price(Cut::single(ending)).into_iter().flatten());
            let cut = pricer.period(ending).map(|columns| Cut { columns, ..Cut::single(ending) });
            if let Some([periodic, _]) = cut.and_then(|cut| pricer.price(cut))
                && !candidates.iter().any(|other| supersedes(other, &periodic))
            {
                candidates.push(periodic);
            }
        }
        sort(candidates);
        for candidate in candidates.iter_mut().take(count.div_ceil(4)) {
            *candidate = with_quotes(*candidate, marks, pricer).unwrap_or(*candidate);
        }
        sort(candidates);
        let new_percent = 100 * u64::from(candidates.first()?.price) / u64::from(pricer.price_as_new());
        // A table, or records of so many lines each, gain by their columns even if each value is new.
        let is_regular = |&Priced { cut, is_table, .. }: &Priced| {
            is_table
                || cut.is_periodic()
                    && cut.terminator == b'\n'
                    && cut.columns > 1
                    && new_percent < margins::NEW_RECORDS_PERCENT
        };
        // Less recurs in a shorter sample.
        let most = margins::NEW_TEXT_PERCENT
            + margins::SHORT_SAMPLE_PERCENT * MIN_MODEL_SAMPLE as u64 / sample.len() as u64;
        (new_percent < most || candidates.iter().any(is_regular)).then_some(())?;

        // Cuts with the same separator tend to fare alike, so those with another deserve a trial sooner. A table always does.
        let mut earlier = [0; 256];
        for Priced { cut, price, is_table, .. } in candidates.iter_mut() {
            let earlier = &mut earlier[usize::from(cut.separator)];
            *price = if *is_table {
                0
            } else {
                *price + *price / 100 * *earlier * margins::SAME_SEPARATOR_PERCENT
            };
            *earlier += 1;
        }
        sort(candidates);
        Some(new_percent)
    }

    /// Prices a sample of `len` bytes with each candidate, sorts them by the result, and returns the best price.
    fn round(&mut self, piece: &[u8], len: usize, price_of: &mut impl PriceOf) -> Option<u32> {
        Strips::of_total(len).gather(piece, 1, &mut self.sample);
        let cheapest = self.candidates.iter().map(|candidate| candidate.model_price).min()?.max(1);
        self.candidates.retain_mut(|candidate| {
            // Lines hold all through a file more often than other records do, and a table gains most by its length.
            let percent = match candidate {
                Priced { is_table: true, .. } => margins::TABLE_PRICE_PERCENT,
                Priced { cut: Cut { terminator: b'\n', separator, .. }, .. }
                    if is_usual_separator(*separator) =>
                {
                    margins::USUAL_CUT_PERCENT
                }
                Priced { cut: Cut { terminator: b'\n', .. }, .. } => 100,
                _ => margins::OTHER_RECORDS_PERCENT,
            };
            // The model leaves out what a cut spends on learning, and so sees a little further than a sample does.
            let lag = 100 * u64::from(candidate.model_price - cheapest) / u64::from(cheapest);
            let percent = percent + lag.min(100) as usize / margins::MODEL_WEIGHT_SHARE;
            price_of(&self.sample, candidate.cut, Precision::Estimated)
                .map(|bytes| candidate.price = (bytes * percent / 100) as u32)
                .is_some()
        });
        sort(&mut self.candidates);
        self.candidates.first().map(|best| best.price)
    }
}

/// `unquoted` with the commonest quote among the `marks`, if that is no dearer, or makes it a table.
fn with_quotes(unquoted: Priced, marks: &Marks, pricer: &mut Pricer) -> Option<Priced> {
    let Cut { terminator, separator, columns, .. } = unquoted.cut;
    let quote =
        marks.bytes().find(|mark| QUOTES.contains(mark) && ![terminator, separator].contains(mark))?;
    let columns = if terminator == separator || columns <= FEW_COLUMNS { columns } else { MAX_COLUMNS };
    let [quoted, _] = pricer.price(Cut { terminator, separator, quote: Some(quote), columns })?;
    (quoted.price <= unquoted.price || quoted.is_table && !unquoted.is_table).then_some(quoted)
}

/// Whether `other` makes much the same records as a `periodic` cut that is not of lines. With a terminator of their own
/// they start where they should, and counted ones start anywhere.
fn supersedes(other: &Priced, periodic: &Priced) -> bool {
    periodic.cut.separator != b'\n'
        && !other.cut.is_periodic()
        && other.cut.separator == periodic.cut.separator
        && other.cut.columns.abs_diff(periodic.cut.columns) <= 1
        && is_within(other.price, periodic.price, margins::PERIODIC_LEAD_PERCENT)
}

/// Whether `price` is at most so many hundredths over the `best`.
fn is_within(price: u32, best: u32, percent: u64) -> bool {
    100 * u64::from(price) <= (100 + percent) * u64::from(best)
}

fn sort(candidates: &mut Vec<Priced>) {
    candidates.sort_unstable_by_key(|candidate| (candidate.price, candidate.cut));
    candidates.dedup_by_key(|candidate| candidate.cut);
}
