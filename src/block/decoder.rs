//! Has a block's transform decode it, and checks the result.

use super::info::Info;
use super::list::Transform;
use crate::simd::{DefaultRounding, Tier};
#[cfg(feature = "cli")]
use crate::transform::Description;
use crate::transform::{Decode, SMALL, StreamReader};
use crate::wire::{Buffer, Cursor, Malformed};

/// Holds working memory, so keep one for many blocks.
pub struct Decoder {
    tier: Tier,
    reader: StreamReader,
    /// For each of [`Transform::ALL`], made when it is first needed.
    transforms: [Option<Box<dyn Decode>>; Transform::ALL.len()],
}

impl Decoder {
    pub fn new(tier: Tier) -> Self {
        Self { tier, reader: StreamReader::new(tier), transforms: Default::default() }
    }

    /// Takes now all the memory that any block that huff writes for up to `len` bytes could need. That is known only as
    /// far as [`SMALL`].
    pub fn reserve(&mut self, len: usize) {
        let len = len.min(SMALL);
        self.reader.reserve(len);
        for transform in Transform::ALL {
            self.of(transform).0.reserve(len);
        }
    }

    /// Replaces the contents of `output` with the block's original bytes.
    pub fn decode(&mut self, info: Info, payload: &Buffer, output: &mut Buffer) -> Result<(), Malformed> {
        let _rounding = DefaultRounding::enter();
        let input = &mut Cursor::new(payload);
        output.reset(info.original_len);
        let (transform, reader) = self.of(info.transform);
        reader.start_block(info.span_headers);
        transform.decode(input, info.edition, reader, output)?;
        if input.remaining() > 0 {
            return Err(Malformed("a block has bytes left over"));
        }
        if crc32fast::hash(output) != info.checksum {
            return Err(Malformed("a block's checksum does not match"));
        }
        Ok(())
    }

    fn of(&mut self, transform: Transform) -> (&mut dyn Decode, &mut StreamReader) {
        let slot = &mut self.transforms[transform as usize - 1];
        (&mut **slot.get_or_insert_with(|| transform.decoder(self.tier)), &mut self.reader)
    }
}

#[cfg(feature = "cli")]
impl Decoder {
    /// A decoder that also notes what each block was made of.
    pub fn with_reports(tier: Tier) -> Self {
        let mut decoder = Self::new(tier);
        decoder.reader.keep_reports();
        decoder
    }

    /// Describes the latest block, which had this transform.
    pub fn describe(&mut self, transform: Transform) -> Description {
        let (transform, reader) = self.of(transform);
        transform.describe(reader)
    }
}
