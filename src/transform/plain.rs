//! The block as its own single stream: Huffman coding and nothing else. It suits any piece.

use std::ops::Range;

#[cfg(feature = "cli")]
use super::Description;
use super::{Bid, Decode, Edition, Encode, PIECE, Piece, SMALL, StreamReader, StreamWriter};
use crate::margins;
use crate::simd::Tier;
use crate::wire::{Buffer, Cursor, Malformed};

/// A program has tables among its code, and a code for each part of it beats one for all. So many parts are sampled.
const SECTIONS: usize = 6;

pub struct Encoder;

impl Encode for Encoder {
    type Plan = ();

    fn new(_: Tier) -> Self {
        Self
    }

    fn bid(&mut self, piece: &Piece, writer: &mut StreamWriter) -> Option<Bid<()>> {
        let (bytes, bits) = (piece.bytes(), piece.plain_bits);
        let mut saving = 0;
        if bytes.len() > SMALL {
            // Spans are finer than the sections, and may save more.
            saving = margins::SPANS_PER_SECTION * bits.saturating_sub(writer.sectioned_bits(bytes, SECTIONS));
        }
        if bits < bytes.len() as u64 {
            // It is sparse, and a bitmap gains from clusters that no histogram shows.
            saving = saving.max(bits / margins::SPARSE_DOUBT_SHARE);
        }
        Some(Bid::between((), bits.saturating_sub(saving), bits, PIECE))
    }

    fn encode(
        &mut self,
        (): &(),
        job: &[u8],
        block: Range<usize>,
        writer: &mut StreamWriter,
        payload: &mut Buffer,
    ) -> Option<Edition> {
        writer.coder.encode(&job[block], payload);
        Some(Edition::First)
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
