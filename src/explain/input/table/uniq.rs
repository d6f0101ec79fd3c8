//! The output of `sort | uniq -c`: a count, a space, and the line that was counted, whatever is in it.

use super::headings;
use crate::explain::input::entries::{Entry, trim_name};
use crate::explain::input::error::InputError;
use crate::explain::input::lines::Lines;
use crate::explain::input::number::{is_digits, is_number};

/// The columns to which the `uniq` of BSD and that of GNU pad a count.
const COUNT_WIDTHS: [usize; 2] = [4, 7];

struct CountedLine<'a> {
    line: usize,
    count: &'a str,
    name: &'a str,
}

/// `None` if the lines are not in this form. A title may stand above them.
pub fn entries(lines: &Lines) -> Result<Option<Vec<Entry>>, InputError> {
    let lines: Vec<_> = lines.non_blank().collect();
    let Some(rows) = COUNT_WIDTHS.into_iter().find_map(|width| rows(&lines, width)) else {
        return Ok(None);
    };
    let entries = rows.into_iter().map(|row| Entry::on_line(trim_name(row.name), row.count, row.line));
    entries.collect::<Result<_, _>>().map(Some)
}

fn rows<'a>(lines: &[(usize, &'a str)], width: usize) -> Option<Vec<CountedLine<'a>>> {
    let title_len = lines.iter().position(|&line| split(line, width).is_some())?;
    let (title, body) = lines.split_at(title_len);
    let rows: Vec<_> = body.iter().map(|&line| split(line, width)).collect::<Option<_>>()?;
    let is_padded = rows.iter().any(|row| row.count.len() < width);
    // Two columns of numbers below a header may be aligned in the same way. Then the header must be read.
    let has_header = title.last().is_some_and(|(_, line)| headings::names_weights(line));
    let needs_header = has_header && rows.iter().all(|row| is_number(row.name));
    (is_padded && !needs_header && title.len() <= body.len()).then_some(rows)
}

/// `None` unless the line starts with a count that is padded to `width`, or is too long to be.
fn split((line, text): (usize, &str), width: usize) -> Option<CountedLine<'_>> {
    let unpadded = text.trim_start_matches(' ');
    let padding = text.len() - unpadded.len();
    let (count, name) = unpadded.split_once(' ').unwrap_or((unpadded, ""));
    (is_digits(count) && padding == width.saturating_sub(count.len())).then_some(CountedLine {
        line,
        count,
        name,
    })
}
