//! What each subcommand does.

pub mod batch;
mod convert;
pub mod list;
pub mod manual;
