//! A file that is written under a temporary name, and gets its real one only when it is complete.
//!
//! Whatever happens, the real name holds either what it held before or the whole new file. The
//! temporary name goes away on an error, a panic, and every signal that can be caught.

use std::fs::{self, File, FileTimes, Metadata};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::cli::os;

/// What to do about a file that has the real name already.
#[derive(Clone, Copy, PartialEq)]
pub enum Existing {
    Keep,
    Replace,
}

/// Whether to wait for the disk. That takes longer than compressing, so it is kept for when the
/// output is about to become the only copy.
#[derive(Clone, Copy, PartialEq)]
pub enum Durability {
    Cached,
    Synced,
}

pub struct Staged {
    // Declared first, so that it is closed before its name is removed.
    file: File,
    temporary: TemporaryName,
    path: PathBuf,
    existing: Existing,
}

impl Staged {
    /// Creates an empty file beside `path`, which only its owner can read.
    pub fn create(path: &Path, existing: Existing) -> io::Result<Self> {
        // The name owes nothing to the real one, which may be as long as a name can be.
        let random = RandomState::new().hash_one(path);
        let temporary = folder_of(path).join(format!(".huff-{random:016x}.tmp"));
        // Armed first, or a signal could fall between the two steps.
        let on_signal = os::RemoveOnSignal::arm(&temporary)?;
        let file = os::create_private(&temporary)?;
        let temporary = TemporaryName { path: temporary, renamed: false, _on_signal: on_signal };
        Ok(Self { file, temporary, path: path.to_owned(), existing })
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    /// Takes over the times, owner and mode of `source`, or with no source the usual mode.
    pub fn inherit(&self, source: Option<&Metadata>) -> io::Result<()> {
        let Some(source) = source else { return os::set_usual_mode(&self.file) };
        let times = FileTimes::new().set_modified(source.modified()?).set_accessed(source.accessed()?);
        self.file.set_times(times).and(os::copy_owner_and_mode(source, &self.file))
    }

    /// Gives the file its real name.
    pub fn publish(self, durability: Durability) -> io::Result<()> {
        let Self { file, mut temporary, path, existing } = self;
        if durability == Durability::Synced {
            file.sync_all()?;
        }
        os::close(file)?;
        match existing {
            Existing::Keep => rename_unless_taken(&temporary.path, &path)?,
            Existing::Replace => fs::rename(&temporary.path, &path)?,
        }
        temporary.renamed = true;
        match durability {
            Durability::Synced => os::sync_folder(folder_of(&path)),
            Durability::Cached => Ok(()),
        }
    }
}

struct TemporaryName {
    path: PathBuf,
    renamed: bool,
    _on_signal: os::RemoveOnSignal,
}

impl Drop for TemporaryName {
    fn drop(&mut self) {
        if !self.renamed {
            // The failure that led here is the one to report.
            let _ = fs::remove_file(&self.path);
        }
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Looks and renames in one step, so that a file that appeared during the work is not lost.
fn rename_unless_taken(from: &Path, to: &Path) -> io::Result<()> {
    // Where there is no such rename, a hard link refuses a taken name just as firmly.
    os::rename_exclusive(from, to).unwrap_or_else(|| match fs::hard_link(from, to) {
        Ok(()) => fs::remove_file(from),
        Err(error) if matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::PermissionDenied) => {
            Err(io::Error::other("this file system has no rename that spares other files; use -f"))
        }
        Err(error) => Err(error),
    })
}
