//! What huff tells the user: progress, and how each file went.

mod bar;
pub mod outcomes;
pub mod progress;
pub mod summary;
