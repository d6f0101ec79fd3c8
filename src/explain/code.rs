//! A prefix code: Huffman's, or one of the user's own.

use std::collections::BTreeMap;

use super::bits::Bits;
use super::symbol::Symbol;
use super::weights::Weights;
use crate::huffman::NodeKind;

/// A codeword for each of some symbols. No codeword is empty, and none is the start of another.
#[derive(Debug)]
pub struct PrefixCode {
    codewords: BTreeMap<Symbol, Bits>,
}

/// Two codewords that a decoder could not tell apart.
#[derive(Debug, thiserror::Error)]
pub enum NotAPrefixCode {
    #[error("not a prefix code: {0}={2} is the same code as {1}={2}")]
    Same(Symbol, Symbol, Bits),
    #[error("not a prefix code: {0}={1} is a prefix of {2}={3}")]
    Prefix(Symbol, Bits, Symbol, Bits),
}

impl PrefixCode {
    /// The longest codeword that a tree of 256 leaves can need. It bounds every recursion over a code's tree.
    pub const MAX_BITS: usize = 255;

    /// Checks the prefix property of `codewords`, which have from 1 to [`Self::MAX_BITS`] bits each.
    pub fn new(codewords: BTreeMap<Symbol, Bits>) -> Result<Self, NotAPrefixCode> {
        let code = Self { codewords };
        let leaves = code.leaves();
        // In dictionary order, the codewords that start with some codeword come straight after it.
        for (&(symbol, bits), &(next, next_bits)) in leaves.iter().zip(leaves.iter().skip(1)) {
            if next_bits == bits {
                return Err(NotAPrefixCode::Same(symbol.clone(), next.clone(), bits.clone()));
            }
            if next_bits.as_str().starts_with(bits.as_str()) {
                return Err(NotAPrefixCode::Prefix(
                    symbol.clone(),
                    bits.clone(),
                    next.clone(),
                    next_bits.clone(),
                ));
            }
        }
        Ok(code)
    }

    /// Builds Huffman's tree, and reads each symbol's codeword off the path to its leaf.
    pub fn huffman(weights: &Weights) -> Self {
        let tree = weights.huffman_tree();
        // A lone symbol is the root itself, but empty codewords could not be counted when decoding.
        let root_path =
            if tree.merges().is_empty() { Bits::default().followed_by(0) } else { Bits::default() };
        let mut unvisited = Vec::from_iter(tree.root().map(|root| (root, root_path)));
        let mut codewords = BTreeMap::new();
        while let Some((node, path)) = unvisited.pop() {
            match node.kind() {
                NodeKind::Merge(index) => {
                    for (bit, child) in tree.merges()[index].into_iter().enumerate() {
                        unvisited.push((child, path.followed_by(bit)));
                    }
                }
                NodeKind::Leaf(leaf) => {
                    codewords.insert(weights.symbol_at(leaf).clone(), path);
                }
            }
        }
        Self { codewords }
    }

    pub fn codeword(&self, symbol: &Symbol) -> Option<&Bits> {
        self.codewords.get(symbol)
    }

    /// The symbols in order, with their codewords.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&Symbol, &Bits)> {
        self.codewords.iter()
    }

    /// The symbols in the order of their leaves, 0 branch first, with their codewords.
    pub fn leaves(&self) -> Vec<(&Symbol, &Bits)> {
        let mut leaves: Vec<_> = self.iter().collect();
        leaves.sort_by_key(|&(_, codeword)| codeword);
        leaves
    }

    /// Whether a message in this code needs spaces between its symbols to be read.
    pub fn has_words(&self) -> bool {
        self.codewords.keys().any(Symbol::is_word)
    }
}
