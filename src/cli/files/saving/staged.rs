//! A file that is written under a temporary name, and gets its real one only when it is complete.
//!
//! Whatever happens, the real name holds either what it held before or the whole new file. The
//! temporary name goes away on an error, a panic, and every signal that can be caught.

use std::fs::{self, File, FileTimes, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::sparse::SparseFile;
use super::syncer::Unsynced;
use crate::cli::arguments::request::{Durability, Zeros};
use crate::cli::files::folder_of;
use crate::cli::os::{self, Access, TemporaryName};

/// What to do about a file that has the real name already.
#[derive(Clone, Copy, PartialEq)]
pub enum Existing {
    Keep,
    Replace,
}

#[derive(Clone, Copy)]
pub struct SaveRules {
    pub existing: Existing,
    pub zeros: Zeros,
    pub durability: Durability,
}

pub struct Staged {
    // Declared first, so that it is closed before its name is removed.
    writer: SparseFile,
    temporary: TemporaryName,
    path: PathBuf,
    rules: SaveRules,
}

impl Staged {
    /// Creates an empty file beside `path`, which only its owner can read.
    pub fn create(path: &Path, rules: SaveRules) -> io::Result<Self> {
        // The name owes nothing to the real one, which may be as long as a name can be.
        let (temporary, file) = TemporaryName::create_in(folder_of(path), Access::Owner)?;
        Ok(Self { writer: SparseFile::new(file, rules.zeros), temporary, path: path.to_owned(), rules })
    }

    fn file(&self) -> &File {
        self.writer.file()
    }

    /// Takes over the times, owner and mode of `source`, or with no source the usual mode.
    pub fn inherit(&self, source: Option<&Metadata>) -> io::Result<()> {
        let Some(source) = source else { return os::set_usual_mode(self.file(), folder_of(&self.path)) };
        let times = FileTimes::new().set_modified(source.modified()?).set_accessed(source.accessed()?);
        let times_set = self.file().set_times(times);
        let mode_set = os::copy_owner_and_mode(source, self.file());
        times_set.and(mode_set)
    }

    /// Gives the file its real name. If it is to be synced, it comes back for a [`SyncQueue`](super::SyncQueue).
    pub fn publish(self) -> io::Result<Option<Unsynced>> {
        let Self { writer, temporary, path, rules } = self;
        let file = writer.into_file()?;
        let to_sync = if rules.durability == Durability::Synced { Some(file.try_clone()?) } else { None };
        os::close(file)?;
        match (rules.existing, &to_sync) {
            (Existing::Keep, _) => rename_unless_taken(temporary.path(), &path)?,
            (Existing::Replace, None) => fs::rename(temporary.path(), &path)?,
            (Existing::Replace, Some(file)) => replace_once_synced(file, temporary.path(), &path)?,
        }
        temporary.keep();
        Ok(to_sync.map(|file| Unsynced { file, path }))
    }
}

impl Write for Staged {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Only a name that is free may go to a file that the disk does not have yet.
fn replace_once_synced(file: &File, from: &Path, to: &Path) -> io::Result<()> {
    match rename_unless_taken(from, to) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            os::sync_file(file)?;
            fs::rename(from, to)
        }
        other => other,
    }
}

/// Looks and takes the name in one step, so that a file that appeared during the work is not lost.
fn rename_unless_taken(from: &Path, to: &Path) -> io::Result<()> {
    if let Some(renamed) = os::rename_exclusive(from, to) {
        return renamed;
    }
    // Where there is no such rename, a hard link refuses a taken name just as firmly.
    match fs::hard_link(from, to) {
        Ok(()) => fs::remove_file(from),
        Err(error) if error.kind() == ErrorKind::AlreadyExists => Err(error),
        Err(_) => rename_over_placeholder(from, to),
    }
}

/// For exFAT and many FUSE file systems, which have no links either. An empty file holds the name for a moment.
fn rename_over_placeholder(from: &Path, to: &Path) -> io::Result<()> {
    let (placeholder, file) = TemporaryName::create(to, Access::Owner)?;
    drop(file);
    fs::rename(from, to)?;
    placeholder.keep();
    Ok(())
}
