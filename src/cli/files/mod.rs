//! Finding and reading inputs, and writing outputs safely.

pub mod input;
pub mod metadata;
pub mod operand;
pub mod output;
mod pipe;
mod sparse;
pub mod staged;
pub mod suffix;
pub mod sync;
