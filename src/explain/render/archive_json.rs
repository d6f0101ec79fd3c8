//! The blocks of a .huf file, for programs.

use std::io::Write;

use serde_json::{Value, json};

use super::inert::to_ascii;
use crate::block::StreamReport;
use crate::error::Error;
use crate::explain::archive::group::StreamSum;
use crate::explain::archive::{BlockBytes, Label, survey};
use crate::frame::Source;

/// Written a block at a time, as there may be any number. Damage leaves the object unfinished.
pub fn write(out: &mut impl Write, archive: impl Source) -> Result<(), Error> {
    write!(out, r#"{{"blocks":["#)?;
    let summary = survey(archive, |each| {
        write!(out, "{}{}", if each.index == 0 { "" } else { "," }, to_ascii(&block(each)))
    })?;
    let mut totals = json!({
        "frames": summary.totals.frames,
        "original_bytes": summary.totals.original_bytes,
        "compressed_bytes": summary.totals.compressed_bytes,
        "framing_bytes": summary.framing_bytes(),
        "table_bytes": summary.table_bytes,
        "payload_bytes": summary.payload_bytes,
    });
    if let Some(base_bytes) = summary.base_bytes {
        totals["base_bytes"] = base_bytes.into();
    }
    Ok(writeln!(out, r#"],"totals":{totals}}}"#)?)
}

fn block(block: &BlockBytes) -> Value {
    let report = block.report;
    json!({
        "frame": report.frame,
        "offset": report.offset,
        "transform": report.transform,
        "original_bytes": report.original_bytes,
        "compressed_bytes": report.stored_bytes,
        "table_bytes": block.table_bytes,
        "payload_bytes": block.payload_bytes,
        "streams": report.streams.iter().map(stream).collect::<Value>(),
    })
}

fn stream((label, stream): &(String, StreamReport)) -> Value {
    // `sparse` appears only when it is not zero, so the JSON for a file from release 1.0.0 keeps the same keys.
    let counts = StreamSum::from(stream)
        .span_counts()
        .into_iter()
        .filter(|&(kind, count)| kind != "sparse" || count > 0);
    let spans = counts.map(|(kind, count)| (kind.replace(' ', "_"), count));
    let Label { name, remark } = Label::of(label);
    let mut object = json!({
        "name": name,
        "symbols": stream.symbols,
        "table_bytes": stream.table_bytes,
        "payload_bytes": stream.payload_bytes,
        "spans": Value::from_iter(spans),
    });
    if let Some(remark) = remark {
        object["remark"] = remark.into();
    }
    object
}
