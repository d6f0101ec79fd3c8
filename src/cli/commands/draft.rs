//! The work on one file, up to the moment when its output can be given its name.
//!
//! A small file is done ahead of its turn, on one thread, in a way that leaves no trace if the draft is dropped.
//! If anything about it is unusual or goes wrong, it is simply done again in its turn. So errors are the same,
//! and come in the same order, with any number of threads.

use std::fs::{self, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::time::Instant;

use anyhow::{Result, ensure};

use super::convert::Converter;
use crate::cli::arguments::job::{Job, Work};
use crate::cli::files::input::Input;
use crate::cli::files::operand::Operand;
use crate::cli::files::output::Output;
use crate::cli::files::staged::Existing;
use crate::cli::files::target::Target;
use crate::cli::os;
use crate::cli::reporting::message::codec_failure;
use crate::cli::reporting::progress::Progress;
use crate::cli::reporting::summary::{Action, Summary};
use crate::cli::reporting::tally::Report;
use crate::error::Error;
use crate::frame;

/// A larger original has enough blocks to use several cores by itself.
const MAX_SMALL_BYTES: u64 = 4 << 20;

pub struct Draft {
    pub product: Product,
    /// The input, as it was when it was opened.
    pub source: Metadata,
    pub report: Report,
    /// Whether recovery met any damage.
    pub is_damaged: bool,
}

pub enum Product {
    Nothing,
    Output(Output),
    Held(Held),
}

/// Bytes that wait for their turn on stdout.
#[derive(Default)]
pub struct Held(Vec<u8>);

impl Write for Held {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // The input was small, but it may be growing.
        if (self.0.len() + bytes.len()) as u64 > MAX_SMALL_BYTES {
            return Err(ErrorKind::FileTooLarge.into());
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub struct Drafter<'a> {
    pub job: &'a Job,
    pub progress: &'a Progress,
}

impl Drafter<'_> {
    /// Does a file ahead of its turn, if it is small and all goes well.
    pub fn ahead(self, operand: &Operand) -> Option<Draft> {
        // Reading a stream cannot be undone, and recovery reports as it goes.
        if !operand.is_regular_file() || self.job.work == Work::Recover {
            return None;
        }
        let target = Target::of(operand, self.job).ok()?;
        let hidden = Progress::hidden();
        let mut input = Input::open(operand, &hidden).ok()?;
        if !self.is_small(&mut input) {
            return None;
        }
        let product = match &target {
            None => Product::Nothing,
            Some(Target::Stdout) => Product::Held(Held::default()),
            Some(target @ Target::Derived(path)) if is_absent_or_regular(path) => {
                Product::Output(self.open_output(operand, target, &input.metadata).ok()?)
            }
            Some(_) => return None,
        };
        let options = self.job.options.threads(1);
        let converter = Converter { job: self.job, options, progress: &hidden, copies_other_data: false };
        self.write(&converter, operand, input, product).ok()
    }

    /// Does a file in its turn. What was done `ahead` serves, unless the file has changed since.
    pub fn in_turn(self, operand: &Operand, ahead: Option<Draft>) -> Result<Draft> {
        match ahead.filter(|draft| is_current(draft, operand)) {
            Some(draft) => self.catch_up(operand, draft),
            None => self.with_all_threads(operand),
        }
    }

    fn catch_up(self, operand: &Operand, mut draft: Draft) -> Result<Draft> {
        if let Product::Held(Held(bytes)) = &draft.product {
            let mut output = self.open_output(operand, &Target::Stdout, &draft.source)?;
            output.write_all(bytes)?;
            draft.product = Product::Output(output);
        }
        self.progress.advance(draft.source.len());
        Ok(draft)
    }

    fn with_all_threads(self, operand: &Operand) -> Result<Draft> {
        let Self { job, progress } = self;
        let target =
            Target::of(operand, job).map_err(|error| more_useful_error(operand, job).unwrap_or(error))?;
        let input = match job.work {
            Work::Compress => Input::open(operand, progress)?,
            _ => Input::open_archive(operand, job.input.force, progress)?,
        };
        let product = match &target {
            Some(target) => Product::Output(self.open_output(operand, target, &input.metadata)?),
            None => Product::Nothing,
        };
        let copies_other_data = job.input.force && matches!(target, Some(Target::Stdout));
        let converter = Converter { job, options: job.options, progress, copies_other_data };
        self.write(&converter, operand, input, product)
    }

    /// Whether the original is small. Leaves `input` at its start if so.
    fn is_small(self, input: &mut Input) -> bool {
        // A file in /proc claims to be empty, whatever it holds.
        if !input.metadata.is_file() || !(1..=MAX_SMALL_BYTES).contains(&input.metadata.len()) {
            return false;
        }
        if self.job.work == Work::Compress {
            return true;
        }
        let holds_little =
            frame::list(&mut *input).is_ok_and(|totals| totals.original_bytes <= MAX_SMALL_BYTES);
        holds_little && input.rewind().is_ok()
    }

    fn open_output(self, operand: &Operand, target: &Target, source: &Metadata) -> Result<Output> {
        let force = self.job.input.force;
        target.create_folders(operand, self.job)?;
        let output = Output::open(target, source, if force { Existing::Replace } else { Existing::Keep })?;
        let is_compressed = self.job.work == Work::Compress;
        if output.is_terminal() {
            ensure!(
                force || !is_compressed,
                "{}: will not write compressed data to a terminal; redirect it, or use -f",
                output.name
            );
            self.progress.give_way();
        } else if output.is_pipe() && !is_compressed {
            // What grep or less makes of the data is about to appear where the bar would be.
            self.progress.give_way();
        }
        Ok(output)
    }

    fn write(
        self,
        converter: &Converter,
        operand: &Operand,
        mut input: Input,
        mut product: Product,
    ) -> Result<Draft> {
        let started = Instant::now();
        let converted = match &mut product {
            Product::Nothing => converter.convert(&mut input, &mut io::sink())?,
            Product::Output(output) => converter.convert(&mut input, output)?,
            Product::Held(held) => converter.convert(&mut input, held)?,
        };
        let (subject, is_streamed) = match &product {
            Product::Nothing => (input.name, false),
            Product::Output(output) => (format!("{} -> {}", input.name, output.name), output.is_stream()),
            Product::Held(_) => (format!("{} -> stdout", input.name), true),
        };
        let mut warning = None;
        if let Product::Output(output) = &product {
            let model = operand.is_regular_file().then_some(&input.metadata);
            // Some file systems have no modes. The data is sound all the same.
            warning = output.inherit(model).err();
        }
        let summary = Summary {
            subject,
            action: self.action(),
            read_bytes: converted.read_bytes,
            made_bytes: converted.made_bytes,
            elapsed: started.elapsed(),
        };
        let report = Report { summary, warning, is_streamed };
        Ok(Draft { product, source: input.metadata, report, is_damaged: converted.is_damaged })
    }

    fn action(self) -> Action {
        match self.job.work {
            Work::Compress => Action::Compressed,
            Work::Decompress(_) | Work::Recover => Action::Decompressed,
            Work::Test => Action::Checked,
        }
    }
}

/// Anything else might be a FIFO or a device, where a write cannot be undone.
fn is_absent_or_regular(path: &Path) -> bool {
    fs::symlink_metadata(path).map_or(true, |found| found.is_file())
}

/// The output of an earlier file may have replaced this one's input.
fn is_current(draft: &Draft, operand: &Operand) -> bool {
    let now = operand.path().and_then(|path| fs::metadata(path).ok());
    now.is_some_and(|now| os::is_unchanged(&draft.source, &now))
}

/// For a file with the wrong suffix: that it cannot be opened, or is of another format, says more.
fn more_useful_error(operand: &Operand, job: &Job) -> Option<anyhow::Error> {
    if !operand.is_regular_file() {
        return None;
    }
    match Input::open(operand, &Progress::hidden()).map(|mut input| frame::list(&mut input)) {
        Err(unreadable) => Some(unreadable),
        Ok(Err(foreign @ Error::NotHuff { format: Some(_) })) if job.work != Work::Compress => {
            Some(codec_failure(&operand.name(), foreign))
        }
        Ok(_) => None,
    }
}
