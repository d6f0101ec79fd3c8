//! Finds functions and variables in libraries that are loaded already.

#![allow(unsafe_code)]

use std::ffi::CStr;

/// Looks in `library`, if that is loaded, and in what it links to. With `None`, it looks in the whole program.
///
/// # Safety
///
/// `T` must be a pointer to a function, or a reference to a variable, of the symbol's own type.
#[cfg(unix)]
pub unsafe fn symbol<T>(library: Option<&CStr>, name: &CStr) -> Option<T> {
    use std::ptr::{self, NonNull};

    let path = library.map_or(ptr::null(), CStr::as_ptr);
    // SAFETY: this loads nothing new, so it runs no code. The handle is never closed, so the symbol stays valid.
    let handle = NonNull::new(unsafe { libc::dlopen(path, libc::RTLD_LAZY | libc::RTLD_NOLOAD) })?;
    // SAFETY: the handle is open.
    let address = NonNull::new(unsafe { libc::dlsym(handle.as_ptr(), name.as_ptr()) })?;
    // SAFETY: our caller vouches for the type.
    Some(unsafe { std::mem::transmute_copy(&address) })
}

/// Windows has no such search. HDF5's builds there share the system's C library.
#[cfg(not(unix))]
pub unsafe fn symbol<T>(_: Option<&CStr>, _: &CStr) -> Option<T> {
    None
}
