//! A code as a tree, to draw and to decode with.
//!
//! The compressor's tree cannot serve here, because a user's code may leave branches unused.

use super::bits::Bits;
use super::code::PrefixCode;
use super::symbol::Symbol;
use super::weights::Weights;

/// A node, and everything below it.
#[derive(Debug)]
pub struct CodeTree {
    /// The branches taken from the root. At a leaf, this is the symbol's codeword.
    pub path: Bits,
    /// The sum over the leaves below.
    pub weight: u64,
    /// Set at leaves only.
    pub symbol: Option<Symbol>,
    children: [Option<Box<CodeTree>>; 2],
}

/// Why some bits are not a sequence of codewords. Positions count from 1.
#[derive(Debug, thiserror::Error)]
pub enum DecodeError {
    #[error("the bits end inside a code: {path}, from bit {position}, is only the start of one")]
    Unfinished { position: usize, path: Bits },
    #[error("the bits match no code: none starts with {path}, from bit {position}")]
    NoMatch { position: usize, path: Bits },
}

impl CodeTree {
    /// The tree of `code`. For a code without symbols, that is a root without children.
    pub fn new(code: &PrefixCode, weights: &Weights) -> Self {
        Self::subtree(Bits::default(), &code.leaves(), weights)
    }

    /// The node at `path`, given the leaves whose codewords start with `path`, in order.
    fn subtree(path: Bits, leaves: &[(&Symbol, &Bits)], weights: &Weights) -> Self {
        if let &[(symbol, codeword)] = leaves
            && *codeword == path
        {
            let weight = weights.of(symbol);
            return Self { path, weight, symbol: Some(symbol.clone()), children: [None, None] };
        }
        let child = |bit, leaves: &[_]| match leaves {
            [] => None,
            _ => Some(Box::new(Self::subtree(path.followed_by(bit), leaves, weights))),
        };
        let first_one = leaves.partition_point(|(_, codeword)| codeword.iter().nth(path.len()) == Some(0));
        let (zeros, ones) = leaves.split_at(first_one);
        let children = [child(0, zeros), child(1, ones)];
        let weight = children.iter().flatten().map(|child| child.weight).sum();
        Self { path, weight, symbol: None, children }
    }

    /// The children that exist, each with the bit that leads to it.
    pub fn children(&self) -> impl Iterator<Item = (usize, &Self)> {
        self.children.iter().enumerate().filter_map(|(bit, child)| Some((bit, child.as_deref()?)))
    }

    /// This node and all below it, parents first.
    pub fn nodes(&self) -> impl Iterator<Item = &Self> {
        let mut unvisited = vec![self];
        std::iter::from_fn(move || {
            let node = unvisited.pop()?;
            unvisited.extend(node.children.iter().rev().filter_map(Option::as_deref));
            Some(node)
        })
    }

    /// Follows `bits` down the tree, starting again from the root after each leaf.
    pub fn decode(&self, bits: &Bits) -> Result<Vec<&Symbol>, DecodeError> {
        let mut decoded = Vec::new();
        let mut node = self;
        let mut position = 1;
        for bit in bits.iter() {
            let Some(child) = &node.children[bit] else {
                return Err(DecodeError::NoMatch { position, path: node.path.followed_by(bit) });
            };
            node = child;
            if let Some(symbol) = &node.symbol {
                decoded.push(symbol);
                position += node.path.len();
                node = self;
            }
        }
        match node.path.len() {
            0 => Ok(decoded),
            _ => Err(DecodeError::Unfinished { position, path: node.path.clone() }),
        }
    }
}
