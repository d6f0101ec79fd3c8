//! Tells the title, the header and the body of a table apart.

use super::headings::{abbreviates_weights, names_symbols, names_weights};
use super::rows::Row;
use super::title::{self, FirstRow};
use crate::explain::input::error::{Excerpt, Mistake};
use crate::explain::input::number::is_number;

/// How many lines of a title may look like data, as `Exercise 3` does, if a header follows them.
const MAX_DATA_LIKE_TITLES: usize = 3;
/// What spreadsheets and programs write for a missing value.
const PLACEHOLDERS: [&str; 7] = ["n/a", "na", "nan", "inf", "infinity", "null", "none"];

pub struct WeightTable {
    pub header: Option<Row>,
    /// A row for each symbol. There is at least one.
    pub body: Vec<Row>,
}

/// If a row is left out that might have been meant as data, `notes` says so.
pub fn find_table(mut rows: Vec<Row>, notes: &mut Vec<String>) -> Result<WeightTable, Mistake> {
    // pandas heads a Series that has no name like this. As data, it would weigh nothing.
    if rows.first().is_some_and(|row| row.cells == ["", "0"]) {
        rows.remove(0);
    }
    for row in rows.extract_if(.., |row| is_remark(row) && row.is_data()) {
        notes.push(format!("line {} is taken as a comment, and is left out", row.line));
    }
    let start = start_of_body(&rows).ok_or(Mistake::NoRows)?;
    let mut body = rows.split_off(start);
    let above = rows.pop();
    if let Some(row) = &above
        && might_be_data(row, &body[0])
    {
        notes.push(format!("line {} is taken as a title or a header, and is left out", row.line));
    }
    body.retain(|row| !is_comment(row));
    let header = above.filter(may_be_header);
    if header.is_none() && title::judge(&body) != FirstRow::Data {
        let (line, name) = (body[0].line, Excerpt::from(body[0].cell(0)));
        notes.push(format!("line {line} gives {name} a weight; if it is a title or a header, remove it"));
    }
    Ok(WeightTable { header, body })
}

fn start_of_body(rows: &[Row]) -> Option<usize> {
    let data: Vec<usize> = (0..rows.len()).filter(|&index| rows[index].is_data()).collect();
    let Some(&first_data) = data.first() else {
        // One column of weights, without symbols.
        return rows.iter().position(Row::has_number);
    };
    for &index in data.iter().take(MAX_DATA_LIKE_TITLES + 1).rev() {
        if let Some(header) = rows[..index].iter().rposition(is_known_header) {
            return Some(header + 1);
        }
    }
    if title::judge(&rows[first_data..]) == FirstRow::Title {
        return Some(first_data + 1);
    }
    // A mistake in the first row must be reported, and not skipped as a title.
    let damaged = rows[..first_data].iter().rev().take_while(|row| is_damaged_data(row));
    Some(first_data - damaged.count())
}

fn may_be_header(row: &Row) -> bool {
    row.filled().count() > 1 && !row.has_number()
}

fn is_known_header(row: &Row) -> bool {
    may_be_header(row) && has_heading(row)
}

/// In the first column, a letter such as `p` is more likely a symbol than a heading.
fn has_heading(row: &Row) -> bool {
    row.filled().any(|(column, cell)| {
        names_symbols(cell) || names_weights(cell) || (column > 0 && abbreviates_weights(cell))
    })
}

/// Whether a row seems meant as a symbol and its weight, though one of the two is missing or mistyped.
fn is_damaged_data(row: &Row) -> bool {
    let is_bad_number = |cell: &str| {
        !cell.starts_with(char::is_alphabetic) || PLACEHOLDERS.contains(&cell.to_lowercase().as_str())
    };
    let cells: Vec<_> = row.filled().map(|(_, cell)| cell).collect();
    match cells[..] {
        _ if is_comment(row) || cells.first() == Some(&"#") => false,
        [only] => is_character(only) || is_number(only),
        [symbol, weight] => is_character(symbol) || is_bad_number(weight),
        _ => false,
    }
}

/// `sun,many` just above `rain,4` cannot be told from a header in words that are not known here.
fn might_be_data(row: &Row, first_of_body: &Row) -> bool {
    let adjoins_body = row.line + 1 == first_of_body.line && row.cells.len() == first_of_body.cells.len();
    row.is_data() || (adjoins_body && !has_heading(row) && !is_comment(row))
}

/// Whether it starts like `# run`. That is no symbol, even if a number follows it.
fn is_remark(row: &Row) -> bool {
    ["# ", "## ", "// "].iter().any(|mark| row.cell(0).starts_with(mark))
}

/// `#` may be a symbol too, but then a weight follows it.
fn is_comment(row: &Row) -> bool {
    row.cell(0).starts_with('#') && !row.has_number() && (row.cell(0) != "#" || row.filled().count() > 2)
}

fn is_character(cell: &str) -> bool {
    cell.chars().count() == 1
}
