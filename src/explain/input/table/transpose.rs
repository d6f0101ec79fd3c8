//! Tables that run across the page, as textbooks print them. The labels on the left are optional.
//!
//! ```text
//! Symbol     a   b   c
//! Frequency  45  13  12
//! ```

use super::headings::{abbreviates_weights, names_symbols, names_weights};
use super::layout::WeightTable;
use super::rows::Row;
use crate::explain::input::number::is_number;

/// The table with a row for each symbol, or `None` if `rows` do not run across the page.
pub fn transposed(rows: &[Row]) -> Option<WeightTable> {
    let [title @ .., symbols, weights] = rows else { return None };
    // A title may have one number, as `Exercise 3` has.
    let is_title = |row: &Row| row.filled().filter(|(_, cell)| is_number(cell)).count() <= 1;
    if !title.iter().all(is_title) {
        return None;
    }
    let (first_column, first_cell) = weights.filled().next()?;
    let has_label = !is_number(first_cell);
    // Between spaces, a label such as `Source symbol` has fallen into several cells.
    let surplus = symbols.cells.len().saturating_sub(weights.cells.len());
    let shift = if has_label && names_symbols(symbols.cell(first_column + surplus)) { surplus } else { 0 };
    let width = weights.cells.len() + surplus - shift;
    let columns = (first_column + usize::from(has_label)..width)
        .map(|column| (symbols.cell(column + shift), weights.cell(column).trim()))
        .filter(|(symbol, weight)| !symbol.trim().is_empty() || !weight.is_empty());
    let columns: Vec<_> = columns.collect();
    if !runs_across(first_cell, &columns) {
        return None;
    }
    let row = |line, cells: [&str; 2]| Row { line, cells: cells.map(str::to_owned).into() };
    let body = columns.into_iter().map(|(symbol, weight)| row(weights.line, [symbol, weight]));
    Some(WeightTable { header: Some(row(symbols.line, ["symbol", "weight"])), body: body.collect() })
}

/// Whether these pairs of an upper and a lower cell are symbols with their weights.
fn runs_across(lower_label: &str, columns: &[(&str, &str)]) -> bool {
    let is_header = columns.iter().any(|(upper, _)| names_weights(upper));
    if columns.len() < 2 || is_header {
        return false;
    }
    let is_labeled = names_weights(lower_label) || (abbreviates_weights(lower_label) && columns.len() > 2);
    let is_complete = columns.iter().all(|(upper, lower)| !upper.is_empty() && is_number(lower));
    // Without a label, numbers above numbers are more likely two rows of an upright table.
    let has_text_above = columns.iter().any(|(upper, _)| !is_number(upper));
    is_labeled || (is_complete && has_text_above)
}
