//! The bytes as they are. Nothing chooses it: it is what a block falls back on if nothing shrinks it.

#[cfg(feature = "cli")]
use super::Description;
use super::{Decode, Edition, StreamReader};
use crate::simd::Tier;
use crate::wire::{Buffer, Cursor, Malformed};

pub struct Decoder;

impl Decode for Decoder {
    fn new(_: Tier) -> Self {
        Self
    }

    fn decode(
        &mut self,
        input: &mut Cursor,
        _: Edition,
        _: &mut StreamReader,
        block: &mut Buffer,
    ) -> Result<(), Malformed> {
        let bytes = input.take(block.len())?;
        block.copy_from_slice(bytes);
        Ok(())
    }

    #[cfg(feature = "cli")]
    fn describe(&self, reader: &StreamReader) -> Description {
        reader.describe("stored".to_owned(), &[])
    }
}
