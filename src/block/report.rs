//! Where a block's bytes went.

use crate::huffman::{SpanKind, SpanReport};

/// What a stream holds of its block or plane.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Part {
    #[default]
    Whole,
    Literals,
    Tokens,
    LongLengths,
    Distances,
}

impl Part {
    pub const OF_MATCHES: [Self; 4] = [Self::Literals, Self::Tokens, Self::LongLengths, Self::Distances];
}

/// One coded stream of a block.
#[derive(Clone, Debug, Default)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command shows it"))]
pub struct StreamReport {
    /// The index of its plane, in an array.
    pub plane: Option<usize>,
    pub part: Part,
    pub symbols: usize,
    /// How many spans there are of each kind, those inside sparse ones included.
    pub spans: [usize; SpanKind::ALL.len()],
    /// Span headers and tables.
    pub table_bytes: usize,
    pub payload_bytes: usize,
}

impl StreamReport {
    pub(super) fn add(&mut self, span: SpanReport) {
        self.spans[span.kind as usize] += 1;
        self.table_bytes += span.table_bytes;
        self.payload_bytes += span.payload_bytes;
    }
}
