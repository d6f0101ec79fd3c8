//! The tree builder's queue, replayed from the merges that it recorded.

use std::collections::BTreeSet;

use crate::huffman::{Node, NodeKind, Tree};

/// Huffman's algorithm from start to end. Queues are in the order in which nodes leave the heap.
#[derive(Debug)]
pub struct Steps {
    /// The queue before the first merge: all the leaves.
    pub start: Vec<Node>,
    pub merges: Vec<Merge>,
}

/// One turn of the algorithm.
#[derive(Debug)]
pub struct Merge {
    /// The two lightest nodes: the 0 branch, then the 1 branch.
    pub taken: [Node; 2],
    pub made: Node,
    /// The queue afterwards.
    pub queue: Vec<Node>,
}

impl Steps {
    pub fn replay(tree: &Tree) -> Self {
        // Every node but the root was taken by some merge.
        let nodes = tree.merges().iter().flatten().copied().chain(tree.root());
        let (mut queue, parents): (BTreeSet<Node>, _) =
            nodes.partition(|node| matches!(node.kind(), NodeKind::Leaf(_)));
        let start = queue.iter().copied().collect();

        // No merge is lighter than an earlier one, so heap order is also the order in which they were made.
        let mut merges = Vec::new();
        for (&taken, made) in tree.merges().iter().zip(parents) {
            queue.retain(|node| !taken.contains(node));
            queue.insert(made);
            merges.push(Merge { taken, made, queue: queue.iter().copied().collect() });
        }
        Self { start, merges }
    }
}
