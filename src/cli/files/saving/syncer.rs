//! Waits for new files and their names to reach the disk.
//!
//! A sync costs far more than a small file does. So a large batch has its whole file system written out at once, which
//! leaves each file's own sync little to wait for. Only that own sync can tell whether the file is safe.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::cli::files::folder_of;
use crate::cli::os;

/// Writing out a whole file system also waits for what other programs wrote, so it pays only for this many files.
const MIN_FILES_TO_WRITE_BACK: usize = 16;

/// An output that has its real name, and may be only in memory yet.
pub struct Unsynced {
    /// Open since before it was written, so that a sync reports any write that has failed.
    pub(super) file: File,
    pub(super) path: PathBuf,
}

/// Which of the folders above an output may have changed.
#[derive(Clone, Copy)]
pub enum Folders {
    Nearest,
    /// Any of them may be new.
    All,
}

/// Syncs one batch. Every output must have its name before the first is synced.
pub struct Syncer {
    folders: Folders,
    is_large_batch: bool,
    written_back: HashSet<u64>,
    /// The system reports a failed write only once, so a second sync of the same folder would succeed.
    folder_outcomes: HashMap<PathBuf, Result<(), Arc<io::Error>>>,
}

impl Syncer {
    pub fn new(batch_len: usize, folders: Folders) -> Self {
        Self {
            folders,
            is_large_batch: batch_len >= MIN_FILES_TO_WRITE_BACK,
            written_back: HashSet::new(),
            folder_outcomes: HashMap::new(),
        }
    }

    pub fn sync(&mut self, output: &Unsynced) -> io::Result<()> {
        if self.is_large_batch
            && let Some(file_system) = os::file_system_of(&output.file)
            && self.written_back.insert(file_system)
        {
            // A failure may be another program's. The syncs below tell whether it is ours.
            let _ = os::write_back_file_system(&output.file);
        }
        os::sync_file(&output.file)?;
        match self.folders {
            Folders::Nearest => self.sync_folder(folder_of(&output.path), &output.file),
            Folders::All => {
                output.path.ancestors().try_for_each(|path| self.sync_folder(folder_of(path), &output.file))
            }
        }
    }

    fn sync_folder(&mut self, folder: &Path, inside: &File) -> io::Result<()> {
        let sync = || os::sync_folder(folder, inside).map_err(Arc::new);
        let outcome = self.folder_outcomes.entry(folder.to_owned()).or_insert_with(sync);
        outcome.clone().map_err(|error| io::Error::new(error.kind(), error))
    }
}
