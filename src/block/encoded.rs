//! The blocks of a job, any of which can still be replaced by something smaller.

use std::ops::Range;

use super::info::{HEADER_LEN, Info};
use super::list::Transform;
use crate::huffman::SpanHeaders;
use crate::transform::{Edition, Effort, PIECE};
use crate::wire::{Buffer, reserve_total};

#[derive(Default)]
pub struct Encoded {
    /// In any order, until they are sealed.
    blocks: Vec<Block>,
    payloads: Buffer,
}

#[derive(Clone, Copy)]
struct Block {
    /// Where its original bytes start in the input.
    position: usize,
    info: Info,
    payload: Payload,
}

#[derive(Clone, Copy)]
enum Payload {
    /// Where it starts among the payloads.
    Coded(usize),
    /// Matches, which are yet to be coded with this effort. A higher level may never need them.
    Deferred(&'static Effort),
}

impl Block {
    fn range(&self) -> Range<usize> {
        self.position..self.position + self.info.original_len
    }
}

/// How much had been added at some moment.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    blocks: usize,
    bytes: usize,
}

impl Encoded {
    /// Each block, and its payload.
    pub fn blocks(&self) -> impl Iterator<Item = (Info, &[u8])> {
        self.blocks.iter().map(|block| (block.info, self.payload_of(block)))
    }

    fn payload_of(&self, block: &Block) -> &[u8] {
        match block.payload {
            Payload::Coded(start) => &self.payloads[start..][..block.info.stored_len],
            Payload::Deferred(_) => unreachable!("a block is coded before it is read"),
        }
    }

    /// Empties it, and makes room for the blocks of `input_len` bytes and for a rival to them.
    pub(super) fn reset(&mut self, input_len: usize) {
        self.blocks.clear();
        self.payloads.clear();
        self.payloads.reserve_sparingly(input_len, 2 * input_len);
    }

    /// Takes now all the memory that one block of up to `len` bytes, and its rivals, could need.
    pub(super) fn reserve(&mut self, len: usize) {
        reserve_total(&mut self.blocks, 4);
        // A rival may be twice as long as its input before it loses, and asks for room as if codes were 32 bits.
        self.payloads.reserve_sparingly(0, 8 * len + (4 << 10));
    }

    /// Adds a block with the payload that `append` makes, if that saves anything, and says whether it did.
    pub(super) fn add(
        &mut self,
        position: usize,
        original_len: usize,
        transform: Transform,
        append: impl FnOnce(&mut Buffer) -> Option<Edition>,
    ) -> bool {
        let start = self.payloads.len();
        let edition = append(&mut self.payloads);
        let stored_len = self.payloads.len() - start;
        let Some(edition) = edition.filter(|_| stored_len < original_len) else {
            self.payloads.set_len(start);
            return false;
        };
        let span_headers = SpanHeaders::Wide;
        let info = Info { transform, edition, span_headers, original_len, stored_len, checksum: 0 };
        self.blocks.push(Block { position, info, payload: Payload::Coded(start) });
        true
    }

    pub(super) fn store(&mut self, position: usize, original: &[u8], block_len: usize) {
        for (bytes, position) in original.chunks(block_len).zip((position..).step_by(block_len)) {
            let info = Info { original_len: bytes.len(), stored_len: bytes.len(), ..Info::default() };
            self.push(position, info, bytes);
        }
    }

    fn push(&mut self, position: usize, info: Info, payload: &[u8]) {
        self.blocks.push(Block { position, info, payload: Payload::Coded(self.payloads.len()) });
        self.payloads.extend(payload);
    }

    /// Adds the blocks of `other`, whose input starts at `position` in this one's.
    pub(super) fn append(&mut self, other: &Self, position: usize) {
        for block in &other.blocks {
            self.push(position + block.position, block.info, other.payload_of(block));
        }
    }

    /// Notes that `range` is to be coded as matches.
    pub(super) fn defer(&mut self, range: Range<usize>, effort: &'static Effort) {
        let info = Info { original_len: range.len(), ..Info::default() };
        self.blocks.push(Block { position: range.start, info, payload: Payload::Deferred(effort) });
    }

    /// Takes out a part of `range` that was deferred, for the caller to code.
    pub(super) fn take_deferred(&mut self, range: &Range<usize>) -> Option<(Range<usize>, &'static Effort)> {
        let (index, effort) =
            self.blocks.iter().enumerate().find_map(|(index, block)| match block.payload {
                Payload::Deferred(effort) if range.contains(&block.position) => Some((index, effort)),
                _ => None,
            })?;
        Some((self.blocks.remove(index).range(), effort))
    }

    pub(super) fn is_all_deferred(&self, range: &Range<usize>) -> bool {
        self.blocks_in(range).all(|block| matches!(block.payload, Payload::Deferred(_)))
    }

    fn blocks_in(&self, range: &Range<usize>) -> impl Iterator<Item = &Block> {
        self.blocks.iter().filter(|block| range.contains(&block.position))
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { blocks: self.blocks.len(), bytes: self.payloads.len() }
    }

    /// What its blocks take in a frame.
    pub(super) fn frame_bytes(&self) -> usize {
        frame_bytes(&self.blocks)
    }

    /// What the blocks that were added since `start` take in a frame.
    pub(super) fn bits_since(&self, start: Mark) -> u64 {
        8 * frame_bytes(&self.blocks[start.blocks..]) as u64
    }

    /// Takes out the blocks that were added between two marks.
    pub(super) fn remove(&mut self, start: Mark, end: Mark) {
        self.blocks.drain(start.blocks..end.blocks);
        self.payloads.remove(start.bytes..end.bytes);
        for block in &mut self.blocks[start.blocks..] {
            if let Payload::Coded(offset) = &mut block.payload {
                *offset -= end.bytes - start.bytes;
            }
        }
    }

    /// The first place after `start` where both this and `other` end a block.
    pub(super) fn next_common_end(&self, other: &Self, start: usize) -> Option<usize> {
        let ends = self.blocks.iter().map(|block| block.range().end).filter(|&end| end > start);
        ends.filter(|&end| other.blocks.iter().any(|block| block.range().end == end)).min()
    }

    /// Takes the blocks that `other` has for `range` in place of its own, if those are smaller.
    pub(super) fn take_if_smaller(&mut self, other: &Self, range: &Range<usize>) {
        if frame_bytes(other.blocks_in(range)) < frame_bytes(self.blocks_in(range)) {
            self.blocks.retain(|block| !range.contains(&block.position));
            for block in other.blocks_in(range) {
                self.push(block.position, block.info, other.payload_of(block));
            }
        }
    }

    pub(super) fn sort(&mut self) {
        self.blocks.sort_unstable_by_key(|block| block.position);
    }

    /// Stores `input` instead if its blocks take more than it and a header for each [`PIECE`], which bounds any frame.
    /// Then puts the blocks in order and gives each its checksum, now that none will be replaced.
    pub(super) fn seal(&mut self, input: &[u8]) {
        if self.frame_bytes() > input.len() + HEADER_LEN * input.len().div_ceil(PIECE) {
            self.reset(input.len());
            self.store(0, input, PIECE);
        }
        self.sort();
        for block in &mut self.blocks {
            block.info.checksum = crc32fast::hash(&input[block.range()]);
        }
    }
}

fn frame_bytes<'a>(blocks: impl IntoIterator<Item = &'a Block>) -> usize {
    blocks.into_iter().map(|block| HEADER_LEN + block.info.stored_len).sum()
}
