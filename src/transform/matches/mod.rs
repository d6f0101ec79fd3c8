//! Matches over a whole block, which may be long, and whose calls may be made absolute first by [`bcj`].

mod bcj;
mod decoder;
mod encoder;

pub use decoder::Decoder;
pub use encoder::Encoder;
