//! How often each symbol occurs, or how likely it is.

use std::collections::BTreeMap;

use super::scale::Scale;
use super::symbol::Symbol;
use crate::huffman::Tree;

/// The most leaves that the compressor's tree can have.
pub const MAX_SYMBOLS: usize = 256;

/// The symbols whose weight is not zero, within the limits of the tree builder.
#[derive(Debug)]
pub struct Weights {
    /// Sorted by symbol. The tree builder knows a symbol by its index here, and breaks ties by it.
    entries: Vec<(Symbol, u64)>,
    total: u64,
    origin: Origin,
}

/// Where weights come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    CountedBytes,
    CountedCharacters,
    Given(Scale),
}

/// More than the tree builder accepts.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum LimitError {
    #[error("the weights are too large: their total may be at most {}", Tree::MAX_WEIGHT)]
    TooHeavy,
    #[error("there are more than {MAX_SYMBOLS} different symbols, and the limit is {MAX_SYMBOLS}")]
    TooManySymbols,
}

impl Weights {
    /// For a code that is shown without any input.
    pub const NONE: Self = Self { entries: Vec::new(), total: 0, origin: Origin::Given(Scale::WHOLE) };

    pub fn new(weights: BTreeMap<Symbol, u64>, origin: Origin) -> Result<Self, LimitError> {
        let entries: Vec<_> = weights.into_iter().filter(|&(_, weight)| weight > 0).collect();
        if entries.len() > MAX_SYMBOLS {
            return Err(LimitError::TooManySymbols);
        }
        let total = entries.iter().map(|&(_, weight)| weight).fold(0, u64::saturating_add);
        if total > Tree::MAX_WEIGHT {
            return Err(LimitError::TooHeavy);
        }
        Ok(Self { entries, total, origin })
    }

    pub fn of(&self, symbol: &Symbol) -> u64 {
        let index = self.entries.binary_search_by_key(&symbol, |(symbol, _)| symbol);
        index.map_or(0, |index| self.entries[index].1)
    }

    pub fn total(&self) -> u64 {
        self.total
    }

    pub fn origin(&self) -> Origin {
        self.origin
    }

    pub fn scale(&self) -> Scale {
        match self.origin {
            Origin::Given(scale) => scale,
            Origin::CountedBytes | Origin::CountedCharacters => Scale::WHOLE,
        }
    }

    /// The symbols in order, with their weights.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&Symbol, u64)> {
        self.entries.iter().map(|(symbol, weight)| (symbol, *weight))
    }

    /// The tree that the compressor builds for these weights.
    pub fn huffman_tree(&self) -> Tree {
        let mut by_leaf = [0; MAX_SYMBOLS];
        for (leaf, (_, weight)) in self.iter().enumerate() {
            by_leaf[leaf] = weight;
        }
        Tree::build(by_leaf)
    }

    /// The symbol that a leaf of [`Self::huffman_tree`] stands for.
    pub fn symbol_at(&self, leaf: u8) -> &Symbol {
        &self.entries[usize::from(leaf)].0
    }
}
