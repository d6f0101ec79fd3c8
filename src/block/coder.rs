//! Carries out plans, with the working memory that the transforms share.

use std::mem::{swap, take};
use std::ops::Range;

use super::encoded::Encoded;
use super::inner::InnerWriter;
use super::list::{Bids, Encoders, Plan, Transform};
use crate::lz::Probe;
use crate::simd::Tier;
use crate::transform::{Bid, Edition, Effort, MAX_LEN, MAX_SHORT_LEN, PIECE, Piece, StreamWriter};
use crate::wire::Buffer;

pub struct BlockCoder {
    pub tier: Tier,
    encoders: Encoders,
    writer: StreamWriter,
    inner: [InnerWriter; Transform::FILTERS.len()],
    /// The transform that last coded a long block, and so holds large buffers.
    busiest: Option<Transform>,
}

impl BlockCoder {
    pub fn new(tier: Tier, effort: &'static Effort) -> Self {
        Self {
            tier,
            encoders: Encoders::new(tier),
            writer: StreamWriter::new(tier, effort),
            inner: Default::default(),
            busiest: None,
        }
    }

    /// Takes now all the memory that `effort` could need for an input of up to `len` bytes.
    pub fn reserve(&mut self, len: usize, effort: &'static Effort) {
        self.set_effort(effort);
        self.writer.reserve(len);
        self.encoders.reserve(len, &mut self.writer);
        if effort.has_filters {
            self.inner.iter_mut().for_each(|inner| inner.reserve(len));
        }
    }

    pub fn effort(&self) -> &'static Effort {
        self.writer.effort()
    }

    pub fn writer(&mut self) -> &mut StreamWriter {
        &mut self.writer
    }

    pub fn set_effort(&mut self, effort: &'static Effort) {
        self.writer.set_effort(effort);
    }

    /// The bids for `job[range]`. If the job is the text of a `filter`, only the transforms below that are asked.
    pub fn bids(
        &mut self,
        job: &[u8],
        range: Range<usize>,
        probe: &Probe,
        filter: Option<Transform>,
    ) -> Bids {
        let wanted = |transform| filter.is_none_or(|filter| transform < filter);
        let plain_bits = self.writer.plain_bits(&job[range.clone()]);
        self.encoders.bids(&Piece { job, range, probe, plain_bits }, &mut self.writer, wanted)
    }

    /// The first block of `job[range]` under `bid`. If it has room, it grows to the end of the record or instruction
    /// that it would cut, so that the next block needs no separate head.
    pub fn first_block(&mut self, bid: &Bid<Plan>, job: &[u8], range: Range<usize>) -> Range<usize> {
        let block = range.start..range.start + first_len(range.len(), bid.block_len);
        let end =
            block.end + self.encoders.head_len(&bid.plan, &job[block.end..range.end], self.writer.effort());
        if end - block.start <= bid.block_len { block.start..end } else { block }
    }

    /// Codes `job[range]` in blocks of up to `longest` bytes. The job starts at `position` in the input.
    pub fn add_blocks(
        &mut self,
        plan: &Plan,
        longest: usize,
        job: &[u8],
        position: usize,
        mut range: Range<usize>,
        output: &mut Encoded,
    ) {
        let transform = plan.transform();
        let is_filter = transform.filter_index().is_some();
        if range.len() >= PIECE {
            self.release_all_but(transform);
        }
        while !range.is_empty() {
            let mut block = range.start..range.start + first_len(range.len(), longest);
            range.start = block.end;
            let head = block.start
                ..block.start + self.encoders.head_len(plan, &job[block.clone()], self.writer.effort());
            if !head.is_empty() {
                block.start = head.end;
                self.add_blocks(&Plan::Matches(()), MAX_LEN, job, position, head, output);
            }
            let is_added = output.add(position + block.start, block.len(), transform, |payload| {
                self.encode(plan, job, block.clone(), payload)
            });
            if !is_added && is_filter {
                self.add_blocks(&Plan::Matches(()), MAX_LEN, job, position, block, output);
            } else if !is_added {
                output.store(position + block.start, &job[block], PIECE);
            }
        }
    }

    /// Gives back the large buffers of other transforms, so that memory is the most that any needs and not the sum.
    fn release_all_but(&mut self, kept: Transform) {
        for (filter, inner) in Transform::FILTERS.into_iter().zip(&mut self.inner) {
            if filter != kept {
                *inner = InnerWriter::default();
            }
        }
        // The text of a filter mostly goes to templates.
        let kept = if kept.filter_index().is_some() { Transform::Templates } else { kept };
        if self.busiest.replace(kept).is_some_and(|busiest| busiest != kept) {
            self.writer.release();
            self.encoders.release_all_but(kept);
        }
    }

    /// Codes the matches that were deferred `within` some part of `input`.
    pub fn code_deferred(&mut self, input: &[u8], within: &Range<usize>, output: &mut Encoded) {
        while let Some((range, effort)) = output.take_deferred(within) {
            self.set_effort(effort);
            self.add_blocks(&Plan::Matches(()), MAX_LEN, input, 0, range, output);
        }
    }

    fn encode(
        &mut self,
        plan: &Plan,
        job: &[u8],
        block: Range<usize>,
        payload: &mut Buffer,
    ) -> Option<Edition> {
        let Some(filter) = plan.transform().filter_index() else {
            return self.encoders.encode(plan, job, block, &mut self.writer, payload);
        };
        let mut inner = take(&mut self.inner[filter]);
        let start = payload.len();
        swap(&mut inner.text, &mut self.writer.inner_text);
        let edition = self.encoders.encode(plan, job, block, &mut self.writer, payload);
        swap(&mut inner.text, &mut self.writer.inner_text);
        if edition.is_some() {
            // The decoder needs the text first.
            let own_len = payload.len() - start;
            inner.write(plan.transform(), self, payload);
            payload[start..].rotate_left(own_len);
        }
        self.inner[filter] = inner;
        edition
    }
}

/// The length of the first block of `len` bytes, which are cut into as few as may be.
fn first_len(len: usize, longest: usize) -> usize {
    const PAGE: usize = 4 << 10;
    let even_len = len.div_ceil(len.div_ceil(longest));
    if len <= longest || longest <= PIECE {
        even_len
    } else if longest > MAX_SHORT_LEN {
        longest / PAGE * PAGE
    } else {
        // Dictionaries gain by a long block. It leaves room for a head, and enough for the next block to hold its plan.
        even_len.max((longest - longest / 64).min(len - longest / 16))
    }
}
