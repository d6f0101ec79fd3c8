//! Compression as a `Write`.

use std::fmt;
use std::io::{self, Write};

use super::failure::Failure;
use super::patient::PatientWriter;
use crate::block::{self, Base};
use crate::error::Error;
use crate::frame::{Compression, Pipeline, Settings, Writer};
use crate::options::{Level, Options};

/// Compresses what is written to it into one frame.
///
/// Call [`finish`](Self::finish) at the end. Dropping an encoder writes nothing, since it could not report a
/// failure; the frame then reads as truncated, never as complete.
///
/// If the output fails with `WouldBlock` or `TimedOut`, make the same call again later: nothing is lost or
/// written twice. `Interrupted` is retried at once. After any other error, every call fails.
///
/// The frame is the one that [`compress`](crate::compress) makes, however the writes are split. Only
/// [`flush`](Write::flush) changes it: that ends a block early, so that a reader can decode all written so
/// far.
///
/// ```
/// use std::io::Write;
/// use huffpack::{Encoder, Options};
///
/// let mut encoder = Encoder::new(Vec::new(), Options::new())?;
/// encoder.write_all(b"one line, ")?;
/// encoder.write_all(b"in two parts")?;
/// let packed = encoder.finish()?;
/// assert_eq!(huffpack::decompress(&packed, Options::new())?, b"one line, in two parts");
/// # Ok::<(), huffpack::Error>(())
/// ```
pub struct Encoder<W: Write> {
    writer: Writer<PatientWriter<W>>,
    settings: Settings,
    pipeline: Pipeline<Compression>,
    /// The jobs before `current` are full, that one is being filled, and the rest are empty.
    batch: Vec<Compression>,
    current: usize,
    total_in: u64,
    stage: Stage,
    failure: Failure,
}

#[derive(PartialEq, Eq)]
enum Stage {
    Open,
    /// The frame has its end marker, but the output may not have it yet.
    Ending,
    Finished,
}

impl<W: Write> Encoder<W> {
    /// Starts a frame that will go to `output`, which needs no buffering.
    ///
    /// # Errors
    ///
    /// [`Error::Tier`] if `HUFF_SIMD` is set wrongly.
    pub fn new(output: W, options: Options) -> Result<Self, Error> {
        Ok(Self {
            writer: Writer::new(PatientWriter::new(output)),
            settings: options.into(),
            pipeline: Pipeline::new(options)?,
            batch: vec![Compression::default()],
            current: 0,
            total_in: 0,
            stage: Stage::Open,
            failure: Failure::default(),
        })
    }

    /// Makes the encoder store only what differs from `base`. Decompression then needs the same base.
    #[must_use]
    pub fn with_base(mut self, base: &Base) -> Self {
        self.settings.base = Some(base.clone());
        self
    }

    /// Ends the frame, flushes the output and gives it back.
    ///
    /// # Errors
    ///
    /// [`Error::Io`] if the output fails, or has failed before. If it may time out or would block, call
    /// [`try_finish`](Self::try_finish) until that succeeds. [`Error::BaseChanged`] if the base's file has changed.
    pub fn finish(mut self) -> Result<W, Error> {
        self.try_finish()?;
        Ok(self.writer.output.output)
    }

    /// Ends the frame and flushes the output, but keeps the encoder, so that it can be tried again. No more
    /// can be written after it.
    ///
    /// # Errors
    ///
    /// If the output fails, or has failed for good before, or if the base's file has changed.
    pub fn try_finish(&mut self) -> io::Result<()> {
        self.failure.check()?;
        if self.stage == Stage::Open {
            self.write_batch()?;
            self.failure.watch(self.settings.base.as_ref().map_or(Ok(()), Base::check_unchanged))?;
            self.writer.end_frame();
            self.stage = Stage::Ending;
        }
        if self.stage == Stage::Ending {
            self.failure.watch(self.writer.flush())?;
            self.stage = Stage::Finished;
        }
        Ok(())
    }

    /// The output, as far as it has been written.
    pub fn get_ref(&self) -> &W {
        &self.writer.output.output
    }

    /// The output. Taking bytes out of it is safe; writing to it before the frame has ended spoils the frame.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.writer.output.output
    }

    /// How many bytes have been written to this encoder.
    pub fn total_in(&self) -> u64 {
        self.total_in
    }

    /// How many bytes the output has taken.
    pub fn total_out(&self) -> u64 {
        self.writer.output.total_out
    }

    /// Codes and writes all the input that waits. What the output cannot take yet goes to the backlog.
    fn write_batch(&mut self) -> io::Result<()> {
        let batch = &mut self.batch[..=self.current];
        self.current = 0;
        let mut position = self.writer.totals().original_bytes;
        for job in &mut *batch {
            self.failure.watch(job.set_base(&self.settings, position))?;
            position += job.input.len() as u64;
        }
        let (_, outcome) = self.pipeline.work_on(batch);
        self.failure.watch(outcome)?;
        for job in batch {
            job.input.clear();
            self.failure.watch(self.writer.write(&job.output))?;
        }
        Ok(())
    }

    /// Moves on from a job that is full.
    fn start_job(&mut self) -> io::Result<()> {
        let batch_len = match self.settings.options.level {
            Level::FASTEST => self.pipeline.batch_len_after(self.total_in),
            // A search for matches is slow enough to repay a thread from the start.
            _ => self.pipeline.full_batch_len(),
        };
        if self.current + 1 >= batch_len {
            self.write_batch()?;
            return self.drain_backlog();
        }
        self.current += 1;
        if self.current == self.batch.len() {
            self.batch.push(Compression::default());
        }
        Ok(())
    }

    /// No more input is taken until this succeeds, so the backlog never holds more than a batch.
    fn drain_backlog(&mut self) -> io::Result<()> {
        self.failure.watch(self.writer.output.drain())
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.failure.check()?;
        if bytes.is_empty() {
            return Ok(0);
        }
        if self.stage != Stage::Open {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "a write after the end of the frame"));
        }
        self.drain_backlog()?;
        let job_len = block::Encoder::input_len(self.settings.options.level);
        if self.batch[self.current].input.len() == job_len {
            self.start_job()?;
        }
        let input = &mut self.batch[self.current].input;
        let taken = bytes.len().min(job_len - input.len());
        input.extend(&bytes[..taken]);
        self.total_in += taken as u64;
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.failure.check()?;
        self.write_batch()?;
        self.failure.watch(self.writer.flush())
    }
}

impl<W: Write> fmt::Debug for Encoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("options", &self.settings.options).finish_non_exhaustive()
    }
}
