//! Names, identities, owners and modes of files.

use std::ffi::{CString, OsStr};
use std::fs::{self, DirBuilder, File, Metadata, Permissions};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;

use rustix::fs::{Mode, OFlags, RawMode};
use rustix::io::retry_on_intr;

use crate::cli::os::{Access, TemporaryName};

/// A path in the form that lets its file be created and removed without allocating.
#[derive(Clone, PartialEq)]
pub struct Removable(CString);

impl Removable {
    pub fn new(path: &Path) -> io::Result<Self> {
        Ok(Self(CString::new(path.as_os_str().as_bytes())?))
    }

    pub fn path(&self) -> &Path {
        Path::new(OsStr::from_bytes(self.0.as_bytes()))
    }

    /// Creates a file that did not exist.
    pub fn create(&self, access: Access) -> io::Result<File> {
        let flags = OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL | OFlags::CLOEXEC;
        let mode = Mode::from_raw_mode(match access {
            Access::Owner => 0o600,
            Access::Widest => 0o777,
        });
        Ok(retry_on_intr(|| rustix::fs::open(self.0.as_c_str(), flags, mode))?.into())
    }

    pub fn remove(&self) {
        // The failure that led here is the one to report.
        let _ = rustix::fs::unlink(self.0.as_c_str());
    }
}

/// Tells one file from another, however its path is spelled. A symlink is a file of its own.
#[derive(PartialEq, Eq, Hash)]
pub struct FileId {
    device: u64,
    inode: u64,
}

impl FileId {
    pub fn of(path: &Path) -> Option<Self> {
        let metadata = fs::symlink_metadata(path).ok()?;
        Some(Self { device: metadata.dev(), inode: metadata.ino() })
    }
}

/// Whether this names a device that has no entry in a folder, as `NUL` does on Windows.
pub fn is_device_name(_path: &Path) -> bool {
    false
}

pub fn open_unless_symlink(path: &Path) -> io::Result<File> {
    File::options().read(true).custom_flags(libc::O_NOFOLLOW).open(path)
}

/// Creates a folder that is no more open to others than the one that `model` describes, or than `mkdir` would
/// make it.
pub fn create_folder_like(path: &Path, model: &Metadata) -> io::Result<()> {
    // It stays private until its group is settled.
    DirBuilder::new().mode(0o700).create(path)?;
    let folder = open_unless_symlink(path)?;
    let own = folder.metadata()?;
    // The folder has inherited its parent's default ACL, so it allows what that does.
    let allowed = widest_mode_in(path).unwrap_or(Mode::empty());
    let rights = Mode::from_raw_mode(copy_group(model, &folder, &own) as RawMode) & allowed;
    let inherited = Mode::from_raw_mode(own.mode() as RawMode) & Mode::SGID;
    // Some file systems have no modes. Anywhere else, a failure leaves the folder private.
    let _ = rustix::fs::fchmod(&folder, inherited | rights | Mode::RWXU);
    Ok(())
}

/// Renames unless `to` exists, in one step. `None` if this system or file system has no such call.
#[cfg(any(target_os = "linux", target_vendor = "apple"))]
pub fn rename_exclusive(from: &Path, to: &Path) -> Option<io::Result<()>> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    use rustix::io::Errno;

    match renameat_with(CWD, from, CWD, to, RenameFlags::NOREPLACE) {
        // Some sandboxes answer EPERM to a call that they do not know.
        Err(Errno::INVAL | Errno::NOSYS | Errno::NOTSUP | Errno::PERM) => None,
        other => Some(other.map_err(io::Error::from)),
    }
}

#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
pub fn rename_exclusive(_from: &Path, _to: &Path) -> Option<io::Result<()>> {
    None
}

pub fn is_same_file(a: &Metadata, b: &Metadata) -> bool {
    (a.dev(), a.ino()) == (b.dev(), b.ino())
}

/// Whether this is the same file, untouched. The change time shows even an edit that put the
/// modification time back.
pub fn is_unchanged(before: &Metadata, now: &Metadata) -> bool {
    let state = |file: &Metadata| (file.len(), file.modified().ok(), file.ctime(), file.ctime_nsec());
    is_same_file(before, now) && state(before) == state(now)
}

/// Gives `file` the owner and group of `source` as far as that is allowed, and its permission bits.
/// Setuid, setgid and sticky are left off.
pub fn copy_owner_and_mode(source: &Metadata, file: &File) -> io::Result<()> {
    let own = file.metadata()?;
    file.set_permissions(Permissions::from_mode(copy_group(source, file, &own)))?;
    if own.uid() != source.uid() {
        // Only root may give a file away. For anyone else, the output is rightly theirs.
        let _ = fchown(file, Some(source.uid()), None);
    }
    Ok(())
}

/// Gives `file`, which `own` describes, the group of `source` if that is allowed. Returns the permission bits
/// that it may then have.
fn copy_group(source: &Metadata, file: &File, own: &Metadata) -> u32 {
    let mode = source.mode() & 0o777;
    if own.gid() == source.gid() || fchown(file, None, Some(source.gid())).is_ok() {
        return mode;
    }
    // The rights of the source's group must not pass to another group.
    let others = mode & 0o007;
    mode & (0o707 | others << 3)
}

/// Gives `file`, which is in `folder`, the mode that a shell redirection would.
pub fn set_usual_mode(file: &File, folder: &Path) -> io::Result<()> {
    Ok(rustix::fs::fchmod(file, Mode::from_raw_mode(0o666) & widest_mode_in(folder)?)?)
}

/// The rights that the umask, or else the folder's default ACL, leaves to what is created in `folder`. Each system
/// has its own rules for that, so this creates an empty file and looks.
fn widest_mode_in(folder: &Path) -> io::Result<Mode> {
    let (_name, probe) = TemporaryName::create_in(folder, Access::Widest)?;
    Ok(Mode::from_raw_mode(probe.metadata()?.mode() as RawMode))
}
