//! What can be wrong with a list or a table, and the words for it.

use std::fmt;

use super::number::NumberError;
use crate::explain::bits::NotABit;
use crate::explain::code::PrefixCode;
use crate::explain::symbol::{Symbol, SymbolError};
use crate::explain::weights::{LimitError, MAX_SYMBOLS};

/// A mistake, and its line if it is on one line of a file.
#[derive(Debug, thiserror::Error)]
pub struct InputError {
    pub line: Option<usize>,
    pub mistake: Mistake,
}

#[derive(Debug, thiserror::Error)]
pub enum Mistake {
    // In the entries, wherever they come from.
    #[error(transparent)]
    Symbol(#[from] SymbolError),
    #[error(transparent)]
    Limit(#[from] LimitError),
    #[error("the symbol {0} is listed twice")]
    Duplicate(Symbol),
    #[error("the symbol {0} has no value")]
    NoValue(Symbol),
    #[error("the weight of {0} is {1}, which {2}")]
    NotAWeight(Symbol, Excerpt, NumberError),
    #[error("the weights are too far apart: the smallest would be lost beside their total")]
    TooFarApart,
    #[error("in the code of {0}, {1}")]
    NotACode(Symbol, NotABit),
    #[error("the code of {0} has {1} bits, and the limit is {limit}", limit = PrefixCode::MAX_BITS)]
    CodeTooLong(Symbol, usize),

    // In a list.
    #[error("the list is empty: write SYMBOL=VALUE,SYMBOL=VALUE,...")]
    EmptyList,
    #[error(r#"expected SYMBOL=VALUE at {0} (as symbols, write a space as `space`, a comma as `\,`, an equals sign as `\=`, and several words "in quotes")"#)]
    NotAnEntry(Excerpt),
    #[error("{0} stands alone: write numbers without commas or spaces, and every entry as SYMBOL=VALUE")]
    StrayDigits(Excerpt),
    #[error(
        "{0} may be one number or several: write numbers without commas (0.4, 45000), or put semicolons between the entries"
    )]
    CommaInNumber(Excerpt),

    // In a file.
    #[error("is over {} KiB, which is too large for a table of up to {MAX_SYMBOLS} symbols", max_bytes >> 10)]
    TooLarge { max_bytes: usize },
    #[error("is a workbook or a zip file; save the sheet as CSV")]
    Workbook,
    #[error("is not text in UTF-8, UTF-16 or Windows-1252")]
    NotText,
    #[error("this is not valid {0}, unlike other parts of the file; save it again as UTF-8")]
    Malformed(&'static str),
    #[error("not valid JSON: {0}")]
    Json(serde_json::Error),
    #[error(
        r#"JSON must be like {{"a": 45, "b": 13}} or [{{"symbol": "a", "weight": 45}}, ...], and no deeper"#
    )]
    JsonShape,
    #[error("has no weights: each line should have a symbol and a number, such as a,45")]
    NoRows,
    #[error("expected a symbol and a weight, but found {0}")]
    NotARow(Excerpt),
    #[error(r#"the symbol is missing (write a space as `space`, and a comma as ",")"#)]
    NoSymbol,
    #[error(
        "{0} is in a column that the table does not have; put quotes around a cell with a comma or a space"
    )]
    ExtraCell(Excerpt),
    #[error("it is unclear which columns to read; add a header with the words `symbol` and `weight`")]
    UnclearColumns,
    #[error(
        "the comma in {0} may end the symbol or be a decimal comma; add a header, or use tabs or semicolons"
    )]
    UnclearDelimiter(Excerpt),
}

/// The user's text in a message: in quotes, escaped, and cut short if it is long.
#[derive(Debug)]
pub struct Excerpt(String);

impl Mistake {
    pub fn on_line(self, line: impl Into<Option<usize>>) -> InputError {
        InputError { line: line.into(), mistake: self }
    }
}

impl From<Mistake> for InputError {
    fn from(mistake: Mistake) -> Self {
        mistake.on_line(None)
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        self.mistake.fmt(f)
    }
}

impl From<&str> for Excerpt {
    fn from(text: &str) -> Self {
        const MAX_CHARACTERS: usize = 40;
        match text.char_indices().nth(MAX_CHARACTERS) {
            Some((cut, _)) => Self(format!("{}...", &text[..cut])),
            None => Self(text.to_owned()),
        }
    }
}

impl fmt::Display for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.0)
    }
}
