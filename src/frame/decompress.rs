//! From frames to a writer.

use std::io::Write;
use std::ops::Range;
use std::sync::atomic::AtomicBool;

use super::pipeline::{Job, Pipeline};
use super::reader::{Block, Reader};
use super::source::{Source, Watched};
use super::totals::Totals;
use crate::block;
use crate::error::Error;
use crate::options::Options;
use crate::simd::Tier;
use crate::wire::{Buffer, Malformed};

/// The range that holds any content.
pub const WHOLE: Range<u64> = 0..u64::MAX;

/// A shorter block takes less time to decode than to hand to another thread.
const MIN_SHARED_LEN: usize = 32 << 10;

/// A block on its way back to being bytes.
#[derive(Default)]
pub struct Decompression {
    pub block: Block,
    pub payload: Buffer,
    pub output: Buffer,
}

impl Job for Decompression {
    type Worker = block::Decoder;

    fn new_worker(tier: Tier, _: Options) -> block::Decoder {
        block::Decoder::new(tier)
    }

    fn is_large(&self) -> bool {
        self.block.info.original_len >= MIN_SHARED_LEN && self.block.end() >= block::PIECE as u64
    }

    fn work(&mut self, decoder: &mut block::Decoder) -> Result<(), Error> {
        let decoded = decoder.decode(self.block.info, &self.payload, &mut self.output);
        decoded.map_err(|Malformed(cause)| Error::Corrupt {
            offset: self.block.offset,
            position: self.block.position,
            cause,
        })
    }
}

/// Writes the part of the content that lies in `range`. The blocks before it are skipped, and those after it
/// are not read, so the totals count only as far as it had to go.
pub fn decompress(
    source: impl Source + Send,
    mut output: impl Write + Send,
    range: Range<u64>,
    options: Options,
) -> Result<Totals, Error> {
    let closed = AtomicBool::new(false);
    let mut reader = Reader::buffered(Watched { source, closed: &closed });
    let wanted = |block: &Block| block.position.max(range.start)..block.end().min(range.end);
    let read = |job: &mut Decompression| {
        // Even an empty range reads one header, so that foreign input is still an error.
        while reader.place().totals.original_bytes < range.end.max(1)
            && let Some(block) = reader.next_block()?
        {
            if wanted(&block).is_empty() {
                reader.skip_payload(&block)?;
            } else if wanted(&block).end - range.start > options.max_output {
                return Err(Error::Limit { max_output: options.max_output });
            } else {
                job.block = block;
                reader.read_payload(&block, &mut job.payload)?;
                return Ok(true);
            }
        }
        Ok(false)
    };
    let write = |job: &mut Decompression| {
        let part = wanted(&job.block);
        let index = |position| (position - job.block.position) as usize;
        Ok(output.write_all(&job.output[index(part.start)..index(part.end)])?)
    };
    Pipeline::new(options)?.run(&closed, read, write)?;
    output.flush()?;
    Ok(reader.place().totals)
}
