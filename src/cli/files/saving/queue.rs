//! Files that have their names, and wait to be synced together and to have their sources removed.

use std::fs;
use std::path::Path;

use anyhow::{Result, anyhow};

use super::removal::Original;
use super::syncer::{Folders, Syncer, Unsynced};
use crate::cli::message::{escape, io_failure};
use crate::cli::os;

/// Past this, a sync costs little beside the writing, and the room that the sources take matters more.
const MAX_SOURCE_BYTES: u64 = 16 << 20;

/// The caller leaves a `Receipt` with each file, and gets it back when the file is safe.
pub struct SyncQueue<Receipt> {
    waiting: Vec<Waiting<Receipt>>,
    /// Each file that waits is open.
    max_files: usize,
    folders: Folders,
    source_bytes: u64,
}

struct Waiting<Receipt> {
    output: Unsynced,
    to_remove: Option<Original>,
    receipt: Receipt,
}

impl<Receipt> SyncQueue<Receipt> {
    pub fn new(max_files: usize, folders: Folders) -> Self {
        Self { waiting: Vec::new(), max_files, folders, source_bytes: 0 }
    }

    pub fn push(&mut self, output: Unsynced, to_remove: Option<Original>, receipt: Receipt) {
        self.source_bytes += to_remove.as_ref().map_or(0, |source| source.as_read.len());
        self.waiting.push(Waiting { output, to_remove, receipt });
    }

    pub fn is_full(&self) -> bool {
        self.waiting.len() >= self.max_files || self.source_bytes >= MAX_SOURCE_BYTES
    }

    /// Whether `path` leads to a source that is still to be removed.
    pub fn has_source(&self, path: &Path) -> bool {
        let mut sources = self.waiting.iter().filter_map(|file| file.to_remove.as_ref()).peekable();
        sources.peek().is_some()
            && fs::metadata(path)
                .is_ok_and(|found| sources.any(|source| os::is_same_file(&source.as_read, &found)))
    }

    /// Sees every file to its end, in order, and tells `report` how it went.
    pub fn settle(&mut self, mut report: impl FnMut(Result<Receipt>)) {
        let mut syncer = Syncer::new(self.waiting.len(), self.folders);
        self.source_bytes = 0;
        for file in self.waiting.drain(..) {
            report(file.settle(&mut syncer));
        }
    }
}

impl<Receipt> Waiting<Receipt> {
    fn settle(self, syncer: &mut Syncer) -> Result<Receipt> {
        if let Err(error) = syncer.sync(&self.output) {
            let failure = io_failure(&escape(&self.output.path), "sync it to the disk", error);
            return Err(match self.to_remove {
                Some(source) => {
                    anyhow!("{}: not removed, although its output is written: {failure}", escape(source.path))
                }
                None => failure.into(),
            });
        }
        if let Some(source) = self.to_remove {
            source.remove()?;
        }
        Ok(self.receipt)
    }
}
