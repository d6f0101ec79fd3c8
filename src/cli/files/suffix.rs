//! The `.huf` at the end of an archive's name.

use std::path::{Path, PathBuf};

const EXTENSION: &str = "huf";

pub fn is_on(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(EXTENSION))
}

pub fn add(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(".");
    name.push(EXTENSION);
    name.into()
}

/// The name without its suffix, if it has one.
pub fn remove(path: &Path) -> Option<PathBuf> {
    path.file_stem().filter(|_| is_on(path)).map(|stem| path.with_file_name(stem))
}
