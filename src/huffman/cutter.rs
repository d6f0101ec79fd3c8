//! Cuts a stream into spans where its statistics change.
//!
//! It takes a step at a time, and joins it to the span so far unless a code of its own would pay.

use super::effort::Effort;
use super::frequency::Histogram;
use crate::sample::Strips;
use crate::simd::{Tier, with_kernels};
use crate::wire::Buffer;

/// A shorter stream is counted in full.
const MIN_SAMPLED: usize = 32 << 10;
/// A step's sample is one part in this many, and the first glance at a whole stream one in this many.
const STEP_SHARE: usize = 4;
const GLANCE_SHARE: usize = 64;
const STRIP: usize = 16;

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
    /// The symbols that are in no span yet.
    rest: &'a [u8],
    /// The step that starts the next span.
    started: Option<Span>,
}

impl<'a> Cutter<'a> {
    pub fn new(tier: Tier, mut effort: Effort, stream: &'a [u8]) -> Self {
        effort.sampled &= stream.len() >= MIN_SAMPLED;
        Self { tier, effort, rest: stream, started: None }
    }

    /// Whether a glance at the stream shows nothing but noise, as in the low bytes of floats.
    pub fn sees_only_noise(&self, sample: &mut Buffer) -> bool {
        if !self.effort.sampled {
            return false;
        }
        let share = GLANCE_SHARE.min(self.rest.len() >> 11);
        let bytes = Span::sampled(self.tier, self.rest, share, sample).bits as usize / 8;
        bytes > self.rest.len() - self.rest.len() / (2 * self.effort.min_saving)
    }

    pub fn next_span(&mut self, sample: &mut Buffer) -> Option<Span> {
        let mut span = self.started.take().or_else(|| self.next_step(sample))?;
        while let Some(step) = self.next_step(sample) {
            let joined = with_kernels!(self.tier, |_kernels| {
                let mut histogram = step.histogram.clone();
                histogram += &span.histogram;
                Span::new(span.len + step.len, histogram)
            });
            if joined.bits > span.bits + step.bits + self.effort.penalty_bits {
                self.started = Some(step);
                break;
            }
            span = joined;
        }
        Some(span)
    }

    fn next_step(&mut self, sample: &mut Buffer) -> Option<Span> {
        let step =
            self.rest.split_off(..self.effort.step.min(self.rest.len())).filter(|step| !step.is_empty())?;
        Some(match self.effort.sampled {
            true => Span::sampled(self.tier, step, STEP_SHARE, sample),
            false => Span::counted(self.tier, step),
        })
    }
}
