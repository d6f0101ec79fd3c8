//! Symbols with the text of their values, as lists and tables both give them, and the way on to weights.

use std::collections::BTreeSet;

use super::common_scale;
use super::error::{Excerpt, InputError, Mistake};
use super::number::{DecimalMark, NumberError, Rational, is_number};
use crate::explain::symbol::Symbol;
use crate::explain::weights::{LimitError, MAX_SYMBOLS, Origin, Weights};

/// Opening and closing quotes, straight and as word processors set them.
pub const QUOTES: [(char, char); 4] = [('\'', '\''), ('"', '"'), ('‘', '’'), ('“', '”')];

/// Weights that the user gave, in a list or in a table.
#[derive(Debug)]
pub struct GivenWeights {
    pub weights: Weights,
    /// The choices made in reading them that the user should know of, a line each.
    pub notes: Vec<String>,
}

pub struct Entry {
    pub symbol: Symbol,
    pub value: String,
    /// Only the entries of a table have one.
    pub line: Option<usize>,
}

/// What `1.234` means where no other weight settles it.
#[derive(Clone, Copy, PartialEq)]
pub enum Points {
    Decimal,
    /// The source may come from a country where a point separates thousands.
    Ambiguous,
}

impl Entry {
    /// A value without a symbol. It is called `s1` if its `index` is 0, and so on.
    pub fn unnamed(index: usize, value: &str, line: Option<usize>) -> Self {
        Self { symbol: Symbol::Word(format!("s{}", index + 1)), value: value.to_owned(), line }
    }

    /// A symbol and its value, on some line of a file.
    pub fn on_line(name: &str, value: &str, line: usize) -> Result<Self, InputError> {
        let symbol = Symbol::named(name).map_err(|error| Mistake::from(error).on_line(line))?;
        Ok(Self { symbol, value: value.to_owned(), line: Some(line) })
    }

    fn not_a_weight(&self, cause: NumberError) -> InputError {
        Mistake::NotAWeight(self.symbol.clone(), self.value.as_str().into(), cause).on_line(self.line)
    }
}

/// Checks that the symbols are few enough and all different, and that each has a value.
pub fn check(entries: &[Entry]) -> Result<(), InputError> {
    let mut seen = BTreeSet::new();
    for Entry { symbol, value, line } in entries {
        if value.is_empty() {
            return Err(Mistake::NoValue(symbol.clone()).on_line(*line));
        }
        if !seen.insert(symbol) {
            return Err(Mistake::Duplicate(symbol.clone()).on_line(*line));
        }
        if seen.len() > MAX_SYMBOLS {
            return Err(Mistake::from(LimitError::TooManySymbols).on_line(*line));
        }
    }
    Ok(())
}

pub fn to_weights(entries: Vec<Entry>, points: Points) -> Result<GivenWeights, InputError> {
    check(&entries)?;
    let numbers = numbers(&entries, points)?;
    let mixed = about_mixed_percentages(&entries, &numbers);
    let scaled = common_scale::find(&numbers)?;
    let symbols = entries.into_iter().map(|entry| entry.symbol);
    let by_symbol = symbols.zip(scaled.numerators).collect();
    let weights = Weights::new(by_symbol, Origin::Given(scaled.scale)).map_err(Mistake::from)?;
    let rounding = scaled.rounded_to.map(|decimals| {
        format!("the weights have too many digits to keep exact, and are rounded to {decimals} decimals")
    });
    Ok(GivenWeights { weights, notes: mixed.into_iter().chain(rounding).collect() })
}

/// A note, if a plain number stands among percentages and may be one that lacks its sign.
fn about_mixed_percentages(entries: &[Entry], numbers: &[Rational]) -> Option<String> {
    let is_percentage = |entry: &Entry| entry.value.ends_with('%');
    let may_lack_sign = |(entry, number): &(&Entry, &Rational)| {
        !is_percentage(entry) && (1.0..=100.0).contains(&number.to_f64())
    };
    let (plain, _) = entries.iter().zip(numbers).find(may_lack_sign)?;
    let index = entries.iter().position(is_percentage)?;
    let [percentage, plain] = [&entries[index], plain].map(|entry| Excerpt::from(entry.value.as_str()));
    Some(format!(
        "{percentage} counts as {}, but {plain} has no % and counts in full",
        numbers[index].to_f64()
    ))
}

/// Reads all the values with one decimal mark, so that a `0,5` settles what a `1,234` beside it means.
pub fn numbers(entries: &[Entry], points: Points) -> Result<Vec<Rational>, InputError> {
    match (parse_all(entries, DecimalMark::Point), parse_all(entries, DecimalMark::Comma)) {
        (Ok(with_point), Ok(with_comma)) => {
            for (index, entry) in entries.iter().enumerate() {
                let is_settled = points == Points::Decimal && !entry.value.contains(',');
                if with_point[index] != with_comma[index] && !is_settled {
                    return Err(entry.not_a_weight(NumberError::Ambiguous));
                }
            }
            Ok(with_point)
        }
        (Ok(numbers), Err(_)) | (Err(_), Ok(numbers)) => Ok(numbers),
        (Err(with_point), Err(with_comma)) => {
            // The mark that fits more of the entries is the one that was meant.
            let (index, cause) = with_point.max(with_comma);
            let entry = &entries[index];
            let is_mixed = cause == NumberError::NotANumber && is_number(&entry.value);
            Err(entry.not_a_weight(if is_mixed { NumberError::MixedMarks } else { cause }))
        }
    }
}

/// The error has the index of the first entry that is no weight.
fn parse_all(entries: &[Entry], mark: DecimalMark) -> Result<Vec<Rational>, (usize, NumberError)> {
    let parse =
        |(index, entry): (usize, &Entry)| Rational::parse(&entry.value, mark).map_err(|cause| (index, cause));
    entries.iter().enumerate().map(parse).collect()
}

/// `text` without the quotes around it, if it has any and they hold something.
pub fn unquote(text: &str) -> &str {
    let inside = |&(opening, closing): &(char, char)| text.strip_prefix(opening)?.strip_suffix(closing);
    QUOTES.iter().find_map(inside).filter(|inside| !inside.is_empty()).unwrap_or(text)
}

/// `name` without padding. White space alone is a symbol, so one character of it stays.
pub fn trim_name(name: &str) -> &str {
    match name.trim() {
        "" => name.chars().next().map_or(name, |first| &name[..first.len_utf8()]),
        trimmed => trimmed,
    }
}
