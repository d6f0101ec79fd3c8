//! A .huf file, for a terminal: a summary, and then its blocks, with like ones added up.

use std::io::{self, Write};

use super::figures::{counted, grouped, percent};
use super::inert::visible;
use super::table::{self, Heading::*};
use crate::error::Error;
use crate::explain::archive::group::{BlockGroup, Groups, StreamSum};
use crate::explain::archive::{ArchiveBytes, survey};
use crate::frame::Source;

// Only the largest get lines of their own. The JSON has them all.
const SHOWN_GROUPS: usize = 8;
const SHOWN_STREAMS: usize = 20;

const ABOUT_UNCODED: &str = "(uncoded) is in no stream: a transform's settings, and bytes kept as they are.";

/// A damaged archive has no summary, but the blocks before the damage are shown.
pub fn write(out: &mut impl Write, archive: impl Source) -> Result<(), Error> {
    let mut groups = Groups::default();
    let surveyed = survey(archive, |block| {
        groups.sum_for(&block.report.transform).add(block);
        Ok(())
    });
    if let Ok(whole) = &surveyed {
        write_summary(out, whole)?;
    }
    write_groups(out, &groups)?;
    surveyed.map(drop)
}

fn write_summary(out: &mut impl Write, whole: &ArchiveBytes) -> io::Result<()> {
    let totals = whole.totals;
    writeln!(out, "In all: {} in {}", counted(totals.blocks, "block"), counted(totals.frames, "frame"))?;
    writeln!(out, "{}", sizes(totals.original_bytes, totals.compressed_bytes))?;
    if let Some(base_bytes) = whole.base_bytes {
        writeln!(
            out,
            "It needs a base of {}, and cannot be decompressed without it",
            counted(base_bytes, "byte")
        )?;
    }
    let parts =
        [("framing", whole.framing_bytes()), ("tables", whole.table_bytes), ("payload", whole.payload_bytes)];
    let rows = parts.map(|(part, bytes)| {
        [part.to_owned(), grouped(bytes), percent(bytes as f64, totals.compressed_bytes)]
    });
    table::write(out, [Left("spent on"), Right("bytes"), Right("share")], rows)
}

fn write_groups(out: &mut impl Write, groups: &Groups) -> io::Result<()> {
    let selection = groups.select(SHOWN_GROUPS, |group| group.stored_bytes);
    for (transform, group) in &selection.largest {
        writeln!(out, "\n{}: {}", members(group), visible(transform))?;
        writeln!(out, "{}", sizes(group.original_bytes, group.stored_bytes))?;
        write_streams(out, group)?;
    }
    if !selection.others.is_empty() {
        let sum = |figure: fn(&BlockGroup) -> u64| selection.others.iter().copied().map(figure).sum();
        writeln!(out, "\n{}, which --format json shows", counted(sum(|group| group.blocks), "other block"))?;
        writeln!(out, "{}", sizes(sum(|group| group.original_bytes), sum(|group| group.stored_bytes)))?;
    }
    if selection.largest.iter().any(|(_, group)| group.uncoded_bytes > 0) {
        writeln!(out, "\n{ABOUT_UNCODED}")?;
    }
    Ok(())
}

/// Such as `Blocks 1 to 3, 7 and 12 more`.
fn members(group: &BlockGroup) -> String {
    if let ([only], 1) = (&group.stretches[..], group.blocks) {
        let (frame, offset) = (group.first_frame + 1, grouped(group.first_offset));
        return format!("Block {}, in frame {frame} at offset {offset}", only.end);
    }
    let stretches = group.stretches.iter().map(|stretch| match stretch.end - stretch.start {
        1 => stretch.end.to_string(),
        _ => format!("{} to {}", stretch.start + 1, stretch.end),
    });
    let listed = stretches.collect::<Vec<_>>().join(", ");
    match group.blocks - group.stretches.iter().map(|stretch| stretch.end - stretch.start).sum::<u64>() {
        0 => format!("Blocks {listed}"),
        unlisted => format!("Blocks {listed} and {} more", grouped(unlisted)),
    }
}

fn write_streams(out: &mut impl Write, group: &BlockGroup) -> io::Result<()> {
    let row = |name: String, sum: &StreamSum| {
        [name, grouped(sum.symbols), grouped(sum.table_bytes), grouped(sum.payload_bytes), spans(sum)]
    };
    let selection = group.streams.select(SHOWN_STREAMS, |each| each.sum.table_bytes + each.sum.payload_bytes);
    let mut rows: Vec<_> =
        selection.largest.iter().map(|(_, each)| row(visible(&each.label), &each.sum)).collect();
    if !selection.others.is_empty() {
        let others = selection.others.iter().fold(StreamSum::default(), |sum, each| sum.plus(&each.sum));
        rows.push(row("(other streams)".to_owned(), &others));
    }
    if group.uncoded_bytes > 0 {
        rows.push(["(uncoded)", "", "", &grouped(group.uncoded_bytes), ""].map(str::to_owned));
    }
    let headings =
        [Left("stream"), Right("symbols"), Right("table bytes"), Right("payload bytes"), Left("spans")];
    table::write(out, headings, rows)
}

/// Such as `1 raw, 3 tree order`.
fn spans(sum: &StreamSum) -> String {
    let used = sum.span_counts().into_iter().filter(|&(_, count)| count > 0);
    used.map(|(kind, count)| format!("{count} {kind}")).collect::<Vec<_>>().join(", ")
}

fn sizes(original_bytes: u64, stored_bytes: u64) -> String {
    let sizes = format!("{} stored in {}", counted(original_bytes, "byte"), grouped(stored_bytes));
    if original_bytes == 0 {
        sizes
    } else {
        format!("{sizes} ({})", percent(stored_bytes as f64, original_bytes))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_holds_the_users_data_cannot_steer_a_terminal() {
        const NAME: &str = "\"é\" \x1b[2J\r\u{9b}\u{202e}";
        let mut groups = Groups::default();
        groups.sum_for(NAME).streams.sum_for(NAME).label = NAME.to_owned();
        let mut text = Vec::new();
        write_groups(&mut text, &groups).unwrap();
        let text = String::from_utf8(text).unwrap();
        assert_eq!(text.matches(r#""é" \u{1b}[2J\r\u{9b}\u{202e}"#).count(), 2, "{text:?}");
    }
}
