//! What recovery reports.

use std::fmt;
use std::ops::Range;

/// One damaged stretch of an archive. It prints as a line for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loss {
    /// The bytes of the archive that are of no use. It is empty where bytes are only missing.
    pub archive: Range<u64>,
    /// Where the loss is in the output.
    pub position: u64,
    /// Whether an earlier loss of unknown length makes that differ from its position in the original.
    pub is_shifted: bool,
    pub extent: Extent,
}

/// How much of the original is lost. Where that is a number, as many zeros were written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Nothing,
    /// Sound headers say so.
    Known(u64),
    /// So much is missing from the frame's total.
    Inferred(u64),
    /// So much is missing from the frame's total, here and at the frame's losses of unknown length together.
    Pooled(u64),
    /// Nothing was written in its place.
    Unknown,
}

impl Extent {
    pub fn zeros(self) -> u64 {
        match self {
            Self::Known(len) | Self::Inferred(len) | Self::Pooled(len) => len,
            Self::Nothing | Self::Unknown => 0,
        }
    }
}

impl Loss {
    /// Takes in `next` if they are one stretch, and says whether they were.
    pub(super) fn absorb(&mut self, next: &Self) -> bool {
        use Extent::{Inferred, Known, Nothing};
        let is_adjacent = self.position + self.extent.zeros() == next.position;
        if !is_adjacent || self.archive.end < next.archive.start {
            return false;
        }
        self.extent = match (self.extent, next.extent) {
            (Known(first), Known(second)) => Known(first + second),
            (Known(first) | Inferred(first), Known(second) | Inferred(second)) => Inferred(first + second),
            (extent, Nothing) | (Nothing, extent) => extent,
            _ => return false,
        };
        self.archive.end = self.archive.end.max(next.archive.end);
        true
    }
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let position = self.position;
        let whole = if self.is_shifted { "the output" } else { "the original" };
        match self.extent {
            Extent::Nothing => write!(f, "nothing is lost at byte {position} of {whole}")?,
            Extent::Known(len) | Extent::Inferred(len) => {
                let last = position + len - 1;
                write!(f, "lost {len} bytes, {position} to {last} of {whole}; wrote zeros in their place")?;
            }
            Extent::Pooled(len) => write!(
                f,
                "lost {len} bytes in all, at byte {position} of {whole} and where the length was unknown; \
                 wrote that many zeros here"
            )?,
            Extent::Unknown => write!(
                f,
                "lost an unknown number of bytes, or none, at byte {position} of {whole}; \
                 anything after it may be out of position"
            )?,
        }
        match self.archive.clone() {
            stretch if stretch.is_empty() => write!(f, " (the archive is cut at byte {})", stretch.start),
            Range { start, end } => write!(f, " (damage in bytes {start} to {} of the archive)", end - 1),
        }
    }
}
