//! The filter in `c/hdf5`, for `huffpack/hdf5.py` to register.

use std::ffi::CString;

use pyo3::prelude::*;

/// Returns the filter's id, and the address of its `H5Z_class2_t`. `library` is the path of a module of h5py.
#[pyfunction]
pub fn hdf5_filter(library: &[u8]) -> PyResult<(u16, usize)> {
    Ok((h5huff::FILTER_ID, h5huff::class_for(&CString::new(library)?).expose_provenance()))
}
