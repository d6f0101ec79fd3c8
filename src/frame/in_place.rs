//! From frames to a slice. Each block knows its place there, so no thread waits for a turn to write.

use std::io::BufRead;
use std::sync::atomic::AtomicBool;

use super::decoding::{Decompression, WHOLE, Window};
use super::pipeline::{Job, Pipeline};
use super::reader::{Frames, Reader};
use crate::block;
use crate::error::Error;
use crate::options::Options;
use crate::simd::Tier;

/// A block, and the stretch of the output that it is to fill.
#[derive(Default)]
struct Placement<'a> {
    decompression: Decompression,
    destination: &'a mut [u8],
}

impl Job for Placement<'_> {
    type Worker = block::Decoder;

    fn new_worker(tier: Tier, options: Options) -> block::Decoder {
        Decompression::new_worker(tier, options)
    }

    fn is_large(&self) -> bool {
        self.decompression.is_large()
    }

    fn work(&mut self, decoder: &mut block::Decoder) -> Result<(), Error> {
        self.destination.copy_from_slice(self.decompression.decode(decoder)?);
        Ok(())
    }
}

/// Returns the length of the content.
pub fn decompress_into<'a>(
    input: impl BufRead + Send,
    mut output: &'a mut [u8],
    options: Options,
) -> Result<usize, Error> {
    let window = Window::new(WHOLE, options.max_output.min(output.len() as u64));
    let mut reader = Reader::new(input, Frames::All);
    let read = |Placement { decompression: job, destination }: &mut Placement<'a>| {
        let Some(block) = reader.next_block()? else { return Ok(false) };
        (job.block, job.window) = (block, window);
        reader.read_payload(&block, &mut job.payload)?;
        // A block that does not fit is past the window's limit too, so it is refused before it needs a place.
        *destination = output.split_off_mut(..block.info.original_len).unwrap_or_default();
        Ok(true)
    };
    Pipeline::new(options)?.run(&AtomicBool::new(false), read, |_| Ok(()))?;
    Ok(reader.bookmark().totals.original_bytes as usize)
}
