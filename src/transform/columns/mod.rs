//! Arrays of numbers and tables of records: one stream for each byte of each field.
//!
//! ```text
//! block - records - fields - to integers - differences - zigzag - byte planes - the coder
//! ```
//!
//! The high bytes of weights, samples and counters are predictable and the low bytes are not. Apart, each gets the
//! code that it deserves. A [`plan`] says which [`steps`] each field takes, and the [`search`] finds one from the
//! content alone.

pub(super) mod column;
mod decoder;
#[cfg(any(feature = "cli", test))]
mod describe;
mod encoder;
pub(super) mod lane;
mod plan;
mod search;
mod splitter;
pub(super) mod steps;
#[cfg(test)]
mod tests;

pub use decoder::{Decoder, ShapeDecoder};
pub use encoder::Encoder;
pub use search::likely_record_len;
