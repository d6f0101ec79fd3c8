//! The numbers that a caller can pass, checked.

use std::num::NonZeroUsize;
use std::sync::LazyLock;
use std::thread;

use huffpack::Level;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// The library starts no more threads than this.
const MAX_THREADS: usize = 256;

/// Returns `level` as an `int`, or raises what `compress` would.
#[pyfunction]
pub fn checked_level(level: i128) -> PyResult<u8> {
    self::level(level).map(Level::get)
}

pub fn level(number: i128) -> PyResult<Level> {
    let level = u8::try_from(number).ok().and_then(Level::new);
    level.ok_or_else(|| PyValueError::new_err(format!("level must be from 1 to 9, not {number}")))
}

/// The most threads to use, which is at least one.
pub fn threads(py: Python<'_>, number: i128) -> PyResult<usize> {
    match number {
        0 => Ok(cores(py).min(MAX_THREADS)),
        1.. => Ok(number.min(MAX_THREADS as i128) as usize),
        _ => Err(PyValueError::new_err(format!("threads must be 0, for all cores, or more, not {number}"))),
    }
}

pub fn max_output(number: Option<i128>) -> PyResult<u64> {
    match number {
        Some(number @ ..0) => {
            Err(PyValueError::new_err(format!("max_output must be None or a number of bytes, not {number}")))
        }
        _ => Ok(number.and_then(|number| number.try_into().ok()).unwrap_or(u64::MAX)),
    }
}

/// With the GIL held, no `fork` can come while this is half set up.
pub fn cores(_: Python<'_>) -> usize {
    static CORES: LazyLock<usize> =
        LazyLock::new(|| thread::available_parallelism().map_or(1, NonZeroUsize::get));
    *CORES
}
