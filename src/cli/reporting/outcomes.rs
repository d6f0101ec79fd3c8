//! Tells how each file of a run went, and at the end how they all did.

use std::io::{self, IsTerminal};
use std::time::Instant;

use anyhow::{Result, ensure};

use super::progress::Progress;
use super::summary::SummaryLine;
use crate::cli::arguments::request::Verbosity;
use crate::cli::message::{self, AlreadyReported};
use crate::simd::Tier;

/// How it went with a file whose output is complete.
pub struct Report {
    pub summary: SummaryLine,
    pub warning: Option<io::Error>,
    /// Whether the output went to stdout, a device or a FIFO.
    pub is_streamed: bool,
}

pub struct Outcomes<'a> {
    verbosity: Verbosity,
    tier: Tier,
    progress: &'a Progress,
    started: Instant,
    total: Option<SummaryLine>,
    files_done: u64,
    has_streamed: bool,
    has_failed: bool,
}

impl<'a> Outcomes<'a> {
    pub fn new(verbosity: Verbosity, tier: Tier, progress: &'a Progress) -> Self {
        Self {
            verbosity,
            tier,
            progress,
            started: Instant::now(),
            total: None,
            files_done: 0,
            has_streamed: false,
            has_failed: false,
        }
    }

    pub fn add(&mut self, outcome: Result<Report>) {
        match outcome {
            Ok(report) => self.add_success(report),
            Err(error) => {
                self.progress.make_room(|| message::print_error(&error));
                self.has_failed = true;
            }
        }
    }

    fn add_success(&mut self, Report { summary, warning, is_streamed }: Report) {
        if let Some(warning) = warning
            && self.verbosity != Verbosity::Quiet
        {
            self.progress.make_room(|| message::print_warning(warning));
        }
        if self.verbosity == Verbosity::Verbose {
            self.progress.make_room(|| message::print_note(format_args!("{summary} [{}]", self.tier)));
        }
        self.has_streamed |= is_streamed;
        self.files_done += 1;
        match &mut self.total {
            None => self.total = Some(summary),
            Some(total) => {
                total.subject = format!("{} files", self.files_done);
                total.read_bytes += summary.read_bytes;
                total.made_bytes += summary.made_bytes;
            }
        }
    }

    /// Prints the closing line, if there is to be one. Fails if any file did.
    pub fn finish(self) -> Result<()> {
        let is_worth_a_line = match self.verbosity {
            Verbosity::Quiet => false,
            Verbosity::Verbose => self.files_done > 1,
            // In a pipeline, it only takes the place of a bar.
            Verbosity::Normal if self.has_streamed => self.progress.was_shown(),
            Verbosity::Normal => self.progress.was_shown() || io::stderr().is_terminal(),
        };
        if is_worth_a_line && let Some(total) = self.total {
            message::print_note(SummaryLine { elapsed: self.started.elapsed(), ..total });
        }
        ensure!(!self.has_failed, AlreadyReported);
        Ok(())
    }
}
