//! One block: a transform, and the Huffman coder on each of its streams.

mod decoder;
#[cfg(feature = "cli")]
mod describe;
mod effort;
mod encoded;
mod encoder;
mod estimate;
mod info;
mod parts;
mod payload;
mod piece;
mod report;
#[cfg(test)]
mod tests;

pub use decoder::Decoder;
#[cfg(feature = "cli")]
pub use describe::Description;
pub use encoded::Encoded;
pub use encoder::Encoder;
pub use info::{Info, MAX_LEN, MAX_SHORT_LEN, PIECE, Transform, UnknownKind};
#[cfg(feature = "cli")]
pub use report::StreamReport;
