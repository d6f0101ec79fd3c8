//! Turns input into blocks, at any level.
//!
//! A level that builds on a lower one makes that level's blocks too, and keeps the smaller wherever the two can be
//! compared. So it cannot lose to it.

use std::mem;

use super::chooser::Chooser;
use super::coder::BlockCoder;
use super::encoded::Encoded;
use crate::lz::Probe;
use crate::options::Level;
use crate::simd::{DefaultRounding, Tier};
use crate::transform::{Effort, SMALL, StreamWriter};

/// Holds working memory, so keep one for many blocks.
pub struct Encoder {
    effort: &'static Effort,
    coder: BlockCoder,
    probe: Probe,
    /// What the lower level made of the input.
    lower: Encoded,
}

impl Encoder {
    pub fn new(tier: Tier, level: Level) -> Self {
        let effort = Effort::of(level);
        Self {
            effort,
            coder: BlockCoder::new(tier, effort),
            probe: Probe::default(),
            lower: Encoded::default(),
        }
    }

    /// Takes now all the memory that any input of up to `len` bytes could need. A `len` above [`SMALL`] counts as that,
    /// so longer input may still allocate.
    pub fn reserve(&mut self, len: usize, output: &mut Encoded) {
        let len = len.min(SMALL);
        self.coder.reserve(len, self.effort);
        self.probe.reserve(len);
        output.reserve(len);
        if self.effort.lower.is_some() {
            self.lower.reserve(len);
        }
    }

    /// How much input [`Self::encode`] should be given at a time. More finds more repeats, and takes more memory.
    pub fn input_len(level: Level) -> usize {
        Effort::of(level).job_len
    }

    /// Replaces the contents of `output` with the blocks of `input`, which is at most [`Self::input_len`].
    pub fn encode(&mut self, input: &[u8], output: &mut Encoded) {
        let _rounding = DefaultRounding::enter();
        self.choose(input, output);
        output.seal(input);
    }

    /// The same, but the blocks are yet to be sealed.
    pub(super) fn choose(&mut self, input: &[u8], output: &mut Encoded) {
        self.draft(input, self.effort, output);
        self.coder.code_deferred(input, &(0..input.len()), output);
    }

    pub(super) fn tier(&self) -> Tier {
        self.coder.tier
    }

    pub(super) fn effort(&self) -> &'static Effort {
        self.effort
    }

    pub(super) fn writer(&mut self) -> &mut StreamWriter {
        self.coder.set_effort(self.effort);
        self.coder.writer()
    }

    /// Replaces the contents of `output` with the blocks that `effort` makes, of which some may be deferred.
    fn draft(&mut self, input: &[u8], effort: &'static Effort, output: &mut Encoded) {
        if let Some(lower) = effort.lower {
            self.draft(input, lower, output);
            mem::swap(output, &mut self.lower);
        }
        output.reset(input.len());
        self.coder.set_effort(effort);
        for (job, position) in input.chunks(effort.job_len).zip((0..).step_by(effort.job_len)) {
            Chooser::new(&mut self.coder, &mut self.probe, job, position, None, output).run();
        }
        if effort.lower.is_some() {
            self.keep_smaller(input, output);
        }
    }

    /// Wherever the lower level's blocks are smaller than those of `output`, they take their place.
    fn keep_smaller(&mut self, input: &[u8], output: &mut Encoded) {
        let mut start = 0;
        while let Some(end) = output.next_common_end(&self.lower, start) {
            let range = start..end;
            start = end;
            // Where both chose matches, the lower level's parser is among those that this level tries.
            if !(output.is_all_deferred(&range) && self.lower.is_all_deferred(&range)) {
                self.coder.code_deferred(input, &range, output);
                self.coder.code_deferred(input, &range, &mut self.lower);
                output.take_if_smaller(&self.lower, &range);
            }
        }
    }
}
