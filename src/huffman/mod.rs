//! The Huffman coder: one stream of bytes to bits, and back.
//!
//! ```text
//!            frequency    tree       table      layout      sequential or tree_order
//! encoder:   count    ->  build  ->  write  ->  derive  ->  write bits
//! decoder:                           read   ->  derive  ->  read bits
//! ```
//!
//! A stream is cut into [spans](span), each with a code of its own.

mod cutter;
mod decoder;
mod effort;
mod encoder;
mod frequency;
mod heap;
mod layout;
mod sequential;
mod span;
mod sparse;
mod table;
#[cfg(test)]
mod tests;
mod tree;
mod tree_order;

pub use decoder::{Decoder, SpanReport, Spans};
pub use effort::Effort;
pub use encoder::Encoder;
pub use frequency::{Histogram, LOG2_ONE, binary_entropy, log2};
pub use span::{SpanHeaders, SpanKind};
#[cfg(feature = "cli")]
pub use tree::{Node, NodeKind, Tree};
