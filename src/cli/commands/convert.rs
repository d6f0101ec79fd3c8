//! Takes one input through the codec to its output.

use std::io::{self, Read, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail, ensure};

use crate::cli::arguments::job::{Delivery, Destination, Job, Verbosity, WHOLE, Work};
use crate::cli::files::input::Input;
use crate::cli::files::operand::Operand;
use crate::cli::files::output::{Output, Target};
use crate::cli::files::staged::Existing;
use crate::cli::files::suffix;
use crate::cli::files::sync::{Folders, Syncer};
use crate::cli::reporting::message::{self, codec_failure};
use crate::cli::reporting::progress::Progress;
use crate::cli::reporting::summary::{Outcome, Summary};
use crate::error::Error;
use crate::frame::{self, Source};

pub struct Converter<'a> {
    job: &'a Job,
    progress: &'a Progress,
    has_streamed: bool,
}

impl<'a> Converter<'a> {
    pub fn new(job: &'a Job, progress: &'a Progress) -> Self {
        Self { job, progress, has_streamed: false }
    }

    /// Whether any output so far went to stdout, a device or a FIFO.
    pub fn has_streamed(&self) -> bool {
        self.has_streamed
    }

    pub fn convert(&mut self, operand: &Operand) -> Result<Summary> {
        match &self.job.work {
            Work::Compress(delivery) => self.compress(operand, delivery),
            Work::Decompress(delivery, range) => self.decompress(operand, delivery, range),
            Work::Test => self.test(operand),
        }
    }

    fn compress(&mut self, operand: &Operand, delivery: &Delivery) -> Result<Summary> {
        let force = self.job.input.force;
        let name = operand.name();
        let target = target(operand, delivery, |path| {
            ensure!(
                force || !suffix::is_on(path),
                "{name}: already ends in .huf; use -d to decompress it, or -f to compress it again"
            );
            Ok(suffix::add(path))
        })?;
        let mut input = Input::open(operand, self.progress)?;
        let mut output = self.open_output(&target, &input)?;
        if output.is_terminal() {
            ensure!(
                force,
                "{}: will not write compressed data to a terminal; redirect it, or use -f",
                output.name
            );
            self.progress.give_way();
        }
        let totals = frame::compress(&mut input, &mut output, self.job.options)
            .map_err(|error| codec_failure(&name, error))?;
        let outcome = Outcome::Compressed(Some(output.name.clone()));
        self.deliver(operand, input, output, delivery)?;
        Ok(Summary::new(name, totals.original_bytes, totals.compressed_bytes, outcome))
    }

    fn decompress(&mut self, operand: &Operand, delivery: &Delivery, range: &Range<u64>) -> Result<Summary> {
        let force = self.job.input.force;
        let name = operand.name();
        let target =
            target(operand, delivery, |path| suffix::remove(path).ok_or_else(|| no_suffix(operand)))?;
        let mut input = Input::open_archive(operand, force, self.progress)?;
        let mut output = self.open_output(&target, &input)?;
        if output.is_terminal() || output.is_pipe() {
            // The data, or what grep or less makes of it, is about to appear where the bar would be.
            self.progress.give_way();
        }
        let passes_through =
            force && matches!(target, Target::Stdout) && !input.starts_with(&frame::MAGIC)?;
        let (read_bytes, original_bytes) = if passes_through {
            copy_through(&mut input, &mut output, range, self.job.options.max_output)
                .map(|bytes| (bytes, bytes))
        } else {
            frame::decompress(&mut input, &mut output, range.clone(), self.job.options)
                .map(|totals| (totals.compressed_bytes, totals.original_bytes))
        }
        .map_err(|error| codec_failure(&name, error))?;
        let Some(made_bytes) = original_bytes.min(range.end).checked_sub(range.start) else {
            bail!(
                "{name}: the range starts at byte {}, but the data has only {original_bytes} bytes",
                range.start
            );
        };
        let outcome = Outcome::Decompressed(Some(output.name.clone()));
        self.deliver(operand, input, output, delivery)?;
        Ok(Summary::new(name, read_bytes, made_bytes, outcome))
    }

    fn test(&self, operand: &Operand) -> Result<Summary> {
        let mut input = Input::open_archive(operand, self.job.input.force, self.progress)?;
        let totals = frame::decompress(&mut input, io::sink(), WHOLE, self.job.options)
            .map_err(|error| codec_failure(&input.name, error))?;
        Ok(Summary::new(input.name, totals.compressed_bytes, totals.original_bytes, Outcome::Checked))
    }

    fn open_output(&mut self, target: &Target, input: &Input) -> Result<Output> {
        let existing = if self.job.input.force { Existing::Replace } else { Existing::Keep };
        let output = Output::open(target, &input.metadata, existing)?;
        self.has_streamed |= output.is_stream();
        Ok(output)
    }

    /// Completes the output and then, if that was asked for and is safe, removes the source.
    fn deliver(&self, operand: &Operand, input: Input, output: Output, delivery: &Delivery) -> Result<()> {
        let is_named_file = matches!(operand, Operand::Named(_) | Operand::Found(_));
        // Some file systems have no modes. The data is sound all the same.
        if let Err(error) = output.inherit(input.metadata.known().filter(|_| is_named_file))
            && self.job.verbosity != Verbosity::Quiet
        {
            self.progress.make_room(|| message::print_note(format_args!("huff: warning: {error}")));
        }
        let Some(source) = operand.path().filter(|_| delivery.remove_source) else {
            return output.finish();
        };
        let unsynced = output.unsynced()?;
        output.finish()?;
        let Some(unsynced) = unsynced else {
            bail!("{}: not removed, because the output is not a regular file", input.name);
        };
        Syncer::new(1, Folders::Nearest).sync(&unsynced)?;
        input.remove(source)
    }
}

/// Decides where the output goes. `derive` makes its path from that of the input.
fn target(
    operand: &Operand,
    delivery: &Delivery,
    derive: impl Fn(&Path) -> Result<PathBuf>,
) -> Result<Target> {
    match (&delivery.destination, operand) {
        (Destination::Path(path), _) => Ok(Target::Chosen(path.clone())),
        (Destination::Stdout, _) | (Destination::BesideInput, Operand::Stdin) => Ok(Target::Stdout),
        (Destination::BesideInput, Operand::Named(path) | Operand::Found(path)) => {
            derive(path).map(Target::Derived)
        }
        (Destination::BesideInput, Operand::Special(_)) => {
            bail!("{}: is not a regular file; name the output with -o, or use -c for stdout", operand.name())
        }
    }
}

/// The complaint about a name without `.huf`. For `x.gz`, the format is the more useful thing to say.
fn no_suffix(operand: &Operand) -> anyhow::Error {
    let name = operand.name();
    match Input::open(operand, &Progress::hidden()).map(|mut input| frame::list(&mut input)) {
        Ok(Err(foreign @ Error::NotHuff { format: Some(_) })) => codec_failure(&name, foreign),
        _ => anyhow!("{name}: does not end in .huf; name the output with -o, or use -c for stdout"),
    }
}

/// Treats data that is not compressed as if it had just been decompressed, so that `huff -dcf` can
/// read a mixture of files. Returns how far into the data it got.
fn copy_through(
    input: &mut Input,
    output: &mut Output,
    range: &Range<u64>,
    max_output: u64,
) -> Result<u64, Error> {
    const BUFFER_BYTES: usize = 128 << 10;
    let skipped = input.skip(range.start)?;
    let mut part = io::BufReader::with_capacity(BUFFER_BYTES, input.take(range.end - range.start));
    let copied = io::copy(&mut part.by_ref().take(max_output), output)?;
    if copied == max_output && part.read(&mut [0])? > 0 {
        return Err(Error::Limit { max_output });
    }
    output.flush()?;
    Ok(skipped + copied)
}
