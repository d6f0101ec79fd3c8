//! Fits a run to the limits that `ulimit` has set.

use memmap2::MmapMut;

use super::pool::ITEMS_PER_THREAD;
use crate::cli::arguments::request::Request;
use crate::cli::os;
use crate::options::Options;

/// The address space to allow for a thread. It touches far less, but glibc reserves 128 MiB to align the
/// thread's heap, and each large buffer reserves room for the largest block.
const BYTES_PER_THREAD: usize = 256 << 20;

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

/// How many threads may each work on a file of their own.
pub fn file_threads(request: &Request) -> usize {
    // Each holds an input open, and the outputs that wait for their turn.
    let affordable = open_file_share() / (1 + ITEMS_PER_THREAD);
    request.options.thread_limit().min(affordable).max(1)
}

/// How many files the threads may hold open, and as many again the backlog.
pub fn open_file_share() -> usize {
    os::max_open_files() / 4
}
