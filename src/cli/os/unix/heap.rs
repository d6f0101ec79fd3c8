//! Tuning the C library's allocator.

#![allow(unsafe_code)]

/// Keeps the memory that one small file has freed for the next. Left to itself, glibc returns it to the system
/// after each file, and faulting it in again takes a fifth of the time.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn keep_freed_memory() {
    const MAX_HEAP_ALLOCATION: libc::c_int = 1 << 20;
    const MAX_KEPT_PER_THREAD: libc::c_int = 8 << 20;
    // SAFETY: `mallopt` takes no pointers, and a setting that it refuses is ignored.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, MAX_HEAP_ALLOCATION);
        libc::mallopt(libc::M_TRIM_THRESHOLD, MAX_KEPT_PER_THREAD);
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn keep_freed_memory() {}
