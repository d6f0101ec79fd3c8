//! Weights in JSON: an object such as `{"a": 45, "b": 13}`, or an array of weights, of pairs or of records.

use std::collections::HashMap;

use serde_json::{Deserializer, Value};

use super::columns;
use super::layout::WeightTable;
use super::rows::{Delimiter, Row};
use crate::explain::input::entries::Entry;
use crate::explain::input::error::{InputError, Mistake};
use crate::explain::input::lines::Lines;
use crate::explain::weights::{LimitError, MAX_SYMBOLS};

const CLOSING_BRACKETS: [char; 2] = ['}', ']'];

/// `None` if `text` is not meant as JSON. A title or a comment may stand above it.
pub fn entries(text: &str, lines: &Lines, notes: &mut Vec<String>) -> Result<Option<Vec<Entry>>, InputError> {
    let start = lines.starts().find(|&start| starts_like_json(&text[start..])).unwrap_or(0);
    let json = &text[start..];
    // Empty lines stand in for the title, so that an error has the right line number.
    let padded = "\n".repeat(lines.number_at(start) - 1) + json;
    let cells_in_row = match serde_json::from_str(&padded) {
        Ok(Value::Object(_)) => 2,
        Ok(Value::Array(_)) => 1,
        Err(error) if starts_like_json(json) => return Err(Mistake::Json(error).into()),
        _ => return Ok(None),
    };
    // A parsed object has lost its repeated keys, its lines and its exact digits. So go through the text.
    let mut rest = skip_punctuation(json);
    let has_records = cells_in_row == 1 && rest.starts_with(['{', '[']);
    let has_keys = has_records && rest.starts_with('{');
    let mut rows = Vec::new();
    while !rest.is_empty() && !rest.starts_with(CLOSING_BRACKETS) {
        let line = lines.number_at(text.len() - rest.len());
        let cells = match has_records {
            _ if rows.len() > MAX_SYMBOLS => Err(LimitError::TooManySymbols.into()),
            true => take_record(&mut rest, if has_keys { '{' } else { '[' }),
            false => (0..cells_in_row).map(|_| take_scalar(&mut rest)).collect(),
        };
        rows.push(Row { line, cells: cells.map_err(|mistake| mistake.on_line(line))? });
    }
    let entry = |(index, row): (usize, &Row)| match &row.cells[..] {
        [weight] => Ok(Entry::unnamed(index, weight, Some(row.line))),
        [symbol, weight] => Entry::on_line(symbol, weight, row.line),
        _ => Err(Mistake::JsonShape.on_line(row.line)),
    };
    match rows.first() {
        None => Err(Mistake::NoRows.into()),
        Some(first) if has_keys && first.cells.len() > 2 => {
            columns::entries(&table_of(&rows), Delimiter::Character(b','), notes).map(Some)
        }
        Some(_) => rows.iter().enumerate().map(entry).collect::<Result<_, _>>().map(Some),
    }
}

/// The cells of `records` are keys and values in turn. The keys of the first make the header.
fn table_of(records: &[Row]) -> WeightTable {
    let keys: Vec<String> = records[0].cells.iter().step_by(2).cloned().collect();
    let row = |record: &Row| {
        let values: HashMap<_, _> =
            record.cells.as_chunks().0.iter().map(|[key, value]| (key, value)).collect();
        let cells = keys.iter().map(|key| values.get(key).map_or_else(String::new, |&value| value.clone()));
        Row { line: record.line, cells: cells.collect() }
    };
    let body = records.iter().map(row).collect();
    WeightTable { header: Some(Row { line: records[0].line, cells: keys }), body }
}

/// A bracket alone is not enough, since it may be the first symbol of a table.
fn starts_like_json(line: &str) -> bool {
    let line = line.trim_start_matches([' ', '\t']);
    let opens_with = |bracket, next: &[char]| {
        line.strip_prefix(bracket).is_some_and(|rest| rest.trim_start().starts_with(next))
    };
    opens_with('{', &['"']) || opens_with('[', &['{', '['])
}

/// Takes an array or an object off `rest`, and gives what is in it.
fn take_record(rest: &mut &str, bracket: char) -> Result<Vec<String>, Mistake> {
    *rest = rest.strip_prefix(bracket).ok_or(Mistake::JsonShape)?.trim_start();
    let mut cells = Vec::new();
    while !rest.starts_with(CLOSING_BRACKETS) {
        cells.push(take_scalar(rest)?);
    }
    *rest = skip_punctuation(&rest[1..]);
    Ok(cells)
}

/// Takes a value and the punctuation after it off `rest`. Gives a string's content, or any other value's text.
fn take_scalar(rest: &mut &str) -> Result<String, Mistake> {
    let mut values = Deserializer::from_str(rest).into_iter::<Value>();
    let value = values.next().transpose().map_err(Mistake::Json)?;
    let (source, after) = rest.split_at(values.byte_offset());
    *rest = skip_punctuation(after);
    match value {
        Some(Value::String(content)) => Ok(content),
        Some(Value::Array(_) | Value::Object(_)) | None => Err(Mistake::JsonShape),
        Some(_) => Ok(source.to_owned()),
    }
}

/// Skips one bracket, colon or comma, and the white space around it.
fn skip_punctuation(text: &str) -> &str {
    let text = text.trim_start();
    text.strip_prefix(['{', '[', ':', ',']).unwrap_or(text).trim_start()
}
