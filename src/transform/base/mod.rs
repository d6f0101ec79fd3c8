//! A block as its differences from a *base*: an earlier version of the same data, which the decoder must have too.
//!
//! The block is cut into [stretches](stretch) that have a source in the base, and the gaps between them. A stretch need
//! only be like its source, as in Colin Percival's bsdiff.
//!
//! ```text
//! block -+- gaps ------------------ the new bytes, joined: an inner text, as a filter has
//!        +- stretches of bytes ---- edits: the few words that differ from the source
//!        +- stretches of floats --- the difference of every number from its source
//! ```
//!
//! To find stretches, an [`index`] chooses a [`window`] of the base. [`align`] then matches bytes with that, and
//! [`floats`] matches weights. Bytes are compared a *line* of 64 at a time, which gives a mask with a bit for each.
//! This transform makes no bid, since only a whole parse can tell what a base is worth.

mod align;
mod anchors;
mod decoder;
mod differences;
mod edits;
mod encoder;
mod fetch;
mod floats;
mod index;
mod locator;
mod pair;
mod prefix;
mod source;
mod stretch;
mod varints;
mod window;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use index::Index;
pub use prefix::{read_prefix, write_prefix};
pub use source::Base;
pub use window::Window;
