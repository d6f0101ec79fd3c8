//! Columns of text, each as wide as its widest cell.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

/// What stands between two columns.
pub const GUTTER: &str = "  ";

/// A heading, and the side of the column that its cells keep to.
#[derive(Clone, Copy)]
pub enum Heading {
    Left(&'static str),
    Right(&'static str),
}

pub fn write<const N: usize>(
    out: &mut impl Write,
    headings: [Heading; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> io::Result<()> {
    let first_row = headings.map(|(Heading::Left(heading) | Heading::Right(heading))| heading.to_owned());
    let rows: Vec<_> = [first_row].into_iter().chain(rows).collect();
    let widths: [usize; N] =
        std::array::from_fn(|index| rows.iter().map(|row| row[index].width()).fold(0, usize::max));
    for row in &rows {
        let cells: [String; N] = std::array::from_fn(|index| match headings[index] {
            Heading::Left(_) => align_left(&row[index], widths[index]),
            Heading::Right(_) => padding(&row[index], widths[index]) + &row[index],
        });
        writeln!(out, "{}", cells.join(GUTTER).trim_end())?;
    }
    Ok(())
}

/// Unlike `format!`, this knows that a character may take two columns of a terminal, or none.
pub fn align_left(text: &str, width: usize) -> String {
    text.to_owned() + &padding(text, width)
}

fn padding(text: &str, width: usize) -> String {
    " ".repeat(width.saturating_sub(text.width()))
}
