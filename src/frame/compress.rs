//! From a reader to frames.

use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use super::feed::{Boundary, Feed, OneFrame};
use super::pipeline::{Job, Pipeline, lock};
use super::source::Source;
use super::totals::Totals;
use super::writer::Writer;
use crate::block;
use crate::error::Error;
use crate::options::Options;
use crate::simd::Tier;
use crate::wire::Buffer;

/// A stretch of input on its way to becoming blocks.
#[derive(Default)]
pub struct Compression {
    pub input: Buffer,
    pub output: block::Encoded,
    boundary: Boundary,
    /// Where `input` goes once it is coded, so that a job that waits to be written holds half as much.
    spare_inputs: Option<Arc<Mutex<Vec<Buffer>>>>,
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
        if let Some(spare_inputs) = &self.spare_inputs {
            lock(spare_inputs).push(std::mem::take(&mut self.input));
        }
        Ok(())
    }
}

/// Compresses all of `source` into one frame. `on_finished` hears, after each write, how many bytes of the input are
/// done with.
pub fn compress(
    source: impl Source + Send,
    output: impl Write + Send,
    options: Options,
    on_finished: impl FnMut(u64) + Send,
) -> Result<Totals, Error> {
    compress_feed(OneFrame::new(source), output, options, on_finished)
}

/// The same, in the frames that `feed` chooses.
pub fn compress_feed(
    mut feed: impl Feed,
    output: impl Write + Send,
    options: Options,
    mut on_finished: impl FnMut(u64) + Send,
) -> Result<Totals, Error> {
    let closed = AtomicBool::new(false);
    let job_len = block::Encoder::input_len(options.level);
    let spare_inputs = Arc::default();
    let read = |job: &mut Compression| {
        job.input = lock::<Vec<_>>(&spare_inputs).pop().unwrap_or_default();
        job.spare_inputs = Some(Arc::clone(&spare_inputs));
        job.input.clear();
        job.boundary = feed.fill(&mut job.input, job_len, &closed)?;
        closed.fetch_or(job.boundary == Boundary::Input, Ordering::Relaxed);
        Ok(!job.input.is_empty())
    };
    let mut writer = Writer::new(output);
    let write = |job: &mut Compression| {
        writer.write(&job.output)?;
        if job.boundary != Boundary::Job {
            writer.end_frame();
            writer.flush()?;
        }
        on_finished(writer.totals().original_bytes);
        Ok(())
    };
    Pipeline::new(options)?.run(&closed, read, write)?;
    if writer.is_in_frame() {
        writer.end_frame();
        writer.flush()?;
    }
    Ok(writer.totals())
}
