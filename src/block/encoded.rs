//! Finished blocks, the last of which can still be replaced by something smaller.

use std::ops::Range;

use super::info::{HEADER_LEN, Info, PIECE, Transform};
use crate::huffman::SpanHeaders;
use crate::wire::{Buffer, reserve_total};

#[derive(Default)]
pub struct Encoded {
    blocks: Vec<Info>,
    /// One after another.
    payloads: Buffer,
}

/// A place between two blocks.
#[derive(Clone, Copy)]
pub struct Mark {
    blocks: usize,
    bytes: usize,
}

impl Mark {
    /// What the blocks from here to `later` take in a frame.
    fn bytes_to(self, later: Self) -> usize {
        later.bytes - self.bytes + HEADER_LEN * (later.blocks - self.blocks)
    }
}

impl Encoded {
    pub fn blocks(&self) -> impl Iterator<Item = (Info, &[u8])> {
        let mut rest = &self.payloads[..];
        self.blocks
            .iter()
            .map(move |info| (*info, rest.split_off(..info.stored_len).expect("each has a payload")))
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

    pub(super) fn mark(&self) -> Mark {
        Mark { blocks: self.blocks.len(), bytes: self.payloads.len() }
    }

    pub(super) fn bits_since(&self, start: Mark) -> u64 {
        8 * start.bytes_to(self.mark()) as u64
    }

    /// Whether any block since `start` has this transform.
    pub(super) fn has_since(&self, start: Mark, transform: Transform) -> bool {
        self.blocks[start.blocks..].iter().any(|info| info.transform == transform)
    }

    /// Adds a block with the payload that `append` makes, or stores `original` if that saves nothing.
    pub(super) fn add(&mut self, original: &[u8], transform: Transform, append: impl FnOnce(&mut Buffer)) {
        let start = self.mark();
        append(&mut self.payloads);
        self.end_block(transform, original.len(), start);
        if self.payloads.len() - start.bytes >= original.len() {
            self.store_instead(start, original);
        }
    }

    /// Replaces the blocks since `start` with stored ones, if those are smaller. That bounds any frame's size.
    pub(super) fn limit(&mut self, start: Mark, original: &[u8]) {
        if start.bytes_to(self.mark()) > original.len() + HEADER_LEN * original.len().div_ceil(PIECE) {
            self.store_instead(start, original);
        }
    }

    /// Has `add_rival` code the bytes of the blocks since `start` another way, and keeps the smaller.
    pub(super) fn challenge(&mut self, start: Mark, add_rival: impl FnOnce(&mut Self)) {
        let rival = self.mark();
        add_rival(self);
        self.keep_smaller(start..rival, rival);
    }

    /// The blocks in `old` hold the same bytes as those since `rival`. Leaves the smaller in the place of `old`, and
    /// returns where they end.
    pub(super) fn keep_smaller(&mut self, old: Range<Mark>, rival: Mark) -> Mark {
        let end = self.mark();
        if old.start.bytes_to(old.end) <= rival.bytes_to(end) {
            self.truncate(rival);
            return old.end;
        }
        // Whatever lies between them stays, after the rival.
        self.blocks[old.end.blocks..].rotate_right(end.blocks - rival.blocks);
        self.blocks.drain(old.start.blocks..old.end.blocks);
        self.payloads[old.end.bytes..].rotate_right(end.bytes - rival.bytes);
        self.payloads.copy_within(old.end.bytes.., old.start.bytes);
        self.payloads.set_len(end.bytes - (old.end.bytes - old.start.bytes));
        Mark {
            blocks: old.start.blocks + end.blocks - rival.blocks,
            bytes: old.start.bytes + end.bytes - rival.bytes,
        }
    }

    /// Gives each block its checksum, now that none will be replaced.
    pub(super) fn seal(&mut self, mut input: &[u8]) {
        for info in &mut self.blocks {
            info.checksum =
                crc32fast::hash(input.split_off(..info.original_len).expect("the blocks hold the input"));
        }
    }

    fn store_instead(&mut self, start: Mark, original: &[u8]) {
        self.truncate(start);
        for piece in original.chunks(PIECE) {
            let start = self.mark();
            self.payloads.extend(piece);
            self.end_block(Transform::Stored, piece.len(), start);
        }
    }

    fn end_block(&mut self, transform: Transform, original_len: usize, start: Mark) {
        let span_headers =
            if transform == Transform::Stored { SpanHeaders::Narrow } else { SpanHeaders::Wide };
        let stored_len = self.payloads.len() - start.bytes;
        self.blocks.push(Info {
            transform,
            span_headers,
            is_extended: false,
            original_len,
            stored_len,
            checksum: 0,
        });
    }

    fn truncate(&mut self, end: Mark) {
        self.blocks.truncate(end.blocks);
        self.payloads.set_len(end.bytes);
    }
}
