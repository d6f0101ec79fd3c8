//! Says which entry of a dictionary each value is.
//!
//! An entry can often be predicted: it is the one that came last time in the same context. A town tells its county, and
//! one message follows another. This is order-1 prediction, which the format calls a *guess*. A hit is the code 0, and the
//! coder makes runs of those nearly free.

use std::ops::Range;

use super::numbers::NumberCoder;
use super::streams::{IMPOSSIBLE, PayloadReader, PayloadWriter};
use crate::simd::{Tier, with_kernels};
use crate::wire::{Malformed, reserve_total};

/// The fewest indices on which predictions are tried.
const MIN_SAMPLE: usize = 512;

/// How an index that is not predicted becomes a code. The last two are for entries in the order of their first use, and
/// give the next new one the code 0.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Count {
    Directly = 0,
    FromOldest = 1,
    FromNewest = 2,
}

/// What a prediction goes by.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Context {
    /// Nothing, so the prediction is the index before.
    Constant,
    /// The index before.
    Previous,
    /// The record's index in the column so many to the left.
    Column(usize),
}

/// The indices of the columns so far. Those of a column of text are zeros.
#[derive(Clone, Copy, Default)]
pub struct Neighbours<'a> {
    /// One column after another.
    pub indices: &'a [u16],
    /// How many entries each has.
    pub entries: &'a [usize],
}

impl<'a> Neighbours<'a> {
    fn column(self, back: usize) -> (&'a [u16], usize) {
        let (column, records) = (self.entries.len() - back, self.indices.len() / self.entries.len());
        (&self.indices[column * records..][..records], self.entries[column])
    }
}

/// The indices of some values.
#[derive(Clone, Copy)]
pub struct Indices<'a> {
    pub indices: &'a [u16],
    pub entries: usize,
    /// Whether the entries are in the order of their numbers, rather than of their first use.
    pub is_sorted: bool,
    pub neighbours: Neighbours<'a>,
}

/// How indices become codes, and about what they then take.
#[derive(Clone, Copy)]
struct Scheme {
    count: Count,
    context: Option<Context>,
    bits: u64,
}

/// Holds working memory, so keep one for many columns.
pub struct IndexCoder {
    pub numbers: NumberCoder,
    codes: Vec<u32>,
    predictions: Vec<u16>,
}

impl IndexCoder {
    pub fn new(tier: Tier) -> Self {
        Self { numbers: NumberCoder::new(tier), codes: Vec::new(), predictions: Vec::new() }
    }

    /// Takes now all the memory that so many indices could need.
    pub fn reserve(&mut self, count: usize) {
        self.numbers.reserve(count);
        reserve_total(&mut self.codes, count);
        reserve_total(&mut self.predictions, count);
    }

    fn choose(&mut self, all: Indices, sink: &PayloadWriter) -> Scheme {
        let len = all.indices.len();
        let sample_len = (len / sink.effort.prediction_share).max(MIN_SAMPLE).min(len);
        let sample = (len - sample_len) / 2..(len + sample_len) / 2;
        let columns = (1..=all.neighbours.entries.len()).filter(|&back| all.neighbours.column(back).1 > 1);
        let contexts = [Context::Constant, Context::Previous].into_iter().chain(columns.map(Context::Column));
        let (mut most_hits, mut likeliest) = (0, None);
        for context in contexts.take(2 + sink.effort.contexts) {
            let mut hits = 0;
            predict(all, context, sample.clone(), &mut self.predictions, |_, is_hit| {
                hits += usize::from(is_hit)
            });
            if hits > most_hits {
                (most_hits, likeliest) = (hits, Some(context));
            }
            if hits == sample_len {
                break;
            }
        }

        let mut best = Scheme { count: Count::Directly, context: None, bits: u64::MAX };
        let counts: &[_] = match (all.is_sorted, all.entries) {
            (true, _) | (false, ..=16) => &[Count::Directly],
            (false, ..=255) => &[Count::Directly, Count::FromNewest],
            (false, _) => &[Count::FromOldest, Count::FromNewest],
        };
        for &count in counts {
            self.count(all, count, sample.clone());
            let mut bits = self.numbers.plain(&self.codes, len).bits;
            if all.is_sorted {
                let before = self.codes[0];
                bits =
                    bits.min(self.numbers.choose(&self.codes, before).bits * len as u64 / sample_len as u64);
            }
            if bits < best.bits {
                best = Scheme { count, context: None, bits };
            }
            if let Some(context) = likeliest {
                self.mark_hits(all, context, sample.clone());
                let bits = self.numbers.plain(&self.codes, len).bits;
                if bits < best.bits {
                    best = Scheme { count, context: likeliest, bits };
                }
            }
        }
        best
    }

    /// About the bits that `all` take.
    pub fn price(&mut self, all: Indices, sink: &PayloadWriter) -> u64 {
        self.choose(all, sink).bits
    }

    pub fn write(&mut self, all: Indices, sink: &mut PayloadWriter) {
        if all.entries <= 1 {
            return;
        }
        let scheme = self.choose(all, sink);
        let context = match scheme.context {
            None => 0,
            Some(Context::Constant) => 1,
            Some(Context::Previous) => 2,
            Some(Context::Column(back)) => 2 + back,
        };
        sink.varint(context << 2 | scheme.count as usize);
        self.count(all, scheme.count, 0..all.indices.len());
        let coding = match scheme.context {
            Some(context) => {
                self.mark_hits(all, context, 0..all.indices.len());
                self.numbers.plain(&self.codes, self.codes.len())
            }
            None => self.numbers.choose(&self.codes, 0),
        };
        self.numbers.write(&self.codes, coding, sink);
    }

    /// Makes `codes` those of the indices in `range`.
    fn count(&mut self, all: Indices, count: Count, range: Range<usize>) {
        self.codes.resize(range.len(), 0);
        let indices = all.indices[range.clone()].iter().map(|&index| u32::from(index));
        with_kernels!(self.numbers.tier, |_kernels| {
            if count == Count::Directly {
                return self.codes.iter_mut().zip(indices).for_each(|(code, index)| *code = index);
            }
            let mut used =
                u32::from(all.indices[..range.start].iter().fold(0, |used, &index| used.max(index + 1)));
            for (code, index) in self.codes.iter_mut().zip(indices) {
                // An index is at most the next new one.
                let is_new = index == used;
                *code =
                    if count == Count::FromOldest { (index + 1) * u32::from(!is_new) } else { used - index };
                used += u32::from(is_new);
            }
        })
    }

    fn mark_hits(&mut self, all: Indices, context: Context, range: Range<usize>) {
        let codes = &mut self.codes[..range.len()];
        predict(all, context, range, &mut self.predictions, |place, is_hit| {
            codes[place] = (codes[place] + 1) * u32::from(!is_hit);
        });
    }

    /// Fills `indices`, each of which is then under `entries`.
    pub fn read(
        &mut self,
        source: &mut PayloadReader,
        entries: usize,
        neighbours: Neighbours,
        indices: &mut [u16],
    ) -> Result<(), Malformed> {
        if entries <= 1 {
            indices.fill(0);
            return Ok(());
        }
        let header = source.layout.varint()?;
        let count =
            *[Count::Directly, Count::FromOldest, Count::FromNewest].get(header % 4).ok_or(IMPOSSIBLE)?;
        self.numbers.read(source, indices.len(), 0, &mut self.codes)?;

        let Self { codes, predictions, .. } = self;
        let mut resolver = Resolver { count, used: 0, last_entry: entries as u32 - 1 };
        let places = indices.iter_mut().zip(&*codes);
        predictions.clear();
        match header / 4 {
            0 if count == Count::Directly => {
                resolver.used = codes.iter().fold(0, |most, &code| code.max(most)).saturating_add(1);
                places.for_each(|(index, &code)| *index = code as u16);
            }
            0 => places.for_each(|(index, &code)| *index = resolver.settle(resolver.counted(code))),
            1 => {
                let mut prediction = 0;
                places.for_each(|(index, &code)| *index = resolver.predicted(code, &mut prediction));
            }
            2 => {
                predictions.resize(entries, 0);
                let mut previous = 0;
                for (index, &code) in places {
                    previous = resolver.predicted(code, &mut predictions[usize::from(previous)]);
                    *index = previous;
                }
            }
            context if context - 2 <= neighbours.entries.len() => {
                let (contexts, context_entries) = neighbours.column(context - 2);
                predictions.resize(context_entries, 0);
                for ((index, &code), &context) in places.zip(contexts) {
                    *index = resolver.predicted(code, &mut predictions[usize::from(context)]);
                }
            }
            _ => return Err(IMPOSSIBLE),
        }
        if resolver.used as usize > entries {
            return Err(Malformed("an index is past the end of its dictionary"));
        }
        Ok(())
    }
}

/// Adds to `counts` how often each is among the `indices`.
pub fn count_uses(indices: &[u16], counts: &mut [u32]) {
    match counts {
        [only] => *only += indices.len() as u32,
        _ => indices.iter().for_each(|&index| counts[usize::from(index)] += 1),
    }
}

/// Shows `visit` the place of each index in `range`, and whether it was predicted.
#[inline(always)]
fn predict(
    all: Indices,
    context: Context,
    range: Range<usize>,
    predictions: &mut Vec<u16>,
    mut visit: impl FnMut(usize, bool),
) {
    let indices = &all.indices[range.clone()];
    predictions.clear();
    match context {
        Context::Constant => {
            visit(0, indices[0] == 0);
            for (place, (index, previous)) in indices[1..].iter().zip(indices).enumerate() {
                visit(place + 1, index == previous);
            }
        }
        Context::Previous => {
            predictions.resize(all.entries, 0);
            let mut previous = 0;
            for (place, &index) in indices.iter().enumerate() {
                visit(place, std::mem::replace(&mut predictions[usize::from(previous)], index) == index);
                previous = index;
            }
        }
        Context::Column(back) => {
            let (contexts, entries) = all.neighbours.column(back);
            predictions.resize(entries, 0);
            for (place, (&index, &context)) in indices.iter().zip(&contexts[range]).enumerate() {
                visit(place, std::mem::replace(&mut predictions[usize::from(context)], index) == index);
            }
        }
    }
}

/// Turns codes into indices. One past the dictionary shows in `used`, and becomes the last entry so that all goes
/// on safely.
struct Resolver {
    count: Count,
    /// One more than the highest index so far.
    used: u32,
    last_entry: u32,
}

impl Resolver {
    #[inline(always)]
    fn counted(&self, code: u32) -> u32 {
        let from_newest = self.count == Count::FromNewest || self.count == Count::FromOldest && code == 0;
        let from_oldest = code.wrapping_sub(u32::from(self.count == Count::FromOldest));
        std::hint::select_unpredictable(from_newest, self.used.wrapping_sub(code), from_oldest)
    }

    #[inline(always)]
    fn settle(&mut self, index: u32) -> u16 {
        self.used = self.used.max(index.saturating_add(1));
        index.min(self.last_entry) as u16
    }

    #[inline(always)]
    fn predicted(&mut self, code: u32, prediction: &mut u16) -> u16 {
        let index = std::hint::select_unpredictable(
            code == 0,
            (*prediction).into(),
            self.counted(code.wrapping_sub(1)),
        );
        *prediction = self.settle(index);
        *prediction
    }
}
