//! Finding and reading inputs, and writing outputs safely.

pub mod base;
pub mod claims;
pub mod held;
pub mod input;
pub mod live;
mod mirror;
pub mod operand;
pub mod output;
mod pipe;
pub mod saving;
pub mod target;

use std::path::Path;

/// The folder that holds `path`, which is `.` for a bare name.
fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
