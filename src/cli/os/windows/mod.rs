//! The Windows side.

mod console;
mod files;

use std::env;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
pub use std::os::windows::io::AsHandle as Handle;
use std::path::Path;
use std::thread;
use std::time::Duration;

pub use console::*;
pub use files::*;
// Neither cmd nor PowerShell expands wildcards.
pub use wild::args_os as arguments;

pub fn duplicate(stream: impl Handle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

/// For a pipe, a console or a device, Windows either fails or describes an empty regular file. All that huff
/// needs to know is that it is no regular file, so the metadata of a folder stands in.
pub fn metadata(file: &File) -> io::Result<Metadata> {
    let is_on_disk = winapi_util::file::typ(file).is_ok_and(|kind| kind.is_disk());
    match file.metadata() {
        Ok(metadata) if is_on_disk => Ok(metadata),
        _ => fs::metadata(env::current_exe()?.with_file_name(".")),
    }
}

pub fn is_pipe(metadata: &Metadata) -> bool {
    !metadata.is_file()
}

pub fn is_two_way(metadata: &Metadata) -> bool {
    !metadata.is_file()
}

pub fn enlarge_pipe(_file: &File, _bytes: usize) {}

pub fn wait_to_read(_file: &File) -> bool {
    true
}

pub fn wait_to_write(_file: &impl Handle) {
    thread::sleep(Duration::from_millis(1));
}

pub fn is_in_background() -> bool {
    false
}

pub fn sync_file(file: &File) -> io::Result<()> {
    file.sync_all()
}

pub fn sync_folder(_folder: &Path, _inside: &File) -> io::Result<()> {
    Ok(())
}

pub fn file_system_of(_file: &File) -> Option<u64> {
    None
}

pub fn write_back_file_system(_file: &File) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}

pub fn is_memory_limited() -> bool {
    false
}

pub fn free_descriptors(most: usize) -> usize {
    most
}

pub fn tune_heap(_has_many_files: bool) {}

/// There is never one, because Windows has no timed wait for a pipe.
pub enum DeferredStop {}

impl DeferredStop {
    pub fn begin() -> io::Result<Self> {
        Err(io::Error::new(ErrorKind::Unsupported, "--flush-timeout is not available on Windows"))
    }

    pub fn is_requested(&self) -> bool {
        match *self {}
    }

    pub fn wait_to_read(&self, _file: &File, _longest: Option<Duration>) -> bool {
        match *self {}
    }
}

pub fn obey_deferred_stop() {}
