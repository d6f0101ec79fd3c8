//! The limits that `ulimit` sets.

use rustix::process::{Resource, getrlimit};

/// Whether memory is limited in a way that makes an allocation fail.
pub fn is_memory_limited() -> bool {
    [Resource::As, Resource::Data].into_iter().any(|resource| getrlimit(resource).current.is_some())
}

/// How many files may be open at once.
pub fn max_open_files() -> usize {
    let limit = getrlimit(Resource::Nofile).current;
    limit.and_then(|files| files.try_into().ok()).unwrap_or(usize::MAX)
}
