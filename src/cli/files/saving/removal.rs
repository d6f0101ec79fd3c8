//! Removes a source, unless that could lose something.

use std::fs::{self, Metadata};
use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::cli::message::{escape, io_failure};
use crate::cli::os;

/// The file that an output was made from.
pub struct Original {
    pub path: PathBuf,
    pub as_read: Metadata,
}

impl Original {
    /// Removes it, provided that it is still exactly the file that was read.
    pub(super) fn remove(&self) -> Result<()> {
        let Self { path, as_read } = self;
        let name = escape(path);
        let failure = |error| io_failure(&name, "remove", error);
        let now = fs::symlink_metadata(path).map_err(failure)?;
        ensure!(!now.is_symlink(), "{name}: not removed, because it is a symlink");
        ensure!(now.is_file(), "{name}: not removed, because it is not a regular file");
        ensure!(
            os::is_unchanged(as_read, &now),
            "{name}: not removed, because it changed while it was read; the output may lack the change"
        );
        Ok(fs::remove_file(path).map_err(failure)?)
    }
}
