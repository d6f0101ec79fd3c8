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
mod markers;
mod rows;
mod title;
mod total;
mod transpose;
mod uniq;

use super::entries::{self, Entry, GivenWeights, Points};
use super::error::{InputError, Mistake};
use super::lines::{LINE_ENDS, Lines};
use super::{encoding, list};
use rows::Delimiter;

/// More than 256 rows need, even with long words in UTF-16. It keeps the search for a delimiter quick.
pub const MAX_BYTES: usize = 256 << 10;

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

/// `text` without what tools leave around a table: a second byte-order mark, Ctrl-Z, the end of a code fence, the
/// line that pandas prints below a Series.
fn trim_ends(text: &str) -> &str {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    match text.trim_end().rsplit_once(LINE_ENDS) {
        Some((table, last)) if last == "```" || last.contains("dtype: ") => table,
        _ => text,
    }
}

fn parse_text(text: &str, notes: &mut Vec<String>) -> Result<GivenWeights, InputError> {
    let lines = Lines::new(text);
    let (mut entries, points) = if let Some(entries) = json::entries(text, &lines, notes)? {
        (entries, Points::Decimal)
    } else if let Some(entries) = uniq::entries(&lines)? {
        // Each of its lines was counted, whatever it says.
        return entries::to_weights(entries, Points::Decimal);
    } else if let Some(entries) = list_entries(text, &lines) {
        (entries, Points::Decimal)
    } else {
        delimited_entries(text, &lines, notes)?
    };
    total::leave_out(&mut entries, points, notes);
    entries::to_weights(entries, points)
}

fn list_entries(text: &str, lines: &Lines) -> Option<Vec<Entry>> {
    // Numbers alone on several lines are a table, in which one column may hold the symbols.
    let may_be_list = list::has_symbols(text) || lines.non_blank().count() == 1;
    may_be_list.then(|| list::weight_entries(text).ok())?
}

fn delimited_entries(
    text: &str,
    lines: &Lines,
    notes: &mut Vec<String>,
) -> Result<(Vec<Entry>, Points), InputError> {
    let (rows, delimiter) = rows::split(text, lines)?;
    let table = match transpose::transposed(&rows) {
        Some(table) => table,
        None if delimiter == Delimiter::Spaces => {
            columns::with_fitting_header(layout::find_table(rows, notes)?, lines)
        }
        None => layout::find_table(rows, notes)?,
    };
    let points = match delimiter {
        Delimiter::Character(b',' | b'=' | b':') => Points::Decimal,
        _ => Points::Ambiguous,
    };
    Ok((columns::entries(&table, delimiter, notes)?, points))
}
