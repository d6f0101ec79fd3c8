//! Files that are removed however the process ends, unless they are kept.
//!
//! A signal handler removes them itself, so it needs no thread, and works however stuck the others are.
//! It shares two locks with the threads that create files, under two rules:
//!
//! - A thread holds them only with its signals blocked, so no handler waits for the thread that it runs on.
//! - A handler never gives them back, so no file is created after the clean-up.

use std::fs::File;
use std::mem::ManuallyDrop;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock};
use std::time::Duration;
use std::{io, thread};

use super::{Removable, create_private, with_signals_blocked};

/// How long the clean-up waits for a lock. Its holder may hang in a network file system.
const MAX_WAIT_MILLISECONDS: u32 = 1000;

static TEMPORARY_FILES: Mutex<Vec<Removable>> = Mutex::new(Vec::new());
/// Held, shared, from before a file is created until it is listed.
static CREATING: RwLock<()> = RwLock::new(());

/// The name of a file that goes when this is dropped, or when the process ends.
pub struct TemporaryName {
    name: Removable,
    kept: bool,
}

impl TemporaryName {
    /// Creates a file that did not exist, and that only its owner can read.
    pub fn create(path: &Path) -> io::Result<(Self, File)> {
        let name = Removable::new(path)?;
        with_signals_blocked(|| {
            let _creating = CREATING.read();
            let file = create_private(path)?;
            list().push(name.clone());
            Ok((Self { name, kept: false }, file))
        })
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
        with_signals_blocked(|| list().retain(|name| *name != self.name));
    }
}

fn list() -> MutexGuard<'static, Vec<Removable>> {
    TEMPORARY_FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The last act of the process. It neither allocates nor blocks on a lock, so a signal handler can call it.
pub(super) fn remove_all() {
    let _no_more_files = hold_for_good(|| CREATING.try_write().ok());
    if let Some(list) = hold_for_good(|| TEMPORARY_FILES.try_lock().ok()) {
        list.iter().for_each(Removable::remove);
    }
}

fn hold_for_good<Guard>(try_lock: impl Fn() -> Option<Guard>) -> Option<ManuallyDrop<Guard>> {
    for _ in 0..MAX_WAIT_MILLISECONDS {
        if let Some(guard) = try_lock() {
            return Some(ManuallyDrop::new(guard));
        }
        thread::sleep(Duration::from_millis(1));
    }
    None
}
