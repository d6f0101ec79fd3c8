//! Writes frames around finished blocks.

use std::io::{self, Write};

use super::header::{Chain, START};
use super::totals::Totals;
use crate::block::Encoded;

/// Payloads up to this long are copied, to share a write with their headers.
const MAX_COPIED: usize = 16 << 10;

pub struct Writer<W> {
    pub output: W,
    /// `None` between frames.
    chain: Option<Chain>,
    totals: Totals,
    /// Small parts that wait to be written together.
    pending: Vec<u8>,
}

impl<W: Write> Writer<W> {
    /// Starts the first frame, so that even no content makes one.
    pub fn new(output: W) -> Self {
        Self {
            output,
            chain: Some(Chain::new()),
            totals: Totals { frames: 1, ..Totals::default() },
            pending: START.to_vec(),
        }
    }

    pub fn totals(&self) -> Totals {
        self.totals
    }

    pub fn is_in_frame(&self) -> bool {
        self.chain.is_some()
    }

    /// A block that comes after the end of a frame starts another.
    pub fn write(&mut self, encoded: &Encoded) -> io::Result<()> {
        for (info, payload) in encoded.blocks() {
            let chain = self.chain.get_or_insert_with(|| {
                self.pending.extend(START);
                self.totals.frames += 1;
                Chain::new()
            });
            self.pending.extend(chain.write_header(info).0);
            if self.pending.len() + payload.len() <= MAX_COPIED {
                self.pending.extend(payload);
            } else {
                self.write_pending()?;
                self.output.write_all(payload)?;
                self.totals.compressed_bytes += payload.len() as u64;
            }
            self.totals.original_bytes += info.original_len as u64;
            self.totals.blocks += 1;
        }
        Ok(())
    }

    /// Adds the end marker, for the next flush to write. Without it, no reader takes the frame for whole.
    pub fn end_frame(&mut self) {
        if let Some(chain) = self.chain.take() {
            self.pending.extend(chain.end_marker());
        }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.write_pending()?;
        self.output.flush()
    }

    fn write_pending(&mut self) -> io::Result<()> {
        self.output.write_all(&self.pending)?;
        self.totals.compressed_bytes += self.pending.len() as u64;
        self.pending.clear();
        Ok(())
    }
}
