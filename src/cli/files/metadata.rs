//! What the system says about an open file. For a pipe, a console or a device, Windows says nothing.

use std::fs::{self, File};

use crate::cli::os;

#[derive(Clone, Default)]
pub struct Metadata(Option<fs::Metadata>);

impl Metadata {
    pub fn of(file: &File) -> Self {
        Self(os::metadata(file))
    }

    pub fn known(&self) -> Option<&fs::Metadata> {
        self.0.as_ref()
    }

    pub fn is_file(&self) -> bool {
        self.known().is_some_and(fs::Metadata::is_file)
    }

    pub fn is_pipe(&self) -> bool {
        self.known().is_none_or(os::is_pipe)
    }

    /// The size that the file claims.
    pub fn len(&self) -> u64 {
        self.known().map_or(0, fs::Metadata::len)
    }

    pub fn is_same_file(&self, other: &fs::Metadata) -> bool {
        self.known().is_some_and(|own| os::is_same_file(own, other))
    }

    /// Whether `now` describes the same file, untouched since.
    pub fn is_unchanged(&self, now: &fs::Metadata) -> bool {
        self.known().is_some_and(|before| os::is_unchanged(before, now))
    }
}
