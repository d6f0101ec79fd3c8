//! A lock for what threads share without the GIL, and so may be using when another thread calls `fork`.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, PoisonError};
use std::{process, thread};

const NOBODY: u32 = 0;

/// A mutex that knows which process holds it.
///
/// A child of `fork` inherits its parent's locks, but not the threads that would release them. This one tells the
/// child so, where a `Mutex` would make it wait for ever. It spins, so hold it only for a moment.
pub struct ForkAwareMutex<T> {
    holder: AtomicU32,
    /// Only the holder locks this, so it never waits.
    value: Mutex<T>,
}

impl<T> ForkAwareMutex<T> {
    /// An unlocked one.
    pub const fn new(value: T) -> Self {
        Self { holder: AtomicU32::new(NOBODY), value: Mutex::new(value) }
    }

    /// Runs `action` under the lock, or returns `None` if a `fork` left it held. The allocator takes these locks, so
    /// `action` must neither allocate nor panic.
    pub fn with<R>(&self, action: impl FnOnce(&mut T) -> R) -> Option<R> {
        let us = process::id();
        while let Err(holder) = self.holder.compare_exchange(NOBODY, us, Ordering::Acquire, Ordering::Relaxed)
        {
            if holder != us {
                return None;
            }
            thread::yield_now();
        }
        let result = action(&mut self.value.lock().unwrap_or_else(PoisonError::into_inner));
        self.holder.store(NOBODY, Ordering::Release);
        Some(result)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_of_one_process_wait_for_each_other() {
        let count = ForkAwareMutex::new(0);
        let add_many = || (0..10_000).for_each(|_| count.with(|count| *count += 1).unwrap());
        thread::scope(|scope| (0..4).for_each(|_| drop(scope.spawn(add_many))));
        assert_eq!(count.with(|count| *count), Some(40_000));
    }

    #[test]
    fn a_lock_that_the_parent_held_is_not_waited_for() {
        let inherited = ForkAwareMutex::new(());
        let _never_released = inherited.value.lock().unwrap();
        inherited.holder.store(process::id() + 1, Ordering::Relaxed);
        assert_eq!(inherited.with(|()| ()), None);
    }
}
