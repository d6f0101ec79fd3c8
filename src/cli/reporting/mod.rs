//! What huff tells the user: errors, progress and summaries.

pub mod message;
pub mod progress;
pub mod summary;
pub mod tally;
