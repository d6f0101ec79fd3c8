//! `decompress` and `decompressed_len`.

use std::io::{Seek, SeekFrom};

use huffpack::{Base, Decoder, Options};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::error::{HuffError, exception};
use crate::interrupt::Attentive;
use crate::pool::{MAX_CHUNK_LEN, Workspace};
use crate::reserve::Need;
use crate::view::{Destination, View};
use crate::{arguments, base, bytes, cushion};

/// A longer input is not the frame of a chunk, and may take long even to walk through.
const MAX_CHUNK_FRAME_LEN: usize = huffpack::max_compressed_len(MAX_CHUNK_LEN);

/// Decompress all the frames in `data`, and return their content as bytes.
///
/// Given a writable, C-contiguous buffer as `out`, fill that from its start instead, and return the number of
/// bytes. Set `max_output` for data that you do not trust. `threads` is the most to use, and 0 means all cores.
/// `base` is what `compress` was given, if anything.
#[pyfunction]
#[pyo3(signature = (data, *, out = None, max_output = None, threads = 0, base = None))]
pub fn decompress<'py>(
    data: &Bound<'py, PyAny>,
    out: Option<&Bound<'py, PyAny>>,
    max_output: Option<i128>,
    threads: i128,
    base: Option<&Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyAny>> {
    cushion::ensure()?;
    let py = data.py();
    let (max_output, threads) = (arguments::max_output(max_output)?, arguments::threads(py, threads)?);
    let data = View::of_data(data)?;
    let out = out.map(|out| Destination::of(out, Some(&data))).transpose()?;
    let len = content_len(py, data.bytes())?;
    if len > max_output {
        return Err(HuffError::new_err(format!(
            "the data holds {len} bytes, but max_output is {max_output}"
        )));
    }
    let base = base::load(base)?;
    let Some(mut out) = out else {
        return Ok(bytes::filled(py, len, |room| fill(py, data.bytes(), room, threads, base))?.into_any());
    };
    let room = out.bytes_mut();
    if len > room.len() as u64 {
        return Err(PyValueError::new_err(format!(
            "out has room for {} bytes, but the data holds {len}; size it with decompressed_len(data)",
            room.len()
        )));
    }
    fill(py, data.bytes(), &mut room[..len as usize], threads, base)?;
    len.into_bound_py_any(py)
}

/// Return the length of the content of `data`. This reads only headers, so it is quick.
#[pyfunction]
pub fn decompressed_len(data: &Bound<'_, PyAny>) -> PyResult<u64> {
    cushion::ensure()?;
    content_len(data.py(), View::of_data(data)?.bytes())
}

fn content_len(py: Python<'_>, frames: &[u8]) -> PyResult<u64> {
    if frames.len() <= MAX_CHUNK_FRAME_LEN {
        return huffpack::decompressed_len(frames).map_err(exception);
    }
    py.detach(|| {
        let mut decoder = Decoder::new(Attentive::new(frames), Options::new()).map_err(exception)?;
        decoder.seek(SeekFrom::End(0)).map_err(exception)
    })
}

/// Fills all of `room`, which is as long as the content was found to be.
fn fill(py: Python<'_>, frames: &[u8], room: &mut [u8], threads: usize, base: Option<Base>) -> PyResult<()> {
    let need = Need::to_decompress(room.len()).with_base(base.is_some());
    let outcome = if base.is_none() && room.len() <= MAX_CHUNK_LEN && frames.len() <= MAX_CHUNK_FRAME_LEN {
        let _reserve = need.reserve(1)?;
        let mut workspace = Workspace::to_decompress(py)?;
        let outcome = py.detach(|| workspace.context.decompress(frames, room));
        workspace.give_back(py);
        outcome
    } else {
        let threads = need.threads_that_fit(threads);
        let _reserve = need.reserve(threads)?;
        let options = Options::new().threads(threads);
        py.detach(|| match base {
            None => huffpack::decompress_into(Attentive::new(frames), room, options),
            Some(base) => {
                base.decompress_stream(Attentive::new(frames), &mut *room, options).map(|len| len as usize)
            }
        })
    };
    match outcome.map_err(exception)? == room.len() {
        true => Ok(()),
        false => Err(HuffError::new_err("the data changed while it was being read")),
    }
}
