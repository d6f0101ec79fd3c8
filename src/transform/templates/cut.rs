//! How a text is cut into records, and records into values.
//!
//! A value keeps its separator, and the last column takes the rest of the record. So every value is empty, or ends with
//! the same byte as the others in its column.

use crate::margins;

pub const MAX_COLUMNS: usize = 1 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cut {
    /// It ends a record. If it is the separator too, a record ends when each column has a value.
    pub terminator: u8,
    pub separator: u8,
    /// Neither counts between two of these.
    pub quote: Option<u8>,
    pub columns: usize,
}

impl Cut {
    /// One column, whose values each run to the next `ending`.
    pub const fn single(ending: u8) -> Self {
        Self { terminator: ending, separator: ending, quote: None, columns: 1 }
    }

    /// Whether all values have the same ending, so that only their count says where a record ends.
    pub fn is_periodic(self) -> bool {
        self.separator == self.terminator
    }

    /// Whether one record that is out of step is dear, as it leaves a stray value in so many columns.
    pub fn is_wide(self) -> bool {
        self.columns >= margins::WIDE_COLUMNS && !self.is_periodic()
    }
}
