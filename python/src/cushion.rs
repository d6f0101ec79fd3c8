//! Memory for the small things that a call allocates outside its [reserve](crate::reserve), such as the message that
//! says why it has none. A program that has just caught a `MemoryError` may have left no byte for them.

use memmap2::MmapMut;
use pyo3::PyResult;
use pyo3::exceptions::PyMemoryError;

use crate::lock::ForkAwareMutex;

/// The C library may grow its heap by a megabyte for the smallest request.
const LEN: usize = 4 << 20;

static CUSHION: ForkAwareMutex<Option<MmapMut>> = ForkAwareMutex::new(None);

/// Every call starts with this, before it allocates. It maps a new cushion if the last was spent.
pub fn ensure() -> PyResult<()> {
    let is_missing = CUSHION.with(|cushion| {
        *cushion = cushion.take().or_else(|| MmapMut::map_anon(LEN).ok());
        cushion.is_none()
    });
    match is_missing {
        // A message would need memory.
        Some(true) => Err(PyMemoryError::new_err(())),
        _ => Ok(()),
    }
}

/// Unmaps it. False if it was spent already.
#[cold]
pub fn spend() -> bool {
    CUSHION.with(|cushion| cushion.take().is_some()) == Some(true)
}
