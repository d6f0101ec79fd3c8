//! Finding and reading inputs, and writing outputs safely.

pub mod input;
pub mod operand;
pub mod output;
pub mod staged;
pub mod suffix;
