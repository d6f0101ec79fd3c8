//! HDF5's stack of errors, where h5py and the tools find the cause of a failure.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_uint};
use std::sync::atomic::{AtomicI64, Ordering};

use crate::symbol::symbol;

/// `hid_t`, since HDF5 1.10.
type Id = i64;
type Text = *const c_char;
type GetVersion = unsafe extern "C" fn(&mut c_uint, &mut c_uint, &mut c_uint) -> c_int;
type Push = unsafe extern "C" fn(Id, Text, Text, c_uint, Id, Id, Id, Text, ...) -> c_int;

pub struct ErrorStack {
    create: unsafe extern "C" fn() -> Id,
    push: Push,
    make_current: unsafe extern "C" fn(Id) -> c_int,
    /// HDF5's variables for an error's class, and for its major and minor kind. They change if it is opened again.
    kind: [&'static AtomicI64; 3],
}

impl ErrorStack {
    pub fn find(library: Option<&CStr>) -> Option<Self> {
        let (mut major, mut minor, mut patch) = (0, 0, 0);
        // SAFETY: this is the function's type, and it writes only to its arguments.
        unsafe { symbol::<GetVersion>(library, c"H5get_libversion")?(&mut major, &mut minor, &mut patch) };
        if (major, minor) < (1, 10) {
            return None;
        }
        // SAFETY: from that release on, these are the types of the function and the variables.
        unsafe {
            let [class, major, minor] =
                [c"H5E_ERR_CLS_g", c"H5E_PLINE_g", c"H5E_CANTFILTER_g"].map(|name| symbol(library, name));
            Some(Self {
                create: symbol(library, c"H5Ecreate_stack")?,
                push: symbol(library, c"H5Epush2")?,
                make_current: symbol(library, c"H5Eset_current_stack")?,
                kind: [class?, major?, minor?],
            })
        }
    }

    /// Makes `message` the first error on the stack. HDF5 2 ignores a push there while a filter runs, so this pushes
    /// onto a new stack, and has that replace the current one.
    pub fn start_with(&self, message: &CStr) {
        let [class, major, minor] = self.kind.map(|id| id.load(Ordering::Relaxed));
        let [file, function, format] = [c"huff", c"filter", c"%s"].map(CStr::as_ptr);
        // SAFETY: HDF5 checks its ids, all the strings end in zero, and the format takes the one that follows it.
        // The last call closes the new stack.
        unsafe {
            let stack = (self.create)();
            (self.push)(stack, file, function, 0, class, major, minor, format, message.as_ptr());
            (self.make_current)(stack);
        }
    }
}
