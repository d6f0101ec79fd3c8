//! Finished blocks, the last of which can still be replaced by something smaller.

use super::info::{HEADER_LEN, Info};
use super::list::Transform;
use crate::huffman::SpanHeaders;
use crate::transform::{Edition, PIECE};
use crate::wire::{Buffer, reserve_total};

#[derive(Default)]
pub struct Encoded {
    blocks: Vec<Info>,
    /// One after another.
    payloads: Buffer,
}

/// A place between two blocks.
#[derive(Clone, Copy, Default)]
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

    /// Adds a block with the payload that `append` makes, or stores `original` if that saves nothing.
    pub(super) fn add(
        &mut self,
        original: &[u8],
        transform: Transform,
        append: impl FnOnce(&mut Buffer) -> Edition,
    ) {
        let start = self.mark();
        let edition = append(&mut self.payloads);
        let stored_len = self.payloads.len() - start.bytes;
        if stored_len >= original.len() {
            return self.store_instead(start, original, PIECE);
        }
        let span_headers = SpanHeaders::Wide;
        self.blocks.push(Info {
            transform,
            edition,
            span_headers,
            original_len: original.len(),
            stored_len,
            checksum: 0,
        });
    }

    /// The blocks from `start` to `rival` hold the same bytes as those after them. Keeps the smaller, and says whether
    /// that is the rival.
    pub(super) fn replace_if_smaller(&mut self, start: Mark, rival: Mark) -> bool {
        let is_smaller = rival.bytes_to(self.mark()) < start.bytes_to(rival);
        if is_smaller {
            self.blocks.drain(start.blocks..rival.blocks);
            self.payloads.remove(start.bytes..rival.bytes);
        } else {
            self.truncate(rival);
        }
        is_smaller
    }

    /// Stores `input` instead if its blocks take more than it and so many `headers`, which bounds any frame's size.
    /// Then gives each block its checksum, now that none will be replaced.
    pub(super) fn seal(&mut self, mut input: &[u8], headers: usize) {
        if Mark::default().bytes_to(self.mark()) > input.len() + HEADER_LEN * headers {
            self.store_instead(Mark::default(), input, PIECE.max(input.len().div_ceil(headers)));
        }
        for info in &mut self.blocks {
            info.checksum =
                crc32fast::hash(input.split_off(..info.original_len).expect("the blocks hold the input"));
        }
    }

    fn store_instead(&mut self, start: Mark, original: &[u8], block_len: usize) {
        self.truncate(start);
        for block in original.chunks(block_len) {
            self.payloads.extend(block);
            self.blocks.push(Info { original_len: block.len(), stored_len: block.len(), ..Info::default() });
        }
    }

    pub(super) fn truncate(&mut self, end: Mark) {
        self.blocks.truncate(end.blocks);
        self.payloads.set_len(end.bytes);
    }
}
