//! Decodes by merging lists, from the leaves up.

use super::list::{CHUNK, List};
use crate::huffman::layout::{Layout, MAX_NODES, Part};
use crate::huffman::table::MAX_CODE_LENGTH;
use crate::simd::{Kernels, LINE, Line};
use crate::wire::{Buffer, Cursor, Malformed, reserve_total};

/// What a node has to do for one chunk.
#[derive(Clone, Copy, Default)]
struct Task {
    list: List,
    /// Where the node's bits start, in bytes from the start of the chunk's.
    offset: u32,
    odd_depth: bool,
}

/// The lines for the lists of every other depth. Each depth may lose a line to rounding, and a merge may look a whole
/// chunk past a list's start.
fn half_lines(chunk_lines: usize) -> usize {
    2 * chunk_lines + MAX_CODE_LENGTH + 1
}

#[derive(Default)]
pub struct Reader {
    /// The lists of the even depths, and of the odd. A node's children lie side by side in the other half,
    /// starting where it does: first the right child, which is decoded first, and then the left. So a subtree
    /// may spread over what lies after it, but never touches a list that is waiting to be merged.
    symbols: Buffer,
    tasks: Vec<Task>,
}

impl Reader {
    /// Takes now all the memory that a stream of up to `len` symbols could need.
    pub fn reserve(&mut self, len: usize) {
        self.symbols.reserve(2 * half_lines(len.min(CHUNK).div_ceil(LINE)) * LINE);
        reserve_total(&mut self.tasks, MAX_NODES);
    }

    /// Decodes `len` symbols to the front of `output`, which must have room for whole lines.
    #[inline(always)]
    pub fn read(
        &mut self,
        kernels: impl Kernels,
        layout: &Layout,
        input: &mut Cursor,
        len: usize,
        output: &mut [u8],
    ) -> Result<(), Malformed> {
        self.tasks.resize(layout.nodes().len(), Task::default());
        for start in (0..len).step_by(CHUNK) {
            let chunk = List::new(0, CHUNK.min(len - start));
            let code_bits = input.peek_with_slack();
            self.measure(kernels, layout.nodes(), chunk, input)?;
            self.merge(kernels, layout, code_bits, &mut output[start..].as_chunks_mut().0[..chunk.lines()]);
        }
        Ok(())
    }

    /// Going down: finds each node's bits, and from them the lengths of its children's lists.
    #[inline(always)]
    fn measure(
        &mut self,
        kernels: impl Kernels,
        nodes: &[Part],
        chunk: List,
        input: &mut Cursor,
    ) -> Result<(), Malformed> {
        let at_start = input.remaining();
        self.tasks[0].list = chunk;
        for (node, &part) in nodes.iter().enumerate() {
            self.tasks[node].offset = (at_start - input.remaining()) as u32;
            let Task { list, odd_depth, .. } = self.tasks[node];
            match part {
                Part::Group { bits, .. } => {
                    input.take((list.len() * usize::from(bits)).div_ceil(8))?;
                }
                Part::Branch { right, .. } => {
                    let bitmap = input.peek_with_slack().as_chunks().0;
                    input.take(list.len().div_ceil(8))?;
                    let ones = match list.lines() {
                        0 => 0,
                        lines => kernels.count_ones(&bitmap[..lines]) - list.spare_ones(bitmap),
                    };
                    let child = |list| Task { list, offset: 0, odd_depth: !odd_depth };
                    let right_list = List::new(list.start(), ones);
                    self.tasks[usize::from(right)] = child(right_list);
                    self.tasks[node + 1] =
                        child(List::new(list.start() + right_list.lines(), list.len() - ones));
                }
            }
        }
        Ok(())
    }

    /// Going up: makes each node's list, and the root's in `output`.
    #[inline(always)]
    fn merge(&mut self, kernels: impl Kernels, layout: &Layout, code_bits: &[u8], output: &mut [Line]) {
        let half = half_lines(output.len());
        let (even, odd) = self.symbols.lines(2 * half).split_at_mut(half);
        let nodes = layout.nodes();
        for (node, (&part, task)) in nodes.iter().zip(&self.tasks).enumerate().rev() {
            let (own, children) = if task.odd_depth { (&mut *odd, &*even) } else { (&mut *even, &*odd) };
            let list =
                if node == 0 { &mut *output } else { &mut own[task.list.start()..][..task.list.lines()] };
            let code_bits = &code_bits[task.offset as usize..];
            match part {
                // Its parent fills it in.
                Part::Group { bits: 0, .. } => {}
                Part::Group { first, bits } => {
                    kernels.unpack(code_bits, bits.into(), layout.symbols_from(first), list)
                }
                Part::Branch { .. } => {
                    let bitmap = code_bits.as_chunks().0;
                    let right = &children[task.list.start()..];
                    if let Part::Group { first, bits: 0 } = nodes[node + 1] {
                        kernels.merge::<true>(
                            bitmap,
                            std::slice::from_ref(layout.symbols_from(first)),
                            right,
                            list,
                        );
                    } else {
                        kernels.merge::<false>(
                            bitmap,
                            &children[self.tasks[node + 1].list.start()..],
                            right,
                            list,
                        );
                    }
                }
            }
        }
    }
}
