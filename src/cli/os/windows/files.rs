//! Names and identities of files. There are no owners or modes.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{self, Path, PathBuf};

use crate::cli::os::Access;

#[derive(Clone, PartialEq)]
pub struct Removable(PathBuf);

impl Removable {
    pub fn new(path: &Path) -> io::Result<Self> {
        Ok(Self(path.to_owned()))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn create(&self, _access: Access) -> io::Result<File> {
        File::create_new(&self.0)
    }

    pub fn remove(&self) {
        // The failure that led here is the one to report.
        let _ = fs::remove_file(&self.0);
    }
}

#[derive(PartialEq, Eq, Hash)]
pub struct FileId(PathBuf);

impl FileId {
    pub fn of(path: &Path) -> Option<Self> {
        // Not every drive can give a canonical path.
        let full = fs::canonicalize(path).or_else(|_| path::absolute(path)).ok()?;
        full.exists().then_some(Self(full))
    }
}

pub fn is_device_name(path: &Path) -> bool {
    // Windows expands NUL to \\.\NUL. A file can be spelled that way too, but then it has a drive.
    let Ok(full) = path::absolute(path) else { return false };
    let full = full.as_os_str().as_encoded_bytes();
    full.starts_with(br"\\.\") && !full.contains(&b':')
}

pub fn open_unless_symlink(path: &Path) -> io::Result<File> {
    File::open(path)
}

pub fn create_folder_like(path: &Path, _model: &Metadata) -> io::Result<()> {
    fs::create_dir(path)
}

pub fn close(file: File) -> io::Result<()> {
    drop(file);
    Ok(())
}

pub fn rename_exclusive(_from: &Path, _to: &Path) -> Option<io::Result<()>> {
    None
}

/// Stable Rust gives no file identity here. Two files that agree in all this are taken for one,
/// which errs towards refusing.
pub fn is_same_file(a: &Metadata, b: &Metadata) -> bool {
    let traits = |file: &Metadata| (file.len(), file.created().ok(), file.modified().ok());
    traits(a) == traits(b)
}

pub fn is_unchanged(before: &Metadata, now: &Metadata) -> bool {
    is_same_file(before, now)
}

pub fn copy_owner_and_mode(source: &Metadata, file: &File) -> io::Result<()> {
    // All that there is to copy is the read-only flag, which a new file lacks.
    let permissions = source.permissions();
    if permissions.readonly() { file.set_permissions(permissions) } else { Ok(()) }
}

pub fn set_usual_mode(_file: &File, _folder: &Path) -> io::Result<()> {
    Ok(())
}
