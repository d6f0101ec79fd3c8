//! Pipes, terminals and the standard streams.

use std::fs::{File, Metadata};
use std::io;
/// An open file, or a standard stream.
pub use std::os::fd::AsFd as Handle;
use std::os::unix::fs::FileTypeExt;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::getpgrp;
use rustix::termios::tcgetpgrp;

use crate::cli::os::MOMENT;

/// A standard stream as a file, without the buffer and lock that the standard library puts on it.
pub fn duplicate(stream: impl Handle) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

/// Describes an open file, which may be a standard stream.
pub fn metadata(file: &File) -> io::Result<Metadata> {
    file.metadata()
}

pub fn is_pipe(metadata: &Metadata) -> bool {
    metadata.file_type().is_fifo()
}

/// Whether what is read from this file is separate from what is written to it.
pub fn is_two_way(metadata: &Metadata) -> bool {
    metadata.file_type().is_char_device() || metadata.file_type().is_socket()
}

/// Lets `file` hold at least this much, if it is a pipe.
#[cfg(target_os = "linux")]
pub fn enlarge_pipe(file: &File, bytes: usize) {
    use rustix::pipe::{fcntl_getpipe_size, fcntl_setpipe_size};

    if fcntl_getpipe_size(file).is_ok_and(|capacity| capacity < bytes) {
        // A refusal costs only speed.
        let _ = fcntl_setpipe_size(file, bytes);
    }
}

#[cfg(not(target_os = "linux"))]
pub fn enlarge_pipe(_file: &File, _bytes: usize) {}

/// Waits a moment for data or the end of it. False if a read would still block; if the wait itself
/// fails, the read will tell why.
pub fn wait_to_read(file: &File) -> bool {
    poll(&mut [PollFd::new(file, PollFlags::IN)], Timespec::try_from(MOMENT).ok().as_ref()) != Ok(0)
}

/// Waits until another write is worth trying.
pub fn wait_to_write(file: &impl Handle) {
    let _ = poll(&mut [PollFd::new(file, PollFlags::OUT)], None);
}

/// Whether stderr is a terminal that the shell has given to another job.
pub fn is_in_background() -> bool {
    tcgetpgrp(io::stderr()).is_ok_and(|foreground| foreground != getpgrp())
}
