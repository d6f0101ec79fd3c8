//! Tables, logs and JSON: whole values as symbols, and their digits as numbers.
//!
//! ```text
//! block - records - a list of values for each column -+- text:      the values end to end
//!                                                     +- values:    a list of the distinct ones, and an index
//!                                                     +- templates: one value of each shape, an index, and numbers
//! ```
//!
//! Matches serve such text badly, as a number seldom repeats and each one breaks a match.
//!
//! The decoder knows no syntax: a record is one value from each column, joined. So any cut of any bytes can be undone,
//! and the [`search`] for one needs no syntax either.

mod cells;
mod column_type;
mod cut;
mod decoder;
#[cfg(feature = "cli")]
mod describe;
mod digits;
mod encoder;
mod groups;
mod index;
mod indexer;
mod list;
mod list_reader;
mod list_writer;
mod numbers;
mod scanner;
mod search;
mod sorter;
mod streams;
#[cfg(test)]
mod tests;

pub use decoder::Decoder;
pub use encoder::Encoder;
