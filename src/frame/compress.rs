//! From a reader to one frame.

use std::io::Write;
use std::sync::atomic::AtomicBool;

use super::pipeline::{Job, Pipeline};
use super::source::{Source, Watched, read_fully};
use super::totals::Totals;
use super::writer::Writer;
use crate::block;
use crate::error::Error;
use crate::options::Options;
use crate::simd::Tier;
use crate::wire::Buffer;

/// Reads start at this much and grow, so that a small input needs only a small buffer.
const FIRST_READ: usize = 16 << 10;

/// A stretch of input on its way to becoming blocks.
#[derive(Default)]
pub struct Compression {
    pub input: Buffer,
    pub output: block::Encoded,
}

impl Job for Compression {
    type Worker = block::Encoder;

    fn new_worker(tier: Tier, options: Options) -> block::Encoder {
        block::Encoder::new(tier, options.level)
    }

    fn is_large(&self) -> bool {
        self.input.len() >= block::PIECE
    }

    fn work(&mut self, encoder: &mut block::Encoder) -> Result<(), Error> {
        encoder.encode(&self.input, &mut self.output);
        Ok(())
    }
}

pub fn compress(
    source: impl Source + Send,
    output: impl Write + Send,
    options: Options,
) -> Result<Totals, Error> {
    let closed = AtomicBool::new(false);
    let (mut input, mut writer) = (Watched { source, closed: &closed }, Writer::new(output));
    let job_len = block::Encoder::input_len(options.level);
    let (mut wanted, mut ended) = (FIRST_READ, false);
    let read = |job: &mut Compression| {
        job.input.clear();
        // A terminal can give more after its end, so the end is believed the first time.
        while !ended && job.input.len() < job_len {
            let room = wanted - job.input.len();
            let got = read_fully(&mut input, &mut job.input.room(room)[..room])?;
            job.input.advance(got);
            (wanted, ended) = (job_len.min(4 * wanted), got < room);
        }
        Ok(!job.input.is_empty())
    };
    Pipeline::new(options)?.run(&closed, read, |job| Ok(writer.write(&job.output)?))?;
    writer.end_frame();
    writer.flush()?;
    Ok(writer.totals())
}
