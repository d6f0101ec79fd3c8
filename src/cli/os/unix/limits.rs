//! The limits that `ulimit` sets.

#![allow(unsafe_code)]

use std::os::fd::RawFd;

use rustix::process::{Resource, getrlimit};

const MEMORY_LIMITS: &[Resource] = &[
    #[cfg(not(target_os = "openbsd"))]
    Resource::As,
    Resource::Data,
];

/// Whether memory is limited in a way that makes an allocation fail.
pub fn is_memory_limited() -> bool {
    MEMORY_LIMITS.iter().any(|&resource| getrlimit(resource).current.is_some())
}

/// How many more files can be opened, up to `most`. The parent process may have left any number open.
///
/// It takes a system call for each. One `poll` could ask about them all, but macOS skips entries that wait for nothing.
pub fn free_descriptors(most: usize) -> usize {
    let limit = getrlimit(Resource::Nofile).current.and_then(|files| files.try_into().ok());
    // SAFETY: `F_GETFD` takes no pointer and changes nothing. It fails for a number that is not open.
    let is_free = |&number: &RawFd| unsafe { libc::fcntl(number, libc::F_GETFD) } == -1;
    (0..limit.unwrap_or(RawFd::MAX)).filter(is_free).take(most).count()
}
