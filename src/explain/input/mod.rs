//! From what the user supplies to [`Weights`](super::Weights).
//!
//! ```text
//! bytes or characters ───────────────────────┐
//! list ──┬─ entries ─ number ─ common_scale ─┴─ Weights
//! table ─┘
//! ```

pub mod bytes;
pub mod characters;
mod common_scale;
mod encoding;
mod entries;
mod error;
mod lines;
pub mod list;
mod number;
mod prose;
pub mod table;

pub use entries::GivenWeights;
