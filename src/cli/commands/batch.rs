//! Runs a [`Request`] over all its inputs. Whatever the user can see happens in the order of the arguments.

use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::backlog::{Backlog, Waiting};
use super::draft::{Draft, Drafter, Product};
use super::{ahead, limits, pool};
use crate::cli::arguments::request::{Destination, Request, Work};
use crate::cli::files::claims::Claims;
use crate::cli::files::operand::{self, Operand, Wanted};
use crate::cli::files::target::Target;
use crate::cli::os;
use crate::cli::reporting::outcomes::{Outcomes, Report};
use crate::cli::reporting::progress::Progress;
use crate::error::Error;
use crate::simd::Tier;

pub fn run(mut request: Request) -> Result<()> {
    // A bad HUFF_SIMD is one mistake, not one for each file.
    let tier = Tier::selected().map_err(Error::from)?;
    request.options = limits::affordable_options(&request);
    let progress = Progress::of(&request);
    let drafter = Drafter { request: &request, progress: &progress };
    let mut batch = Batch {
        request: &request,
        drafter,
        claims: outputs_can_collide(&request).then(Claims::default),
        backlog: Backlog::new(&request),
        outcomes: Outcomes::new(request.verbosity, tier, &progress),
    };

    let wanted = if request.work == Work::Compress { Wanted::Originals } else { Wanted::Archives };
    let mut operands = operand::all(&request.input, wanted).peekable();
    let first = operands.next();
    let mut threads = 1;
    if operands.peek().is_some() {
        threads = limits::file_threads(&request);
        os::keep_freed_memory();
    }
    let operands = first.into_iter().chain(operands);
    if threads == 1 {
        operands.for_each(|operand| batch.take_turn(operand, None));
    } else {
        let work_ahead = |operand: Result<Operand>| {
            let early = operand.as_ref().ok().and_then(|operand| ahead::draft(drafter, operand));
            (operand, early)
        };
        pool::run(operands, threads, work_ahead, |(operand, early)| batch.take_turn(operand, early));
    }
    batch.backlog.clear(&mut batch.outcomes);
    batch.outcomes.finish()
}

/// Remembering every output takes memory, so it is done only where there is a risk.
fn outputs_can_collide(request: &Request) -> bool {
    match request.destination {
        Destination::Folder(_) => true,
        // Both `a.huf` and `a.HUF` become `a`.
        Destination::BesideInput => request.input.force && request.work != Work::Compress,
        _ => false,
    }
}

struct Batch<'a> {
    request: &'a Request,
    drafter: Drafter<'a>,
    claims: Option<Claims>,
    backlog: Backlog<'a>,
    outcomes: Outcomes<'a>,
}

enum Finished {
    Done(Report),
    Unsynced(Box<Waiting>),
}

impl Batch<'_> {
    /// `early` is what was done about the file ahead of its turn.
    fn take_turn(&mut self, operand: Result<Operand>, early: Option<Draft>) {
        let outcome = match operand.and_then(|operand| self.finish_file(&operand, early)) {
            Ok(Finished::Unsynced(file)) => return self.backlog.add(*file, &mut self.outcomes),
            Ok(Finished::Done(report)) => Ok(report),
            Err(error) => Err(error),
        };
        self.backlog.clear(&mut self.outcomes);
        self.outcomes.add(outcome);
    }

    fn finish_file(&mut self, operand: &Operand, early: Option<Draft>) -> Result<Finished> {
        // If there is no target, making the draft will say why.
        let target = Target::of(operand, self.request).ok().flatten();
        let paths = operand.path().zip(target.as_ref().and_then(Target::path));
        if let Some((input, output)) = paths {
            self.make_way(input, output)?;
        }
        let Draft { product, source, report, is_damaged } = match early {
            Some(draft) if ahead::is_current(&draft, operand) => {
                ahead::catch_up(self.drafter, operand, draft)?
            }
            _ => self.drafter.draft(operand)?,
        };
        let Product::Output(output) = product else { return Ok(Finished::Done(report)) };

        let unsynced = if self.request.removes_source { output.unsynced()? } else { None };
        let output_name = output.name.clone();
        output.finish(self.request.durability)?;
        if let (Some(claims), Some((input, output))) = (&mut self.claims, paths) {
            claims.record(input, output);
        }
        ensure!(!is_damaged, "{}: is damaged; what could be recovered went to {output_name}", operand.name());

        let source_path = match operand.path() {
            Some(path) if self.request.removes_source => path.to_owned(),
            _ => return Ok(Finished::Done(report)),
        };
        let Some(output) = unsynced else {
            bail!("{}: not removed, because the output is not a regular file", operand.name());
        };
        Ok(Finished::Unsynced(Box::new(Waiting { output, source_path, source, report })))
    }

    /// Settles what earlier files mean for these two paths.
    fn make_way(&mut self, input: &Path, output: &Path) -> Result<()> {
        // Removing a source frees its name, and changes its other hard links.
        if self.backlog.has_source(input) || self.backlog.has_source(output) {
            self.backlog.clear(&mut self.outcomes);
        }
        self.claims.as_ref().map_or(Ok(()), |claims| claims.refuse_if_taken(input, output))
    }
}
