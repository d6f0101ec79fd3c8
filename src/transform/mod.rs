//! The ways to turn a block into byte streams that code better than the block does, and back.
//!
//! Each has a module of its own, with an [`Encode`] that bids and encodes, and a [`Decode`] that decodes and
//! describes. `block` lists them and chooses among them.

pub mod base;
pub mod columns;
pub mod filters;
pub mod matches;
pub mod plain;
pub mod stored;
pub mod templates;

mod contract;
mod dictionary;
mod effort;
mod reader;
mod writer;

pub use contract::{
    Bid, Decode, Edition, Encode, Fault, MAX_LEN, MAX_SHORT_LEN, MEDIUM_BLOCK, PIECE, Piece, SMALL,
};
pub use effort::Effort;
pub use reader::StreamReader;
#[cfg(feature = "cli")]
pub use reader::{Description, StreamReport};
pub use writer::StreamWriter;
