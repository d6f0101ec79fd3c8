//! Files that are removed however the process ends, unless they are kept.
//!
//! A signal handler removes them itself, so it needs no thread, and works however stuck the others are.
//! It shares two locks with the threads that create files, under three rules:
//!
//! - A thread holds them only with its signals blocked, so no handler waits for the thread that it runs on.
//! - A thread neither allocates nor frees while it holds them. The handler may have interrupted `malloc`, whose own
//!   lock is then never released.
//! - A handler never gives them back, so no file is created after the clean-up.

use std::collections::LinkedList;
use std::ffi::OsStr;
use std::fs::File;
use std::hash::{BuildHasher, RandomState};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock};
use std::time::Duration;
use std::{io, mem, thread};

use super::{Removable, with_signals_blocked};

const PREFIX: &str = ".huff-";
const SUFFIX: &str = ".tmp";
const RANDOM_DIGITS: usize = 16;

/// How long the clean-up waits for a lock. Its holder may hang in a network file system.
const MAX_WAIT_MILLISECONDS: u32 = 1000;

/// A linked list, because its nodes can be allocated before the lock is taken, and freed after.
static TEMPORARY_FILES: Mutex<LinkedList<Removable>> = Mutex::new(LinkedList::new());
/// Held, shared, from before a file is created until it is listed.
static CREATING: RwLock<()> = RwLock::new(());

/// Who may use a new file.
#[derive(Clone, Copy)]
pub enum Access {
    Owner,
    /// Everyone, as far as the umask or the folder's default ACL allows.
    #[cfg(unix)]
    Widest,
}

/// The name of a file that goes when this is dropped, or when the process ends.
pub struct TemporaryName {
    name: Removable,
    kept: bool,
}

impl TemporaryName {
    /// Creates a file with a random name in `folder`.
    pub fn create_in(folder: &Path, access: Access) -> io::Result<(Self, File)> {
        let random = RandomState::new().hash_one(folder);
        Self::create(&folder.join(format!("{PREFIX}{random:0RANDOM_DIGITS$x}{SUFFIX}")), access)
    }

    /// Creates a file that did not exist.
    pub fn create(path: &Path, access: Access) -> io::Result<(Self, File)> {
        let name = Removable::new(path)?;
        let mut node = LinkedList::from([name.clone()]);
        let file = with_signals_blocked(|| {
            let _creating = CREATING.read();
            name.create(access).inspect(|_| list().append(&mut node))
        })?;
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
        let _freed_after_the_lock = with_signals_blocked(|| take_node(&mut list(), &self.name));
    }
}

/// Whether this is the name of a file that some huff has not finished with.
pub fn is_temporary(name: &OsStr) -> bool {
    let random = name.to_str().and_then(|name| name.strip_prefix(PREFIX)?.strip_suffix(SUFFIX));
    random.is_some_and(|random| random.len() == RANDOM_DIGITS)
}

fn list() -> MutexGuard<'static, LinkedList<Removable>> {
    TEMPORARY_FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Moves the node of `name` to a list of its own, without freeing it.
fn take_node(list: &mut LinkedList<Removable>, name: &Removable) -> Option<LinkedList<Removable>> {
    let mut node = list.split_off(list.iter().position(|listed| listed == name)?);
    list.append(&mut node.split_off(1));
    Some(node)
}

/// The last act of the process. It neither allocates nor blocks on a lock, so a signal handler can call it.
pub(super) fn remove_all() {
    static HAS_BEGUN: AtomicBool = AtomicBool::new(false);
    static IS_DONE: AtomicBool = AtomicBool::new(false);
    with_signals_blocked(|| {
        if HAS_BEGUN.swap(true, SeqCst) {
            // An exit or another signal came first, and has the locks for good.
            retry_for_a_while(|| IS_DONE.load(SeqCst).then_some(()));
            return;
        }
        mem::forget(retry_for_a_while(|| CREATING.try_write().ok()));
        if let Some(list) = retry_for_a_while(|| TEMPORARY_FILES.try_lock().ok()) {
            list.iter().for_each(Removable::remove);
            mem::forget(list);
        }
        IS_DONE.store(true, SeqCst);
    });
}

fn retry_for_a_while<T>(attempt: impl Fn() -> Option<T>) -> Option<T> {
    for _ in 0..MAX_WAIT_MILLISECONDS {
        if let Some(success) = attempt() {
            return Some(success);
        }
        thread::sleep(Duration::from_millis(1));
    }
    None
}
