//! Blocks: the list of transforms, the rule that chooses among them, and the check of what they decode.

mod based;
mod chooser;
mod coder;
mod decoder;
mod encoded;
mod encoder;
mod info;
mod inner;
mod list;
mod pieces;
#[cfg(test)]
mod tests;

pub use based::BasedEncoder;
pub use decoder::Decoder;
pub use encoded::Encoded;
pub use encoder::Encoder;
pub use info::{HEADER_LEN, Info, UnknownKind};
pub use list::Transform;

pub use crate::transform::base::{Base, Index};
pub use crate::transform::{Fault, MAX_LEN, PIECE};
#[cfg(feature = "cli")]
pub use {
    crate::transform::{Description, MAX_SHORT_LEN, StreamReport},
    decoder::base_len,
};
