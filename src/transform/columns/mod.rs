//! Arrays of numbers and tables of records: one stream for each byte of each field.
//!
//! ```text
//! block - records - fields - to integers - differences - zigzag - byte planes - the coder
//! ```
//!
//! The high bytes of weights, samples and counters are predictable and the low bytes are not. Apart, each gets the
//! code that it deserves. A [`Plan`] says which [`steps`] each field takes, and the [`search`] finds one from the
//! content alone.

mod column;
#[cfg(any(feature = "cli", test))]
mod describe;
mod lane;
mod plan;
mod search;
mod splitter;
mod steps;
#[cfg(test)]
mod tests;

pub use plan::Plan;
pub use search::{Effort, Records, Search};
pub use splitter::{Planes, Splitter};
