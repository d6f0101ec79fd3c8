//! A new file, from its temporary name to the removal of its source.
//!
//! ```text
//! Staged     create ─ write ─ close ─ (sync, if it replaces a file) ─ rename
//! SyncQueue  (wait for others ─ sync it and its name ─ remove its source)
//! ```
//!
//! The steps in parentheses are for `--rm` and `--synchronous`. With them, nothing old is given up before the
//! disk has what takes its place: not the file that had the name, and not the source.

mod queue;
mod removal;
mod sparse;
mod staged;
mod syncer;

pub use queue::SyncQueue;
pub use removal::Original;
pub use staged::{Existing, SaveRules, Staged};
pub use syncer::{Folders, Unsynced};
