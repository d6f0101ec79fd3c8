//! The block as its own single stream: Huffman coding and nothing else. It suits any piece.

use std::ops::Range;

#[cfg(feature = "cli")]
use super::Description;
use super::{Decode, Edition, Encode, Estimate, PIECE, Piece, SMALL, StreamReader, StreamWriter};
use crate::options::Level;
use crate::simd::Tier;
use crate::wire::{Buffer, Cursor, Malformed};

/// A program has tables among its code, and a code for each part of it beats one for all. So many parts are sampled.
const SECTIONS: usize = 6;

pub struct Encoder;

impl Encode for Encoder {
    fn new(_: Tier, _: Level) -> Option<Self> {
        Some(Self)
    }

    fn reserve(&mut self, len: usize, writer: &mut StreamWriter) {
        writer.reserve(len, &[]);
    }

    fn estimate(&mut self, piece: &Piece, writer: &mut StreamWriter) -> Option<Estimate> {
        let likely_bits = piece.plain_bits;
        let mut saving = 0;
        if piece.bytes.len() > SMALL {
            // Spans are finer than the sections, and may save as much again.
            saving = 2 * likely_bits.saturating_sub(writer.sectioned_bits(piece.bytes, SECTIONS));
        }
        if likely_bits < piece.bytes.len() as u64 {
            // It is sparse, and a bitmap gains from clusters that no histogram shows.
            saving = saving.max(likely_bits / 3);
        }
        Some(Estimate { likely_bits, least_bits: likely_bits.saturating_sub(saving), block_len: PIECE })
    }

    fn encode(
        &mut self,
        piece: &[u8],
        block: Range<usize>,
        writer: &mut StreamWriter,
        payload: &mut Buffer,
    ) -> Edition {
        writer.coder.encode(&piece[block], payload);
        Edition::First
    }
}

pub struct Decoder;

impl Decode for Decoder {
    fn new(_: Tier) -> Self {
        Self
    }

    fn decode(
        &mut self,
        input: &mut Cursor,
        _: Edition,
        reader: &mut StreamReader,
        block: &mut Buffer,
    ) -> Result<(), Malformed> {
        reader.plain(input, block.len(), block.with_slack_mut())
    }

    #[cfg(feature = "cli")]
    fn describe(&self, reader: &StreamReader) -> Description {
        reader.describe("plain".to_owned(), &[])
    }
}
