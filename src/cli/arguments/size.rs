//! Sizes as people type them: `4096`, `64K`, `1.5 GiB`.

/// Each unit is 1024 of the one before, however it is spelled, as in xz and zstd.
const UNITS: [&[&str]; 5] = [
    &["", "b"],
    &["k", "kb", "ki", "kib"],
    &["m", "mb", "mi", "mib"],
    &["g", "gb", "gi", "gib"],
    &["t", "tb", "ti", "tib"],
];

/// Why a size was not understood.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum SizeError {
    #[error("a size is a whole number of bytes, or a number of K, M, G or T: 4096, 64K, 1.5GiB")]
    Malformed,
    #[error("the size does not fit in 64 bits")]
    TooLarge,
}

/// Parses a count of bytes. A part of a byte is dropped.
pub fn parse(text: &str) -> Result<u64, SizeError> {
    let number = text.trim_end_matches(|character: char| character.is_ascii_alphabetic());
    let spelling = text[number.len()..].to_ascii_lowercase();
    let power =
        UNITS.iter().position(|unit| unit.contains(&spelling.as_str())).ok_or(SizeError::Malformed)?;
    let unit = 1_u64 << (10 * power);

    let number = number.strip_prefix('+').unwrap_or(number).trim_end_matches(' ');
    let (whole, fraction) = match number.split_once('.') {
        Some(parts) if unit > 1 => parts,
        _ => (number, "0"),
    };
    if !is_digits(whole) || !is_digits(fraction) {
        return Err(SizeError::Malformed);
    }
    let whole_bytes = whole.parse::<u64>().ok().and_then(|count| count.checked_mul(unit));
    // Long multiplication, from the last digit, keeps it exact.
    let fraction_bytes =
        fraction.bytes().rfold(0, |carry, digit| (u64::from(digit - b'0') * unit + carry) / 10);
    Ok(whole_bytes.ok_or(SizeError::TooLarge)? + fraction_bytes)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_are_powers_of_1024() {
        assert_eq!(["0", "7", "2K", "3m", "5G"].map(parse), [0, 7, 2048, 3 << 20, 5 << 30].map(Ok));
    }

    #[test]
    fn the_usual_spellings_agree() {
        for text in ["1M", "1MB", "1MiB", "1Mi", "1mib", "1.00 MiB", "1024kB", "1048576B", "+1M"] {
            assert_eq!(parse(text), Ok(1 << 20), "{text}");
        }
        assert_eq!(["1.5K", "0.001K", "2.25TiB"].map(parse), [1536, 1, 9 << 38].map(Ok));
    }

    #[test]
    fn other_text_is_refused() {
        for text in ["", "K", "-1", "1.5", "1.K", "1,5M", "1KK", "1P", "1iB", "0x10", "é"] {
            assert_eq!(parse(text), Err(SizeError::Malformed), "{text}");
        }
        for text in ["18446744073709551616", "17179869184G"] {
            assert_eq!(parse(text), Err(SizeError::TooLarge), "{text}");
        }
    }
}
