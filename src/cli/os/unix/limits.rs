//! The limits that `ulimit` sets.

#![allow(unsafe_code)]

use rustix::process::{Resource, getrlimit};

/// Whether memory is limited in a way that makes an allocation fail.
pub fn is_memory_limited() -> bool {
    [Resource::As, Resource::Data].into_iter().any(|resource| getrlimit(resource).current.is_some())
}

/// How many more files can be opened, up to `most`. The parent process may have left any number open.
pub fn free_descriptors(most: usize) -> usize {
    let limit = getrlimit(Resource::Nofile).current.and_then(|files| files.try_into().ok());
    let numbers = (0..).take(most.min(limit.unwrap_or(usize::MAX)));
    let mut probes: Vec<_> = numbers.map(|fd| libc::pollfd { fd, events: 0, revents: 0 }).collect();
    // SAFETY: the pointer and the length are those of a live vector. With no events and no wait, `poll` only
    // marks the numbers that are not open. If it fails, none is marked, and huff opens as few files as it can.
    unsafe { libc::poll(probes.as_mut_ptr(), probes.len() as libc::nfds_t, 0) };
    probes.iter().filter(|probe| probe.revents & libc::POLLNVAL != 0).count()
}
