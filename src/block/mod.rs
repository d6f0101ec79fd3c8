//! Blocks: the list of transforms, the rule that chooses among them, and the check of what they decode.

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

pub use decoder::Decoder;
pub use encoded::Encoded;
pub use encoder::Encoder;
pub use info::{Info, UnknownKind};
pub use list::Transform;

#[cfg(feature = "cli")]
pub use crate::transform::{Description, MAX_SHORT_LEN, StreamReport};
pub use crate::transform::{MAX_LEN, PIECE};
