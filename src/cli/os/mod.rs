//! What the standard library does not offer on every system. Both sides have the same items, which
//! are documented on the Unix side.

mod patient;
mod temporary;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

pub use patient::Patient;
pub use temporary::{Access, TemporaryName, is_temporary};
#[cfg(unix)]
pub use unix::*;
#[cfg(windows)]
pub use windows::*;

/// How long to wait for silent input before looking whether it is still wanted.
pub const MOMENT: std::time::Duration = std::time::Duration::from_millis(100);
