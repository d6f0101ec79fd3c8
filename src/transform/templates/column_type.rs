//! Infers the type of a column from a few of its values.

use super::indexer::MaxCardinality;
use super::list::{List, ListKind};
use crate::margins;
use crate::sample::Strips;

const PROBES: Strips = Strips { count: 12, len: 1 };
/// So much of each is read.
const PROBE_LEN: usize = 160;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ColumnType {
    /// No digits.
    Words,
    /// One number in each value, or none, and perhaps a name in front.
    Numbers,
    /// Digits among other things.
    Mixed,
}

impl ColumnType {
    pub fn of(list: List) -> Self {
        let mut column_type = Self::Words;
        for index in PROBES.starts(list.len()) {
            let value = list.get(index);
            let value = &value[..value.len().min(PROBE_LEN)];
            let Some(start) = value.iter().position(u8::is_ascii_digit) else { continue };
            let mut rest = value[start..].iter().skip_while(|byte| byte.is_ascii_digit()).peekable();
            rest.next_if(|byte| b".,".contains(byte));
            if rest.skip_while(|byte| byte.is_ascii_digit()).any(u8::is_ascii_alphanumeric) {
                return Self::Mixed;
            }
            column_type = Self::Numbers;
        }
        column_type
    }

    /// The ways to store the list that are worth a trial.
    pub fn kinds(self) -> &'static [ListKind] {
        match self {
            Self::Words => &[ListKind::Values, ListKind::Text],
            Self::Numbers => &[ListKind::Values, ListKind::Templates],
            Self::Mixed => &[ListKind::Values, ListKind::Templates, ListKind::Text],
        }
    }

    /// For a dictionary of its values. Where there are digits, templates serve so well that it is given up sooner.
    pub fn max_cardinality(self) -> MaxCardinality {
        MaxCardinality(if self == Self::Words {
            margins::DISTINCT_PERCENT
        } else {
            margins::DISTINCT_NUMBERS_PERCENT
        })
    }
}
