//! Memory for the small things that a call allocates outside its [reserve](crate::reserve), such as the message that
//! says why it has none. A program that has just caught a `MemoryError` may have left no byte for them.

use std::sync::{Mutex, MutexGuard, PoisonError};

use memmap2::MmapMut;
use pyo3::PyResult;
use pyo3::exceptions::PyMemoryError;

/// The C library may grow its heap by a megabyte for the smallest request.
const LEN: usize = 4 << 20;

/// Every call starts with this, before it allocates. It maps a new cushion if the last was spent.
pub fn ensure() -> PyResult<()> {
    let mut cushion = lock();
    if cushion.is_none() {
        // A message would need memory.
        *cushion = Some(MmapMut::map_anon(LEN).map_err(|_| PyMemoryError::new_err(()))?);
    }
    Ok(())
}

/// Unmaps it. False if it was spent already.
#[cold]
pub fn spend() -> bool {
    lock().take().is_some()
}

fn lock() -> MutexGuard<'static, Option<MmapMut>> {
    static CUSHION: Mutex<Option<MmapMut>> = Mutex::new(None);
    CUSHION.lock().unwrap_or_else(PoisonError::into_inner)
}
