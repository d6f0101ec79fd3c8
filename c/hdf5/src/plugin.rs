//! What HDF5 calls. The types and numbers are those of its `H5Zdevelop.h` and `H5PLextern.h`.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_uint, c_void};
use std::{panic, ptr, slice};

use crate::chunk::{self, Failure};
use crate::host::Host;

/// Files name the filter by this, so it never changes. It is in the range that HDF5 leaves unregistered.
pub const FILTER_ID: u16 = 48_550;

const H5PL_TYPE_FILTER: c_int = 0;
const H5Z_CLASS_T_VERS: c_int = 1;
const H5Z_FLAG_REVERSE: c_uint = 0x100;

/// `H5Z_class2_t`.
#[repr(C)]
struct Class {
    version: c_int,
    id: c_int,
    encoder_present: c_uint,
    decoder_present: c_uint,
    name: *const c_char,
    can_apply: *const c_void,
    set_local: *const c_void,
    filter: unsafe extern "C" fn(c_uint, usize, *const c_uint, usize, &mut usize, &mut *mut u8) -> usize,
}

const CLASS: &Class = &Class {
    version: H5Z_CLASS_T_VERS,
    id: FILTER_ID as c_int,
    encoder_present: 1,
    decoder_present: 1,
    name: c"huff".as_ptr(),
    can_apply: ptr::null(),
    set_local: ptr::null(),
    filter,
};

/// The argument for `H5Zregister` in the HDF5 that `library` links to. That is the path of a loaded library.
pub fn class_for(library: &CStr) -> *const c_void {
    Host::get_or_find(Some(library));
    ptr::from_ref(CLASS).cast()
}

#[unsafe(no_mangle)]
extern "C" fn H5PLget_plugin_type() -> c_int {
    H5PL_TYPE_FILTER
}

#[unsafe(no_mangle)]
extern "C" fn H5PLget_plugin_info() -> &'static Class {
    CLASS
}

/// Replaces `buffer`, whose first `len` bytes are in use, and returns how many bytes of the new one are.
/// On failure it returns 0, and leaves the buffer as it was.
unsafe extern "C" fn filter(
    flags: c_uint,
    parameter_count: usize,
    parameters: *const c_uint,
    len: usize,
    capacity: &mut usize,
    buffer: &mut *mut u8,
) -> usize {
    // SAFETY: HDF5 lends both arrays for this call, with these lengths.
    let (parameters, input) = unsafe { (array(parameters, parameter_count), array(*buffer, len)) };
    let host = Host::get_or_find(None);
    let outcome = panic::catch_unwind(|| match flags & H5Z_FLAG_REVERSE {
        0 => chunk::compress(host, input, parameters),
        _ => chunk::decompress(host, input),
    });
    match outcome.unwrap_or(Err(Failure::Panic)) {
        Ok((output, output_len)) => {
            // SAFETY: the buffer is HDF5's, a filter that replaces it must free it, and `input` is not used again.
            unsafe { host.free(*buffer) };
            (*buffer, *capacity) = output.into_raw();
            output_len
        }
        Err(failure) => {
            host.report(&format!("huff: {failure}"));
            0
        }
    }
}

/// # Safety
///
/// As for [`slice::from_raw_parts`], except that an empty array may be null.
unsafe fn array<'a, T>(start: *const T, len: usize) -> &'a [T] {
    // SAFETY: our caller vouches for it.
    if len == 0 { &[] } else { unsafe { slice::from_raw_parts(start, len) } }
}
