//! A second decoder for the .huf format, written from the format document alone.
//!
//! It is slow and plain on purpose, and shares no code with the real decoder. Where the two disagree, one of
//! them or the document is wrong. The files follow the document's sections:
//!
//! | Section | File |
//! |---|---|
//! | Conventions | `input.rs`, `crc.rs` |
//! | File | `file.rs` |
//! | Block | `block.rs` |
//! | Stream | `stream.rs`, `table.rs`, `tree.rs` |
//! | Columns | `columns.rs`, `field.rs`, `values.rs`, `dictionary.rs` |
//! | Planes | `planes.rs` |
//! | Matches | `matches.rs`, `calls.rs` |
//! | Templates | `templates/`, `pool.rs` |
//! | Filters | `filters/` |
//! | Base | `base/` |

#![allow(dead_code, reason = "each test or fuzz target that includes this module needs only part of it")]

mod base;
mod block;
mod calls;
mod columns;
mod crc;
mod dictionary;
mod feature;
mod field;
mod file;
mod filters;
mod input;
mod matches;
mod planes;
mod pool;
mod stream;
mod table;
mod templates;
mod tree;
mod values;

use std::collections::BTreeSet;

pub use crc::Crc32;
pub use feature::Feature;

/// What a sound file holds.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Decoded {
    pub content: Vec<u8>,
    /// The parts of the format that the file used.
    pub features: BTreeSet<Feature>,
}

/// The first fault found in a file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Error {
    /// It breaks a "must", or is no .huf file at all.
    Corrupt(&'static str),
    /// It ends inside a frame.
    Truncated,
    /// It uses a reserved value.
    Newer,
    NoBase,
    WrongBase,
}

/// Decodes a whole file.
pub fn decode(file: &[u8]) -> Result<Decoded, Error> {
    file::decode(file, None)
}

pub fn decode_with_base(file: &[u8], base: &[u8]) -> Result<Decoded, Error> {
    file::decode(file, Some(base))
}

/// Decodes what follows the base's length in the payload of one block with wide headers.
pub fn decode_base_body(body: &[u8], original_len: usize, base: &[u8]) -> Result<Vec<u8>, Error> {
    base::decode(body, original_len, stream::Headers::Wide, base, &mut BTreeSet::new())
}

/// Decodes the payload of one block, without its header or checksum.
///
/// `original_len` must be one that a header may hold. The payload may be longer than that, as the limit on
/// the stored length is a rule of the header.
pub fn decode_payload(kind: u8, original_len: usize, payload: &[u8]) -> Result<Vec<u8>, Error> {
    let kind = block::Kind::from_byte(kind)?;
    block::check_original_len(kind, original_len)?;
    block::decode_payload(kind, original_len, payload, &mut BTreeSet::new())
}

/// The CRC-32 of gzip and PNG.
pub fn crc32(bytes: &[u8]) -> u32 {
    Crc32::of(bytes).value()
}

/// One "must" of the document.
fn must(holds: bool, otherwise: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Corrupt(otherwise)) }
}
