//! A JSON object of weights, such as `{"a": 45, "b": 13}`, or an array of weights alone.

use serde_json::{Deserializer, Value};

use crate::explain::input::entries::Entry;
use crate::explain::input::error::{InputError, Mistake};
use crate::explain::input::lines::Lines;

/// `None` if `text` is not meant as JSON. A title or a comment may stand above it.
pub fn entries(text: &str, lines: &Lines) -> Result<Option<Vec<Entry>>, InputError> {
    let start = lines.starts().find(|&start| starts_like_json(&text[start..])).unwrap_or(0);
    let json = &text[start..];
    // Empty lines stand in for the title, so that an error has the right line number.
    let padded = "\n".repeat(lines.number_at(start) - 1) + json;
    let is_object = match serde_json::from_str(&padded) {
        Ok(Value::Object(_)) => true,
        Ok(Value::Array(_)) => false,
        Err(error) if starts_like_json(json) => return Err(Mistake::Json(error).into()),
        _ => return Ok(None),
    };
    // A parsed object has lost its repeated keys, its lines and its exact digits. So go through the text.
    let mut rest = skip_punctuation(json);
    let mut entries = Vec::new();
    while !rest.is_empty() && !rest.starts_with(['}', ']']) {
        let line = lines.number_at(text.len() - rest.len());
        let first = take_scalar(&mut rest).map_err(|mistake| mistake.on_line(line))?;
        if is_object {
            let value = take_scalar(&mut rest).map_err(|mistake| mistake.on_line(line))?;
            entries.push(Entry::on_line(&first, &value, line)?);
        } else {
            entries.push(Entry::unnamed(entries.len(), &first, Some(line)));
        }
    }
    if entries.is_empty() { Err(Mistake::NoRows.into()) } else { Ok(Some(entries)) }
}

/// A bracket alone is not enough, since it may be the first symbol of a table.
fn starts_like_json(line: &str) -> bool {
    let line = line.trim_start_matches([' ', '\t']);
    let opens_with = |bracket, next: &[char]| {
        line.strip_prefix(bracket).is_some_and(|rest| rest.trim_start().starts_with(next))
    };
    opens_with('{', &['"']) || opens_with('[', &['{', '['])
}

/// Takes a value and the punctuation after it off `rest`. Gives a string's content, or any other value's text.
fn take_scalar(rest: &mut &str) -> Result<String, Mistake> {
    let mut values = Deserializer::from_str(rest).into_iter::<Value>();
    let value = values.next().transpose().map_err(Mistake::Json)?;
    let (source, after) = rest.split_at(values.byte_offset());
    *rest = skip_punctuation(after);
    match value {
        Some(Value::String(content)) => Ok(content),
        Some(Value::Array(_) | Value::Object(_)) | None => Err(Mistake::NotAnObject),
        Some(_) => Ok(source.to_owned()),
    }
}

/// Skips one bracket, colon or comma, and the white space around it.
fn skip_punctuation(text: &str) -> &str {
    let text = text.trim_start();
    text.strip_prefix(['{', '[', ':', ',']).unwrap_or(text).trim_start()
}
