//! Huffman's algorithm: merge the two lightest nodes until one is left.

use super::heap::{Heap, VACANT};

/// A leaf or a merged pair. Nodes order by weight; among equals, leaves come first, by byte, and then merges,
/// oldest first. That keeps the tree as shallow as an optimal one can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Node(
    /// From the top: the weight, a bit that is set for a merge, the byte or the index of the merge, and the
    /// node's slot in the heap. One integer makes a comparison one instruction.
    u64,
);

#[cfg(feature = "cli")]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    Leaf(u8),
    /// An index into [`Tree::merges`].
    Merge(usize),
}

impl Node {
    const WEIGHT_SHIFT: u32 = 17;
    const FIRST_MERGE_ID: usize = 256;

    fn new(weight: u64, id: usize, slot: u8) -> Self {
        Self(weight << Self::WEIGHT_SHIFT | (id as u64) << 8 | u64::from(slot))
    }

    pub fn weight(self) -> u64 {
        self.0 >> Self::WEIGHT_SHIFT
    }

    #[cfg(feature = "cli")]
    pub fn kind(self) -> NodeKind {
        match u8::try_from(self.id()) {
            Ok(byte) => NodeKind::Leaf(byte),
            Err(_) => NodeKind::Merge(self.id() - Self::FIRST_MERGE_ID),
        }
    }

    fn id(self) -> usize {
        (self.0 >> 8) as usize % (2 * Self::FIRST_MERGE_ID)
    }

    fn slot(self) -> u8 {
        self.0 as u8
    }
}

/// An optimal prefix code, as the list of merges that made it.
pub struct Tree {
    merges: Vec<[Node; 2]>,
    heap: Heap,
}

impl Default for Tree {
    fn default() -> Self {
        Self { merges: Vec::with_capacity(256), heap: Heap::default() }
    }
}

impl Tree {
    /// The most that the weights may add up to: 2^47 - 1, or 128 TiB of input.
    pub const MAX_WEIGHT: u64 = u64::MAX >> Node::WEIGHT_SHIFT;

    /// The tree of the bytes whose weight is not zero.
    #[cfg(any(feature = "cli", test))]
    pub fn build(weights: [u64; 256]) -> Self {
        let mut tree = Self::default();
        tree.rebuild(&weights);
        tree
    }

    /// Becomes the tree of the bytes whose weight is not zero.
    pub fn rebuild<W: Copy + Into<u64>>(&mut self, weights: &[W; 256]) {
        debug_assert!(weights.iter().map(|&weight| weight.into()).sum::<u64>() <= Self::MAX_WEIGHT);
        let mut keys = [0; 256];
        let mut leaves = 0;
        for (first, row) in (0..).step_by(16).zip(weights.as_chunks::<16>().0) {
            if row.iter().fold(0, |any, &weight| any | weight.into()) > 0 {
                for (byte, &weight) in (first..).zip(row) {
                    keys[leaves % 256] = Node::new(weight.into(), byte, leaves as u8).0;
                    leaves += usize::from(weight.into() > 0);
                }
            }
        }

        let Self { merges, heap } = self;
        heap.fill(&keys[..leaves]);
        merges.clear();
        let mut lightest = Node(heap.min());
        while merges.len() + 1 < leaves {
            let second = Node(heap.replace(lightest.slot(), VACANT));
            let weight = lightest.weight() + second.weight();
            let merged = Node::new(weight, Node::FIRST_MERGE_ID + merges.len(), second.slot());
            merges.push([lightest, second]);
            lightest = Node(heap.replace(second.slot(), merged.0));
        }
    }

    /// The one node that is left in the heap, unless no byte has any weight.
    #[cfg(feature = "cli")]
    pub fn root(&self) -> Option<Node> {
        (self.heap.min() != VACANT).then(|| Node(self.heap.min()))
    }

    /// The pairs in the order they were merged. The node taken first is the 0 branch.
    #[cfg(feature = "cli")]
    pub fn merges(&self) -> &[[Node; 2]] {
        &self.merges
    }

    /// The depth of each byte's leaf, and zero for a byte that has none.
    pub fn code_lengths(&self) -> [u8; 256] {
        // A parent is younger than its children, so going backwards its depth is always known.
        let mut depths = [0; 2 * Node::FIRST_MERGE_ID];
        for (merge, children) in self.merges.iter().enumerate().rev() {
            let depth = depths[Node::FIRST_MERGE_ID + merge] + 1;
            for child in children {
                depths[child.id()] = depth;
            }
        }
        std::array::from_fn(|byte| depths[byte])
    }
}
