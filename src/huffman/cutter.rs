//! Cuts a stream into spans where its statistics change.
//!
//! It takes a step at a time, and joins it to the span so far unless a code of its own would pay.

use super::effort::Effort;
use super::frequency::Histogram;
use crate::sample::Strips;
use crate::simd::{Tier, with_kernels};
use crate::wire::Buffer;

/// A step's sample is one part in this many. Once a span is long, its code is well known and its steps get less.
const STEP_SHARE: usize = 4;
const LONG_SPAN: usize = 96 << 10;
const LONG_SPAN_SHARE: usize = 16;
/// The same for the test of a whole stream for noise, and the least sample that it takes.
const NOISE_TEST_SHARE: usize = 64;
const MIN_NOISE_SAMPLE: usize = 2 << 10;
const STRIP: usize = 16;
/// A span ends here at the latest. One of over nine million symbols could need a code of more than 32 bits.
const MAX_SPAN: usize = 2 << 20;

/// Symbols that might share a code.
pub struct Span {
    pub len: usize,
    /// Of all of them, or of a sample.
    pub histogram: Histogram,
    /// About how many bits they would take, with their table.
    pub bits: u64,
}

impl Span {
    #[inline(always)]
    fn new(len: usize, histogram: Histogram) -> Self {
        Self { len, bits: histogram.estimated_bits(len), histogram }
    }

    /// Counts all of `symbols`.
    pub fn counted(tier: Tier, symbols: &[u8]) -> Self {
        let histogram = Histogram::of(tier, symbols);
        with_kernels!(tier, |_kernels| Self::new(symbols.len(), histogram))
    }

    /// Counts one part in `share` of `symbols`.
    fn sampled(tier: Tier, symbols: &[u8], share: usize, sample: &mut Buffer) -> Self {
        if symbols.len() < share * STRIP {
            return Self::counted(tier, symbols);
        }
        Strips { count: symbols.len() / (share * STRIP), len: STRIP }.gather(symbols, 1, sample);
        let histogram = Histogram::of(tier, sample);
        with_kernels!(tier, |_kernels| Self::new(symbols.len(), histogram))
    }

    pub fn is_sampled(&self) -> bool {
        (self.histogram.total() as usize) < self.len
    }
}

pub struct Cutter<'a> {
    tier: Tier,
    effort: Effort,
    is_sampled: bool,
    /// The symbols that are in no span yet.
    rest: &'a [u8],
    /// The step that starts the next span.
    started: Option<Span>,
}

impl<'a> Cutter<'a> {
    pub fn new(tier: Tier, effort: Effort, stream: &'a [u8]) -> Self {
        Self { tier, effort, is_sampled: stream.len() >= effort.min_sampled, rest: stream, started: None }
    }

    /// Whether a small sample of the stream shows nothing but noise, as in the low bytes of floats.
    pub fn sees_only_noise(&self, sample: &mut Buffer) -> bool {
        if !self.effort.skips_noise || self.rest.len() < 4 * MIN_NOISE_SAMPLE {
            return false;
        }
        let share = NOISE_TEST_SHARE.min(self.rest.len() / MIN_NOISE_SAMPLE);
        let bytes = Span::sampled(self.tier, self.rest, share, sample).bits as usize / 8;
        bytes > self.rest.len() - self.rest.len() / (2 * self.effort.min_saving)
    }

    pub fn next_span(&mut self, sample: &mut Buffer) -> Option<Span> {
        let mut span = match self.started.take() {
            Some(step) => step,
            None => self.next_step().map(|step| self.count(step, STEP_SHARE, sample))?,
        };
        while span.len < MAX_SPAN
            && let Some(symbols) = self.next_step()
        {
            let is_known = self.is_sampled && span.len >= LONG_SPAN;
            if is_known && self.join(&mut span, &self.count(symbols, LONG_SPAN_SHARE, sample)) {
                continue;
            }
            let step = self.count(symbols, STEP_SHARE, sample);
            if !self.join(&mut span, &step) {
                self.started = Some(step);
                break;
            }
        }
        Some(span)
    }

    fn next_step(&mut self) -> Option<&'a [u8]> {
        self.rest.split_off(..self.effort.step.min(self.rest.len())).filter(|step| !step.is_empty())
    }

    fn count(&self, step: &[u8], share: usize, sample: &mut Buffer) -> Span {
        if self.is_sampled {
            Span::sampled(self.tier, step, share, sample)
        } else {
            Span::counted(self.tier, step)
        }
    }

    /// Adds `step` to `span`, unless a code of its own would pay. Says whether it did.
    fn join(&self, span: &mut Span, step: &Span) -> bool {
        with_kernels!(self.tier, |_kernels| {
            // The span is priced as if it had been sampled as thinly as the step, or their sums would not compare.
            let span_len = (u64::from(span.histogram.total()) * step.len as u64
                / u64::from(step.histogram.total())) as usize;
            let span_bits =
                if span_len == span.len { span.bits } else { span.histogram.estimated_bits(span_len) };
            let mut histogram = step.histogram.clone();
            histogram += &span.histogram;
            let joined_bits = histogram.estimated_bits(span_len + step.len);
            let is_joined = joined_bits <= span_bits + step.bits + self.effort.penalty_bits;
            if is_joined {
                let len = span.len + step.len;
                *span =
                    Span { len, histogram, bits: joined_bits * len as u64 / (span_len + step.len) as u64 };
            }
            is_joined
        })
    }
}
