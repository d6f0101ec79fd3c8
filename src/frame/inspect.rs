//! Says what frames hold, rather than writing it out.

use std::io;

use super::header::HEADER_LEN;
use super::reader::Reader;
use super::source::Source;
use super::totals::Totals;
use crate::block::{self, Description, StreamReport, Transform};
use crate::error::Error;
use crate::simd::Tier;
use crate::wire::{Buffer, Cursor};

/// Where the bytes of one block went.
#[derive(Clone, Debug)]
pub struct BlockReport {
    /// The number of its frame, from zero.
    pub frame: u64,
    /// Where its header is.
    pub offset: u64,
    pub original_bytes: usize,
    /// With the header.
    pub stored_bytes: usize,
    pub transform: String,
    /// The length of the base that it needs.
    pub base_bytes: Option<u64>,
    /// The coded streams, each after its name. What they leave of `stored_bytes` is the header and what the
    /// transform keeps raw.
    pub streams: Vec<(String, StreamReport)>,
}

/// Reads the headers alone.
pub fn list(input: impl Source) -> Result<Totals, Error> {
    Reader::buffered(input).skip_to_end()
}

/// The same, and the length of the base that they need. That is in the payload of the first block that has one.
pub fn list_with_base(input: impl Source) -> Result<(Totals, Option<u64>), Error> {
    let (mut reader, mut payload) = (Reader::buffered(input), Buffer::default());
    while let Some(block) = reader.next_block()? {
        if block.info.transform == Transform::Base {
            reader.read_payload(&block, &mut payload)?;
            let base_len = block::base_len(block.info, &mut Cursor::new(&payload));
            let base_len = base_len.map_err(|malformed| block.corrupt(malformed))?;
            return Ok((reader.skip_to_end()?, base_len));
        }
        reader.skip_payload(&block)?;
    }
    Ok((reader.bookmark().totals, None))
}

/// Decodes and checks every block, as far as that needs no base, and tells `visit` of each.
pub fn inspect(
    input: impl Source,
    mut visit: impl FnMut(&BlockReport) -> io::Result<()>,
) -> Result<Totals, Error> {
    let mut reader = Reader::buffered(input);
    let mut decoder = block::Decoder::with_reports(Tier::selected()?);
    let (mut payload, mut content) = (Buffer::default(), Buffer::default());
    while let Some(block) = reader.next_block()? {
        reader.read_payload(&block, &mut payload)?;
        let base_bytes = decoder.decode_without_base(block.info, &payload, &mut content);
        let base_bytes = base_bytes.map_err(|malformed| block.corrupt(malformed))?;
        let Description { transform, streams } = decoder.describe(block.info.transform);
        visit(&BlockReport {
            frame: reader.bookmark().totals.frames - 1,
            offset: block.offset,
            original_bytes: block.info.original_len,
            stored_bytes: HEADER_LEN + block.info.stored_len,
            transform,
            base_bytes,
            streams,
        })?;
    }
    Ok(reader.bookmark().totals)
}
