//! `compress`.

use huffpack::{Base, Level, Options};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::error::exception;
use crate::interrupt::offload;
use crate::pool::{MAX_CHUNK_LEN, Workspace};
use crate::reserve::Need;
use crate::spool::Spool;
use crate::view::View;
use crate::{arguments, base, bytes, cushion};

/// Even the highest level gets through this much before anyone could miss an answer to Ctrl-C.
const ALWAYS_BRIEF_LEN: usize = 64 << 10;

/// Compress any C-contiguous buffer, and return the bytes that the `huff` command would write.
///
/// `level` is from 1, the fastest, to 9, the smallest. `threads` is the most to use, and 0 means all cores. With a `base`,
/// which is a path, a binary file or a buffer, store only what differs from that. `decompress` then needs the same base.
#[pyfunction]
#[pyo3(signature = (data, level = 3, *, threads = 0, base = None))]
pub fn compress<'py>(
    data: &Bound<'py, PyAny>,
    level: i128,
    threads: i128,
    base: Option<&Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyBytes>> {
    cushion::ensure()?;
    let py = data.py();
    let (level, threads) = (arguments::level(level)?, arguments::threads(py, threads)?);
    let data = View::of_data(data)?;
    match base::load(base)? {
        None if data.bytes().len() <= MAX_CHUNK_LEN => compress_chunk(py, data.bytes(), level),
        base => compress_large(py, &data, level, threads, base),
    }
}

fn compress_chunk<'py>(py: Python<'py>, chunk: &[u8], level: Level) -> PyResult<Bound<'py, PyBytes>> {
    let reserve = Need::to_compress(chunk.len(), level).reserve(1)?;
    let mut workspace = Workspace::to_compress(py, level)?;
    let outcome;
    if level <= Level::BALANCED || chunk.len() <= ALWAYS_BRIEF_LEN {
        outcome = py.detach(|| {
            workspace.load(chunk);
            workspace.compress()
        });
    } else {
        py.detach(|| workspace.load(chunk));
        (outcome, workspace) = offload(py, move || {
            let _reserve = reserve;
            (workspace.compress(), workspace)
        })?;
    }
    let frame = bytes::copy_of(py, workspace.frame(outcome.map_err(exception)?))?;
    workspace.give_back(py);
    Ok(frame)
}

/// The library copies each block before it looks at it.
fn compress_large<'py>(
    py: Python<'py>,
    data: &View<'py>,
    level: Level,
    threads: usize,
    base: Option<Base>,
) -> PyResult<Bound<'py, PyBytes>> {
    let need = Need::to_compress(data.bytes().len(), level).with_base(base.is_some());
    let threads = need.threads_that_fit(threads);
    let reserve = need.reserve(threads)?;
    let outcome = data.lend(|input| {
        offload(py, move || {
            let mut spool = Spool::new(&reserve);
            let options = Options::new().level(level).threads(threads);
            let outcome = match base {
                None => huffpack::compress_stream(input, &mut spool, options),
                Some(base) => base.compress_stream(input, &mut spool, options),
            };
            outcome.map(|_| spool.into_segments())
        })
    })?;
    outcome.map_err(exception)?.into_bytes(py)
}
