//! Finds the runs of an archive in order, and keeps those that are its own.

use std::collections::VecDeque;
use std::{io, mem};

use super::archive::Archive;
use super::nesting;
use super::run::{Entry, Exit, MAX_NESTED_LEN, Run};
use super::search::{Found, RunSearch};
use super::verifier::Verifier;
use super::walker::{Element, OpenFrame, Walker};
use crate::frame::Source;

/// How many doubtful runs may wait. With more, the oldest is decided early.
const MAX_DOUBTFUL: usize = 16 << 10;
/// How many of the latest doubtful runs a search tries to continue.
const MAX_CONTINUED: usize = 4;
/// How many of the latest runs that were ruled out are kept.
const MAX_SET_ASIDE: usize = 32;
/// The most accepted runs that may wait for the end of their frame.
const MAX_WAITING: usize = 32 << 10;

pub struct Survey<S> {
    pub archive: Archive<S>,
    pub verifier: Verifier,
    /// The runs to recover, which the caller takes from the front.
    pub accepted: VecDeque<Run>,
    /// Runs that were ruled out, and may yet turn out to link to accepted ones.
    pub set_aside: Vec<Run>,
    /// The length of the archive, once all of it has been surveyed.
    pub archive_len: Option<u64>,
    /// Set by the caller once the content is known to hold .huf files. No doubtful run is accepted then.
    pub has_nested_frames: bool,
    last_accepted: Run,
    /// Runs after that one, which a sign of nesting may yet rule out.
    doubtful: VecDeque<Run>,
    /// Whether a run has been ruled out since that one.
    has_passed_strays: bool,
    /// Runs that start before this may share a payload with a sign of nesting.
    suspect_until: u64,
    search: RunSearch,
    /// Where the search goes on.
    offset: u64,
}

impl<S: Source> Survey<S> {
    pub fn new(source: S, mut verifier: Verifier) -> io::Result<Self> {
        let mut archive = Archive::new(source);
        let mut search = RunSearch::default();
        let visit = |offset, element| note_own(&mut search, offset, element);
        let first = Run::walk(&mut archive, &mut verifier, Entry::Continues, Walker::default(), visit)?;
        Ok(Self {
            archive,
            verifier,
            accepted: VecDeque::from([first]),
            set_aside: Vec::new(),
            archive_len: None,
            has_nested_frames: false,
            last_accepted: first,
            doubtful: VecDeque::new(),
            has_passed_strays: false,
            suspect_until: 0,
            search,
            offset: first.resume_at(),
        })
    }

    /// Gives up the input that the survey has done with, once the caller has done with the accepted runs.
    pub fn release(&mut self) {
        self.set_aside.retain(|run| self.offset <= run.stop.offset + 2 * MAX_NESTED_LEN);
        let waiting = self.doubtful.front().into_iter().chain(&self.set_aside);
        self.archive.release(waiting.map(|run| run.start.offset).fold(self.offset, u64::min));
    }

    /// Surveys up to the end of the frame that the first accepted run is in, and returns how many of those runs
    /// are in it. It stops early if there is no room for what lies before that end.
    pub fn look_to_end_of_frame(&mut self) -> io::Result<usize> {
        let mut checked = 0;
        loop {
            for (index, run) in (checked..).zip(self.accepted.range(checked..)) {
                if run.entry == Entry::Opens {
                    return Ok(index);
                } else if run.total.is_some() {
                    return Ok(index + 1);
                }
            }
            let count = self.accepted.len();
            if self.archive_len.is_some() || count > MAX_WAITING || self.archive.spill().is_err() {
                return Ok(count);
            }
            // The last run may yet grow.
            checked = count.saturating_sub(1);
            self.advance()?;
        }
    }

    /// Surveys a little more, and at most a few blocks' worth.
    pub fn advance(&mut self) -> io::Result<()> {
        let last = self.last_accepted;
        if last.exit == Exit::Long {
            return self.continue_accepted(last.stop);
        }
        let (chains, owners) = self.open_chains();
        match self.search.find(&mut self.archive, &mut self.verifier, self.offset, &chains)? {
            Found::Nothing(offset) => self.offset = offset,
            Found::End(len) => {
                self.accept_doubtful(self.doubtful.len());
                self.archive_len = Some(len);
            }
            // Whatever was found between a chain and its continuation is no part of the archive.
            Found::Continuation(chain, start) => match owners[chain] {
                None => self.continue_accepted(start)?,
                Some(index) => {
                    self.rule_out_doubtful(index + 1);
                    self.consider(Entry::Continues, start)?;
                }
            },
            Found::Frame(start) => self.consider(Entry::Opens, start)?,
            Found::Orphan(start) => self.consider(Entry::Orphan, start)?,
        }
        // No payload that holds these could reach as far as the search has come.
        let passed = self.doubtful.partition_point(|run| run.stop.offset + MAX_NESTED_LEN < self.offset);
        self.accept_doubtful(passed.max(self.doubtful.len().saturating_sub(MAX_DOUBTFUL)));
        Ok(())
    }

    /// The frames that may go on, and for each the index of its doubtful run, or `None` for the accepted one.
    fn open_chains(&self) -> (Vec<OpenFrame>, Vec<Option<usize>>) {
        let doubtful = self.doubtful.iter().enumerate().rev().take(MAX_CONTINUED);
        let runs = doubtful.map(|(index, run)| (run, Some(index))).chain([(&self.last_accepted, None)]);
        runs.filter_map(|(run, owner)| Some((run.stop.frame?, owner))).unzip()
    }

    fn continue_accepted(&mut self, start: Walker) -> io::Result<()> {
        self.rule_out_doubtful(0);
        self.has_passed_strays = false;
        self.suspect_until = 0;
        let visit = |offset, element| note_own(&mut self.search, offset, element);
        let run = Run::walk(&mut self.archive, &mut self.verifier, Entry::Continues, start, visit)?;
        self.offset = run.resume_at();
        self.accept(run);
        Ok(())
    }

    fn consider(&mut self, entry: Entry, start: Walker) -> io::Result<()> {
        let mut frame_offset = None;
        let visit = |offset, element| match element {
            Element::Start => frame_offset = Some(offset),
            _ => self.search.note_passed(offset, element),
        };
        let mut run = Run::walk(&mut self.archive, &mut self.verifier, entry, start, visit)?;
        self.offset = run.resume_at();

        if let Some(doubtful) = self.doubtful.back()
            && entry == Entry::Orphan
            && nesting::is_exposed_by(&mut self.archive, &mut self.verifier, doubtful, &run)?
        {
            self.rule_out_doubtful(0);
        }
        let before = *self.doubtful.back().unwrap_or(&self.last_accepted);
        if nesting::is_anchored(&run, &self.last_accepted) {
            self.accept_doubtful(self.doubtful.len());
            self.accept(run);
            self.suspect_until = 0;
            if let Some(offset) = frame_offset {
                self.search.note_frame(offset);
            }
        } else if nesting::is_enclosed(&run, &self.last_accepted) || nesting::is_enclosed(&run, &before) {
            // This says nothing about the runs outside that payload.
            self.rule_out(run);
        } else if nesting::has_stray_boundary(&run, &before) {
            self.rule_out_doubtful(0);
            self.rule_out(run);
            self.suspect_until = start.offset + MAX_NESTED_LEN;
        } else if !self.has_nested_frames && start.offset >= self.suspect_until {
            run.is_doubtful = true;
            self.doubtful.push_back(run);
        } else {
            self.rule_out(run);
        }
        Ok(())
    }

    /// Rules out all but the first `kept` doubtful runs.
    fn rule_out_doubtful(&mut self, kept: usize) {
        for run in self.doubtful.split_off(kept) {
            self.rule_out(run);
        }
    }

    fn rule_out(&mut self, run: Run) {
        self.has_passed_strays = true;
        if self.set_aside.len() == MAX_SET_ASIDE {
            self.set_aside.remove(0);
        }
        self.set_aside.push(run);
    }

    fn accept_doubtful(&mut self, count: usize) {
        for _ in 0..count {
            if let Some(run) = self.doubtful.pop_front() {
                self.accept(run);
            }
        }
    }

    fn accept(&mut self, mut run: Run) {
        run.is_after_strays = mem::take(&mut self.has_passed_strays);
        self.last_accepted = run;
        match self.accepted.back_mut() {
            // So the runs that wait for the end of a frame are only as many as its faults.
            Some(last) if last.exit == Exit::Long && last.total.is_none() => last.extend(run),
            _ => self.accepted.push_back(run),
        }
    }
}

fn note_own(search: &mut RunSearch, offset: u64, element: Element) {
    match element {
        Element::Start => search.note_frame(offset),
        _ => search.note_passed(offset, element),
    }
}
