//! What is to be explained.

use std::fs::Metadata;

use crate::explain::input::GivenWeights;
use crate::explain::{Message, Weights};

pub struct Subject<'a> {
    pub weights: Weights,
    /// The input once more, for `--bits`.
    pub message: Option<Message<'a>>,
    /// The file that was read, if any.
    pub source: Option<Metadata>,
    /// Lines for stderr about how the input was taken.
    pub notes: Vec<String>,
}

impl Subject<'_> {
    pub fn new(weights: Weights) -> Self {
        Self { weights, message: None, source: None, notes: Vec::new() }
    }
}

impl From<GivenWeights> for Subject<'_> {
    fn from(given: GivenWeights) -> Self {
        Self { notes: given.notes, ..Self::new(given.weights) }
    }
}
