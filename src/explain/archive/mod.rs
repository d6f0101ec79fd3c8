//! What the bytes of a .huf file are spent on.

mod block;
pub mod group;
mod label;
mod ledger;

use std::io;

pub use block::BlockBytes;
pub use label::Label;

use crate::error::Error;
use crate::frame::{self, Source, Totals};

/// A whole file, with its bytes shared out.
pub struct ArchiveBytes {
    pub totals: Totals,
    pub table_bytes: u64,
    pub payload_bytes: u64,
    /// The length of the base, from the first block that needs one.
    pub base_bytes: Option<u64>,
}

impl ArchiveBytes {
    /// Magic numbers, block headers, end markers and any padding.
    pub fn framing_bytes(&self) -> u64 {
        self.totals.compressed_bytes - self.table_bytes - self.payload_bytes
    }
}

/// Shows each block of `archive` to `visit`, as soon as it has been checked.
pub fn survey(
    archive: impl Source,
    mut visit: impl FnMut(&BlockBytes) -> io::Result<()>,
) -> Result<ArchiveBytes, Error> {
    let mut blocks = 0;
    let mut table_bytes = 0;
    let mut payload_bytes = 0;
    let mut base_bytes = None;
    let totals = frame::inspect(archive, |report| {
        let block = BlockBytes::new(blocks, report);
        blocks += 1;
        table_bytes += block.table_bytes;
        payload_bytes += block.payload_bytes;
        base_bytes = base_bytes.or(report.base_bytes);
        visit(&block)
    })?;
    Ok(ArchiveBytes { totals, table_bytes, payload_bytes, base_bytes })
}
