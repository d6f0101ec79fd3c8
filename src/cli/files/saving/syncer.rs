//! Waits for new files and their names to reach the disk.
//!
//! A sync costs far more than a small file does, so a batch of files shares as few as the system allows.

use std::collections::HashSet;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use crate::cli::files::folder_of;
use crate::cli::os;

/// A sync of a whole file system also waits for what other programs wrote, so it pays only for this many files.
const MIN_FILES_TO_SYNC_WHOLE: usize = 16;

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
    may_sync_whole: bool,
    synced_file_systems: HashSet<u64>,
    synced_folders: HashSet<PathBuf>,
}

impl Syncer {
    pub fn new(batch_len: usize, folders: Folders) -> Self {
        Self {
            folders,
            may_sync_whole: batch_len >= MIN_FILES_TO_SYNC_WHOLE,
            synced_file_systems: HashSet::new(),
            synced_folders: HashSet::new(),
        }
    }

    pub fn sync(&mut self, output: &Unsynced) -> io::Result<()> {
        if self.sync_whole_file_system(&output.file) {
            return Ok(());
        }
        output.file.sync_all()?;
        match self.folders {
            Folders::Nearest => self.sync_folder(folder_of(&output.path), &output.file),
            Folders::All => {
                output.path.ancestors().try_for_each(|path| self.sync_folder(folder_of(path), &output.file))
            }
        }
    }

    /// Whether the file system that holds `file` is now synced.
    fn sync_whole_file_system(&mut self, file: &File) -> bool {
        if !self.may_sync_whole {
            return false;
        }
        let Some(file_system) = os::file_system_that_syncs_whole(file) else { return false };
        if self.synced_file_systems.insert(file_system) && os::sync_file_system(file).is_err() {
            // Only a sync of each file can tell which are affected.
            self.may_sync_whole = false;
        }
        self.may_sync_whole
    }

    fn sync_folder(&mut self, folder: &Path, inside: &File) -> io::Result<()> {
        if !self.synced_folders.contains(folder) {
            os::sync_folder(folder, inside)?;
            self.synced_folders.insert(folder.to_owned());
        }
        Ok(())
    }
}
