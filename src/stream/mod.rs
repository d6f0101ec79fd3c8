//! The `Write` and `Read` adapters.
//!
//! They do all their input and output on the caller's thread, so any reader or writer will do. To use more
//! cores, they gather a batch of blocks and work on those together. Both keep their place when input or output fails
//! for a passing reason: the decoder in its reader, and the encoder in a backlog.

mod decoder;
mod encoder;
mod failure;
mod patient;
mod read_ahead;

pub use decoder::Decoder;
pub use encoder::Encoder;
