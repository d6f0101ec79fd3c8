//! Keeps the insides of the codec from deciding the auto traits of the public types.

use std::sync::{Mutex, PoisonError};

/// Makes any value that is `Send` also `Sync` and unwind safe, by giving access to it only through `&mut`. The lock
/// is never taken. It stands in for the standard library's unstable `Exclusive`.
#[derive(Default)]
pub struct Exclusive<T>(Mutex<T>);

impl<T> Exclusive<T> {
    pub fn get_mut(&mut self) -> &mut T {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner)
    }
}
