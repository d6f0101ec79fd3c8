//! The one step that takes a block from its payload to its content: limited, decoded and verified.

use std::ops::Range;

use super::pipeline::Job;
use super::reader::Block;
use crate::block::{self, Base, Fault};
use crate::error::Error;
use crate::options::Options;
use crate::simd::Tier;
use crate::wire::Buffer;

/// The range that holds any content.
pub const WHOLE: Range<u64> = 0..u64::MAX;

/// A shorter block takes less time to decode than to hand to another thread.
const MIN_SHARED_LEN: usize = 32 << 10;

/// Which of the content a caller wants, and how much of that it will accept.
#[derive(Clone, Copy)]
pub struct Window {
    start: u64,
    end: u64,
    max_output: u64,
}

impl Window {
    pub fn new(range: Range<u64>, max_output: u64) -> Self {
        Self { start: range.start, end: range.end, max_output }
    }

    /// Where its share of `block` lies in the content. That may be empty.
    pub fn share_of(self, block: &Block) -> Range<u64> {
        block.position.max(self.start)..block.end().min(self.end)
    }

    /// Fails if the output may not go on as far as `position` in the content.
    pub fn admit(self, position: u64) -> Result<(), Error> {
        match position.saturating_sub(self.start) <= self.max_output {
            true => Ok(()),
            false => Err(Error::Limit { max_output: self.max_output }),
        }
    }
}

impl Default for Window {
    fn default() -> Self {
        Self::new(WHOLE, u64::MAX)
    }
}

/// A block on its way back to being bytes.
#[derive(Default)]
pub struct Decompression {
    pub block: Block,
    /// It must have a share of the block.
    pub window: Window,
    pub payload: Buffer,
    pub base: Option<Base>,
    decoded: Buffer,
}

impl Decompression {
    /// Returns the window's share of the block, if that is within the limit and the block is sound.
    pub fn decode(&mut self, decoder: &mut block::Decoder) -> Result<&[u8], Error> {
        self.window.admit(self.window.share_of(&self.block).end)?;
        match decoder.decode(self.block.info, &self.payload, self.base.as_ref(), &mut self.decoded) {
            Ok(()) => Ok(self.content()),
            Err(Fault::Malformed(malformed)) => Err(self.block.corrupt(malformed)),
            Err(Fault::OfBase(error)) => Err(error),
        }
    }

    /// What [`Self::decode`] returned.
    pub fn content(&self) -> &[u8] {
        let share = self.window.share_of(&self.block);
        let index = |position| (position - self.block.position) as usize;
        &self.decoded[index(share.start)..index(share.end)]
    }
}

impl Job for Decompression {
    type Worker = block::Decoder;

    fn new_worker(tier: Tier, _: Options) -> block::Decoder {
        block::Decoder::new(tier)
    }

    fn is_large(&self) -> bool {
        self.block.info.original_len >= MIN_SHARED_LEN && self.block.end() >= block::PIECE as u64
    }

    fn work(&mut self, decoder: &mut block::Decoder) -> Result<(), Error> {
        self.decode(decoder).map(drop)
    }
}
