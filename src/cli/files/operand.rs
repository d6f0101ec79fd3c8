//! From the names on the command line to the things to read, with folders walked.

use std::path::{self, Path, PathBuf};
use std::{fs, io, iter};

use anyhow::{Result, anyhow};
use walkdir::{DirEntry, WalkDir};

use crate::cli::arguments::grammar::InputArgs;
use crate::cli::message::{escape, io_failure};
use crate::cli::os;
use crate::cli::suffix;

/// One thing to read. It is not open yet: opening a FIFO waits for its writer.
pub enum Operand {
    Stdin,
    /// A regular file on the command line, or a symlink to one.
    Named(PathBuf),
    /// A regular file met in a folder.
    Found {
        path: PathBuf,
        /// How many of the folders above it belong to the tree that was named.
        depth: usize,
    },
    /// A FIFO or a device.
    Special(PathBuf),
}

impl Operand {
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Stdin => None,
            Self::Named(path) | Self::Found { path, .. } | Self::Special(path) => Some(path),
        }
    }

    pub fn is_regular_file(&self) -> bool {
        matches!(self, Self::Named(_) | Self::Found { .. })
    }

    /// How many of the folders above it are mirrored under `--output-dir`.
    pub fn depth(&self) -> usize {
        if let Self::Found { depth, .. } = self { *depth } else { 0 }
    }

    /// What messages call it.
    pub fn name(&self) -> String {
        self.path().map_or_else(|| "stdin".to_owned(), escape)
    }
}

/// Which files of a folder are of interest.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Archives,
    Originals,
}

/// Every operand in order. An error stands for one name, and the rest still follow.
pub fn all(args: &InputArgs, wanted: Wanted) -> impl Iterator<Item = Result<Operand>> {
    args.names().flat_map(move |name| -> Box<dyn Iterator<Item = _>> {
        let Some(path) = name else { return Box::new(iter::once(Ok(Operand::Stdin))) };
        let single = match fs::metadata(path) {
            Ok(found) if found.is_dir() && args.recursive => return Box::new(walk(path, wanted)),
            Ok(found) if found.is_dir() => Err(anyhow!(
                "{}: is a directory; use -r for each file in it, or 'tar -I huff' for one archive",
                escape(path)
            )),
            Ok(found) if found.is_file() => Ok(Operand::Named(path.to_owned())),
            Ok(_) => Ok(Operand::Special(path.to_owned())),
            Err(_) => Ok(not_found(path, wanted)),
        };
        Box::new(iter::once(single))
    })
}

/// A name that leads nowhere yet. Opening it will tell why, unless an earlier input makes the file.
fn not_found(path: &Path, wanted: Wanted) -> Operand {
    if os::is_device_name(path) {
        return Operand::Special(path.to_owned());
    }
    match suffix::archive_beside(path) {
        // As in gzip, `huff -d a` stands for `huff -d a.huf`.
        Some(archive) if wanted == Wanted::Archives => Operand::Named(archive),
        _ => Operand::Named(path.to_owned()),
    }
}

fn walk(root: &Path, wanted: Wanted) -> impl Iterator<Item = Result<Operand>> {
    // Sorting reads each folder in full first, so the walk does not meet what is written beside its files.
    // Within one folder, whole paths sort as their names do and are quicker to get at.
    let entries = WalkDir::new(root).sort_by(|a, b| a.path().as_os_str().cmp(b.path().as_os_str()));
    let root_depth = usize::from(has_own_name(root));
    entries.into_iter().filter_map(move |entry| match entry {
        Ok(entry) if is_wanted(&entry, wanted) => {
            let depth = (root_depth + entry.depth()).saturating_sub(1);
            Some(Ok(Operand::Found { path: entry.into_path(), depth }))
        }
        Ok(_) => None,
        Err(error) => {
            let name = escape(error.path().unwrap_or(root));
            let cause = error.into_io_error().unwrap_or_else(|| io::Error::other("it contains itself"));
            Some(Err(io_failure(&name, "read the directory", cause).into()))
        }
    })
}

fn is_wanted(entry: &DirEntry, wanted: Wanted) -> bool {
    let kind = if suffix::is_on(entry.path()) { Wanted::Archives } else { Wanted::Originals };
    entry.file_type().is_file() && kind == wanted && !os::is_temporary(entry.file_name())
}

/// False for `.`, `..`, `/` and `folder/.`, which stand for what is in them, as they do for `cp -r`.
fn has_own_name(folder: &Path) -> bool {
    let text = folder.to_string_lossy();
    let last = text.trim_end_matches(path::is_separator).rsplit(path::is_separator).next();
    folder.file_name().is_some() && last != Some(".")
}
