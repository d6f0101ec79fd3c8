//! Waiting for the disk.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use rustix::io::Errno;

/// Puts `file` on the disk. Fails if any write to it has, since it was opened.
pub fn sync_file(file: &File) -> io::Result<()> {
    match file.sync_all() {
        // On macOS that is `F_FULLFSYNC`, which SMB and some other file systems refuse.
        Err(error) if is_unsupported(&error) => Ok(rustix::fs::fsync(file)?),
        other => other,
    }
}

/// Puts the names in `folder` on the disk. `inside` is a file under it, open since before it was written.
pub fn sync_folder(folder: &Path, inside: &File) -> io::Result<()> {
    match File::open(folder).and_then(|folder| sync_file(&folder)) {
        // The folder may not be read, or it is on a network mount that syncs only files.
        Err(error) if error.kind() == ErrorKind::PermissionDenied || is_unsupported(&error) => {
            write_back_file_system(inside).map_err(|_| error)?;
            // If the names could not be written, the journal has failed, and so does this.
            sync_file(inside)
        }
        other => other,
    }
}

fn is_unsupported(error: &io::Error) -> bool {
    let refusals = [Errno::INVAL, Errno::NOSYS, Errno::NOTSUP, Errno::NOTTY, Errno::OPNOTSUPP];
    Errno::from_io_error(error).is_some_and(|number| refusals.contains(&number))
}

/// Identifies the file system that holds `file`.
pub fn file_system_of(file: &File) -> Option<u64> {
    Some(file.metadata().ok()?.dev())
}

/// Writes out all that waits in the file system that holds `file`.
///
/// Success proves nothing: on overlayfs, and before Linux 5.8, `syncfs` succeeds although a write has failed.
#[cfg(target_os = "linux")]
pub fn write_back_file_system(file: &File) -> io::Result<()> {
    Ok(rustix::fs::syncfs(file)?)
}

#[cfg(not(target_os = "linux"))]
pub fn write_back_file_system(_file: &File) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}
