//! From what the user supplies to [`Weights`].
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
pub mod table;

use super::weights::Weights;

/// Weights that the user gave, in a list or in a table.
#[derive(Debug)]
pub struct GivenWeights {
    pub weights: Weights,
    /// The choices made in reading them that the user should know of, a line each.
    pub notes: Vec<String>,
}
