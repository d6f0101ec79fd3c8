//! One block: a transform, and the Huffman coder on each of its streams.

mod decoder;
mod encoded;
mod encoder;
mod info;
mod report;
#[cfg(test)]
mod tests;

pub use decoder::Decoder;
pub use encoded::Encoded;
pub use encoder::Encoder;
pub use info::{Info, MAX_LEN, PIECE, Transform, UnknownKind};
pub use report::StreamReport;
