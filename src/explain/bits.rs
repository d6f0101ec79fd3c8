//! Bits as people read and type them.

use std::fmt;
use std::str::FromStr;

/// A string of the characters `0` and `1`.
///
/// They sort as in a dictionary, which is also the left-to-right order of a code's leaves.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bits(String);

/// A character that has no place among bits.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not a bit: write 0 or 1")]
pub struct NotABit(char);

impl Bits {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Each bit as 0 or 1, which is also the index of the branch that it selects.
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        self.0.bytes().map(|digit| usize::from(digit == b'1'))
    }

    pub fn followed_by(&self, bit: usize) -> Self {
        Self(self.0.clone() + ["0", "1"][bit])
    }
}

impl fmt::Display for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl FromStr for Bits {
    type Err = NotABit;

    /// Skips white space, which people put between codes or bytes.
    fn from_str(text: &str) -> Result<Self, NotABit> {
        let digits: String = text.split_whitespace().collect();
        match digits.chars().find(|digit| !matches!(digit, '0' | '1')) {
            Some(other) => Err(NotABit(other)),
            None => Ok(Self(digits)),
        }
    }
}
