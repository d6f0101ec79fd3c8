//! Puts a block of templates in words.

use super::list::ListKind;
use super::list_reader::ListSummary;
use crate::transform::{Description, StreamReader, StreamReport};

/// The most characters of a value that are shown.
const SAMPLE_LEN: usize = 24;

/// What was found of one column.
pub struct Finding<'a> {
    pub summary: ListSummary,
    pub raw_bits: usize,
    pub sample: &'a [u8],
}

pub fn describe(records: usize, columns: &[Finding], reader: &StreamReader) -> Description {
    // The first column ends with the separator of the cut, and the last with its terminator.
    let [separator, terminator] = [0, columns.len() - 1].map(|column| columns[column].summary.last_byte);
    let plural = if columns.len() > 1 { "s" } else { "" };
    let mut cut = format!("{} column{plural}, cut at {}", columns.len(), name(separator));
    if ![separator, b'\n'].contains(&terminator) {
        cut += &format!(", with a new record after {}", name(terminator));
    }
    let pools =
        ["the layout of all columns", "the short texts of all columns", "the short streams of all columns"];
    let mut streams: Vec<_> =
        (1..).zip(columns).map(|(number, column)| column.report(number, records)).collect();
    streams.extend(pools.map(|name| (name.to_owned(), StreamReport::default())));
    for report in reader.reports() {
        let total = &mut streams[report.owner].1;
        total.symbols += if report.owner < columns.len() { 0 } else { report.symbols };
        total.table_bytes += report.table_bytes;
        total.payload_bytes += report.payload_bytes + report.extra_bytes;
        total.spans.iter_mut().zip(report.spans).for_each(|(total, spans)| *total += spans);
    }
    Description { transform: format!("templates in {cut}"), streams }
}

impl Finding<'_> {
    fn report(&self, number: usize, records: usize) -> (String, StreamReport) {
        let kind = match self.summary.kind {
            ListKind::Text => "text",
            ListKind::Templates => "templates",
            ListKind::Values => "values",
        };
        let value = String::from_utf8_lossy(
            self.sample.strip_suffix(&[self.summary.last_byte]).unwrap_or(self.sample),
        );
        let shown: String = value.trim().chars().take(SAMPLE_LEN).collect();
        let more = if shown.len() < value.trim().len() { "..." } else { "" };
        let report =
            StreamReport { symbols: records, payload_bytes: self.raw_bits / 8, ..StreamReport::default() };
        let sample = if shown.is_empty() { String::new() } else { format!(", such as {shown}{more}") };
        // What differs from block to block goes in the brackets, so that a column's blocks are added up.
        (format!("column {number} ({kind}{sample})"), report)
    }
}

fn name(mark: u8) -> String {
    let name = match mark {
        b',' => "commas",
        b'\t' => "tabs",
        b';' => "semicolons",
        b'|' => "pipes",
        b' ' => "spaces",
        b'\n' => "the ends of lines",
        b'}' => "closing braces",
        b'\r' => "carriage returns",
        b'"' => "quotation marks",
        b'\'' => "apostrophes",
        _ if mark.is_ascii_graphic() => return format!("each '{}'", char::from(mark)),
        _ => return format!("each byte {mark:#04x}"),
    };
    name.to_owned()
}
