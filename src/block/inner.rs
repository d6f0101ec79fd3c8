//! The inner blocks of a [filter](crate::transform::filters). They hold its text, and come first in its payload. A
//! block with a base keeps its new bytes in the same way, after its prefix.

use std::mem::swap;

use super::chooser::Chooser;
use super::coder::BlockCoder;
use super::encoded::Encoded;
use super::info::Info;
use super::list::Transform;
use crate::lz::Probe;
use crate::transform::filters::max_text_len;
use crate::wire::{Buffer, Cursor, Malformed, write_varint};

/// Holds working memory, so keep one for each filter.
#[derive(Default)]
pub struct InnerWriter {
    pub text: Buffer,
    probe: Probe,
    blocks: Encoded,
}

impl InnerWriter {
    /// Takes now all the memory that a block of up to `len` bytes could need.
    pub fn reserve(&mut self, len: usize) {
        self.text.reserve(2 * len);
        self.probe.reserve(len);
        self.blocks.reserve(len);
    }

    /// Appends the blocks that the transforms below `filter` make of the text.
    pub fn write(&mut self, filter: Transform, coder: &mut BlockCoder, payload: &mut Buffer) {
        let Self { text, probe, blocks } = self;
        blocks.reset(0);
        Chooser::new(coder, probe, text, 0, Some(filter), blocks).run();
        coder.code_deferred(text, &(0..text.len()), blocks);
        append_blocks(blocks, payload);
    }
}

/// Appends `blocks` as an inner text.
pub fn append_blocks(blocks: &mut Encoded, payload: &mut Buffer) {
    blocks.sort();
    write_varint(payload, blocks.blocks().map(|(info, _)| info.original_len).sum());
    for (info, inner_payload) in blocks.blocks() {
        payload.push(info.kind());
        write_varint(payload, info.original_len);
        payload.extend(inner_payload);
    }
}

/// Holds working memory, so keep one for each filter.
#[derive(Default)]
pub struct InnerReader {
    pub text: Buffer,
    /// The latest inner block.
    pub part: Buffer,
}

impl InnerReader {
    /// Takes now all the memory that a block of up to `len` bytes could need.
    pub fn reserve(&mut self, len: usize) {
        self.text.reserve(len);
        self.part.reserve(len);
    }

    /// Reads the text of the block `outer`. `decode` must fill its buffer with one inner block.
    pub fn read(
        &mut self,
        outer: Info,
        input: &mut Cursor,
        decode: &mut dyn FnMut(Info, &mut Cursor, &mut Buffer) -> Result<(), Malformed>,
    ) -> Result<(), Malformed> {
        const IMPOSSIBLE: Malformed = Malformed("an inner block has an impossible kind or length");
        let len = input.varint()?;
        if len > max_text_len(outer.original_len) {
            return Err(Malformed("an inner text is longer than its block allows"));
        }
        self.text.clear();
        while self.text.len() < len {
            let kind = Info::of_kind(input.byte()?).ok().filter(|kind| kind.transform < outer.transform);
            let info = Info { original_len: input.varint()?, ..kind.ok_or(IMPOSSIBLE)? };
            if !(1..=info.max_len().min(len - self.text.len())).contains(&info.original_len) {
                return Err(IMPOSSIBLE);
            }
            decode(info, input, &mut self.part)?;
            if info.original_len == len {
                swap(&mut self.text, &mut self.part);
            } else {
                self.text.reserve(len);
                self.text.extend(&self.part);
            }
        }
        Ok(())
    }
}
