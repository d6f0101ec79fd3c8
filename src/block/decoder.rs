//! Has a block's transform decode it, and checks the result.

use std::mem::{replace, swap, take};

use super::info::Info;
use super::inner::InnerReader;
use super::list::Transform;
use crate::error::Error;
use crate::simd::{DefaultRounding, Tier};
#[cfg(feature = "cli")]
use crate::transform::Description;
use crate::transform::base::{self, Base};
use crate::transform::{Decode, Fault, PIECE, SMALL, StreamReader};
use crate::wire::{Buffer, Cursor, Malformed};

/// A crafted filter may have a million inner blocks. The bytes of those past this many count as uncoded.
#[cfg(feature = "cli")]
const MAX_DESCRIBED: usize = 256;

/// Holds working memory, so keep one for many blocks.
pub struct Decoder {
    tier: Tier,
    reader: StreamReader,
    /// For each of [`Transform::ALL`], made when it is first needed.
    transforms: [Option<Box<dyn Decode>>; Transform::ALL.len()],
    inner: [InnerReader; Transform::FILTERS.len()],
    /// Which filter the latest long block had, if any.
    latest_filter: Option<usize>,
    /// Reads the inner blocks of a block that has a base.
    new_bytes: InnerReader,
    /// If it keeps reports: the inner blocks of the latest block.
    #[cfg(feature = "cli")]
    inner_descriptions: Option<Vec<Description>>,
}

impl Decoder {
    pub fn new(tier: Tier) -> Self {
        Self {
            tier,
            reader: StreamReader::new(tier),
            transforms: Default::default(),
            inner: Default::default(),
            latest_filter: None,
            new_bytes: InnerReader::default(),
            #[cfg(feature = "cli")]
            inner_descriptions: None,
        }
    }

    /// Takes now all the memory that any block that huff writes for up to `len` bytes could need. A `len` above
    /// [`SMALL`] counts as that, so longer blocks may still allocate.
    pub fn reserve(&mut self, len: usize) {
        let len = len.min(SMALL);
        self.reader.reserve(len);
        self.inner.iter_mut().for_each(|inner| inner.reserve(len));
        for transform in Transform::ALL {
            self.of(transform).0.reserve(len);
        }
    }

    /// Replaces the contents of `output` with the block's original bytes.
    pub fn decode(
        &mut self,
        info: Info,
        payload: &Buffer,
        base: Option<&Base>,
        output: &mut Buffer,
    ) -> Result<(), Fault> {
        let needed = self.decode_without_base(info, payload, output)?;
        if let Some(needed) = needed {
            let base = base.ok_or(Error::NoBase { needed })?;
            let wrong_base = Error::WrongBase { needed, given: base.len() };
            if base.len() != needed {
                return Err(wrong_base.into());
            }
            let left = take(&mut self.new_bytes.text);
            self.of(info.transform).0.fill_from(base, &left, output)?;
            self.new_bytes.text = left;
            // The payload has passed a check of its own, so it is not to blame.
            if crc32fast::hash(output) != info.checksum {
                return Err(wrong_base.into());
            }
        }
        Ok(())
    }

    /// Like [`Self::decode`], as far as it can go without a base. If the block needs one, it returns the length of that
    /// base, and `output` is not complete.
    pub fn decode_without_base(
        &mut self,
        info: Info,
        payload: &Buffer,
        output: &mut Buffer,
    ) -> Result<Option<u64>, Malformed> {
        let _rounding = DefaultRounding::enter();
        let input = &mut Cursor::new(payload);
        #[cfg(feature = "cli")]
        self.inner_descriptions.iter_mut().for_each(Vec::clear);
        if info.original_len >= PIECE {
            self.make_room(info.transform.filter_index());
        }
        let needed = base_len(info, input)?;
        self.decode_payload(info, input, output)?;
        if input.remaining() > 0 {
            return Err(Malformed("a block has bytes left over"));
        }
        if needed.is_none() && crc32fast::hash(output) != info.checksum {
            return Err(Malformed("a block's checksum does not match"));
        }
        Ok(needed)
    }

    /// Before a long block. A filter's text takes memory of its own, so whenever the `filter` changes, the large buffers
    /// of earlier blocks are given back.
    fn make_room(&mut self, filter: Option<usize>) {
        if replace(&mut self.latest_filter, filter) != filter {
            (self.inner, self.new_bytes, self.transforms) = Default::default();
        }
    }

    fn decode_payload(
        &mut self,
        info: Info,
        input: &mut Cursor,
        output: &mut Buffer,
    ) -> Result<(), Malformed> {
        let Some(mut inner) = self.inner_reader(info.transform).map(take) else {
            return self.transform(info, input, output);
        };
        // Blocks with a base are long, so they borrow the idle output to decode inner blocks in.
        let lend_output = |inner: &mut InnerReader, output: &mut Buffer| {
            if info.transform == Transform::Base {
                swap(&mut inner.part, output);
            }
        };
        lend_output(&mut inner, output);
        let outcome =
            inner.read(info, input, &mut |info, input, output| self.decode_inner(info, input, output));
        lend_output(&mut inner, output);
        swap(&mut inner.text, &mut self.reader.inner_text);
        let outcome = outcome.and_then(|()| self.transform(info, input, output));
        swap(&mut inner.text, &mut self.reader.inner_text);
        *self.inner_reader(info.transform).expect("it was taken from there") = inner;
        outcome
    }

    fn inner_reader(&mut self, transform: Transform) -> Option<&mut InnerReader> {
        match transform {
            Transform::Base => Some(&mut self.new_bytes),
            other => other.filter_index().map(|filter| &mut self.inner[filter]),
        }
    }

    fn decode_inner(&mut self, info: Info, input: &mut Cursor, output: &mut Buffer) -> Result<(), Malformed> {
        self.decode_payload(info, input, output)?;
        #[cfg(feature = "cli")]
        if let Some(mut descriptions) = self.inner_descriptions.take_if(|kept| kept.len() < MAX_DESCRIBED) {
            let (transform, reader) = self.of(info.transform);
            descriptions.push(transform.describe(reader));
            self.inner_descriptions = Some(descriptions);
        }
        Ok(())
    }

    fn transform(&mut self, info: Info, input: &mut Cursor, output: &mut Buffer) -> Result<(), Malformed> {
        output.reset(info.original_len);
        let (transform, reader) = self.of(info.transform);
        reader.start_block(info.span_headers);
        transform.decode(input, info.edition, reader, output)
    }

    fn of(&mut self, transform: Transform) -> (&mut dyn Decode, &mut StreamReader) {
        let slot = &mut self.transforms[transform as usize - 1];
        (&mut **slot.get_or_insert_with(|| transform.decoder(self.tier)), &mut self.reader)
    }
}

/// The length of the base that a block needs, if any. `payload` is moved past what says so.
pub fn base_len(info: Info, payload: &mut Cursor) -> Result<Option<u64>, Malformed> {
    (info.transform == Transform::Base).then(|| base::read_prefix(info.checksum, payload)).transpose()
}

#[cfg(feature = "cli")]
impl Decoder {
    /// A decoder that also notes what each block was made of.
    pub fn with_reports(tier: Tier) -> Self {
        let mut decoder = Self::new(tier);
        decoder.reader.keep_reports();
        decoder.inner_descriptions = Some(Vec::new());
        decoder
    }

    /// Describes the latest block, which had this transform.
    pub fn describe(&mut self, transform: Transform) -> Description {
        let (transform, reader) = self.of(transform);
        let outer = transform.describe(reader);
        outer.around(self.inner_descriptions.as_deref().unwrap_or_default())
    }
}
