//! The library's errors, as Python's exceptions.

use std::io;

use huffpack::Error;
use pyo3::exceptions::PyValueError;
use pyo3::{PyErr, Python, import_exception};

import_exception!(huffpack._errors, HuffError);
import_exception!(huffpack._errors, TruncatedError);

/// Otherwise the first error would import them, perhaps with no memory left, or while the interpreter shuts down.
pub fn import_classes(py: Python<'_>) {
    py.get_type::<HuffError>();
    py.get_type::<TruncatedError>();
}

pub fn exception(error: impl Into<Error>) -> PyErr {
    match error.into() {
        // This gives back the very exception, if the error carries one.
        Error::Io(error) => error.into(),
        error @ Error::Tier { .. } => PyValueError::new_err(error.to_string()),
        error @ Error::Truncated { .. } => TruncatedError::new_err(error.to_string()),
        error @ Error::NoBase { .. } => HuffError::new_err(format!("{error}; pass it as base=")),
        error => HuffError::new_err(error.to_string()),
    }
}

/// The same for an error in decompressing a base, which must not be taken for one in the data.
pub fn about_base(error: Error) -> PyErr {
    match error {
        Error::Io(error) => error.into(),
        Error::NoBase { .. } => {
            HuffError::new_err("the base needs a base of its own; open it with that first")
        }
        _ => HuffError::new_err(format!("the base: {error}")),
    }
}

/// Carries an exception through the library. With this kind a `Decoder` keeps its place, so that a read can be
/// tried again after a timeout or Ctrl-C.
pub fn carry(exception: PyErr) -> io::Error {
    io::Error::new(io::ErrorKind::WouldBlock, exception)
}
