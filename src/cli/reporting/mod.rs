//! What huff tells the user: progress, and how each file went.

pub mod outcomes;
pub mod progress;
pub mod summary;
