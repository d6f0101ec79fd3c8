//! The output of `sort | uniq -c`: a count, a space, and the line that was counted, whatever is in it.

use super::{entry, headings, trim_name};
use crate::explain::input::entries::Entry;
use crate::explain::input::error::InputError;
use crate::explain::input::lines::Lines;
use crate::explain::input::number::is_digits;

/// The columns to which the `uniq` of BSD and that of GNU pad a count.
const COUNT_WIDTHS: [usize; 2] = [4, 7];

/// `None` if the lines are not in this form. A title may stand above them, but a header makes them a table.
pub fn entries(lines: &Lines) -> Result<Option<Vec<Entry>>, InputError> {
    let lines: Vec<_> = lines.non_blank().collect();
    for width in COUNT_WIDTHS {
        let title_len = lines.iter().take_while(|(_, line)| split(line, width).is_none()).count();
        let (title, body) = lines.split_at(title_len);
        let has_header = title.last().is_some_and(|(_, line)| {
            line.split_whitespace().next().is_some_and(headings::names_symbols)
                && headings::names_weights(line)
        });
        let is_padded = body.iter().any(|(_, line)| line.starts_with(' '));
        if has_header || !is_padded || title.len() > body.len() {
            continue;
        }
        let rows: Option<Vec<_>> =
            body.iter().map(|&(number, line)| Some((number, split(line, width)?))).collect();
        if let Some(rows) = rows {
            let entries = rows.into_iter().map(|(line, (count, name))| entry(trim_name(name), count, line));
            return entries.collect::<Result<_, _>>().map(Some);
        }
    }
    Ok(None)
}

/// Splits a line into its count and the rest, if the count is padded to `width` or too long to be.
fn split(line: &str, width: usize) -> Option<(&str, &str)> {
    let unpadded = line.trim_start_matches(' ');
    let padding = line.len() - unpadded.len();
    let (count, name) = unpadded.split_once(' ').unwrap_or((unpadded, ""));
    (is_digits(count) && padding == width.saturating_sub(count.len())).then_some((count, name))
}
