//! Finds the delimiter of a table, and splits its text into rows of cells.

use crate::explain::input::entries::{trim_name, unquote};
use crate::explain::input::error::{InputError, Mistake};
use crate::explain::input::lines::{LINE_ENDS, Lines};
use crate::explain::input::number::{close_up_fractions, is_number};

/// Where two of these fit a file, the earlier one is meant: `a;0,4` has a decimal comma.
const DELIMITERS: [Delimiter; 7] = [
    Delimiter::Character(b'\t'),
    Delimiter::Character(b';'),
    Delimiter::Character(b'|'),
    Delimiter::Character(b'='),
    Delimiter::Character(b','),
    Delimiter::Character(b':'),
    Delimiter::Spaces,
];

#[derive(Clone, Copy, PartialEq)]
pub enum Delimiter {
    Character(u8),
    Spaces,
}

#[derive(PartialEq)]
enum Quotes {
    EncloseCells,
    AreText,
}

pub struct Row {
    pub line: usize,
    /// Without padding or quotes. A cell of white space keeps one character, as it may be a symbol.
    pub cells: Vec<String>,
}

impl Row {
    fn new<'a>(line: usize, cells: impl IntoIterator<Item = &'a str>) -> Self {
        Self { line, cells: cells.into_iter().map(|cell| unquote(trim_name(cell)).to_owned()).collect() }
    }

    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The cells that are not blank, with their columns.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        self.cells.iter().map(String::as_str).enumerate().filter(|(_, cell)| !cell.trim().is_empty())
    }

    pub fn has_number(&self) -> bool {
        self.filled().any(|(_, cell)| is_number(cell))
    }

    /// Whether it has a number and something else, as a symbol with its weight does.
    pub fn is_data(&self) -> bool {
        self.cells.iter().filter(|cell| !cell.is_empty()).count() > 1 && self.has_number()
    }

    /// Whether it is empty, or only a line drawn across the table, such as `|---|---|`.
    fn is_decoration(&self) -> bool {
        let is_rule =
            |cell: &str| cell.len() > 1 && cell.chars().all(|character| "-=:+|─┼".contains(character));
        self.filled().all(|(_, cell)| is_rule(cell))
    }
}

/// The rows that hold something, split at the delimiter that fits them.
pub fn split(text: &str, lines: &Lines) -> Result<(Vec<Row>, Delimiter), InputError> {
    let split_at = |delimiter| {
        let mut rows = match delimiter {
            Delimiter::Character(character) => split_csv(text, character, lines),
            Delimiter::Spaces => split_at_spaces(lines),
        };
        rows.retain(|row| !row.is_decoration());
        rows
    };
    let data_rows =
        DELIMITERS.map(|delimiter| split_at(delimiter).iter().filter(|row| row.is_data()).count());
    let most = data_rows.into_iter().fold(0, usize::max);
    // A majority is enough, so that neither a title nor a mistake in one row can change the choice.
    let fitting = DELIMITERS.into_iter().zip(data_rows).find(|&(_, count)| 2 * count > most);
    let delimiter = fitting.map_or(Delimiter::Spaces, |(delimiter, _)| delimiter);

    let rows = split_at(delimiter);
    if delimiter == Delimiter::Character(b',') {
        refuse_possible_decimal_commas(&rows)?;
    }
    Ok((rows, delimiter))
}

fn split_csv(text: &str, delimiter: u8, lines: &Lines) -> Vec<Row> {
    // Words such as `"Come` and `here"` are no quoted cell, which would swallow the rows between them.
    let is_row =
        |line: &str| line.contains(char::from(delimiter)) && line.split(char::from(delimiter)).any(is_number);
    let holds_rows = |cell: &String| cell.contains(LINE_ENDS) && cell.split(LINE_ENDS).any(is_row);
    let rows = read_records(text, delimiter, lines, Quotes::EncloseCells);
    if rows.iter().flat_map(|row| &row.cells).any(holds_rows) {
        return read_records(text, delimiter, lines, Quotes::AreText);
    }
    rows
}

fn read_records(text: &str, delimiter: u8, lines: &Lines, quotes: Quotes) -> Vec<Row> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).quoting(quotes == Quotes::EncloseCells).has_headers(false).flexible(true);
    // Nothing can fail: the text is in memory and is UTF-8, and rows may have any length.
    let records = builder.from_reader(text.as_bytes()).into_records().map_while(Result::ok);
    let to_row = |record: csv::StringRecord| {
        // A record's position is where the one before it ended, so empty lines may lie between.
        let position = record.position().map_or(0, |position| position.byte() as usize);
        let line_ends = text.as_bytes()[position..].iter().take_while(|byte| matches!(byte, b'\r' | b'\n'));
        Row::new(lines.number_at(position + line_ends.count()), &record)
    };
    records.map(to_row).collect()
}

fn split_at_spaces(lines: &Lines) -> Vec<Row> {
    let to_row = |(number, line): (usize, &str)| {
        // In a row of three, as `4 / 12` is, the bar is the symbol.
        let line = if line.split_whitespace().count() > 3 { &close_up_fractions(line) } else { line };
        let words: Vec<_> = line.split([' ', '\t']).filter(|word| !word.is_empty()).collect();
        if !words.iter().any(|word| is_number(word)) {
            return Row::new(number, words);
        }
        let same_cell = |left: &&str, right: &&str| {
            let is_phrase = !is_number(left) && !is_number(right);
            // In a row of two, as `3 %` is, the percent sign is the symbol.
            let is_percentage = *right == "%" && words.len() > 2;
            is_phrase || is_percentage
        };
        let cells: Vec<_> = words.chunk_by(same_cell).map(|words| words.join(" ")).collect();
        Row::new(number, cells.iter().map(String::as_str))
    };
    lines.non_blank().map(to_row).collect()
}

/// `a 0,4` may give `a` the weight 0.4, or `a 0` the weight 4. A comma of another kind settles it.
fn refuse_possible_decimal_commas(rows: &[Row]) -> Result<(), InputError> {
    let may_be_decimal = |row: &Row| {
        let line = row.cells.join(",");
        line.split_whitespace().count() > 1
            && line.split_whitespace().any(|word| word.contains(',') && is_number(word))
    };
    let mut with_comma = rows.iter().filter(|row| row.cells.len() > 1);
    match with_comma.next() {
        Some(first) if may_be_decimal(first) && with_comma.all(may_be_decimal) => {
            Err(Mistake::UnclearDelimiter(first.cells.join(",").as_str().into()).on_line(first.line))
        }
        _ => Ok(()),
    }
}
