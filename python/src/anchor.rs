//! Makes the layers of a forgotten file close from the top down.

use pyo3::prelude::*;

/// A reference to a file that the garbage collector cannot see.
///
/// The collector closes the files in a dead reference cycle in any order, and a writer whose file was closed first
/// loses its data. An anchored file never counts as part of the cycle, so it stays open until its holder has gone.
#[pyclass(module = "huffpack._native", frozen)]
pub struct Anchor {
    _file: Py<PyAny>,
}

#[pymethods]
impl Anchor {
    #[new]
    fn new(file: Py<PyAny>) -> Self {
        Self { _file: file }
    }
}
