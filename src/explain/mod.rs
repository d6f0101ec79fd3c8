//! What `huff explain` works out and shows.
//!
//! ```text
//! input ─ Weights ─ PrefixCode ─┬─ CodeTree ─┬─ Analysis ─ render
//!                               └─ Costs ────┘
//! .huf file ─ archive ─ render
//! ```
//!
//! The byte counter and the tree builder are the compressor's own. The rest is written for clarity, not speed.

mod analysis;
mod archive;
mod bits;
mod code;
mod cost;
pub mod input;
pub mod render;
mod scale;
mod steps;
mod symbol;
mod tree;
mod weights;

pub use analysis::{Analysis, Extras, Message};
pub use bits::Bits;
pub use code::PrefixCode;
pub use steps::Steps;
pub use weights::Weights;
