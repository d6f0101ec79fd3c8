//! One weight as people write it, read exactly: `45`, `0.4`, `4e-1`, `2/5`, `40%`, `1.234,5`.

use crate::explain::scale::{Notation, lowest_terms};

/// What may stand between groups of three digits, besides the mark that is not the decimal one.
const GROUP_SEPARATORS: [char; 7] = [' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’', '_'];
const FRACTION_BARS: [char; 3] = ['/', '⁄', '∕'];
const MINUS_SIGNS: [char; 2] = ['-', '−'];
/// Word processors put these in place of typed fractions.
#[rustfmt::skip]
const FRACTION_CHARACTERS: [(&str, u128, u128); 18] = [
    ("½", 1, 2), ("⅓", 1, 3), ("⅔", 2, 3), ("¼", 1, 4), ("¾", 3, 4), ("⅕", 1, 5),
    ("⅖", 2, 5), ("⅗", 3, 5), ("⅘", 4, 5), ("⅙", 1, 6), ("⅚", 5, 6), ("⅐", 1, 7),
    ("⅛", 1, 8), ("⅜", 3, 8), ("⅝", 5, 8), ("⅞", 7, 8), ("⅑", 1, 9), ("⅒", 1, 10),
];

/// A rational number of 0 or more, in lowest terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rational {
    pub numerator: u128,
    pub denominator: u128,
    pub notation: Notation,
}

/// The character before the decimal places.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

/// Why some text is no weight. Each message goes on from "which", and the vaguest comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
pub enum NumberError {
    #[error("is not a number such as 45, 0.45, 9/20 or 45%")]
    NotANumber,
    #[error("is negative")]
    Negative,
    #[error("divides by zero")]
    ZeroDenominator,
    #[error("is too large or has too many digits")]
    TooManyDigits,
    #[error(
        "may be in thousands or have three decimals; write it without the separator, or add a fourth decimal"
    )]
    Ambiguous,
    #[error("uses points or commas differently from the weights before it")]
    MixedMarks,
}

impl Rational {
    pub fn parse(text: &str, mark: DecimalMark) -> Result<Self, NumberError> {
        let text = text.trim();
        match text.strip_prefix(MINUS_SIGNS) {
            Some(magnitude) => Self::parse_unsigned(magnitude, mark).and(Err(NumberError::Negative)),
            None => Self::parse_unsigned(text.strip_prefix('+').unwrap_or(text), mark),
        }
    }

    fn parse_unsigned(text: &str, mark: DecimalMark) -> Result<Self, NumberError> {
        if let Some(&(_, numerator, denominator)) = FRACTION_CHARACTERS.iter().find(|entry| entry.0 == text) {
            return Ok(Self { numerator, denominator, notation: Notation::Fraction });
        }
        if let Some(percentage) = text.strip_suffix('%') {
            return Self::parse_decimal(percentage, mark)?
                .divided_by(Self::decimal(100, 1), Notation::Decimal);
        }
        if let Some((top, bottom)) = text.split_once(FRACTION_BARS) {
            let divisor = Self::parse_decimal(bottom, mark)?;
            return Self::parse_decimal(top, mark)?.divided_by(divisor, Notation::Fraction);
        }
        Self::parse_decimal(text, mark)
    }

    fn parse_decimal(text: &str, mark: DecimalMark) -> Result<Self, NumberError> {
        let (point, thousands) = match mark {
            DecimalMark::Point => ('.', ','),
            DecimalMark::Comma => (',', '.'),
        };
        let text = text.trim();
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let exponent: i32 = exponent.parse().map_err(|_| NumberError::NotANumber)?;
        let (whole, decimals) = mantissa.split_once(point).unwrap_or((mantissa, ""));
        let whole = ungroup(whole, thousands).ok_or(NumberError::NotANumber)?;
        // People write .5, but a comma in front of a number is a delimiter.
        if text.starts_with(',') || !is_digits(&format!("{whole}{decimals}")) {
            return Err(NumberError::NotANumber);
        }

        let decimals = decimals.trim_end_matches('0');
        let digits = format!("0{whole}{decimals}").parse().map_err(|_| NumberError::TooManyDigits)?;
        let exponent = i64::from(exponent) - decimals.len() as i64;
        let power = u32::try_from(exponent.abs()).ok().and_then(|exponent| 10_u128.checked_pow(exponent));
        let power = power.ok_or(NumberError::TooManyDigits)?;
        if exponent < 0 {
            Ok(Self::decimal(digits, power))
        } else {
            Ok(Self::decimal(multiply(digits, power)?, 1))
        }
    }

    fn decimal(numerator: u128, denominator: u128) -> Self {
        let (numerator, denominator) = lowest_terms(numerator, denominator);
        Self { numerator, denominator, notation: Notation::Decimal }
    }

    fn divided_by(self, divisor: Self, notation: Notation) -> Result<Self, NumberError> {
        if divisor.numerator == 0 {
            return Err(NumberError::ZeroDenominator);
        }
        let numerator = multiply(self.numerator, divisor.denominator)?;
        let denominator = multiply(self.denominator, divisor.numerator)?;
        Ok(Self { notation, ..Self::decimal(numerator, denominator) })
    }

    pub fn to_f64(self) -> f64 {
        self.numerator as f64 / self.denominator as f64
    }
}

/// Whether `text` is written as a number, with either decimal mark. It may still be no weight, as -1 is.
pub fn is_number(text: &str) -> bool {
    let marks = [DecimalMark::Point, DecimalMark::Comma];
    marks.into_iter().any(|mark| Rational::parse(text, mark) != Err(NumberError::NotANumber))
}

pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `text` without the spaces around a fraction bar that has digits on both sides.
pub fn close_up_fractions(text: &str) -> String {
    let is_digit = |character: char| character.is_ascii_digit();
    let mut closed = String::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once(FRACTION_BARS) {
        let (top, bottom) = (before.trim_end_matches(' '), after.trim_start_matches(' '));
        if top.ends_with(is_digit) && bottom.starts_with(is_digit) {
            closed.extend([top, "/"]);
            rest = bottom;
        } else {
            closed += &rest[..rest.len() - after.len()];
            rest = after;
        }
    }
    closed + rest
}

/// `1,234,567` as `1234567`, or `None` if a separator stands where no group of three begins.
fn ungroup(whole: &str, thousands: char) -> Option<String> {
    let groups: Vec<_> =
        whole.split(|character| character == thousands || GROUP_SEPARATORS.contains(&character)).collect();
    let is_grouped_well = match groups.split_first() {
        Some((first, rest)) if !rest.is_empty() => {
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && rest.iter().all(|group| group.len() == 3)
        }
        _ => true,
    };
    is_grouped_well.then(|| groups.concat())
}

fn multiply(a: u128, b: u128) -> Result<u128, NumberError> {
    a.checked_mul(b).ok_or(NumberError::TooManyDigits)
}

#[cfg(test)]
mod tests {
    use super::DecimalMark::{Comma, Point};
    use super::*;

    #[test]
    fn each_spelling_is_read_exactly() {
        for (text, mark, expected) in [
            ("045", Point, (45, 1)),
            ("+.40", Point, (2, 5)),
            ("0,4", Comma, (2, 5)),
            ("4E-1", Point, (2, 5)),
            ("1.5e3", Point, (1500, 1)),
            ("12.5 %", Point, (1, 8)),
            ("6 / 16", Point, (3, 8)),
            ("⅜", Point, (3, 8)),
            ("1,234.5", Point, (2469, 2)),
            ("1.234,5", Comma, (2469, 2)),
            ("1\u{202f}234\u{202f}567", Comma, (1_234_567, 1)),
            (".0", Point, (0, 1)),
        ] {
            let number = Rational::parse(text, mark).unwrap();
            assert_eq!((number.numerator, number.denominator), expected, "{text}");
        }
    }

    #[test]
    fn what_is_no_weight_is_refused_for_its_reason() {
        for text in ["", ".", "e5", "1e", "1.2.3", "0,123", "12,34", "1/2/3", "5%%", "--1", "NaN", "inf", "٣"]
        {
            assert_eq!(Rational::parse(text, Point), Err(NumberError::NotANumber), "{text}");
        }
        for text in ["1e39", "1e-39", "9e38", "1e-2147483648", "1e30/1e-30", &"9".repeat(40)] {
            assert_eq!(Rational::parse(text, Point), Err(NumberError::TooManyDigits), "{text}");
        }
        assert_eq!(Rational::parse("−0.5", Point), Err(NumberError::Negative));
        assert_eq!(Rational::parse("1/0", Point), Err(NumberError::ZeroDenominator));
    }
}
