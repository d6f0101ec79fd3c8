//! A file of weights, in any of the forms in which people save one.
//!
//! ```text
//!                  ┌─ json ─────────────────────────────────┐
//! bytes ─ encoding ┼─ uniq ─────────────────────────────────┼─ entries
//!                  └─ rows ─ layout or transpose ─ columns ─┘
//! ```

mod columns;
mod headings;
mod json;
mod layout;
mod rows;
mod transpose;
mod uniq;

use super::entries::{self, Entry, GivenWeights, Points};
use super::error::{InputError, Mistake};
use super::lines::{LINE_ENDS, Lines};
use super::{encoding, list};
use crate::explain::symbol::Symbol;
use rows::Delimiter;

/// More than 256 rows need, even with long words in UTF-16. It keeps the search for a delimiter quick.
pub const MAX_BYTES: usize = 256 << 10;

/// How far a row of totals may be from the sum above it, whose terms may be rounded.
const TOTAL_TOLERANCE: f64 = 0.01;

pub fn parse(bytes: &[u8]) -> Result<GivenWeights, InputError> {
    if bytes.len() > MAX_BYTES {
        return Err(Mistake::TooLarge { max_bytes: MAX_BYTES }.into());
    }
    let mut notes = Vec::new();
    let text = encoding::decode(bytes, &mut notes)?;
    let mut given = parse_text(trim_ends(&text), &mut notes)?;
    given.notes.append(&mut notes);
    Ok(given)
}

/// `text` without what tools leave around a table: a second byte-order mark, Ctrl-Z, the end of a code fence.
fn trim_ends(text: &str) -> &str {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    text.trim_end().strip_suffix("```").filter(|rest| rest.ends_with(LINE_ENDS)).unwrap_or(text)
}

fn parse_text(text: &str, notes: &mut Vec<String>) -> Result<GivenWeights, InputError> {
    let lines = Lines::new(text);
    if let Some(entries) = json::entries(text, &lines)? {
        return entries::to_weights(entries, Points::Decimal);
    }
    if let Some(entries) = uniq::entries(&lines)? {
        return entries::to_weights(entries, Points::Decimal);
    }
    // Numbers alone on several lines are a table, in which one column may hold the symbols.
    let may_be_list = list::has_symbols(text) || lines.non_blank().count() == 1;
    if may_be_list && let Ok(given) = list::parse_weights(text) {
        return Ok(given);
    }
    parse_delimited(text, &lines, notes)
}

fn parse_delimited(text: &str, lines: &Lines, notes: &mut Vec<String>) -> Result<GivenWeights, InputError> {
    let (rows, delimiter) = rows::split(text, lines)?;
    let table = match transpose::transposed(&rows) {
        Some(table) => table,
        None => layout::find_table(rows, notes)?,
    };
    let mut entries = columns::entries(&table, delimiter, notes)?;

    let points = match delimiter {
        Delimiter::Character(b',' | b'=' | b':') => Points::Decimal,
        _ => Points::Ambiguous,
    };
    if let Some(line) = line_of_total(&entries, points) {
        notes.push(format!("line {line} holds the total, and is left out"));
        entries.pop();
    }
    entries::to_weights(entries, points)
}

/// The line of the last entry, if it is called a total and is one.
fn line_of_total(entries: &[Entry], points: Points) -> Option<usize> {
    let last = entries.last()?;
    if !matches!(&last.symbol, Symbol::Word(word) if headings::names_total(word)) {
        return None;
    }
    let numbers = entries::numbers(entries, points).ok()?;
    let (total, terms) = numbers.split_last()?;
    let sum: f64 = terms.iter().map(|term| term.to_f64()).sum();
    if (total.to_f64() - sum).abs() <= sum * TOTAL_TOLERANCE { last.line } else { None }
}
