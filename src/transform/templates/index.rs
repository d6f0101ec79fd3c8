//! Says which entry of a dictionary each value is.
//!
//! An entry can often be predicted: it is the one that came last time in the same context. A town tells its county, and
//! one message follows another. This is order-1 prediction, which the format calls a *guess*. A hit is the code 0, and the
//! coder makes runs of those nearly free.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::numbers::NumberCoder;
use super::streams::{IMPOSSIBLE, PayloadReader, PayloadWriter};
use crate::sample::middle;
use crate::simd::{Tier, with_kernels};
use crate::wire::{Malformed, reserve_total};

/// The fewest indices on which predictions are tried.
const MIN_SAMPLE: usize = 256;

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
        let sample = middle(0..len, (len / sink.effort.prediction_share).max(MIN_SAMPLE));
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
            if hits == sample.len() {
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
                bits = bits
                    .min(self.numbers.choose(&self.codes, before).bits * len as u64 / sample.len() as u64);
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

        let Self { numbers, codes, predictions } = self;
        let context = match header / 4 {
            0 => None,
            1 => Some(Context::Constant),
            2 => Some(Context::Previous),
            context if context - 2 <= neighbours.entries.len() => Some(Context::Column(context - 2)),
            _ => return Err(IMPOSSIBLE),
        };
        let resolver = Resolver { context, neighbours, used: 0, last_entry: entries as u32 - 1 };
        // With its count a constant, each gets loops of its own.
        let used = with_kernels!(numbers.tier, |_kernels| match count {
            Count::Directly => resolver.run(Count::Directly, codes, predictions, indices),
            Count::FromOldest => resolver.run(Count::FromOldest, codes, predictions, indices),
            Count::FromNewest => resolver.run(Count::FromNewest, codes, predictions, indices),
        });
        if used as usize > entries {
            return Err(Malformed("an index is past the end of its dictionary"));
        }
        Ok(())
    }
}

/// Makes `counts` how often each of so many `entries` is among the `indices`.
pub fn count_uses(tier: Tier, indices: &[u16], entries: usize, counts: &mut Vec<u32>) {
    /// With so few, each increment would wait for the one before, and a pass in vectors for each entry is faster.
    const FEW_ENTRIES: usize = 16;
    counts.clear();
    if entries == 1 {
        return counts.push(indices.len() as u32);
    }
    counts.resize(entries, 0);
    if entries > FEW_ENTRIES {
        return indices.iter().for_each(|&index| counts[usize::from(index)] += 1);
    }
    with_kernels!(tier, |_kernels| {
        // A part is short enough to stay in the first-level cache, and to be counted in 16 bits.
        for part in indices.chunks(8 << 10) {
            for (count, entry) in counts.iter_mut().zip(0..) {
                *count += u32::from(part.iter().fold(0, |uses, &index| uses + u16::from(index == entry)));
            }
        }
    });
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
    match context {
        Context::Constant => {
            visit(0, indices[0] == 0);
            for (place, (index, previous)) in indices[1..].iter().zip(indices).enumerate() {
                visit(place + 1, index == previous);
            }
        }
        Context::Previous => {
            let predictions = zeroed(predictions, all.entries);
            let mut previous = 0;
            for (place, &index) in indices.iter().enumerate() {
                visit(place, std::mem::replace(&mut predictions[usize::from(previous)], index) == index);
                previous = index;
            }
        }
        Context::Column(back) => {
            let (contexts, entries) = all.neighbours.column(back);
            let predictions = zeroed(predictions, entries);
            for (place, (&index, &context)) in indices.iter().zip(&contexts[range]).enumerate() {
                visit(place, std::mem::replace(&mut predictions[usize::from(context)], index) == index);
            }
        }
    }
}

/// The predictions for so many `contexts`, before any is seen.
#[inline(always)]
fn zeroed(predictions: &mut Vec<u16>, contexts: usize) -> &mut [u16] {
    predictions.clear();
    predictions.resize(contexts, 0);
    predictions
}

/// Turns codes into indices. One past the dictionary shows in `used`, and becomes the last entry so that all goes
/// on safely.
struct Resolver<'a> {
    context: Option<Context>,
    neighbours: Neighbours<'a>,
    /// One more than the highest index so far.
    used: u32,
    last_entry: u32,
}

impl Resolver<'_> {
    /// Fills `indices`, and returns how many entries they use.
    #[inline(always)]
    fn run(mut self, count: Count, codes: &[u32], predictions: &mut Vec<u16>, indices: &mut [u16]) -> u32 {
        let places = indices.iter_mut().zip(codes);
        match self.context {
            None => {
                for (index, &code) in places {
                    *index = self.settle(self.counted(count, code));
                }
            }
            Some(Context::Constant) => {
                let mut prediction = 0;
                for (index, &code) in places {
                    *index = self.predicted(count, code, &mut prediction);
                }
            }
            Some(Context::Previous) => {
                let predictions = zeroed(predictions, self.last_entry as usize + 1);
                let mut previous = 0;
                for (index, &code) in places {
                    previous = self.predicted(count, code, &mut predictions[usize::from(previous)]);
                    *index = previous;
                }
            }
            Some(Context::Column(back)) => {
                let (contexts, entries) = self.neighbours.column(back);
                let predictions = zeroed(predictions, entries);
                for ((index, &code), &context) in places.zip(contexts) {
                    *index = self.predicted(count, code, &mut predictions[usize::from(context)]);
                }
            }
        }
        self.used
    }

    #[inline(always)]
    fn counted(&self, count: Count, code: u32) -> u32 {
        let from_newest = count == Count::FromNewest || count == Count::FromOldest && code == 0;
        let from_oldest = code.wrapping_sub(u32::from(count == Count::FromOldest));
        select_unpredictable(from_newest, self.used.wrapping_sub(code), from_oldest)
    }

    #[inline(always)]
    fn settle(&mut self, index: u32) -> u16 {
        self.used = self.used.max(index.saturating_add(1));
        index.min(self.last_entry) as u16
    }

    #[inline(always)]
    fn predicted(&mut self, count: Count, code: u32, prediction: &mut u16) -> u16 {
        // A prediction is an index that is in use already, so only the last step need wait for it.
        let missed =
            self.settle(select_unpredictable(code == 0, 0, self.counted(count, code.wrapping_sub(1))));
        *prediction = select_unpredictable(code == 0, *prediction, missed);
        *prediction
    }
}
