//! Says what frames hold, rather than writing it out.

use std::io;

use super::decoding::Decompression;
use super::header::HEADER_LEN;
use super::reader::Reader;
use super::source::Source;
use super::totals::Totals;
use crate::block::{self, Description, StreamReport};
use crate::error::Error;
use crate::simd::Tier;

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
    /// The coded streams, each after its name. What they leave of `stored_bytes` is the header and what the
    /// transform keeps raw.
    pub streams: Vec<(String, StreamReport)>,
}

/// Reads the headers alone.
pub fn list(input: impl Source) -> Result<Totals, Error> {
    Reader::buffered(input).skip_to_end()
}

/// Decodes and checks every block, and tells `visit` of each.
pub fn inspect(
    input: impl Source,
    mut visit: impl FnMut(&BlockReport) -> io::Result<()>,
) -> Result<Totals, Error> {
    let mut reader = Reader::buffered(input);
    let mut decoder = block::Decoder::with_reports(Tier::selected()?);
    let mut job = Decompression::default();
    while let Some(block) = reader.next_block()? {
        job.block = block;
        reader.read_payload(&block, &mut job.payload)?;
        job.decode(&mut decoder)?;
        let Description { transform, streams } = decoder.describe(block.info.transform);
        visit(&BlockReport {
            frame: reader.bookmark().totals.frames - 1,
            offset: block.offset,
            original_bytes: block.info.original_len,
            stored_bytes: HEADER_LEN + block.info.stored_len,
            transform,
            streams,
        })?;
    }
    Ok(reader.bookmark().totals)
}
