//! What the bytes of one block are spent on.

use crate::frame::{BlockReport, HEADER_LEN};

/// A block, with its stored bytes shared out. What tables and payload leave is its header.
pub struct BlockBytes<'a> {
    /// From zero, through all the frames.
    pub index: u64,
    pub report: &'a BlockReport,
    pub table_bytes: u64,
    pub payload_bytes: u64,
    /// The part of the payload that is in no stream, because the transform stores it as it is.
    pub uncoded_bytes: u64,
}

impl<'a> BlockBytes<'a> {
    pub fn new(index: u64, report: &'a BlockReport) -> Self {
        let table_bytes = report.streams.iter().map(|(_, stream)| stream.table_bytes as u64).sum();
        let coded_bytes: u64 = report.streams.iter().map(|(_, stream)| stream.payload_bytes as u64).sum();
        let payload_bytes = (report.stored_bytes - HEADER_LEN) as u64 - table_bytes;
        Self { index, report, table_bytes, payload_bytes, uncoded_bytes: payload_bytes - coded_bytes }
    }
}
