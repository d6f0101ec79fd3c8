//! The mirror of the encoder: for each span, reads the table, rebuilds the tree and decodes.

use super::layout::Layout;
use super::span::{self, SpanHeaders, SpanKind};
use super::{sequential, sparse, table, tree_order};
use crate::simd::{Tier, with_kernels};
use crate::wire::{Cursor, Malformed};

/// What one span took.
#[derive(Clone, Copy, Debug)]
pub struct SpanReport {
    pub kind: SpanKind,
    /// The span's header and its table.
    pub table_bytes: usize,
    pub payload_bytes: usize,
}

/// Holds working memory, so keep one for many streams.
pub struct Decoder {
    tier: Tier,
    layout: Layout,
    tree_order: tree_order::Reader,
    /// For each depth of sparse span.
    sparse: [sparse::Parts; sparse::MAX_DEPTH],
}

/// Where streams are read from, and who is told of their spans.
pub struct Spans<'a, 'p> {
    pub input: &'a mut Cursor<'p>,
    pub headers: SpanHeaders,
    pub report: &'a mut dyn FnMut(SpanReport),
}

impl Decoder {
    pub fn new(tier: Tier) -> Self {
        Self { tier, layout: Layout::default(), tree_order: Default::default(), sparse: Default::default() }
    }

    /// Takes now all the memory that a stream of up to `len` symbols could need.
    pub fn reserve(&mut self, len: usize) {
        self.tree_order.reserve(len);
        self.sparse.iter_mut().for_each(|parts| parts.reserve(len));
    }

    /// Decodes a stream of `len` symbols to the front of `output`, which must have [slack](crate::wire::SLACK)
    /// after them.
    pub fn decode(&mut self, spans: &mut Spans, len: usize, output: &mut [u8]) -> Result<(), Malformed> {
        self.decode_at_depth(spans, 0, len, output)
    }

    fn decode_at_depth(
        &mut self,
        spans: &mut Spans,
        depth: usize,
        len: usize,
        output: &mut [u8],
    ) -> Result<(), Malformed> {
        let mut done = 0;
        while done < len {
            let input = &mut *spans.input;
            let at_header = input.remaining();
            let (kind, span_len) = span::read_header(input, spans.headers, len - done)?;
            if let SpanKind::Sequential | SpanKind::TreeOrder = kind {
                self.layout.rebuild(&table::read(input)?)?;
            }
            let at_payload = input.remaining();
            let output = &mut output[done..];
            let mut common = None;
            match kind {
                SpanKind::Raw => output[..span_len].copy_from_slice(input.take(span_len)?),
                SpanKind::Repeat => output[..span_len].fill(input.byte()?),
                SpanKind::Sequential => sequential::read(&self.layout, input, &mut output[..span_len])?,
                SpanKind::TreeOrder => with_kernels!(self.tier, |kernels| {
                    self.tree_order.read(kernels, &self.layout, input, span_len, output)
                })?,
                SpanKind::Sparse => common = Some(input.byte()?),
            }
            let table_bytes = at_header - at_payload;
            let payload_bytes = at_payload - input.remaining();
            (spans.report)(SpanReport { kind, table_bytes, payload_bytes });
            // The spans inside a sparse one report for themselves.
            if let Some(common) = common {
                self.decode_sparse(spans, depth, common, span_len, output)?;
            }
            done += span_len;
        }
        Ok(())
    }

    fn decode_sparse(
        &mut self,
        spans: &mut Spans,
        depth: usize,
        common: u8,
        len: usize,
        output: &mut [u8],
    ) -> Result<(), Malformed> {
        let kept = self.sparse.get_mut(depth).ok_or(Malformed("sparse spans are nested too deeply"))?;
        let mut parts = std::mem::take(kept);
        let bitmap_len = len.div_ceil(8);
        self.decode_at_depth(spans, depth + 1, bitmap_len, parts.bitmap.reset(bitmap_len))?;
        let others_len = parts.count_others(self.tier, len);
        self.decode_at_depth(spans, depth + 1, others_len, parts.others.reset(others_len))?;
        parts.merge(self.tier, common, len, output);
        self.sparse[depth] = parts;
        Ok(())
    }
}
