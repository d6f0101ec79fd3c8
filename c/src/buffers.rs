//! C's pointers and lengths as slices, with every check that can be made.

use std::ptr::{self, NonNull};

use crate::status::Status;

/// # Safety
///
/// Unless it is null, `start` must have `len` bytes that nothing changes during `'a`.
pub unsafe fn readable<'a>(start: *const u8, len: usize) -> Result<&'a [u8], Status> {
    // SAFETY: our caller vouches for what `checked` cannot.
    Ok(unsafe { &*checked(start.cast_mut(), len)? })
}

/// # Safety
///
/// As for [`readable`], and nothing else may use the output during `'a`.
pub unsafe fn pair<'a>(
    input: *const u8,
    input_len: usize,
    output: *mut u8,
    output_len: usize,
) -> Result<(&'a [u8], &'a mut [u8]), Status> {
    let (source, target) = (checked(input.cast_mut(), input_len)?, checked(output, output_len)?);
    let first_end = (source.addr() + input_len).min(target.addr() + output_len);
    if source.addr().max(target.addr()) < first_end {
        return Err(Status::ARGUMENT);
    }
    // SAFETY: the two are apart, and our caller vouches for the rest.
    Ok(unsafe { (&*source, &mut *target) })
}

/// The result is not null, and is short enough to be a slice and to end within the address space.
fn checked(start: *mut u8, len: usize) -> Result<*mut [u8], Status> {
    let start = if len == 0 { NonNull::dangling().as_ptr() } else { start };
    let fits = isize::try_from(len).is_ok() && start.addr().checked_add(len).is_some();
    if fits && !start.is_null() {
        Ok(ptr::slice_from_raw_parts_mut(start, len))
    } else {
        Err(Status::ARGUMENT)
    }
}
