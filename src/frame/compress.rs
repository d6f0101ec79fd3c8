//! From a reader to one frame.

use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use super::pipeline::{Job, Pipeline, lock};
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

/// `on_finished` hears, after each write, how many bytes of the input are done with.
pub fn compress(
    source: impl Source + Send,
    output: impl Write + Send,
    options: Options,
    mut on_finished: impl FnMut(u64) + Send,
) -> Result<Totals, Error> {
    let closed = AtomicBool::new(false);
    let mut input = Watched { source, closed: &closed };
    let job_len = block::Encoder::input_len(options.level);
    let mut target_len = FIRST_READ;
    let spare_inputs = Arc::default();
    let read = |job: &mut Compression| {
        job.input = lock::<Vec<_>>(&spare_inputs).pop().unwrap_or_default();
        job.spare_inputs = Some(Arc::clone(&spare_inputs));
        job.input.clear();
        while job.input.len() < job_len {
            let wanted = target_len - job.input.len();
            let got = read_fully(&mut input, &mut job.input.room(wanted)[..wanted])?;
            job.input.advance(got);
            if got < wanted {
                // A terminal can give more after its end, so it must not be read again.
                closed.store(true, Ordering::Relaxed);
                break;
            }
            target_len = job_len.min(4 * target_len);
        }
        Ok(!job.input.is_empty())
    };
    let mut writer = Writer::new(output);
    let write = |job: &mut Compression| {
        writer.write(&job.output)?;
        on_finished(writer.totals().original_bytes);
        Ok(())
    };
    Pipeline::new(options)?.run(&closed, read, write)?;
    writer.end_frame();
    writer.flush()?;
    Ok(writer.totals())
}
