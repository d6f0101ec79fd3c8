//! What the bytes of a .huf file are spent on.

use std::io;

use crate::block::StreamReport;
use crate::error::Error;
use crate::frame::{self, BlockReport, HEADER_LEN, Source, Totals};
use crate::huffman::SpanKind;

/// A block, with its stored bytes shared out. What tables and payload leave is its header.
pub struct Block<'a> {
    /// From zero, through all the frames.
    pub index: u64,
    pub report: &'a BlockReport,
    pub table_bytes: u64,
    pub payload_bytes: u64,
    /// The part of the payload that is in no stream, because the transform stores it as it is.
    pub uncoded_bytes: u64,
}

/// The same for the whole file.
pub struct Summary {
    pub totals: Totals,
    pub table_bytes: u64,
    pub payload_bytes: u64,
}

impl<'a> Block<'a> {
    fn new(index: u64, report: &'a BlockReport) -> Self {
        let table_bytes = report.streams.iter().map(|(_, stream)| stream.table_bytes as u64).sum();
        let coded_bytes: u64 = report.streams.iter().map(|(_, stream)| stream.payload_bytes as u64).sum();
        let payload_bytes = (report.stored_bytes - HEADER_LEN) as u64 - table_bytes;
        Self { index, report, table_bytes, payload_bytes, uncoded_bytes: payload_bytes - coded_bytes }
    }
}

impl Summary {
    /// Magic numbers, block headers, end markers and any padding.
    pub fn framing_bytes(&self) -> u64 {
        self.totals.compressed_bytes - self.table_bytes - self.payload_bytes
    }
}

/// The name of each kind of span, and how many of them `stream` has.
pub fn span_counts(stream: &StreamReport) -> [(&'static str, usize); 5] {
    let kinds = [
        ("raw", SpanKind::Raw),
        ("repeat", SpanKind::Repeat),
        ("sequential", SpanKind::Sequential),
        ("tree order", SpanKind::TreeOrder),
        ("sparse", SpanKind::Sparse),
    ];
    kinds.map(|(name, kind)| (name, stream.spans[kind as usize]))
}

/// Shows each block of `archive` to `visit`, as soon as it has been checked.
pub fn survey(
    archive: impl Source,
    mut visit: impl FnMut(&Block) -> io::Result<()>,
) -> Result<Summary, Error> {
    let mut blocks = 0;
    let mut table_bytes = 0;
    let mut payload_bytes = 0;
    let totals = frame::inspect(archive, |report| {
        let block = Block::new(blocks, report);
        blocks += 1;
        table_bytes += block.table_bytes;
        payload_bytes += block.payload_bytes;
        visit(&block)
    })?;
    Ok(Summary { totals, table_bytes, payload_bytes })
}
