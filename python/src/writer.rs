//! The core of a file that is open for writing. `huffpack/_writer.py` makes a file object of it.

use std::io::{self, Write};
use std::mem;

use huffpack::{Encoder, Level, Options};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::error::exception;
use crate::interrupt::offload;
use crate::reserve::Need;
use crate::view::View;
use crate::{arguments, base, bytes, cushion};

/// Any write to an encoder may set off long work, and so runs on a new thread. To start fewer, writes are gathered up
/// to this much.
const PARCEL_LEN: usize = 1 << 20;

/// Compresses what it is given into one frame, and passes that to each call's `emit` as it is made.
///
/// After an exception from the work or from `emit`, the frame can never be whole. `write` then raises, and the other
/// methods do nothing, so that closing the file does not hide the first exception.
#[pyclass(module = "huffpack._native")]
pub struct FrameWriter {
    /// `None` once the frame has ended or failed.
    encoder: Option<Encoder<Vec<u8>>>,
    parcel: Vec<u8>,
    level: Level,
    threads: usize,
    has_base: bool,
    len: u64,
}

#[pymethods]
impl FrameWriter {
    #[new]
    fn new(py: Python<'_>, level: i128, threads: i128, base: Option<&Bound<'_, PyAny>>) -> PyResult<Self> {
        cushion::ensure()?;
        let level = arguments::level(level)?;
        let base = base::load(base)?;
        let has_base = base.is_some();
        let threads = Need::to_compress(usize::MAX, level)
            .with_base(has_base)
            .threads_that_fit(arguments::threads(py, threads)?);
        let encoder = Encoder::new(Vec::new(), Options::new().level(level).threads(threads));
        let encoder = Some(base.iter().fold(encoder.map_err(exception)?, Encoder::with_base));
        Ok(Self { encoder, parcel: Vec::new(), level, threads, has_base, len: 0 })
    }

    fn write(&mut self, data: &Bound<'_, PyAny>, emit: &Bound<'_, PyAny>) -> PyResult<usize> {
        cushion::ensure()?;
        if self.encoder.is_none() {
            return Err(PyValueError::new_err("an earlier write failed, so the file is cut short for good"));
        }
        let data = View::of_data(data)?;
        let mut rest = data.bytes();
        while let Some(share) = rest.split_off(..rest.len().min(PARCEL_LEN - self.parcel.len()))
            && !share.is_empty()
        {
            if self.parcel.try_reserve(share.len()).is_err() {
                self.encoder = None;
                return Err(exception(io::Error::from(io::ErrorKind::OutOfMemory)));
            }
            self.parcel.extend_from_slice(share);
            self.len += share.len() as u64;
            if self.parcel.len() == PARCEL_LEN {
                self.deliver(|_| Ok(()), emit)?;
            }
        }
        Ok(data.bytes().len())
    }

    /// Ends a block early, so that all that was written can be decoded.
    fn flush(&mut self, emit: &Bound<'_, PyAny>) -> PyResult<()> {
        self.deliver(Encoder::flush, emit)
    }

    fn finish(&mut self, emit: &Bound<'_, PyAny>) -> PyResult<()> {
        let outcome = self.deliver(Encoder::try_finish, emit);
        (self.encoder, self.parcel) = (None, Vec::new());
        outcome
    }

    fn tell(&self) -> u64 {
        self.len
    }
}

impl FrameWriter {
    /// Writes the parcel to the encoder, does `then` to that, and emits whatever came out.
    fn deliver(
        &mut self,
        then: fn(&mut Encoder<Vec<u8>>) -> io::Result<()>,
        emit: &Bound<'_, PyAny>,
    ) -> PyResult<()> {
        let py = emit.py();
        // It is put back only if all goes well.
        let Some(mut encoder) = self.encoder.take() else { return Ok(()) };
        cushion::ensure()?;
        py.check_signals()?;
        let len = self.len.try_into().unwrap_or(usize::MAX);
        let reserve = Need::to_compress(len, self.level).with_base(self.has_base).reserve(self.threads)?;
        let parcel = mem::take(&mut self.parcel);
        let outcome = offload(py, move || {
            let _reserve = reserve;
            encoder.write_all(&parcel).and_then(|()| then(&mut encoder)).map(|()| (encoder, parcel))
        })?;
        (encoder, self.parcel) = outcome.map_err(exception)?;
        self.parcel.clear();
        for output in encoder.get_ref().chunks(PARCEL_LEN) {
            emit.call1((bytes::copy_of(py, output)?,))?;
        }
        encoder.get_mut().clear();
        self.encoder = Some(encoder);
        Ok(())
    }
}
