//! Runs a [`Job`] over all its inputs, and tells the user how it went.

use std::io::{self, IsTerminal};
use std::time::Instant;

use anyhow::{Result, ensure};

use super::convert::Converter;
use crate::cli::arguments::job::{Job, Verbosity, Work};
use crate::cli::files::operand::{self, Wanted};
use crate::cli::reporting::message::{self, AlreadyReported};
use crate::cli::reporting::progress::Progress;
use crate::cli::reporting::summary::Summary;
use crate::error::Error;
use crate::simd::Tier;

pub fn run(job: &Job) -> Result<()> {
    // A bad HUFF_SIMD is one mistake, not one for each file.
    let tier = Tier::selected().map_err(Error::from)?;
    let wanted = if matches!(job.work, Work::Compress(_)) { Wanted::Originals } else { Wanted::Archives };
    let quiet = job.verbosity == Verbosity::Quiet;
    let progress = if quiet { Progress::hidden() } else { Progress::over(&job.input) };
    let mut converter = Converter::new(job, &progress);
    let started = Instant::now();
    let mut total: Option<Summary> = None;
    let mut failed = false;

    for operand in operand::all(&job.input, wanted) {
        let file_started = Instant::now();
        match operand.and_then(|operand| converter.convert(&operand)) {
            Ok(summary) => {
                if job.verbosity == Verbosity::Verbose {
                    let line = summary.line(file_started.elapsed());
                    progress.make_room(|| message::print_note(format_args!("{line} [{tier}]")));
                }
                total = Some(match total {
                    Some(total) => total.merge(summary),
                    None => summary,
                });
            }
            Err(error) => {
                progress.make_room(|| message::print_error(&error));
                failed = true;
            }
        }
    }
    progress.clear();

    let worth_a_line = |total: &Summary| match job.verbosity {
        Verbosity::Quiet => false,
        Verbosity::Verbose => total.is_of_several_files(),
        // A brief filter stays silent: sort runs hundreds of them.
        Verbosity::Normal if converter.has_streamed() => progress.was_shown(),
        Verbosity::Normal => io::stderr().is_terminal(),
    };
    if let Some(total) = total.filter(worth_a_line) {
        message::print_note(total.line(started.elapsed()));
    }
    ensure!(!failed, AlreadyReported);
    Ok(())
}
