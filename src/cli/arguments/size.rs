//! Sizes and ranges as people type them: `4096`, `64K`, `1G:4K`.

use std::num::IntErrorKind;
use std::ops::Range;

/// Why a size or a range was not understood.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum SizeError {
    #[error("a size is a whole number of bytes, or of K, M or G: 4096, 64K, 2G")]
    Malformed,
    #[error("the size does not fit in 64 bits")]
    TooLarge,
}

/// Parses a count of bytes. K, M and G are powers of 1024.
pub fn parse(text: &str) -> Result<u64, SizeError> {
    let (digits, unit) = [(['K', 'k'], 1 << 10), (['M', 'm'], 1 << 20), (['G', 'g'], 1 << 30)]
        .into_iter()
        .find_map(|(letters, unit)| Some((text.strip_suffix(letters)?, unit)))
        .unwrap_or((text, 1));
    match digits.parse::<u64>() {
        Ok(count) => count.checked_mul(unit).ok_or(SizeError::TooLarge),
        Err(error) if *error.kind() == IntErrorKind::PosOverflow => Err(SizeError::TooLarge),
        Err(_) => Err(SizeError::Malformed),
    }
}

/// Parses `START:LENGTH`. With no length, the range has no end.
pub fn parse_range(text: &str) -> Result<Range<u64>, SizeError> {
    let (start, length) = text.split_once(':').unwrap_or((text, ""));
    let start = parse(start)?;
    let length = if length.is_empty() { u64::MAX } else { parse(length)? };
    Ok(start..start.saturating_add(length))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_are_powers_of_1024() {
        assert_eq!(["0", "7", "2K", "3m", "5G"].map(parse), [0, 7, 2048, 3 << 20, 5 << 30].map(Ok));
    }

    #[test]
    fn other_text_is_refused() {
        for text in ["", "K", "-1", "1.5M", "1KK", "1 K", "0x10", "é"] {
            assert_eq!(parse(text), Err(SizeError::Malformed), "{text}");
        }
        for text in ["18446744073709551616", "17179869184G"] {
            assert_eq!(parse(text), Err(SizeError::TooLarge), "{text}");
        }
    }

    #[test]
    fn a_range_needs_a_start_but_no_length() {
        assert_eq!(parse_range("1K:10"), Ok(1024..1034));
        assert_eq!(parse_range("5:"), Ok(5..u64::MAX));
        assert_eq!(parse_range("5"), Ok(5..u64::MAX));
        assert_eq!(parse_range(":5"), Err(SizeError::Malformed));
        assert_eq!(parse_range("1:2:3"), Err(SizeError::Malformed));
    }
}
