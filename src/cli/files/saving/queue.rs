//! Finished files that wait to be synced together, and then to have their sources removed.
//!
//! Their reports wait with them, so that messages keep the order of the arguments.

use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::limits;
use crate::cli::arguments::request::{Destination, Request};
use crate::cli::files::removal::remove_source;
use crate::cli::files::sync::{Folders, Syncer, Unsynced};
use crate::cli::message::{escape, io_failure};
use crate::cli::os;
use crate::cli::reporting::outcomes::{Outcomes, Report};

const MAX_FILES: usize = 1024;
/// Past this, a sync costs little beside the writing, and the room that the sources take matters more.
const MAX_SOURCE_BYTES: u64 = 16 << 20;

pub struct Waiting {
    pub output: Unsynced,
    pub source_path: PathBuf,
    pub source: Metadata,
    pub report: Report,
}

pub struct Backlog<'a> {
    request: &'a Request,
    waiting: Vec<Waiting>,
    source_bytes: u64,
}

impl<'a> Backlog<'a> {
    pub fn new(request: &'a Request) -> Self {
        Self { request, waiting: Vec::new(), source_bytes: 0 }
    }

    pub fn add(&mut self, file: Waiting, outcomes: &mut Outcomes) {
        self.source_bytes += file.source.len();
        self.waiting.push(file);
        if self.waiting.len() >= MAX_FILES.min(limits::open_file_share())
            || self.source_bytes >= MAX_SOURCE_BYTES
        {
            self.clear(outcomes);
        }
    }

    /// Whether `path` leads to a source that is still to be removed.
    pub fn has_source(&self, path: &Path) -> bool {
        let is_waiting = |found| self.waiting.iter().any(|file| os::is_same_file(&file.source, &found));
        !self.waiting.is_empty() && fs::metadata(path).is_ok_and(is_waiting)
    }

    /// Sees every file to its end, and reports it.
    pub fn clear(&mut self, outcomes: &mut Outcomes) {
        let may_be_new = matches!(self.request.destination, Destination::Folder(_));
        let mut syncer =
            Syncer::new(self.waiting.len(), if may_be_new { Folders::All } else { Folders::Nearest });
        for file in self.waiting.drain(..) {
            outcomes.add(sync_and_remove(file, &mut syncer));
        }
        self.source_bytes = 0;
    }
}

fn sync_and_remove(file: Waiting, syncer: &mut Syncer) -> Result<Report> {
    if let Err(error) = syncer.sync(&file.output) {
        let failure = io_failure(&escape(&file.output.path), "sync it to the disk", error);
        bail!("{}: not removed, although its output is written: {failure}", escape(&file.source_path));
    }
    remove_source(&file.source_path, &file.source)?;
    Ok(file.report)
}
