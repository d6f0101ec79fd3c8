//! Makes running out of memory an ordinary failure, with a message and status 1, where Rust would abort.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};
use std::process;
use std::sync::Once;

const MESSAGE: &str =
    "huff: out of memory; raise the limit (see ulimit -a), or use fewer threads or a lower level\n";

/// The system's allocator, except that it exits instead of returning null.
pub struct ExitOnFailure;

// SAFETY: each method passes its arguments to `System` and returns the result unchanged, or does not return.
unsafe impl GlobalAlloc for ExitOnFailure {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract of this same method.
        or_exit(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract of this same method.
        or_exit(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the contract of this same method, and `memory` came from `System`.
        or_exit(unsafe { System.realloc(memory, layout, new_size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the contract of this same method, and `memory` came from `System`.
        unsafe { System.dealloc(memory, layout) }
    }
}

fn or_exit(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        exit();
    }
    memory
}

/// Allocates nothing. The command's exit handler removes the temporary files.
#[cold]
fn exit() -> ! {
    // Several threads may run out together.
    static REPORTED: Once = Once::new();
    REPORTED.call_once(|| {
        // If stderr is broken, the status still tells.
        let _ = io::stderr().write_all(MESSAGE.as_bytes());
    });
    process::exit(1)
}
