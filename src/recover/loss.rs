//! What recovery reports.

use std::fmt;
use std::ops::Range;

/// One fault of an archive, and what it cost. It prints as a line for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loss {
    pub fault: Fault,
    /// Where the loss is in the output.
    pub position: u64,
    /// Whether an earlier loss of uncertain length may make that differ from its position in the original.
    pub is_shifted: bool,
    pub extent: Extent,
}

/// What is wrong with the archive, and at which offset.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    /// These bytes are of no use. The range is empty where bytes are only missing.
    Damage(Range<u64>),
    /// The block here does not follow the one before it.
    Disorder(u64),
    /// The archive ends inside a frame.
    Cut(u64),
    /// A frame starts inside another.
    CutAndAppended(u64),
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
    /// So much is missing from a total that may be another frame's.
    Guessed(u64),
    /// So much is missing, and a cut or a long stretch of damage may have taken more.
    AtLeast(u64),
    /// Nothing was written in its place.
    Unknown,
}

/// How much came out of an archive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Recovered {
    pub archive_len: u64,
    /// Of the output, the bytes that verified, and the zeros that stand in for others.
    pub sound: u64,
    pub zeros: u64,
    /// Whether the original may have been longer than the output.
    pub may_lack_more: bool,
}

impl Recovered {
    pub fn output_len(self) -> u64 {
        self.sound + self.zeros
    }

    /// Whether there was content, or may have been, and none of it was saved.
    pub fn is_all_lost(self) -> bool {
        self.sound == 0 && (self.zeros > 0 || self.may_lack_more)
    }
}

impl Extent {
    pub fn zeros(self) -> u64 {
        use Extent::{AtLeast, Guessed, Inferred, Known, Nothing, Pooled, Unknown};
        match self {
            Known(len) | Inferred(len) | Pooled(len) | Guessed(len) | AtLeast(len) => len,
            Nothing | Unknown => 0,
        }
    }
}

impl Loss {
    /// Takes in `next` if they are one stretch, and says whether they were.
    pub(super) fn absorb(&mut self, next: &Self) -> bool {
        use Extent::{AtLeast, Inferred, Known, Nothing};
        let Fault::Damage(stretch) = &self.fault else { return false };
        if self.position + self.extent.zeros() != next.position {
            return false;
        }
        (self.fault, self.extent) = match (&next.fault, self.extent) {
            (Fault::Cut(offset) | Fault::CutAndAppended(offset), Known(len)) if *offset <= stretch.end => {
                (next.fault.clone(), AtLeast(len))
            }
            (Fault::Damage(more), _) if more.start <= stretch.end => {
                let extent = match (self.extent, next.extent) {
                    (Known(first), Known(second)) => Known(first + second),
                    (Known(first) | Inferred(first), Known(second) | Inferred(second)) => {
                        Inferred(first + second)
                    }
                    (Known(first) | Inferred(first), AtLeast(second)) => AtLeast(first + second),
                    (extent, Nothing) | (Nothing, extent) => extent,
                    _ => return false,
                };
                // What a header claims may reach past where the archive goes on.
                let end = if more.is_empty() { more.end.max(stretch.start) } else { more.end };
                (Fault::Damage(stretch.start..end), extent)
            }
            _ => return false,
        };
        true
    }
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const WARNING: &str = "so what follows may be out of place";
        let position = self.position;
        let whole = if self.is_shifted { "the output" } else { "the original" };
        let place = format!("byte {position} of {whole}");
        write!(f, "{}: lost ", self.fault)?;
        match self.extent {
            _ if matches!(self.fault, Fault::Cut(_)) => write!(f, "everything from {place} on"),
            Extent::Nothing => write!(f, "nothing"),
            Extent::Known(len) | Extent::Inferred(len) => {
                write!(f, "{len} bytes, {position} to {} of {whole}", position + len - 1)
            }
            Extent::Pooled(len) => {
                write!(f, "{len} bytes in all, at {place} and the unknown losses before it")
            }
            Extent::Guessed(len) => write!(f, "perhaps {len} bytes at {place}, {WARNING}"),
            Extent::Unknown | Extent::AtLeast(0) => {
                write!(f, "an unknown amount, if any, at {place}, {WARNING}")
            }
            Extent::AtLeast(len) => write!(f, "at least {len} bytes at {place}, {WARNING}"),
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Damage(stretch) if stretch.is_empty() => {
                write!(f, "data is missing at byte {}", stretch.start)
            }
            Self::Damage(stretch) => write!(f, "damaged in bytes {} to {}", stretch.start, stretch.end - 1),
            Self::Disorder(offset) => write!(f, "out of order at byte {offset}"),
            Self::Cut(offset) => write!(f, "cut at byte {offset}"),
            Self::CutAndAppended(offset) => write!(f, "cut at byte {offset}, then appended to"),
        }
    }
}

impl fmt::Display for Recovered {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let at_least = if self.may_lack_more { "at least " } else { "" };
        write!(f, "recovered {} of {at_least}{} bytes", self.sound, self.output_len())
    }
}
