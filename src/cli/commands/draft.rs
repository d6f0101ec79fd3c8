//! The work on one file, up to the moment when its output can be given its name.

use std::fs::Metadata;
use std::io;
use std::time::Instant;

use anyhow::{Result, ensure};

use super::convert::Converter;
use crate::cli::arguments::part::Part;
use crate::cli::arguments::request::{Durability, Request, Work};
use crate::cli::files::base::BaseFile;
use crate::cli::files::held::Held;
use crate::cli::files::input::Input;
use crate::cli::files::operand::Operand;
use crate::cli::files::output::Output;
use crate::cli::files::saving::{Existing, SaveRules};
use crate::cli::files::target::Target;
use crate::cli::message::codec_failure;
use crate::cli::reporting::outcomes::Report;
use crate::cli::reporting::progress::Progress;
use crate::cli::reporting::summary::{Action, SummaryLine};
use crate::error::Error;
use crate::frame;
use crate::recover::Recovered;

pub struct Draft {
    pub product: Product,
    /// The input, as it was when it was opened.
    pub source: Metadata,
    pub report: Report,
    /// How much was saved, if recovery met any damage.
    pub salvage: Option<Recovered>,
}

pub enum Product {
    Nothing,
    Output(Output),
    Held(Held),
}

#[derive(Clone, Copy)]
pub struct Drafter<'a> {
    pub request: &'a Request,
    pub base: Option<&'a BaseFile>,
    pub progress: &'a Progress,
}

impl Drafter<'_> {
    /// Does a file in its turn, with all the threads.
    pub fn draft(self, operand: &Operand) -> Result<Draft> {
        let Self { request, base, progress } = self;
        let target = Target::of(operand, request)
            .map_err(|error| more_useful_error(operand, request).unwrap_or(error))?;
        let input = match request.work {
            Work::Compress => Input::open(operand, progress)?,
            _ => Input::open_archive(operand, request.input.force, progress)?,
        };
        let product = match &target {
            Some(target) => Product::Output(self.open_output(operand, target, &input.metadata)?),
            None => Product::Nothing,
        };
        let copies_other_data = request.input.force && matches!(target, Some(Target::Stdout));
        let converter = Converter { request, options: request.options, base, progress, copies_other_data };
        Draft::write(&converter, operand, input, product)
    }

    pub fn open_output(self, operand: &Operand, target: &Target, source: &Metadata) -> Result<Output> {
        let force = self.request.input.force;
        target.create_folders(operand, self.request)?;
        let existing = if force { Existing::Replace } else { Existing::Keep };
        let rules = SaveRules { existing, zeros: self.request.zeros, durability: self.request.durability };
        let output = match self.base.filter(|base| base.is_at(target)) {
            None => Output::open(target, Some(source), rules)?,
            // Only the whole next version may replace the base, in one step, and once the disk has it.
            Some(base) if self.request.work == Work::Decompress(Part::WHOLE) => {
                let rules = SaveRules { durability: Durability::Synced, ..rules };
                let output = Output::open(target, Some(source), rules)?;
                ensure!(!output.is_stream(), base.refusal_to_overwrite());
                output
            }
            Some(base) => return Err(base.refusal_to_overwrite()),
        };
        let is_compressed = self.request.work == Work::Compress;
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
}

impl Draft {
    /// Fills `product` from `input`.
    pub fn write(
        converter: &Converter,
        operand: &Operand,
        mut input: Input,
        mut product: Product,
    ) -> Result<Self> {
        if let Some(base) = converter.base {
            base.check_input(&input, converter.request.removes_source)?;
        }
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
        let action = match converter.request.work {
            Work::Compress => Action::Compressed,
            Work::Decompress(_) | Work::Recover => Action::Decompressed,
            Work::Test => Action::Checked,
        };
        let summary = SummaryLine {
            subject,
            action,
            read_bytes: converted.read_bytes,
            made_bytes: converted.made_bytes,
            elapsed: started.elapsed(),
        };
        let report = Report { summary, warning, is_streamed };
        Ok(Self { product, source: input.metadata, report, salvage: converted.salvage })
    }
}

/// For a file with the wrong suffix: that it cannot be opened, or is of another format, says more.
fn more_useful_error(operand: &Operand, request: &Request) -> Option<anyhow::Error> {
    if !operand.is_regular_file() {
        return None;
    }
    match Input::open(operand, &Progress::hidden()).map(|mut input| frame::list(&mut input)) {
        Err(unreadable) => Some(unreadable),
        Ok(Err(foreign @ Error::NotHuff { format: Some(_) })) if request.work != Work::Compress => {
            Some(codec_failure(&operand.name(), foreign))
        }
        Ok(_) => None,
    }
}
