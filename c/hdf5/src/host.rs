//! The HDF5 that runs the filter. Its functions are looked up at run time, so one build serves every release.
//!
//! HDF5 asks filters to use `H5allocate_memory` and `H5free_memory`, as it may have a heap of its own. A program can
//! hide those by linking HDF5 statically or loading it privately. The filter then uses the C library's heap, as HDF5
//! itself does unless it was built for debugging.

#![allow(unsafe_code)]

use std::ffi::{CStr, CString, c_int, c_uint, c_void};
use std::mem::ManuallyDrop;
use std::ptr::NonNull;
use std::sync::OnceLock;

use crate::error_stack::ErrorStack;
use crate::symbol::symbol;

/// The flag asks for zeros. It is a `bool` in most releases, which is passed in the same way.
type Allocate = unsafe extern "C" fn(usize, c_uint) -> *mut c_void;
type Free = unsafe extern "C" fn(*mut c_void) -> c_int;

pub struct Host {
    heap: Option<(Allocate, Free)>,
    errors: Option<ErrorStack>,
}

impl Host {
    /// The first call decides where to look: in `library` and what it links to, or else in the whole program.
    pub fn get_or_find(library: Option<&CStr>) -> &'static Self {
        static HOST: OnceLock<Host> = OnceLock::new();
        HOST.get_or_init(|| {
            // SAFETY: these are the types of those functions.
            let heap =
                unsafe { symbol(library, c"H5allocate_memory").zip(symbol(library, c"H5free_memory")) };
            Self { heap, errors: ErrorStack::find(library) }
        })
    }

    /// `len` zeros, which HDF5 can take over.
    pub fn allocate(&'static self, len: usize) -> Option<Buffer> {
        let start = match self.heap {
            // SAFETY: it takes any length.
            Some((allocate, _)) => unsafe { allocate(len, 1) },
            // SAFETY: so does this.
            None => unsafe { libc::calloc(len, 1) },
        };
        Some(Buffer { host: self, start: NonNull::new(start.cast())?, len })
    }

    /// # Safety
    ///
    /// `memory` must be from HDF5 or from [`Self::allocate`], and must not be used again.
    pub unsafe fn free(&self, memory: *mut u8) {
        match self.heap {
            // SAFETY: our caller vouches for it.
            Some((_, free)) => _ = unsafe { free(memory.cast()) },
            // SAFETY: likewise.
            None => unsafe { libc::free(memory.cast()) },
        }
    }

    /// Gives HDF5 the cause of a failure, if it can be reached.
    pub fn report(&self, message: &str) {
        if let (Some(errors), Ok(message)) = (&self.errors, CString::new(message)) {
            errors.start_with(&message);
        }
    }
}

/// Memory on HDF5's heap, which is freed unless it is handed over.
pub struct Buffer {
    host: &'static Host,
    start: NonNull<u8>,
    len: usize,
}

impl Buffer {
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        // SAFETY: these bytes were zeroed when they were allocated, and only `self` refers to them.
        unsafe { NonNull::slice_from_raw_parts(self.start, self.len).as_mut() }
    }

    pub fn into_raw(self) -> (*mut u8, usize) {
        let buffer = ManuallyDrop::new(self);
        (buffer.start.as_ptr(), buffer.len)
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        // SAFETY: it is from `allocate`, and was not handed over.
        unsafe { self.host.free(self.start.as_ptr()) }
    }
}
