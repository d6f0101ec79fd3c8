//! Reads a block's streams, which needs no base, and then fills in its stretches from the base.

use std::mem::take;

use super::Base;
use super::differences::Floats;
use super::edits::Edits;
use super::fetch::Fetcher;
use super::stretch::{ListCoder, Stretch, gaps};
use crate::simd::Tier;
#[cfg(feature = "cli")]
use crate::transform::Description;
use crate::transform::{Decode, Edition, Fault, StreamReader};
use crate::wire::{Buffer, Cursor, Malformed};

pub struct Decoder {
    tier: Tier,
    stretches: Vec<Stretch>,
    list: ListCoder,
    edits: Edits,
    fetcher: Fetcher,
}

impl Decode for Decoder {
    fn new(tier: Tier) -> Self {
        Self {
            tier,
            stretches: Vec::new(),
            list: ListCoder::default(),
            edits: Edits::default(),
            fetcher: Fetcher::default(),
        }
    }

    /// Fills only the gaps. The new bytes are then done with, so their buffer takes the planes of the floats.
    fn decode(
        &mut self,
        input: &mut Cursor,
        _: Edition,
        reader: &mut StreamReader,
        block: &mut Buffer,
    ) -> Result<(), Malformed> {
        self.list.read(input, block.len(), reader, &mut self.stretches)?;
        let mut new_bytes = &reader.inner_text[..];
        if gaps(&self.stretches, block.len()).map(|gap| gap.len()).sum::<usize>() != new_bytes.len() {
            return Err(Malformed("a block's new bytes do not fill the gaps between its stretches"));
        }
        for gap in gaps(&self.stretches, block.len()) {
            let bytes = new_bytes.split_off(..gap.len()).expect("they add up");
            block[gap].copy_from_slice(bytes);
        }

        reader.owner += 1;
        self.edits.read(input, block.len(), reader)?;
        reader.owner += 1;
        let mut planes = take(&mut reader.inner_text);
        planes.clear();
        Floats::<2>(&self.stretches).read(input, reader, &mut planes)?;
        Floats::<4>(&self.stretches).read(input, reader, &mut planes)?;
        reader.inner_text = planes;
        Ok(())
    }

    fn fill_from(&mut self, base: &Base, mut planes: &[u8], block: &mut [u8]) -> Result<(), Fault> {
        self.fetcher.fetch(&base.source, &self.stretches, block)?;
        self.edits.apply(&self.stretches, block)?;
        Floats::<2>(&self.stretches).apply(self.tier, &mut planes, block);
        Floats::<4>(&self.stretches).apply(self.tier, &mut planes, block);
        Ok(())
    }

    #[cfg(feature = "cli")]
    fn describe(&self, reader: &StreamReader) -> Description {
        reader
            .describe("base".to_owned(), &["stretches", "edits", "differences of floats"].map(str::to_owned))
    }
}
