//! Encodes by partitioning lists, from the root down.

use super::list::{CHUNK, List};
use crate::huffman::layout::{Layout, MAX_NODES, Part};
use crate::huffman::table::MAX_CODE_LENGTH;
use crate::simd::{Kernels, LINE};
use crate::wire::{Buffer, reserve_total};

#[derive(Default)]
pub struct Writer {
    /// The lists, as a stack: a right child's takes the place of its parent's, and a left child's goes on
    /// top.
    ranks: Buffer,
    /// For each node, where its list is.
    lists: Vec<List>,
}

impl Writer {
    /// Takes now all the memory that a stream of up to `len` symbols could need.
    pub fn reserve(&mut self, len: usize) {
        // A symbol is in the stack at most once for each bit of its code, and those average no more than nine.
        self.ranks.reserve(11 * len.min(CHUNK) + (MAX_CODE_LENGTH + 1) * LINE);
        reserve_total(&mut self.lists, MAX_NODES);
    }

    #[inline(always)]
    pub fn write(&mut self, kernels: impl Kernels, layout: &Layout, symbols: &[u8], output: &mut Buffer) {
        // With ranks for symbols, each branch is one comparison.
        let ranks = layout.ranks();
        let usual = layout.usual_symbols();
        self.lists.resize(layout.nodes().len(), List::default());
        for chunk in symbols.chunks(CHUNK) {
            self.lists[0] = List::new(0, chunk.len());
            let root = self.ranks.lines(self.lists[0].lines());
            let (lines, rest) = chunk.as_chunks();
            kernels.translate(&ranks, usual.clone(), lines, root);
            for (rank, &symbol) in root.as_flattened_mut()[lines.len() * LINE..].iter_mut().zip(rest) {
                *rank = ranks[usize::from(symbol)];
            }
            self.write_nodes(kernels, layout.nodes(), output);
        }
    }

    #[inline(always)]
    fn write_nodes(&mut self, kernels: impl Kernels, nodes: &[Part], output: &mut Buffer) {
        for (node, &part) in nodes.iter().enumerate() {
            let list = self.lists[node];
            let top = list.start() + list.lines();
            let (below, above) = self.ranks.lines(top + list.lines()).split_at_mut(top);
            let ranks = &mut below[list.start()..];
            let room = output.room(ranks.len() * LINE);
            let bits_written = match part {
                Part::Branch { right, split } => {
                    let bitmap = room.as_chunks_mut().0;
                    let ones = if list.len() == 0 {
                        0
                    } else if nodes[node + 1].is_leaf() {
                        kernels.partition::<false>(ranks, split, bitmap, above) - list.spare_ones(bitmap)
                    } else {
                        kernels.partition::<true>(ranks, split, bitmap, above) - list.spare_ones(bitmap)
                    };
                    let right_list = List::new(list.start(), ones);
                    self.lists[usize::from(right)] = right_list;
                    self.lists[node + 1] = List::new(top, list.len() - ones);
                    list.len()
                }
                Part::Group { bits: 0, .. } => continue,
                Part::Group { first, bits } => {
                    kernels.pack(ranks, first, bits.into(), room);
                    list.len() * usize::from(bits)
                }
            };
            // The spare lanes must leave no trace in the padding.
            room[bits_written / 8] &= (1 << (bits_written % 8)) - 1;
            output.advance(bits_written.div_ceil(8));
        }
    }
}
