//! Runs a [`Request`] over all its inputs. Whatever the user can see happens in the order of the arguments.

use std::cell::RefCell;
use std::path::Path;

use anyhow::{Result, anyhow, bail};

use super::draft::{Draft, Drafter, Product};
use super::limits::{self, FileLimits};
use super::{ahead, pool};
use crate::cli::arguments::request::{Destination, Request, Work};
use crate::cli::files::base::BaseFile;
use crate::cli::files::claims::Claims;
use crate::cli::files::operand::{self, Operand, Wanted};
use crate::cli::files::saving::{Folders, Original, SyncQueue};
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
    let base = request.base.as_deref().map(|path| BaseFile::open(path, request.options)).transpose()?;
    let progress = Progress::of(&request);
    let mut outcomes = Outcomes::new(request.verbosity, tier, &progress);
    let drafter = Drafter { request: &request, base: base.as_ref(), progress: &progress };
    progress.show_during(|| do_all_files(drafter, &mut outcomes));
    outcomes.finish()
}

fn do_all_files<'a>(drafter: Drafter<'a>, outcomes: &mut Outcomes<'a>) {
    let request = drafter.request;
    let claims = may_meet_own_outputs(request).then(RefCell::<Claims>::default);
    let wanted = if request.work == Work::Compress { Wanted::Originals } else { Wanted::Archives };
    let mut operands = operand::all(&request.input, wanted)
        .filter(|operand| !is_own_output(claims.as_ref(), operand))
        .peekable();
    let first = operands.next();
    let has_many_files = operands.peek().is_some();
    let limits = if has_many_files { FileLimits::of(request) } else { FileLimits::ONE_AT_A_TIME };
    os::tune_heap(has_many_files);
    let operands = first.into_iter().chain(operands);

    let folders =
        if matches!(request.destination, Destination::Folder(_)) { Folders::All } else { Folders::Nearest };
    let mut batch =
        Batch { drafter, claims: claims.as_ref(), queue: SyncQueue::new(limits.unsynced, folders), outcomes };
    if limits.threads == 1 {
        operands.for_each(|operand| batch.take_turn(operand, None));
    } else {
        let work_ahead = |operand: Result<Operand>| {
            let early = operand.as_ref().ok().and_then(|operand| ahead::draft(drafter, operand));
            (operand, early)
        };
        pool::run(operands, limits.threads, work_ahead, |(operand, early)| batch.take_turn(operand, early));
    }
    batch.settle();
}

/// Remembering every output takes memory, so it is done only where there is a risk.
fn may_meet_own_outputs(request: &Request) -> bool {
    let input = &request.input;
    match request.destination {
        Destination::Folder(_) => true,
        // Both `a.huf` and `a.HUF` become `a`. And `a.huf.huf` becomes an archive, which a later walk would find.
        Destination::BesideInput if request.work != Work::Compress => {
            input.force || input.recursive && input.files.len() > 1
        }
        _ => false,
    }
}

fn is_own_output(claims: Option<&RefCell<Claims>>, operand: &Result<Operand>) -> bool {
    claims.zip(operand.as_ref().ok()).is_some_and(|(claims, operand)| claims.borrow().is_own_output(operand))
}

struct Batch<'a, 'b> {
    drafter: Drafter<'a>,
    /// The walk reads them between turns.
    claims: Option<&'b RefCell<Claims>>,
    /// How a file went waits with it, so that messages keep their order.
    queue: SyncQueue<Result<Report>>,
    outcomes: &'b mut Outcomes<'a>,
}

impl Batch<'_, '_> {
    /// `early` is what was done about the file ahead of its turn.
    fn take_turn(&mut self, operand: Result<Operand>, early: Option<Draft>) {
        // The walk runs ahead of the turns, so an output may have replaced the file that it found.
        if is_own_output(self.claims, &operand) {
            return;
        }
        match operand.and_then(|operand| self.finish_file(&operand, early)).transpose() {
            None if self.queue.is_full() => self.settle(),
            None => {}
            Some(outcome) => {
                self.settle();
                self.outcomes.add(outcome);
            }
        }
    }

    /// `None` if the file has joined the queue.
    fn finish_file(&mut self, operand: &Operand, early: Option<Draft>) -> Result<Option<Report>> {
        let request = self.drafter.request;
        // If there is no target, making the draft will say why.
        let target = Target::of(operand, request).ok().flatten();
        let paths = operand.path().zip(target.as_ref().and_then(Target::path));
        if let Some((input, output)) = paths {
            self.make_way(input, output)?;
        }
        let Draft { product, source, report, salvage } = match early {
            Some(draft) if ahead::is_current(&draft, operand) => {
                ahead::catch_up(self.drafter, operand, draft)?
            }
            _ => self.drafter.draft(operand)?,
        };
        let Product::Output(output) = product else { return Ok(Some(report)) };

        let outcome = match salvage {
            Some(recovered) => {
                let filling = if recovered.zeros > 0 { ", with zeros where data is lost" } else { "" };
                Err(anyhow!("{}: {recovered} to {}{filling}", operand.name(), output.name))
            }
            None => Ok(report),
        };
        let unsynced = output.finish()?;
        if let (Some(claims), Some((input, output))) = (self.claims, paths) {
            claims.borrow_mut().record(input, output);
        }
        let to_remove = operand.path().filter(|_| request.removes_source);
        let to_remove = to_remove.map(|path| Original { path: path.to_owned(), as_read: source });
        match unsynced {
            Some(output) => self.queue.push(output, to_remove, outcome),
            None if to_remove.is_some() => {
                bail!("{}: not removed, because the output is not a regular file", operand.name())
            }
            None => return outcome.map(Some),
        }
        Ok(None)
    }

    /// Settles what earlier files mean for these two paths.
    fn make_way(&mut self, input: &Path, output: &Path) -> Result<()> {
        // Removing a source frees its name, and changes its other hard links.
        if self.queue.has_source(input) || self.queue.has_source(output) {
            self.settle();
        }
        self.claims.map_or(Ok(()), |claims| claims.borrow().refuse_if_taken(input, output))
    }

    fn settle(&mut self) {
        self.queue.settle(|saved| self.outcomes.add(saved.flatten()));
    }
}
