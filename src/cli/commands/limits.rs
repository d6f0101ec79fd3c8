//! Fits a run to the limits that `ulimit` has set.

use memmap2::MmapMut;

use super::pool::ITEMS_PER_THREAD;
use crate::cli::arguments::request::Request;
use crate::cli::os;
use crate::options::Options;

/// The address space to allow for a thread. It touches far less, but glibc reserves 128 MiB to align the
/// thread's heap, and each large buffer reserves room for the largest block.
const BYTES_PER_THREAD: usize = 256 << 20;
/// So many files make one sync cheap, and an interrupted run leaves no more than these beside their sources.
const MAX_UNSYNCED: usize = 1024;
/// Each thread holds an input open, and the outputs that wait for their turn.
const DESCRIPTORS_PER_THREAD: usize = 1 + ITEMS_PER_THREAD;

/// The request's options, with no more threads than there is memory for.
pub fn affordable_options(request: &Request) -> Options {
    if !os::is_memory_limited() {
        return request.options;
    }
    // The threads for small files live on while others work on a large one.
    let thread_sets = if request.input.recursive || request.input.files.len() > 1 { 2 } else { 1 };
    let fits =
        |threads: &usize| MmapMut::map_anon(BYTES_PER_THREAD.saturating_mul(threads * thread_sets)).is_ok();
    let threads = (2..=request.options.thread_limit()).rev().find(fits);
    request.options.threads(threads.unwrap_or(1))
}

/// How a run over several files spends the descriptors that are free when it starts.
pub struct FileLimits {
    /// How many threads may each work on a file of their own.
    pub threads: usize,
    /// How many outputs may wait to be synced.
    pub unsynced: usize,
}

impl FileLimits {
    pub const ONE_AT_A_TIME: Self = Self { threads: 1, unsynced: 1 };

    /// A quarter goes to the threads and a quarter to the outputs that wait. The rest is for the file in turn.
    pub fn of(request: &Request) -> Self {
        // Counting descriptors takes time, so a few files ask for no more than a thread each.
        let files = if request.input.recursive { MAX_UNSYNCED } else { request.input.files.len() };
        let quarter = os::free_descriptors(4 * MAX_UNSYNCED.min(files * DESCRIPTORS_PER_THREAD)) / 4;
        let threads = request.options.thread_limit().min(quarter / DESCRIPTORS_PER_THREAD);
        Self { threads: threads.max(1), unsynced: quarter }
    }
}
