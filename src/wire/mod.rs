//! The bytes, varints and bit fields that a block's payload is made of.

mod bits;
mod buffer;
mod cursor;
mod storage;

pub use bits::{BitReader, BitWriter};
pub use buffer::{Buffer, SLACK, reserve_total};
pub use cursor::{Cursor, Malformed, write_varint};
