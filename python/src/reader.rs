//! The core of a file that is open for reading. `huffpack/_reader.py` makes a file object of it.

use std::io::{self, Read, Seek, SeekFrom};

use huffpack::{Decoder, Options};
use pyo3::exceptions::{PyBlockingIOError, PyOSError, PyValueError};
use pyo3::prelude::*;

use crate::error::{carry, exception};
use crate::reserve::Need;
use crate::view::{Destination, View};
use crate::{arguments, base, cushion};

/// Reads the content of the frames in a binary file object.
#[pyclass(module = "huffpack._native")]
pub struct FrameReader {
    decoder: Decoder<PythonFile>,
    threads: usize,
    need: Need,
}

#[pymethods]
impl FrameReader {
    #[new]
    fn new(
        file: Bound<'_, PyAny>,
        max_output: Option<i128>,
        threads: i128,
        base: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Self> {
        cushion::ensure()?;
        let base = base::load(base)?;
        // Nothing says beforehand how long the blocks are.
        let need = Need::to_decompress(usize::MAX).with_base(base.is_some());
        let threads = need.threads_that_fit(arguments::threads(file.py(), threads)?);
        let options = Options::new().max_output(arguments::max_output(max_output)?).threads(threads);
        let decoder = Decoder::new(PythonFile::new(file)?, options).map_err(exception)?;
        let decoder = base.iter().fold(decoder, Decoder::with_base);
        Ok(Self { decoder, threads, need })
    }

    /// Gives at most one block, so a long read comes back here often enough to answer Ctrl-C.
    fn readinto(&mut self, out: &Bound<'_, PyAny>) -> PyResult<usize> {
        cushion::ensure()?;
        let py = out.py();
        py.check_signals()?;
        let mut out = Destination::of(out, None)?;
        let room = out.bytes_mut();
        let _reserve = self.need.reserve(self.threads)?;
        py.detach(|| self.decoder.read(room)).map_err(exception)
    }

    fn seek(&mut self, py: Python<'_>, offset: i64, whence: i32) -> PyResult<u64> {
        cushion::ensure()?;
        let to = match (whence, u64::try_from(offset)) {
            (0, Ok(position)) => SeekFrom::Start(position),
            (0, Err(_)) => return Err(PyValueError::new_err(format!("negative seek position {offset}"))),
            (1, _) => SeekFrom::Current(offset),
            (2, _) => SeekFrom::End(offset),
            _ => return Err(PyValueError::new_err(format!("whence must be 0, 1 or 2, not {whence}"))),
        };
        py.detach(|| self.decoder.seek(to)).map_err(exception)
    }

    fn tell(&self) -> u64 {
        self.decoder.total_out()
    }
}

/// Any object with `read`, and perhaps `seek` and `tell`.
struct PythonFile {
    object: Py<PyAny>,
    is_buffered: bool,
}

impl PythonFile {
    fn new(object: Bound<'_, PyAny>) -> PyResult<Self> {
        let is_buffered = object.is_instance(&object.py().import("io")?.getattr("BufferedReader")?)?;
        Ok(Self { object: object.unbind(), is_buffered })
    }

    /// Up to `len` bytes, which are none only at the end, or `None` if a non-blocking file has no data yet.
    fn read_some<'py>(&self, file: &Bound<'py, PyAny>, len: usize) -> PyResult<Bound<'py, PyAny>> {
        if !self.is_buffered {
            return file.call_method1("read", (len,));
        }
        // Its `read` would wait on a pipe for all of `len`, though a whole block may have arrived. But `read1`
        // gives no bytes both at the end and when there are none yet, and only `read` tells the two apart.
        let data = file.call_method1("read1", (len,))?;
        if data.is_truthy()? { Ok(data) } else { file.call_method1("read", (len.min(1),)) }
    }

    fn call<T>(&self, method: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>) -> io::Result<T> {
        let outcome = Python::try_attach(|py| py.check_signals().and_then(|()| method(self.object.bind(py))));
        outcome.ok_or_else(|| io::Error::other("the interpreter is shutting down"))?.map_err(carry)
    }
}

impl Read for PythonFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.call(|file| {
            let data = self.read_some(file, buffer.len())?;
            if data.is_none() {
                let code = file.py().import("errno")?.getattr("EAGAIN")?.unbind();
                return Err(PyBlockingIOError::new_err((code, "the file has no data yet")));
            }
            let data = View::of_data(&data)?;
            let room = buffer.get_mut(..data.bytes().len());
            room.ok_or_else(|| PyOSError::new_err("the file gave more than it was asked for"))?
                .copy_from_slice(data.bytes());
            Ok(data.bytes().len())
        })
    }
}

impl Seek for PythonFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let (offset, whence): (i128, i32) = match to {
            SeekFrom::Start(position) => (position.into(), 0),
            SeekFrom::Current(step) => (step.into(), 1),
            SeekFrom::End(step) => (step.into(), 2),
        };
        self.call(|file| {
            // Not every `seek` returns the position.
            file.call_method1("seek", (offset, whence))?;
            file.call_method0("tell")?.extract()
        })
    }
}
