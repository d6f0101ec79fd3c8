//! The memory of a Python object, as bytes.
//!
//! PyO3's own buffers ask for a format, which NumPy refuses for datetime64 and bfloat16.
//!
//! Python cannot keep other threads from writing to a buffer. So these bytes are only ever copied, to or from
//! memory of our own, and nothing is read twice in the belief that it has stayed the same.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int};
use std::io::{self, Read};
use std::ops::Range;
use std::ptr::{self, NonNull};
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::{ffi, intern};

/// While this lives, the object can be neither freed nor resized.
pub struct View<'py> {
    /// Boxed because it may point into itself.
    raw: Box<ffi::Py_buffer>,
    _attached: Python<'py>,
}

impl<'py> View<'py> {
    /// The bytes of an argument that is to be read.
    pub fn of_data(data: &Bound<'py, PyAny>) -> PyResult<Self> {
        Self::contiguous(data, "data", "pass numpy.ascontiguousarray(data)")
    }

    pub fn of_base(base: &Bound<'py, PyAny>) -> PyResult<Self> {
        Self::contiguous(base, "base", "pass numpy.ascontiguousarray(base)")
    }

    fn contiguous(object: &Bound<'py, PyAny>, name: &str, fix: &str) -> PyResult<Self> {
        // SAFETY: `object` is alive, and the GIL is held.
        if unsafe { ffi::PyObject_CheckBuffer(object.as_ptr()) } == 0 {
            let (kind, conversion) = (object.get_type().name()?, conversion_advice(object, name));
            return Err(PyTypeError::new_err(format!(
                "{name} must be a buffer, such as bytes or a NumPy array, not {kind}; {conversion}"
            )));
        }
        let view = Self::request(object, ffi::PyBUF_FULL_RO);
        let view = view.or_else(|_| Self::request(object, ffi::PyBUF_INDIRECT))?;
        if view.format().map_or_else(|| dtype_has_objects(object), format_has_objects) {
            return Err(PyTypeError::new_err(format!(
                "{name} holds pointers to objects, not their values; \
                 use a dtype of fixed size, as with astype, or pickle the objects"
            )));
        }
        if !view.is_in_order(b'C') {
            return Err(PyValueError::new_err(match view.is_in_order(b'F') {
                true => format!("{name} is in Fortran order, not C-contiguous; pass {name}.T, or else {fix}"),
                false => format!("{name} is strided, not C-contiguous; {fix}"),
            }));
        }
        Ok(view)
    }

    fn request(object: &Bound<'py, PyAny>, flags: c_int) -> PyResult<Self> {
        let mut raw = Box::new(ffi::Py_buffer::new());
        // SAFETY: `object` is alive, the GIL is held, and `raw` stays where it is until it is released.
        match unsafe { ffi::PyObject_GetBuffer(object.as_ptr(), &mut *raw, flags) } {
            0 => Ok(Self { raw, _attached: object.py() }),
            _ => Err(PyErr::fetch(object.py())),
        }
    }

    fn format(&self) -> Option<&CStr> {
        // SAFETY: a format is a C string that lasts as long as its buffer.
        (!self.raw.format.is_null()).then(|| unsafe { CStr::from_ptr(self.raw.format) })
    }

    fn is_in_order(&self, order: u8) -> bool {
        // SAFETY: `raw` was filled by a request that succeeded.
        unsafe { ffi::PyBuffer_IsContiguous(&*self.raw, order as c_char) != 0 }
    }

    fn memory(&self) -> *mut [u8] {
        // An empty buffer may have no address.
        let start = NonNull::new(self.raw.buf.cast()).unwrap_or(NonNull::dangling());
        ptr::slice_from_raw_parts_mut(start.as_ptr(), self.raw.len as usize)
    }

    fn addresses(&self) -> Range<usize> {
        self.memory().addr()..self.memory().addr() + self.memory().len()
    }

    pub fn bytes(&self) -> &[u8] {
        // SAFETY: the memory is contiguous, and stays until `self` is dropped.
        unsafe { &*self.memory() }
    }

    /// Gives `borrower` a reader of the bytes that may outlive them: it fails once `borrower` has returned.
    pub fn lend<T>(&self, borrower: impl FnOnce(Loan) -> T) -> T {
        struct Recall(Loan);
        impl Drop for Recall {
            fn drop(&mut self) {
                *self.0.unread.lock().unwrap_or_else(PoisonError::into_inner) = None;
            }
        }
        // SAFETY: the slice is used only under the lock, and `recall` takes it away before `self` can be dropped.
        let bytes: &'static [u8] = unsafe { &*self.memory() };
        let recall = Recall(Loan { unread: Arc::new(Mutex::new(Some(bytes))) });
        borrower(Loan { unread: Arc::clone(&recall.0.unread) })
    }
}

impl Drop for View<'_> {
    fn drop(&mut self) {
        // SAFETY: `raw` was filled by a request that succeeded, and `'py` shows that the GIL is held.
        unsafe { ffi::PyBuffer_Release(&mut *self.raw) }
    }
}

/// A view that may be written to.
pub struct Destination<'py>(View<'py>);

impl<'py> Destination<'py> {
    /// `source` is what will be read meanwhile.
    pub fn of(out: &Bound<'py, PyAny>, source: Option<&View<'py>>) -> PyResult<Self> {
        let view =
            View::contiguous(out, "out", "decompress into a new numpy.empty(shape, dtype) and copy that")?;
        if view.raw.readonly != 0 {
            return Err(PyTypeError::new_err("out is read-only; pass a bytearray or a writable array"));
        }
        let (ours, theirs) = (view.addresses(), source.map_or(0..0, View::addresses));
        if ours.start.max(theirs.start) < ours.end.min(theirs.end) {
            return Err(PyValueError::new_err("out shares memory with data; pass a separate buffer"));
        }
        Ok(Self(view))
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        // SAFETY: the memory is contiguous, writable and apart from the source, and stays until `self` is dropped.
        unsafe { &mut *self.0.memory() }
    }
}

/// See [`View::lend`].
pub struct Loan {
    unread: Arc<Mutex<Option<&'static [u8]>>>,
}

impl Read for Loan {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &mut *self.unread.lock().unwrap_or_else(PoisonError::into_inner) {
            Some(unread) => unread.read(buffer),
            None => Err(io::Error::other("the caller has stopped waiting")),
        }
    }
}

/// How to make a buffer of an object that is none.
fn conversion_advice(object: &Bound<'_, PyAny>, name: &str) -> String {
    let is_from_torch = |class: Bound<'_, PyAny>| {
        class.getattr("__module__").and_then(|module| module.eq("torch")).unwrap_or(false)
    };
    if !object.get_type().mro().iter().any(is_from_torch) {
        return "convert it first, as with str.encode or numpy.asarray".to_owned();
    }
    // NumPy has no bfloat16, so the tensor goes as bytes. A copy of `out` would be filled in vain.
    let copy = if name == "out" { "" } else { ".cpu().contiguous()" };
    format!("pass {name}.detach(){copy}.view(-1).view(torch.uint8).numpy()")
}

/// The code for an object is `O`. The names of fields stand between colons, and may hold any letter.
fn format_has_objects(format: &CStr) -> bool {
    format.to_bytes().split(|&byte| byte == b':').step_by(2).any(|codes| codes.contains(&b'O'))
}

fn dtype_has_objects(object: &Bound<'_, PyAny>) -> bool {
    let py = object.py();
    let flag = object.getattr(intern!(py, "dtype")).and_then(|dtype| dtype.getattr(intern!(py, "hasobject")));
    flag.and_then(|flag| flag.is_truthy()).unwrap_or(false)
}
