//! Blocks that were made in the same way, added up.

use std::ops::Range;

use super::block::BlockBytes;
use super::label::Label;
use super::ledger::Ledger;
use crate::block::StreamReport;
use crate::huffman::SpanKind;

const MAX_GROUPS: usize = 128;
const MAX_STREAMS: usize = 1024;
/// How many stretches of neighbouring blocks a group remembers.
const MAX_STRETCHES: usize = 4;

/// The blocks of an archive, by the description of their transform.
pub type Groups = Ledger<BlockGroup, MAX_GROUPS>;

#[derive(Default)]
pub struct BlockGroup {
    pub blocks: u64,
    /// The indices of its first few blocks.
    pub stretches: Vec<Range<u64>>,
    /// The frame and the offset of its first block.
    pub first_frame: u64,
    pub first_offset: u64,
    pub original_bytes: u64,
    pub stored_bytes: u64,
    pub uncoded_bytes: u64,
    pub streams: Ledger<StreamGroup, MAX_STREAMS>,
}

/// The streams that have one name.
#[derive(Default)]
pub struct StreamGroup {
    /// That of the first, with its remark.
    pub label: String,
    pub sum: StreamSum,
}

/// One or more streams.
#[derive(Clone, Copy, Default)]
pub struct StreamSum {
    pub symbols: u64,
    pub table_bytes: u64,
    pub payload_bytes: u64,
    spans: [u64; SpanKind::ALL.len()],
}

impl BlockGroup {
    pub fn add(&mut self, block: &BlockBytes) {
        let report = block.report;
        if self.blocks == 0 {
            (self.first_frame, self.first_offset) = (report.frame, report.offset);
        }
        if let Some(last) = self.stretches.last_mut().filter(|last| last.end == block.index) {
            last.end += 1;
        } else if self.stretches.len() < MAX_STRETCHES {
            self.stretches.push(block.index..block.index + 1);
        }
        self.blocks += 1;
        self.original_bytes += report.original_bytes as u64;
        self.stored_bytes += report.stored_bytes as u64;
        self.uncoded_bytes += block.uncoded_bytes;
        for (label, stream) in &report.streams {
            let group = self.streams.sum_for(Label::of(label).name);
            if group.label.is_empty() {
                group.label.clone_from(label);
            }
            group.sum = group.sum.plus(&stream.into());
        }
    }
}

impl StreamSum {
    pub fn plus(self, other: &Self) -> Self {
        Self {
            symbols: self.symbols + other.symbols,
            table_bytes: self.table_bytes + other.table_bytes,
            payload_bytes: self.payload_bytes + other.payload_bytes,
            spans: std::array::from_fn(|kind| self.spans[kind] + other.spans[kind]),
        }
    }

    /// The name of each kind of span, and how many of them there are.
    pub fn span_counts(&self) -> [(&'static str, u64); 5] {
        let kinds = [
            ("raw", SpanKind::Raw),
            ("repeat", SpanKind::Repeat),
            ("sequential", SpanKind::Sequential),
            ("tree order", SpanKind::TreeOrder),
            ("sparse", SpanKind::Sparse),
        ];
        kinds.map(|(name, kind)| (name, self.spans[kind as usize]))
    }
}

impl From<&StreamReport> for StreamSum {
    fn from(stream: &StreamReport) -> Self {
        Self {
            symbols: stream.symbols as u64,
            table_bytes: stream.table_bytes as u64,
            payload_bytes: stream.payload_bytes as u64,
            spans: stream.spans.map(|count| count as u64),
        }
    }
}
