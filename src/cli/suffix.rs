//! The `.huf` at the end of an archive's name.

use std::path::{Path, PathBuf};

const EXTENSION: &str = "huf";

pub fn is_on(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(EXTENSION))
}

pub fn add(path: &Path) -> PathBuf {
    append(path, EXTENSION)
}

/// The name for what is recovered from an archive. It must not be taken for the original.
pub fn for_recovered(archive: &Path) -> PathBuf {
    append(remove(archive).as_deref().unwrap_or(archive), "recovered")
}

/// The archive that a name without the suffix may stand for, if there is one.
pub fn archive_beside(path: &Path) -> Option<PathBuf> {
    let archive = add(path);
    (!is_on(path) && archive.is_file()).then_some(archive)
}

/// The name without its suffix, if it has one.
pub fn remove(path: &Path) -> Option<PathBuf> {
    let stem = path.file_stem()?;
    is_on(path).then(|| path.with_file_name(stem))
}

fn append(path: &Path, extension: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(".");
    name.push(extension);
    name.into()
}
