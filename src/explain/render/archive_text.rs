//! The blocks of a .huf file, for a terminal.

use std::io::{self, Write};

use super::figures::{counted, grouped, percent};
use super::table::{self, Column::*};
use crate::block::StreamReport;
use crate::error::Error;
use crate::explain::archive::{Block, Summary, span_counts, survey};
use crate::frame::Source;

pub fn write(out: &mut impl Write, archive: impl Source) -> Result<(), Error> {
    let summary = survey(archive, |block| write_block(out, block))?;
    Ok(write_summary(out, &summary)?)
}

fn write_block(out: &mut impl Write, block: &Block) -> io::Result<()> {
    let report = block.report;
    let number = block.index + 1;
    let frame = report.frame + 1;
    let offset = grouped(report.offset);
    writeln!(out, "Block {number}, in frame {frame} at offset {offset}: {}", report.transform)?;
    writeln!(out, "{}", sizes(report.original_bytes as u64, report.stored_bytes as u64))?;

    let streams = report.streams.iter().map(|(name, stream)| {
        let [symbols, tables, payload] =
            [stream.symbols, stream.table_bytes, stream.payload_bytes].map(|number| grouped(number as u64));
        [name.clone(), symbols, tables, payload, spans(stream)]
    });
    let uncoded = ["(uncoded)", "", "", &grouped(block.uncoded_bytes), ""].map(str::to_owned);
    let columns =
        [Left("stream"), Right("symbols"), Right("table bytes"), Right("payload bytes"), Left("spans")];
    table::write(out, columns, streams.chain((block.uncoded_bytes > 0).then_some(uncoded)))?;
    writeln!(out)
}

/// Such as `1 raw, 3 tree order`.
fn spans(stream: &StreamReport) -> String {
    let used = span_counts(stream).into_iter().filter(|&(_, count)| count > 0);
    used.map(|(kind, count)| format!("{count} {kind}")).collect::<Vec<_>>().join(", ")
}

fn write_summary(out: &mut impl Write, summary: &Summary) -> io::Result<()> {
    let totals = summary.totals;
    writeln!(out, "In all: {} in {}", counted(totals.blocks, "block"), counted(totals.frames, "frame"))?;
    writeln!(out, "{}", sizes(totals.original_bytes, totals.compressed_bytes))?;
    let parts = [
        ("framing", summary.framing_bytes()),
        ("tables", summary.table_bytes),
        ("payload", summary.payload_bytes),
    ];
    let rows = parts.map(|(part, bytes)| {
        [part.to_owned(), grouped(bytes), percent(bytes as f64, totals.compressed_bytes)]
    });
    table::write(out, [Left("spent on"), Right("bytes"), Right("share")], rows)
}

fn sizes(original_bytes: u64, stored_bytes: u64) -> String {
    let sizes = format!("{} stored in {}", counted(original_bytes, "byte"), grouped(stored_bytes));
    if original_bytes == 0 {
        sizes
    } else {
        format!("{sizes} ({})", percent(stored_bytes as f64, original_bytes))
    }
}
