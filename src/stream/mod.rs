//! The `Write` and `Read` adapters.
//!
//! They do all their input and output on the caller's thread, so any reader or writer will do. To use more
//! cores, they gather a batch of blocks and work on those together.

mod backlog;
mod decoder;
mod encoder;
mod failure;
mod read_ahead;

pub use decoder::Decoder;
pub use encoder::Encoder;
