//! The value of `--range`: `1G:4K`, `1G:` or `-1M:`.

use std::ops::Range;

use super::size::{self, SizeError};

/// Which of the content to write.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Part {
    start: Start,
    max_len: u64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Start {
    At(u64),
    BeforeEnd(u64),
}

impl Part {
    pub const WHOLE: Self = Self { start: Start::At(0), max_len: u64::MAX };

    /// Parses `START:LENGTH`. With no length, the part has no end.
    pub fn parse(text: &str) -> Result<Self, SizeError> {
        let (start, length) = text.split_once(':').unwrap_or((text, ""));
        let start = match start.strip_prefix('-') {
            Some(distance) => Start::BeforeEnd(size::parse(distance)?),
            None => Start::At(size::parse(start)?),
        };
        Ok(Self { start, max_len: if length.is_empty() { u64::MAX } else { size::parse(length)? } })
    }

    /// Where it lies in the content. Only a part that counts from the end asks for the content's length.
    pub fn locate<E>(self, content_len: impl FnOnce() -> Result<u64, E>) -> Result<Range<u64>, E> {
        let (start, limit) = match self.start {
            Start::At(start) => (start, u64::MAX),
            Start::BeforeEnd(distance) => {
                // The part stops at this end even if the archive grows meanwhile.
                let end = content_len()?;
                (end.saturating_sub(distance), end)
            }
        };
        Ok(start..start.saturating_add(self.max_len).min(limit))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn in_100_bytes(text: &str) -> Result<Range<u64>, SizeError> {
        Part::parse(text)?.locate(|| Ok(100))
    }

    #[test]
    fn a_range_needs_a_start_but_no_length() {
        assert_eq!(["1K:10", "5:", "5"].map(in_100_bytes), [1024..1034, 5..u64::MAX, 5..u64::MAX].map(Ok));
        for text in [":5", "1:2:3", "-:", "--5:", "5:-1"] {
            assert_eq!(in_100_bytes(text), Err(SizeError::Malformed), "{text}");
        }
    }

    #[test]
    fn a_negative_start_counts_from_the_end_and_stays_within_the_content() {
        let located = ["-30:", "-30:10", "-30:1K", "-1K:10", "-0"].map(in_100_bytes);
        assert_eq!(located, [70..100, 70..80, 70..100, 0..10, 100..100].map(Ok));
    }
}
