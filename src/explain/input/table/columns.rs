//! Chooses the columns of a table that hold the symbols and the weights.

use std::collections::BTreeMap;

use super::headings::{abbreviates_weights, groupings, names_symbols, names_weights};
use super::layout::WeightTable;
use super::markers;
use super::rows::{Delimiter, Row};
use crate::explain::input::entries::Entry;
use crate::explain::input::error::{Excerpt, InputError, Mistake};
use crate::explain::input::lines::Lines;
use crate::explain::input::number::is_number;

/// A column that at least half of the rows fill, or that has a heading.
struct TableColumn<'a> {
    index: usize,
    heading: &'a str,
    is_numeric: bool,
}

/// What one column of the body holds.
#[derive(Default)]
struct CellCounts {
    cells: usize,
    numbers: usize,
}

impl CellCounts {
    /// Half is enough, so that a mistyped weight is reported as one.
    fn is_numeric(&self) -> bool {
        2 * self.numbers >= self.cells
    }
}

/// An entry for each row of `table`. A choice that the user may not expect is added to `notes`.
pub fn entries(
    table: &WeightTable,
    delimiter: Delimiter,
    notes: &mut Vec<String>,
) -> Result<Vec<Entry>, InputError> {
    let first_line = table.body.first().map(|row| row.line);
    let columns = find_columns(table);
    let weights = weight_column(&columns, delimiter, notes).map_err(|mistake| mistake.on_line(first_line))?;
    let symbols = symbol_column(&columns, weights);
    let names = symbols.map(|column| markers::strip(table.body.iter().map(|row| row.cell(column)).collect()));

    let mut entries = Vec::new();
    for (index, row) in table.body.iter().enumerate() {
        refuse_extra_cells(row, &columns)?;
        let value = row.cell(weights).trim();
        entries.push(match names.as_ref().map(|names| names[index]) {
            None => Entry::unnamed(index, value, Some(row.line)),
            Some("") => return Err(Mistake::NoSymbol.on_line(row.line)),
            Some(name) if row.cells.len() == 1 => return Err(Mistake::NotARow(name.into()).on_line(row.line)),
            Some(name) => Entry::on_line(name, value, row.line)?,
        });
    }
    Ok(entries)
}

/// Between spaces, any two words look like a header, and a heading of two words shifts the next. So this groups the
/// words of the header in a way that fits the body, or else drops it.
pub fn with_fitting_header(table: WeightTable, lines: &Lines) -> WeightTable {
    let by_column = count_cells(&table.body);
    let header = table.header.and_then(|header| {
        let (line, text) = lines.non_blank().find(|&(line, _)| line == header.line)?;
        let regrouped = groupings(text).map(|cells| Row { line, cells });
        [header].into_iter().chain(regrouped).find(|header| fits(header, &by_column))
    });
    WeightTable { header, ..table }
}

fn refuse_extra_cells(row: &Row, columns: &[TableColumn]) -> Result<(), InputError> {
    for (index, cell) in row.filled() {
        if columns.binary_search_by_key(&index, |column| column.index).is_err() {
            return Err(Mistake::ExtraCell(cell.into()).on_line(row.line));
        }
    }
    Ok(())
}

fn count_cells(body: &[Row]) -> BTreeMap<usize, CellCounts> {
    let mut by_column: BTreeMap<usize, CellCounts> = BTreeMap::new();
    for (index, cell) in body.iter().flat_map(Row::filled) {
        let counts = by_column.entry(index).or_default();
        counts.cells += 1;
        counts.numbers += usize::from(is_number(cell));
    }
    by_column
}

/// The columns of `table`, from left to right.
fn find_columns(table: &WeightTable) -> Vec<TableColumn<'_>> {
    let header = table.header.as_ref();
    let last_heading = header.and_then(|header| header.filled().last());

    let mut columns = Vec::new();
    for (index, counts) in count_cells(&table.body) {
        let heading = header.map_or("", |header| header.cell(index).trim());
        let is_filled = 2 * counts.cells >= table.body.len();
        // Numbers to the right of the header are the pieces of weights that a comma has split.
        let is_overflow = counts.is_numeric() && last_heading.is_some_and(|(last, _)| index > last);
        if !heading.is_empty() || (is_filled && !is_overflow) {
            columns.push(TableColumn { index, heading, is_numeric: counts.is_numeric() });
        }
    }
    columns
}

/// Whether `header` has a heading for each column, and speaks of weights only above numbers.
fn fits(header: &Row, by_column: &BTreeMap<usize, CellCounts>) -> bool {
    header.cells.len() == by_column.len()
        && by_column.iter().all(|(&index, counts)| counts.is_numeric() || !names_weights(header.cell(index)))
}

fn weight_column(
    columns: &[TableColumn],
    delimiter: Delimiter,
    notes: &mut Vec<String>,
) -> Result<usize, Mistake> {
    let is_named = |column: &&TableColumn| {
        names_weights(column.heading) || (column.is_numeric && abbreviates_weights(column.heading))
    };
    let mut named: Vec<_> = columns.iter().filter(is_named).collect();
    // A heading above text gives way to one above numbers.
    if named.iter().any(|column| column.is_numeric) {
        named.retain(|column| column.is_numeric);
    }
    if let [first, others @ ..] = &named[..] {
        if !others.is_empty() {
            notes.push(format!("the weights are taken from the column {}", Excerpt::from(first.heading)));
        }
        return Ok(first.index);
    }

    let mut numeric: Vec<_> =
        columns.iter().filter(|column| column.is_numeric && !names_symbols(column.heading)).collect();
    // pandas and R put the number of each row first, without a heading.
    if numeric.len() > 1 && numeric[0].heading.is_empty() && !numeric[1].heading.is_empty() {
        numeric.remove(0);
    }
    match (&numeric[..], columns) {
        ([only], _) if columns.len() <= 2 || !only.heading.is_empty() => Ok(only.index),
        ([], [last] | [_, last]) => Ok(last.index),
        // A symbol that is a number comes first, but between spaces the count may, as `uniq -c` has it.
        ([_, second], [_, _]) if delimiter != Delimiter::Spaces || !second.heading.is_empty() => {
            Ok(second.index)
        }
        _ => Err(Mistake::UnclearColumns),
    }
}

/// The column whose heading says so, or else the first of text, or else the first that is not `weights`.
fn symbol_column(columns: &[TableColumn], weights: usize) -> Option<usize> {
    let others = columns.iter().filter(|column| column.index != weights);
    let best = others
        .min_by_key(|column| (!names_symbols(column.heading), column.is_numeric, column.heading.is_empty()));
    best.map(|column| column.index)
}
