//! The library's errors, as Python's exceptions.

use std::io;

use huffpack::Error;
use pyo3::exceptions::{PyException, PyValueError};
use pyo3::{PyErr, create_exception};

create_exception!(
    huffpack,
    HuffError,
    PyException,
    "The data is not huff's, is damaged or cut short, needs a newer huff, or holds more than `max_output`."
);

pub fn exception(error: impl Into<Error>) -> PyErr {
    match error.into() {
        // This gives back the very exception, if the error carries one.
        Error::Io(error) => error.into(),
        error @ Error::Tier { .. } => PyValueError::new_err(error.to_string()),
        error => HuffError::new_err(error.to_string()),
    }
}

/// Carries an exception through the library. With this kind a `Decoder` keeps its place, so that a read can be
/// tried again after a timeout or Ctrl-C.
pub fn carry(exception: PyErr) -> io::Error {
    io::Error::new(io::ErrorKind::WouldBlock, exception)
}
