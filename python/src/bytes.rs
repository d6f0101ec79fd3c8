//! Makes a `bytes` object by writing straight into it.
//!
//! PyO3's own way clears the object first, with the GIL held. That takes longer than decoding into it.

#![allow(unsafe_code)]

use std::{ptr, slice};

use pyo3::exceptions::PyMemoryError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

/// Returns `len` bytes, all of which `fill` must write if it succeeds. It must not read them first.
pub fn filled<'py>(
    py: Python<'py>,
    len: u64,
    fill: impl FnOnce(&mut [u8]) -> PyResult<()>,
) -> PyResult<Bound<'py, PyBytes>> {
    let no_room = || PyMemoryError::new_err(format!("there is no room for a result of {len} bytes"));
    let len = isize::try_from(len).map_err(|_| no_room())?;
    // SAFETY: the GIL is held. Given no source, the call returns a new reference to a `bytes`, or null.
    let object =
        unsafe { Bound::from_owned_ptr_or_err(py, ffi::PyBytes_FromStringAndSize(ptr::null(), len)) };
    let object = object.map_err(|_| no_room())?;
    // SAFETY: the object has `len` bytes, which its maker may write to until it is shared.
    let room =
        unsafe { slice::from_raw_parts_mut(ffi::PyBytes_AsString(object.as_ptr()).cast(), len as usize) };
    #[cfg(target_os = "linux")]
    use_huge_pages(room);
    fill(room)?;
    Ok(object.cast_into()?)
}

/// A copy of `source`, or a `MemoryError`, where `PyBytes::new` would panic.
pub fn copy_of<'py>(py: Python<'py>, source: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    filled(py, source.len() as u64, |room| {
        room.copy_from_slice(source);
        Ok(())
    })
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
