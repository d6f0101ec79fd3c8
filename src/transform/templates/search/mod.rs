//! Finds the cut that suits a text, with no knowledge of any format. Each stage takes fewer cuts and more time for each.
//!
//! 1. [`marks`]: which pairs of bytes keep step, as a terminator and a separator do. Binary data ends here.
//! 2. [`model`]: a rough price for each of those pairs, and its best number of columns. Prose and code end here.
//! 3. Rounds of the real writer, on ever longer samples.
//! 4. [`wide_table`]: tables that are too wide for those samples.

mod marks;
mod model;
mod wide_table;

use super::cut::{Cut, MAX_COLUMNS, count};
use crate::margins;
use crate::sample::Strips;
use crate::simd::{Tier, with_kernels};
use crate::transform::effort::TemplateEffort;
use crate::transform::writer::stream_bits;
use crate::wire::{Buffer, reserve_total};
use marks::{MAX_MARKS, Marks};
use model::{FEW_COLUMNS, Model, Priced, Pricer};
use wide_table::WideTable;

const QUOTES: [u8; 2] = *b"\"'";
/// A round on a shorter sample tells less than the model has.
const MIN_ROUND: usize = 3 << 10;
const MIN_MODEL_SAMPLE: usize = 2 << 10;
/// On a shorter sample the model prices fewer pairs, to keep its time in proportion.
const FULL_MODEL_SAMPLE: usize = 6 << 10;

/// A cut, and what it leaves of a sample.
pub struct Finding {
    pub cut: Cut,
    pub bits: u64,
    /// What the same sample takes with one code for all its bytes.
    pub plain_bits: u64,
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

    /// The best cut for `piece`, and what it leaves of a sample of `sample_len`. `price_of` gives the bytes that a cut leaves
    /// of a text, if it can hold that.
    pub fn run(
        &mut self,
        piece: &[u8],
        sample_len: usize,
        effort: TemplateEffort,
        mut price_of: impl FnMut(&[u8], Cut) -> Option<usize>,
    ) -> Option<Finding> {
        let len = (sample_len * effort.model_percent / 100).clamp(MIN_MODEL_SAMPLE, model::MAX_TEXT);
        Strips { count: 2, len: len / 2 }.gather(piece, 1, &mut self.sample);
        let marks = Marks::of(self.tier, &self.sample)?;
        self.rank(&marks, effort)?;
        self.candidates.truncate(effort.cuts);
        if sample_len / 4 >= MIN_ROUND {
            self.round(piece, sample_len / 4, &mut price_of)?;
            self.keep_close(effort.finalists);
        }
        self.candidates.truncate(effort.finalists);
        let finding = self.round(piece, sample_len, &mut price_of)?;
        let mut len = sample_len;
        for _ in 0..effort.further_rounds {
            self.keep_close(self.candidates.len().div_ceil(2).max(2));
            len *= 4;
            if self.candidates.len() < 2 || len > piece.len() {
                break;
            }
            self.round(piece, len, &mut price_of);
        }
        let mut cut = self.candidates.first()?.cut;
        if let Some(table) = WideTable::find(self.tier, piece, &marks, sample_len) {
            cut = table.better_cut(cut, &mut price_of);
        }
        Some(Finding { cut, ..finding })
    }

    /// Keeps the `most` best candidates, but none that is far behind.
    fn keep_close(&mut self, most: usize) {
        let best = self.candidates.first().map_or(0, |best| u64::from(best.price));
        self.candidates
            .retain(|candidate| 100 * u64::from(candidate.price) <= margins::CLOSE_CUT_PERCENT * best);
        self.candidates.truncate(most);
    }

    /// Makes the candidates the cuts that the model likes best for the sample. `None` means that it likes none.
    fn rank(&mut self, marks: &Marks, effort: TemplateEffort) -> Option<()> {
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
            for columns in [1].into_iter().chain(pricer.period(ending)) {
                candidates.extend(pricer.price(Cut { columns, ..Cut::single(ending) }).into_iter().flatten());
            }
        }
        sort(candidates);
        for candidate in candidates.iter_mut().take(count.div_ceil(4)) {
            *candidate = with_quotes(*candidate, marks, pricer).unwrap_or(*candidate);
        }
        sort(candidates);
        let most = u64::from(pricer.price_as_new()) * effort.max_model_percent / 100;
        (u64::from(candidates.first()?.price) < most).then_some(())?;

        // Cuts with the same separator tend to fare alike, so those with another deserve a trial sooner.
        let mut earlier = [0; 256];
        for candidate in candidates.iter_mut() {
            let earlier = &mut earlier[usize::from(candidate.cut.separator)];
            candidate.price += candidate.price / 100 * *earlier * margins::SAME_SEPARATOR_PERCENT;
            *earlier += 1;
        }
        sort(candidates);
        Some(())
    }

    /// Makes the sample these `strips`. A cut with a `period` counts its values from the start of a block, so whole
    /// periods lie between two strips. If the text slips out of step there, the sample shows it.
    fn gather(&mut self, piece: &[u8], strips: Strips, period: Option<Cut>) {
        let Some(Cut { terminator, columns, .. }) = period else {
            return strips.gather(piece, 1, &mut self.sample);
        };
        self.sample.clear();
        let mut end = 0;
        for start in strips.starts(piece.len()) {
            let start = start.max(end);
            let skipped = with_kernels!(self.tier, |kernels| count(kernels, &piece[end..start], terminator));
            let values = piece[start..].split_inclusive(|&byte| byte == terminator);
            let start = start
                + values.take(skipped.next_multiple_of(columns) - skipped).map(<[u8]>::len).sum::<usize>();
            end = piece.len().min(start + strips.len);
            self.sample.extend(&piece[start..end]);
        }
    }

    /// Prices a sample of `len` bytes with each candidate, and sorts them by the result.
    fn round(
        &mut self,
        piece: &[u8],
        len: usize,
        price_of: &mut impl FnMut(&[u8], Cut) -> Option<usize>,
    ) -> Option<Finding> {
        let counts_lines = |cut: &Cut| cut.is_periodic() && cut.columns > 1;
        let period = self.candidates.iter().map(|candidate| candidate.cut).find(counts_lines);
        self.gather(piece, Strips::of_total(len), period);
        self.candidates.retain_mut(|Priced { cut, price }| {
            // Lines hold all through a file more often than other records do.
            let percent = if cut.terminator == b'\n' { 100 } else { margins::OTHER_TERMINATOR_PERCENT };
            price_of(&self.sample, *cut).map(|bytes| *price = (bytes * percent / 100) as u32).is_some()
        });
        sort(&mut self.candidates);
        let &Priced { cut, price } = self.candidates.first()?;
        let plain_bits = stream_bits(self.tier, &self.sample, self.sample.len());
        Some(Finding { cut, bits: 8 * u64::from(price), plain_bits })
    }
}

/// `unquoted` with the commonest quote among the `marks`, if that is no dearer.
fn with_quotes(unquoted: Priced, marks: &Marks, pricer: &mut Pricer) -> Option<Priced> {
    let Cut { terminator, separator, columns, .. } = unquoted.cut;
    let quote =
        marks.bytes().find(|mark| QUOTES.contains(mark) && ![terminator, separator].contains(mark))?;
    let columns = if terminator == separator || columns <= FEW_COLUMNS { columns } else { MAX_COLUMNS };
    let [quoted, _] = pricer.price(Cut { terminator, separator, quote: Some(quote), columns })?;
    (quoted.price <= unquoted.price).then_some(quoted)
}

fn sort(candidates: &mut Vec<Priced>) {
    candidates.sort_unstable_by_key(|candidate| (candidate.price, candidate.cut));
    candidates.dedup_by_key(|candidate| candidate.cut);
}
