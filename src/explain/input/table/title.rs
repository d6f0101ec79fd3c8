//! Weighs whether a first row that has a number, such as `Table 1` or `symbol,2024`, is data.

use super::headings::{names_caption, names_symbols, names_total};
use super::markers;
use super::rows::Row;
use crate::explain::symbol::Symbol;

#[derive(PartialEq)]
pub enum FirstRow {
    Data,
    Doubtful,
    Title,
}

pub fn judge(rows: &[Row]) -> FirstRow {
    let [first, second, rest @ ..] = rows else { return FirstRow::Data };
    let title = markers::strip(vec![first.cell(0), second.cell(0)])[0];
    let others = markers::strip(rows[1..].iter().map(|row| row.cell(0)).collect());
    let is_word_above_characters =
        title.contains(char::is_alphabetic) && is_word(title) && !others.into_iter().any(is_word);
    let has_title_word = names_caption(title) || names_symbols(title);
    let is_set_apart =
        second.line > first.line + 1 && rest.first().is_some_and(|third| third.line == second.line + 1);
    match (is_word_above_characters, has_title_word) {
        (true, true) => FirstRow::Title,
        (true, false) if is_set_apart => FirstRow::Title,
        (false, false) => FirstRow::Data,
        _ => FirstRow::Doubtful,
    }
}

/// `space` is a character, and a total is judged by its value.
fn is_word(name: &str) -> bool {
    Symbol::named(name).is_ok_and(|symbol| symbol.is_word()) && !names_total(name)
}
