//! The argument `base`: a path, a binary file object or a buffer. As in the command, huff data stands for its content.

use std::fs::{self, File};
use std::io::{self, Cursor, Read, Seek, Write};
use std::path::PathBuf;

use huffpack::{Base, Options};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::error::exception;
use crate::interrupt::offload;
use crate::reserve::Need;
use crate::view::View;

const MAGIC: &[u8] = b"\xf7HUF";
const READ_LEN: usize = 1 << 20;

pub fn load(base: Option<&Bound<'_, PyAny>>) -> PyResult<Option<Base>> {
    let Some(base) = base else { return Ok(None) };
    let py = base.py();
    // An `mmap` is a buffer, though it can be read too.
    let mut file = if base.is_instance_of::<PyString>() || base.hasattr("__fspath__")? {
        open(base)?
    } else if base.hasattr("read")? && View::of_base(base).is_err() {
        spool_and_return(base)?
    } else {
        let bytes = copy_of(base)?;
        if !bytes.starts_with(MAGIC) {
            return Ok(Some(Base::from_bytes(bytes)));
        }
        return decompressed(py, Cursor::new(bytes)).map(Some);
    };
    let mut start = Vec::new();
    file.rewind()?;
    Read::take(&file, MAGIC.len() as u64).read_to_end(&mut start)?;
    file.rewind()?;
    if start == MAGIC { decompressed(py, file) } else { Base::from_file(file).map_err(exception) }.map(Some)
}

/// Python opens it first, so that an error is the usual one and names the path.
fn open(path: &Bound<'_, PyAny>) -> PyResult<File> {
    let file = path.py().import("io")?.call_method1("open", (path, "rb"))?;
    let opened = match file.call_method0("seekable")?.is_truthy()? {
        true => path.extract().and_then(|path: PathBuf| Ok(File::open(path)?)),
        false => spool(&file),
    };
    file.call_method0("close")?;
    opened
}

/// Spools a file object, and puts it back where it was if it can, so that it can serve as the same base again.
fn spool_and_return(file: &Bound<'_, PyAny>) -> PyResult<File> {
    let is_seekable = file.hasattr("seekable")? && file.call_method0("seekable")?.is_truthy()?;
    let start = is_seekable.then(|| file.call_method0("tell")).transpose()?;
    let copy = spool(file)?;
    if let Some(start) = start {
        file.call_method1("seek", (start,))?;
    }
    Ok(copy)
}

/// Copies the rest of a file object to a file that can be read by position.
fn spool(file: &Bound<'_, PyAny>) -> PyResult<File> {
    let mut copy = unnamed_file(file.py())?;
    loop {
        file.py().check_signals()?;
        let data = file.call_method1("read", (READ_LEN,))?;
        if data.is_instance_of::<PyString>() {
            return Err(PyTypeError::new_err("base must be a binary file, not a text file"));
        }
        match View::of_base(&data)?.bytes() {
            [] => return Ok(copy),
            bytes => copy.write_all(bytes)?,
        }
    }
}

/// A buffer is copied, because another thread could change it while it is in use.
fn copy_of(buffer: &Bound<'_, PyAny>) -> PyResult<Vec<u8>> {
    let view = View::of_base(buffer)?;
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(view.bytes().len()).map_err(|_| io::Error::from(io::ErrorKind::OutOfMemory))?;
    bytes.extend_from_slice(view.bytes());
    Ok(bytes)
}

fn decompressed(py: Python<'_>, frames: impl Read + Send + 'static) -> PyResult<Base> {
    let mut content = unnamed_file(py)?;
    let reserve = Need::to_decompress(usize::MAX).reserve(1)?;
    let outcome = offload(py, move || {
        let _reserve = reserve;
        huffpack::decompress_stream(frames, &mut content, Options::new().threads(1))?;
        Base::from_file(content)
    })?;
    outcome.map_err(crate::error::about_base)
}

/// A new file in Python's temporary folder, whose name is gone before anything is written.
fn unnamed_file(py: Python<'_>) -> PyResult<File> {
    let (descriptor, path): (i32, PathBuf) = py.import("tempfile")?.call_method0("mkstemp")?.extract()?;
    py.import("os")?.call_method1("close", (descriptor,))?;
    let file = File::options().read(true).write(true).open(&path);
    fs::remove_file(path)?;
    Ok(file?)
}
