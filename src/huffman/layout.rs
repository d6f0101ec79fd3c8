//! The tree that both sides derive from the code lengths.
//!
//! Any tree with the same lengths codes to the same size, so this one is shaped for speed. The symbols of
//! each length are split into groups whose sizes are powers of two, and each group is one complete subtree,
//! in which a symbol is simply an index. At each depth the groups come first, smallest first, then the
//! branches.
//!
//! ```text
//! lengths   a:1  b:3  c:3  d:3  e:4  f:4              branch
//!                                                    /      \
//! groups    a        at depth 1                     a      branch
//!           b        at depth 3                           /      \
//!           c d      at depth 2                       [c d]     branch
//!           e f      at depth 3                                /      \
//!                                                             b      [e f]
//! ```
//!
//! A depth has at most one group of one symbol, and it comes first. So such a leaf is always a left child.

use std::ops::RangeInclusive;

use super::table::{CodeLengths, MAX_CODE_LENGTH};
use crate::simd::{LINE, Line, MAX_INDEX_BITS};
use crate::wire::Malformed;

/// The most nodes that a layout can have: a leaf for each byte, and the branches between them.
pub const MAX_NODES: usize = 2 * 256 - 1;

/// A node of the layout. A symbol's *rank* is its place among all the symbols, from left to right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The left child is the next node and the right child is node `right`. Ranks from `split` go right.
    Branch { right: u16, split: u8 },
    /// The `1 << bits` symbols whose ranks start at `first`.
    Group { first: u8, bits: u8 },
}

impl Part {
    pub fn is_leaf(self) -> bool {
        matches!(self, Self::Group { bits: 0, .. })
    }
}

/// It is large, so one is kept and rebuilt for each table.
pub struct Layout {
    /// Each node comes before its left subtree, and that before its right subtree.
    nodes: Vec<Part>,
    /// The symbols by rank, with room for a line to start at any of them.
    symbols: [u8; 256 + LINE],
    symbol_count: usize,
    /// For each length, its symbols in byte order.
    by_length: Box<[[u8; 256 + LINE]; MAX_CODE_LENGTH + 1]>,
    /// For each length, how many symbols have it.
    counts: [u16; MAX_CODE_LENGTH + 1],
}

impl Default for Layout {
    fn default() -> Self {
        Self {
            nodes: Vec::with_capacity(MAX_NODES),
            symbols: [0; _],
            symbol_count: 0,
            by_length: Box::new([[0; _]; _]),
            counts: [0; _],
        }
    }
}

/// A set of groups: bit `b` stands for one of `1 << b` symbols, and the bits from [`MAX_INDEX_BITS`] up for
/// the first, second, third and fourth of the largest size.
type Groups = u16;

impl Layout {
    /// Fails unless the lengths make a complete prefix code, in which every string of bits starts a code.
    pub fn rebuild(&mut self, lengths: &CodeLengths) -> Result<(), Malformed> {
        self.counts.fill(0);
        for (row, lengths) in
            lengths.as_chunks::<16>().0.iter().enumerate().filter(|(_, row)| **row != [0; 16])
        {
            for (symbol, &length) in (16 * row..).zip(lengths) {
                let count = &mut self.counts[usize::from(length)];
                self.by_length[usize::from(length)][usize::from(*count as u8)] = symbol as u8;
                *count += 1;
            }
        }
        let share = |length: usize| u64::from(self.counts[length]) << (MAX_CODE_LENGTH - length);
        if (1..=MAX_CODE_LENGTH).map(share).sum::<u64>() != 1 << MAX_CODE_LENGTH {
            return Err(Malformed("a table's lengths do not make a prefix code"));
        }

        let mut waiting: [Groups; MAX_CODE_LENGTH + 1] = [0; _];
        for (length, &count) in self.counts.iter().enumerate().skip(1).filter(|(_, count)| **count > 0) {
            for bits in 0..MAX_INDEX_BITS.min(length + 1) {
                waiting[length - bits] |= count & 1 << bits;
            }
            waiting[length.saturating_sub(MAX_INDEX_BITS)] |=
                ((1 << (count >> MAX_INDEX_BITS)) - 1) << MAX_INDEX_BITS;
        }
        self.nodes.clear();
        self.symbol_count = 0;
        self.add_subtree(0, &mut waiting);
        Ok(())
    }

    /// Adds the next node of `depth`, and all below it. The code is complete, so every path meets a group.
    fn add_subtree(&mut self, depth: usize, waiting: &mut [Groups]) {
        if waiting[depth] == 0 {
            let branch = self.nodes.len();
            self.nodes.push(Part::Branch { right: 0, split: 0 });
            self.add_subtree(depth + 1, waiting);
            self.nodes[branch] =
                Part::Branch { right: self.nodes.len() as u16, split: self.symbol_count as u8 };
            return self.add_subtree(depth + 1, waiting);
        }
        let group = waiting[depth].trailing_zeros() as usize;
        waiting[depth] &= waiting[depth] - 1;
        let bits = group.min(MAX_INDEX_BITS);
        let length = depth + bits;
        // The smaller groups of a length take its lower bytes.
        let start = usize::from(self.counts[length]) % (1 << bits) + (group - bits) * LINE;
        self.symbols[self.symbol_count..][..LINE].copy_from_slice(&self.by_length[length][start..][..LINE]);
        self.nodes.push(Part::Group { first: self.symbol_count as u8, bits: bits as u8 });
        self.symbol_count += 1 << bits;
    }

    pub fn nodes(&self) -> &[Part] {
        &self.nodes
    }

    /// The symbols by rank.
    pub fn symbols(&self) -> &[u8] {
        &self.symbols[..self.symbol_count]
    }

    /// The symbols from rank `first`, followed by anything.
    #[inline]
    pub fn symbols_from(&self, first: u8) -> &Line {
        self.symbols[usize::from(first)..].first_chunk().expect("a line fits after any rank")
    }

    /// A range that holds all but about one symbol in 256.
    pub fn usual_symbols(&self) -> RangeInclusive<u8> {
        let mut unusual_share = 0;
        let mut first = u8::MAX;
        let mut last = u8::MIN;
        for (length, &count) in self.counts.iter().enumerate().skip(1).rev().filter(|(_, count)| **count > 0)
        {
            unusual_share += u64::from(count) << (MAX_CODE_LENGTH - length);
            if unusual_share > 1 << (MAX_CODE_LENGTH - 8) {
                first = first.min(self.by_length[length][0]);
                last = last.max(self.by_length[length][usize::from(count) - 1]);
            }
        }
        first..=last
    }

    /// The rank of each symbol.
    pub fn ranks(&self) -> [u8; 256] {
        let mut ranks = [0; 256];
        for (rank, &symbol) in self.symbols().iter().enumerate() {
            ranks[usize::from(symbol)] = rank as u8;
        }
        ranks
    }
}
