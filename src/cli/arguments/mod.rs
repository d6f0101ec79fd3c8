//! From the command line to what was asked for.

pub mod grammar;
pub mod job;
mod level;
pub mod parse;
mod size;
