//! Gives a failed allocation a second chance, where Rust would abort.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};

use crate::{cushion, reserve};

/// The system's allocator, except that it spends the [reserves](reserve) and the [`cushion`] before it gives up.
pub struct DrawOnReserves;

// SAFETY: each method returns what `System` does for the same arguments. A call that fails changes nothing, so it
// can be repeated.
unsafe impl GlobalAlloc for DrawOnReserves {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: our caller vouches for `layout`.
        persist(|| unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: our caller vouches for `layout`.
        persist(|| unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, old: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: our caller vouches for the arguments, and all that we hand out is from `System`.
        persist(|| unsafe { System.realloc(old, layout, size) })
    }

    unsafe fn dealloc(&self, old: *mut u8, layout: Layout) {
        // SAFETY: as for `realloc`.
        unsafe { System.dealloc(old, layout) }
    }
}

fn persist(allocate: impl Fn() -> *mut u8) -> *mut u8 {
    let mut memory = allocate();
    let mut may_help = true;
    // Finding no reserve is still worth one more try, as another thread may just have spent them.
    while memory.is_null() && may_help {
        may_help = reserve::spend_all() || cushion::spend();
        memory = allocate();
    }
    memory
}
