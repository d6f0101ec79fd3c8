//! Makes a `bytes` object by writing straight into it.
//!
//! PyO3's own way writes zeros over the object first, with the GIL held. That takes longer than decoding into it.
//! `bytes(len)` gets its zeros from `calloc`, for which fresh pages cost nothing.

#![allow(unsafe_code)]

use std::slice;

use pyo3::exceptions::PyMemoryError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

/// Returns `len` bytes, which are zeros until `fill` writes them.
pub fn filled<'py>(
    py: Python<'py>,
    len: u64,
    fill: impl FnOnce(&mut [u8]) -> PyResult<()>,
) -> PyResult<Bound<'py, PyBytes>> {
    let object = py.get_type::<PyBytes>().call1((len,)).map_err(|_| no_room(len))?.cast_into::<PyBytes>()?;
    let len = object.as_bytes().len();
    // SAFETY: the object has `len` bytes, all initialised. Unless it is empty it is new, so nothing else refers to it.
    let room = unsafe { slice::from_raw_parts_mut(ffi::PyBytes_AsString(object.as_ptr()).cast(), len) };
    #[cfg(target_os = "linux")]
    use_huge_pages(room);
    fill(room)?;
    Ok(object)
}

/// A copy of `source`, or a `MemoryError`, where `PyBytes::new` would panic.
pub fn copy_of<'py>(py: Python<'py>, source: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    // SAFETY: the GIL is held. The call reads just `source`, and returns a new reference to a `bytes`, or null.
    let object = unsafe {
        let copy = ffi::PyBytes_FromStringAndSize(source.as_ptr().cast(), source.len().cast_signed());
        Bound::from_owned_ptr_or_err(py, copy)
    };
    Ok(object.map_err(|_| no_room(source.len() as u64))?.cast_into()?)
}

fn no_room(len: u64) -> PyErr {
    PyMemoryError::new_err(format!("there is no room for a result of {len} bytes"))
}

/// Faulting in fresh memory one small page at a time takes longer than decoding. A refusal does no harm.
#[cfg(target_os = "linux")]
fn use_huge_pages(room: &mut [u8]) {
    const HUGE_PAGE: usize = 2 << 20;
    let start = room.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
    let len = room.len().saturating_sub(start) / HUGE_PAGE * HUGE_PAGE;
    if len > 0 {
        // SAFETY: the range lies within `room`, and this advice changes no byte.
        unsafe { libc::madvise(room[start..].as_mut_ptr().cast(), len, libc::MADV_HUGEPAGE) };
    }
}
