//! Codes a job against a [base], wherever that beats coding it alone.
//!
//! New rows of a table look like old ones, and so yield many short stretches, which hide the table from the transforms
//! that would code it best. So each block has rivals: the same without those stretches, and without the base at all.

use std::mem::swap;

use super::encoded::Encoded;
use super::encoder::Encoder;
use super::info::HEADER_LEN;
use super::inner::append_blocks;
use super::list::Transform;
use crate::error::Error;
use crate::margins;
use crate::sample::Strips;
use crate::simd::DefaultRounding;
use crate::transform::base::{self, Index, Window};
use crate::transform::{Edition, filters};
use crate::wire::Buffer;

/// What is coded to guess the size of a rival. A shorter sample would greatly overrate the size under templates.
const SAMPLE: Strips = Strips { count: 2, len: 96 << 10 };

/// Holds working memory, so keep one for many jobs.
#[derive(Default)]
pub struct BasedEncoder {
    window: Window,
    contest: Contest,
}

impl BasedEncoder {
    /// Like [`Encoder::encode`], for an `input` that starts at `position` in the whole.
    pub fn encode(
        &mut self,
        ordinary: &mut Encoder,
        index: &Index,
        position: u64,
        input: &[u8],
        output: &mut Encoded,
    ) -> Result<(), Error> {
        let _rounding = DefaultRounding::enter();
        let Self { window, contest } = self;
        output.reset(0);
        let mut unhelped = Vec::new();
        for (bytes, start) in input.chunks(filters::MAX_LEN).zip((0..).step_by(filters::MAX_LEN)) {
            let position = position + start as u64;
            let window = index.window(ordinary.tier(), bytes, position, window)?;
            match contest.run(ordinary, Block { bytes, position, window, base_len: index.base_len() }) {
                Winner::Base => {
                    output.add(start, bytes.len(), Transform::Base, |payloads| {
                        payloads.extend(&contest.best);
                        Some(Edition::First)
                    });
                }
                Winner::AloneAsCoded if bytes.len() == input.len() => {
                    output.append(&contest.ordinary_blocks, 0)
                }
                Winner::AloneAsCoded | Winner::Alone => unhelped.push((bytes, start)),
            }
        }
        if output.frame_bytes() == 0 {
            ordinary.choose(input, output);
        } else {
            for (bytes, start) in unhelped {
                ordinary.choose(bytes, &mut contest.ordinary_blocks);
                output.append(&contest.ordinary_blocks, start);
            }
        }
        output.seal(input);
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct Block<'a> {
    bytes: &'a [u8],
    /// Where it starts in the input.
    position: u64,
    window: &'a Window,
    base_len: u64,
}

enum Winner {
    /// Its payload is [`Contest::best`], and is shorter than the block.
    Base,
    /// Its blocks are [`Contest::ordinary_blocks`].
    AloneAsCoded,
    Alone,
}

#[derive(Default)]
struct Contest {
    transform: base::Encoder,
    new_bytes: Buffer,
    sample: Buffer,
    /// The ordinary blocks of whichever was coded last: the new bytes, the sample or the whole block.
    ordinary_blocks: Encoded,
    /// The smallest payload so far, or none.
    best: Buffer,
    rival: Buffer,
}

impl Contest {
    fn run(&mut self, ordinary: &mut Encoder, block: Block) -> Winner {
        let Block { bytes, position, window, .. } = block;
        let is_worth_coding =
            |transform: &base::Encoder| transform.found_len() > bytes.len() / margins::LEAST_SHARE_IN_BASE;
        self.best.clear();
        for alignment in ordinary.effort().base.alignments {
            self.transform.parse(ordinary.tier(), bytes, position, window, alignment);
            if is_worth_coding(&self.transform) {
                self.transform.gather_new_bytes(bytes, &mut self.new_bytes);
                self.try_stretches(ordinary, block);
            }
        }
        if !(1..bytes.len()).contains(&self.best.len()) {
            return Winner::Alone;
        }
        if self.transform.drop_patchwork(bytes, window) && is_worth_coding(&self.transform) {
            self.transform.gather_new_bytes(bytes, &mut self.new_bytes);
            // If these new bytes alone take more than the best payload, so will the whole block without the base.
            if !may_beat(
                self.best.len(),
                &self.new_bytes,
                ordinary,
                &mut self.sample,
                &mut self.ordinary_blocks,
            ) {
                return Winner::Base;
            }
            self.try_stretches(ordinary, block);
        }
        let len = self.best.len();
        if self.transform.copied_len(bytes, window) > bytes.len() / 2
            || !may_beat(len, bytes, ordinary, &mut self.sample, &mut self.ordinary_blocks)
        {
            return Winner::Base;
        }
        ordinary.choose(bytes, &mut self.ordinary_blocks);
        let pays = HEADER_LEN + len + len / margins::LEAST_GAIN_OF_BASE < self.ordinary_blocks.frame_bytes();
        if pays { Winner::Base } else { Winner::AloneAsCoded }
    }

    /// Codes the stretches that were found and the new bytes that were gathered, and keeps that if it is the best. The new
    /// bytes are used up.
    fn try_stretches(&mut self, ordinary: &mut Encoder, Block { bytes, window, base_len, .. }: Block) {
        ordinary.choose(&self.new_bytes, &mut self.ordinary_blocks);
        self.rival.reserve_sparingly(0, bytes.len());
        base::write_prefix(crc32fast::hash(bytes), base_len, &mut self.rival, |payload| {
            append_blocks(&mut self.ordinary_blocks, payload);
            self.transform.write(
                ordinary.tier(),
                bytes,
                window,
                &mut self.new_bytes,
                ordinary.writer(),
                payload,
            );
        });
        if self.best.is_empty() || self.rival.len() < self.best.len() {
            swap(&mut self.best, &mut self.rival);
        }
    }
}

/// Whether `text` might take less than `len` bytes, as far as a sample can tell.
fn may_beat(
    len: usize,
    text: &[u8],
    ordinary: &mut Encoder,
    sample: &mut Buffer,
    blocks: &mut Encoded,
) -> bool {
    if text.len() <= 2 * SAMPLE.total() {
        return true;
    }
    SAMPLE.gather(text, 1, sample);
    ordinary.choose(sample, blocks);
    let guess = blocks.frame_bytes() as u64 * text.len() as u64 / sample.len() as u64;
    guess < margins::SAMPLE_OVERRATING * len as u64
}
