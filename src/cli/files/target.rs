//! Where the output of one input goes.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::operand::Operand;
use super::{folder_of, mirror};
use crate::cli::arguments::request::{Destination, Request, Work};
use crate::cli::message::escape;
use crate::cli::suffix;

const NAME_THE_OUTPUT: &str = "name the output with -o, or use -c for stdout";

pub enum Target {
    Stdout,
    /// A path that the user typed. It may lead through a symlink to a stream, as `>(command)` does.
    Chosen(PathBuf),
    /// A path made from the name of the input. A symlink there is never written through.
    Derived(PathBuf),
}

impl Target {
    /// `None` if the request writes nothing.
    pub fn of(operand: &Operand, request: &Request) -> Result<Option<Self>> {
        let target = match (&request.destination, operand) {
            (Destination::Nowhere, _) => return Ok(None),
            (Destination::File(path), _) => Self::Chosen(path.clone()),
            (Destination::Stdout, _) | (_, Operand::Stdin) => Self::Stdout,
            (_, Operand::Special(_)) => bail!("{}: is not a regular file; {NAME_THE_OUTPUT}", operand.name()),
            (Destination::BesideInput, Operand::Named(path) | Operand::Found { path, .. }) => {
                Self::Derived(renamed(path, request)?)
            }
            (Destination::Folder(folder), Operand::Named(path) | Operand::Found { path, .. }) => {
                Self::Derived(folder.join(last_components(&renamed(path, request)?, 1 + operand.depth())))
            }
        };
        Ok(Some(target))
    }

    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Stdout => None,
            Self::Chosen(path) | Self::Derived(path) => Some(path),
        }
    }

    /// Creates the folders that `--output-dir` needs for this output.
    pub fn create_folders(&self, operand: &Operand, request: &Request) -> io::Result<()> {
        let (Destination::Folder(_), Some(input), Some(output)) =
            (&request.destination, operand.path(), self.path())
        else {
            return Ok(());
        };
        mirror::create(folder_of(output), folder_of(input), operand.depth())
    }
}

/// The path of the input, with the suffix that the output should have.
fn renamed(input: &Path, request: &Request) -> Result<PathBuf> {
    let name = || escape(input);
    match request.work {
        Work::Compress if suffix::is_on(input) && !request.input.force => bail!(
            "{}: already ends in .huf; use -d to decompress it, -f to compress it again, or -o before it if it \
             is the output",
            name()
        ),
        Work::Compress => Ok(suffix::add(input)),
        Work::Recover => Ok(suffix::for_recovered(input)),
        Work::Decompress(_) | Work::Test => match suffix::remove(input) {
            Some(original) => Ok(original),
            None => match suffix::archive_beside(input) {
                Some(archive) => bail!("{}: does not end in .huf; did you mean {}?", name(), escape(archive)),
                None => bail!("{}: does not end in .huf; {NAME_THE_OUTPUT}", name()),
            },
        },
    }
}

fn last_components(path: &Path, count: usize) -> PathBuf {
    let skipped = path.components().count().saturating_sub(count);
    path.components().skip(skipped).collect()
}
