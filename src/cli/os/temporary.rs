//! Files that are removed however the process ends, unless they are kept.
//!
//! A signal handler removes them itself, so it needs no thread, and works however stuck the others are.
//! It shares a list with the threads that create files, under two rules:
//!
//! - A thread holds the list only with its signals blocked, so no handler waits for the thread that it runs on.
//! - A handler never gives the list back, so no file is created after the clean-up.

use std::fs::File;
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;
use std::{io, mem, thread};

use super::{Removable, create_private, with_signals_blocked};

/// How long the clean-up waits for the list. Its holder may hang in a network file system.
const MAX_WAIT_MILLISECONDS: u32 = 1000;

static TEMPORARY_FILES: Mutex<Vec<Removable>> = Mutex::new(Vec::new());

/// The name of a file that goes when this is dropped, or when the process ends.
pub struct TemporaryName {
    name: Removable,
    kept: bool,
}

impl TemporaryName {
    /// Creates a file that did not exist, and that only its owner can read.
    pub fn create(path: &Path) -> io::Result<(Self, File)> {
        let name = Removable::new(path)?;
        let file = with_list(|list| create_private(path).inspect(|_| list.push(name.clone())))?;
        Ok((Self { name, kept: false }, file))
    }

    pub fn path(&self) -> &Path {
        self.name.path()
    }

    /// Leaves alone whatever now has this name.
    pub fn keep(mut self) {
        self.kept = true;
    }
}

impl Drop for TemporaryName {
    fn drop(&mut self) {
        if !self.kept {
            self.name.remove();
        }
        with_list(|list| list.retain(|name| *name != self.name));
    }
}

fn with_list<T>(edit: impl FnOnce(&mut Vec<Removable>) -> T) -> T {
    with_signals_blocked(|| edit(&mut TEMPORARY_FILES.lock().unwrap_or_else(PoisonError::into_inner)))
}

/// The last act of the process. It neither allocates nor blocks on a lock, so a signal handler can call it.
pub(super) fn remove_all() {
    for _ in 0..MAX_WAIT_MILLISECONDS {
        if let Ok(list) = TEMPORARY_FILES.try_lock() {
            list.iter().for_each(Removable::remove);
            return mem::forget(list);
        }
        thread::sleep(Duration::from_millis(1));
    }
}
