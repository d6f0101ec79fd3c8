//! Tuning the C library's allocator.

#![allow(unsafe_code)]

/// Tells glibc which freed memory to keep.
///
/// Left to itself, it returns the memory of each small file to the system, and faulting that in again for the next takes
/// a fifth of the time. And once it has freed one large buffer it keeps all later ones, which adds a fifth to the peak.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn tune_heap(has_many_files: bool) {
    const MAX_KEPT_PER_THREAD: libc::c_int = 8 << 20;
    let max_heap_allocation = if has_many_files { 1 << 20 } else { 256 << 10 };
    // SAFETY: `mallopt` takes no pointers, and a setting that it refuses is ignored.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, max_heap_allocation);
        libc::mallopt(libc::M_TRIM_THRESHOLD, MAX_KEPT_PER_THREAD);
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn tune_heap(_has_many_files: bool) {}
