//! From a reader to frames.

use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use super::feed::{Boundary, Feed, OneFrame};
use super::pipeline::{Job, Pipeline, lock};
use super::settings::Settings;
use super::source::Source;
use super::totals::Totals;
use super::writer::Writer;
use crate::block::{self, Base, BasedEncoder, Index};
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
    /// If there is a base: its index, and where `input` starts in the whole.
    base: Option<(Arc<Index>, u64)>,
    /// Where `input` goes once it is coded, so that a job that waits to be written holds half as much.
    spare_inputs: Option<Arc<Mutex<Vec<Buffer>>>>,
}

impl Compression {
    /// Has it draw on the base of `settings`, if any. Its input is filled, and starts at `position` in the whole.
    pub fn set_base(&mut self, settings: &Settings, position: u64) -> Result<(), Error> {
        let base = settings.base.as_ref().filter(|_| !self.input.is_empty());
        self.base = base.map(|base| base.index(settings.options)).transpose()?.map(|index| (index, position));
        Ok(())
    }
}

impl Job for Compression {
    type Worker = (block::Encoder, BasedEncoder);

    fn new_worker(tier: Tier, options: Options) -> Self::Worker {
        (block::Encoder::new(tier, options.level), BasedEncoder::default())
    }

    fn is_large(&self) -> bool {
        self.input.len() >= block::PIECE
    }

    fn work(&mut self, (encoder, based): &mut Self::Worker) -> Result<(), Error> {
        match &self.base {
            None => encoder.encode(&self.input, &mut self.output),
            Some((index, position)) => {
                based.encode(encoder, index, *position, &self.input, &mut self.output)?
            }
        }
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
    settings: impl Into<Settings>,
    on_finished: impl FnMut(u64) + Send,
) -> Result<Totals, Error> {
    compress_feed(OneFrame::new(source), output, settings, on_finished)
}

/// The same, in the frames that `feed` chooses.
pub fn compress_feed(
    mut feed: impl Feed,
    output: impl Write + Send,
    settings: impl Into<Settings>,
    mut on_finished: impl FnMut(u64) + Send,
) -> Result<Totals, Error> {
    let settings = settings.into();
    let closed = AtomicBool::new(false);
    let job_len = block::Encoder::input_len(settings.options.level);
    let (spare_inputs, mut position) = (Arc::default(), 0);
    let read = |job: &mut Compression| {
        job.input = lock::<Vec<_>>(&spare_inputs).pop().unwrap_or_default();
        job.spare_inputs = Some(Arc::clone(&spare_inputs));
        job.input.clear();
        job.boundary = feed.fill(&mut job.input, job_len, &closed)?;
        closed.fetch_or(job.boundary == Boundary::Input, Ordering::Relaxed);
        job.set_base(&settings, position)?;
        position += job.input.len() as u64;
        Ok(!job.input.is_empty())
    };
    let mut writer = Writer::new(output);
    // If the base has changed, the frame may never be decodable. It then gets no end, so that it reads as truncated.
    let end_frame = |writer: &mut Writer<_>| -> Result<(), Error> {
        settings.base.as_ref().map_or(Ok(()), Base::check_unchanged)?;
        writer.end_frame();
        Ok(writer.flush()?)
    };
    let write = |job: &mut Compression| {
        writer.write(&job.output)?;
        if job.boundary != Boundary::Job {
            end_frame(&mut writer)?;
        }
        on_finished(writer.totals().original_bytes);
        Ok(())
    };
    Pipeline::new(settings.options)?.run(&closed, read, write)?;
    if writer.is_in_frame() {
        end_frame(&mut writer)?;
    }
    Ok(writer.totals())
}
