//! Waiting for the disk.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

/// Puts the names in `folder` on the disk. `inside` is any open file under it.
pub fn sync_folder(folder: &Path, inside: &File) -> io::Result<()> {
    use ErrorKind::{InvalidInput, PermissionDenied, Unsupported};

    match File::open(folder).and_then(|folder| folder.sync_all()) {
        // The folder may not be read, or it is on a network mount that syncs only files.
        Err(error) if matches!(error.kind(), PermissionDenied | InvalidInput | Unsupported) => {
            sync_file_system(inside).map_err(|_| error)
        }
        other => other,
    }
}

/// Puts on the disk all that was written to the file system that holds `file`.
#[cfg(target_os = "linux")]
pub fn sync_file_system(file: &File) -> io::Result<()> {
    Ok(rustix::fs::syncfs(file)?)
}

#[cfg(not(target_os = "linux"))]
pub fn sync_file_system(_file: &File) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}

/// Identifies the file system that holds `file`, if [`sync_file_system`] promises as much there as a sync of
/// each file does. On FUSE, for one, it does not reach the disk.
#[cfg(target_os = "linux")]
pub fn file_system_that_syncs_whole(file: &File) -> Option<u64> {
    use std::os::unix::fs::MetadataExt;

    let kinds = [
        libc::BTRFS_SUPER_MAGIC,
        libc::EXT4_SUPER_MAGIC,
        libc::F2FS_SUPER_MAGIC,
        libc::OVERLAYFS_SUPER_MAGIC,
        libc::TMPFS_MAGIC,
        libc::XFS_SUPER_MAGIC,
    ];
    // The C libraries give these 32-bit numbers types of different widths and signs.
    let kind = rustix::fs::fstatfs(file).ok()?.f_type as u32;
    let is_reliable =
        kinds.map(|kind| kind as u32).contains(&kind) && linux_version()? >= SYNCFS_REPORTS_ERRORS;
    is_reliable.then_some(file.metadata().ok()?.dev())
}

#[cfg(not(target_os = "linux"))]
pub fn file_system_that_syncs_whole(_file: &File) -> Option<u64> {
    None
}

/// Before this version, `syncfs` succeeded even if a write had failed.
#[cfg(target_os = "linux")]
const SYNCFS_REPORTS_ERRORS: (u32, u32) = (5, 8);

#[cfg(target_os = "linux")]
fn linux_version() -> Option<(u32, u32)> {
    let system = rustix::system::uname();
    let mut numbers = system.release().to_str().ok()?.split(['.', '-']);
    let major = numbers.next()?.parse().ok()?;
    let minor = numbers.next()?.parse().ok()?;
    Some((major, minor))
}
