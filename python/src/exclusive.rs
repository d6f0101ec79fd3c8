//! PyO3 requires a class to be `Sync`, and the library's `Encoder` and `Decoder` are only `Send`.

use std::sync::{Mutex, PoisonError};

/// A value that is reached only through `&mut`, so the lock is never taken.
pub struct Exclusive<T>(Mutex<T>);

impl<T> Exclusive<T> {
    pub fn new(value: T) -> Self {
        Self(Mutex::new(value))
    }

    pub fn get(&mut self) -> &mut T {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner)
    }
}
