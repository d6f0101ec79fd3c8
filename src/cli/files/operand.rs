//! From the names on the command line to the things to read, with folders walked.

use std::path::{Path, PathBuf};
use std::{fs, io, iter};

use anyhow::{Result, anyhow};
use walkdir::WalkDir;

use super::suffix;
use crate::cli::arguments::grammar::InputArgs;
use crate::cli::reporting::message::{escape, io_failure};

/// One thing to read. It is not open yet: opening a FIFO waits for its writer.
pub enum Operand {
    Stdin,
    /// A regular file on the command line, or a symlink to one.
    Named(PathBuf),
    /// A regular file met in a folder.
    Found(PathBuf),
    /// A FIFO or a device.
    Special(PathBuf),
}

impl Operand {
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Stdin => None,
            Self::Named(path) | Self::Found(path) | Self::Special(path) => Some(path),
        }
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

/// The names on the command line, with `None` for stdin.
pub fn names(args: &InputArgs) -> impl Iterator<Item = Option<&Path>> {
    let given = args.files.iter().map(|path| (path.as_os_str() != "-").then_some(path.as_path()));
    given.chain(args.files.is_empty().then_some(None))
}

/// Every operand in order. An error stands for one name, and the rest still follow.
pub fn all(args: &InputArgs, wanted: Wanted) -> impl Iterator<Item = Result<Operand>> {
    names(args).flat_map(move |name| -> Box<dyn Iterator<Item = _>> {
        let Some(path) = name else { return Box::new(iter::once(Ok(Operand::Stdin))) };
        let single = match fs::metadata(path) {
            Ok(found) if found.is_dir() && args.recursive => return Box::new(walk(path, wanted)),
            Ok(found) if found.is_dir() => Err(anyhow!(
                "{}: is a directory; use -r for each file in it, or 'tar -I huff' for one archive",
                escape(path)
            )),
            Ok(found) if found.is_file() => Ok(Operand::Named(path.to_owned())),
            Ok(_) => Ok(Operand::Special(path.to_owned())),
            Err(error) => Err(io_failure(&escape(path), "open", error).into()),
        };
        Box::new(iter::once(single))
    })
}

fn walk(root: &Path, wanted: Wanted) -> impl Iterator<Item = Result<Operand>> {
    // Sorting reads each folder in full first, so the walk never meets the files that this run writes.
    // Within one folder, whole paths sort as their names do and are quicker to get at.
    let entries = WalkDir::new(root).sort_by(|a, b| a.path().as_os_str().cmp(b.path().as_os_str()));
    entries.into_iter().filter_map(move |entry| match entry {
        Ok(entry) => {
            let kind = if suffix::is_on(entry.path()) { Wanted::Archives } else { Wanted::Originals };
            (entry.file_type().is_file() && kind == wanted).then(|| Ok(Operand::Found(entry.into_path())))
        }
        Err(error) => {
            let name = escape(error.path().unwrap_or(root));
            let cause = error.into_io_error().unwrap_or_else(|| io::Error::other("it contains itself"));
            Some(Err(io_failure(&name, "read the directory", cause).into()))
        }
    })
}
