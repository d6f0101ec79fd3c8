//! A .huf file is explained by its blocks.

use std::fs;
use std::path::Path;

use huffpack::Options;
use serde_json::{Value, json};

use crate::run::Explain;

pub fn compress(input: &[u8]) -> Vec<u8> {
    huffpack::compress(input, Options::new()).unwrap()
}

/// The golden files whose names pass `filter`, joined in the order of their names.
pub fn golden(filter: impl Fn(&str) -> bool) -> Vec<u8> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden");
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| filter(path.file_stem().unwrap().to_str().unwrap()));
    paths.sort();
    assert!(!paths.is_empty());
    paths.iter().flat_map(|path| fs::read(path).unwrap()).collect()
}

fn golden_of_1_1_0(case: &str) -> Vec<u8> {
    golden(|name| name.strip_prefix("1.1.0-") == Some(case))
}

pub fn number(value: &Value) -> u64 {
    value.as_u64().unwrap()
}

/// A frame that is coded, then one that is too short to be.
fn two_frames() -> Vec<u8> {
    [compress(&b"aaabbac".repeat(1000)), compress(b"xyz")].concat()
}

#[test]
fn every_byte_of_an_archive_is_accounted_for() {
    let archive = two_frames();
    let report = Explain::with(&[]).stdin(&archive).json();
    let [coded, stored] = &report["blocks"].as_array().unwrap()[..] else { panic!("{report}") };

    assert_eq!(coded["transform"], "plain");
    let stream = &coded["streams"][0];
    assert_eq!(stream["symbols"], 7000);
    assert_eq!(stream["spans"], json!({ "raw": 0, "repeat": 0, "sequential": 0, "tree_order": 1 }));
    // Ten bits for each seven letters.
    assert_eq!(stream["payload_bytes"], 1250);
    assert_eq!(number(&coded["compressed_bytes"]), 14 + number(&stream["table_bytes"]) + 1250);

    assert_eq!(stored["transform"], "stored");
    assert_eq!(stored["frame"], 1);
    assert_eq!(stored["payload_bytes"], 3);

    let totals = json!({
        "frames": 2,
        "original_bytes": 7003,
        "compressed_bytes": archive.len(),
        "framing_bytes": 2 * (5 + 14 + 13),
        "table_bytes": stream["table_bytes"],
        "payload_bytes": 1253,
    });
    assert_eq!(report["totals"], totals);
}

#[test]
fn columns_are_described_in_plain_words() {
    let descriptions = [
        ("audio24", "6 bytes: two 24-bit integers, second differences"),
        ("bf16", "2 bytes: one 16-bit float, exponents apart"),
        ("photo", "3 bytes: three plain bytes"),
        ("grid", "4 bytes: one big-endian 32-bit float with 1 decimal place"),
        ("prices", "8 bytes: one 64-bit float with 2 decimal places, first differences"),
        ("minutes", "8 bytes: one 64-bit integer, first differences, multiples of 60000000"),
        (
            "table",
            "21 bytes: one 32-bit integer, second differences; \
             one 64-bit float with 3 decimal places, second differences; one 32-bit integer, signed; \
             one big-endian 16-bit integer, second differences; three plain bytes",
        ),
        (
            "forged-fields-of-3",
            "18 bytes, 7 to a row: three plain bytes; one 24-bit integer, less the row above, first \
             differences; one 24-bit integer, less the field before, second differences, multiples of 7; \
             one big-endian 24-bit integer, less the field before, less the row above, third differences; \
             one big-endian 24-bit integer, fourth differences; one big-endian 24-bit integer, less the \
             row above, multiples of 60",
        ),
    ];
    for (case, records) in descriptions {
        let archive = golden_of_1_1_0(case);
        let description = format!("columns in records of {records}");
        let text = Explain::with(&[]).stdin(&archive).text();
        assert!(text.contains(&format!("\nBlock 1, in frame 1 at offset 5: {description}\n")), "{text}");
        assert_eq!(Explain::with(&[]).stdin(&archive).json()["blocks"][0]["transform"], description);
    }
}

#[test]
fn sparse_spans_are_counted_with_the_spans_inside_them() {
    // A full binary tree, four deep.
    let nest = golden_of_1_1_0("forged-deepest-nest");
    let report = Explain::with(&[]).stdin(&nest).json();
    let stream = &report["blocks"][0]["streams"][0];
    let spans = json!({ "raw": 16, "repeat": 0, "sequential": 0, "tree_order": 0, "sparse": 15 });
    assert_eq!(stream["spans"], spans);
    assert!(Explain::with(&[]).stdin(&nest).text().contains("16 raw, 15 sparse\n"));

    // The symbols of the inner streams are not the stream's own, but the bytes of all 31 headers are.
    assert_eq!(stream["symbols"], 5003);
    assert_eq!(stream["table_bytes"], 31);
    assert_eq!(stream["payload_bytes"], nest.len() - (5 + 14 + 13) - 31);
}

#[test]
fn every_byte_of_columns_is_in_a_stream_or_the_plan() {
    // The shape, the fields, the bits for matched planes, the head and the tail.
    let cases = [
        ("audio24", 3 + 2 * 2 + 1 + 4, 6),
        ("prices", 3 + 10 + 2, 16),
        ("forged-largest-record", 3 + 256 * 2 + 32, 256),
    ];
    for (case, uncoded, planes) in cases {
        let archive = golden_of_1_1_0(case);
        let report = Explain::with(&[]).stdin(&archive).json();
        let streams = report["blocks"][0]["streams"].as_array().unwrap();
        assert_eq!(streams.len(), planes, "{case}");
        let coded: u64 = streams
            .iter()
            .map(|stream| number(&stream["table_bytes"]) + number(&stream["payload_bytes"]))
            .sum();
        assert_eq!(5 + 14 + uncoded + coded + 13, archive.len() as u64, "{case}");
    }
}

#[test]
fn the_totals_of_the_golden_files_of_1_1_0_add_up() {
    let archive = golden(|name| name.starts_with("1.1.0-"));
    let report = Explain::with(&[]).stdin(&archive).json();
    let blocks = report["blocks"].as_array().unwrap();
    let sum = |member: &str| blocks.iter().map(|block| number(&block[member])).sum::<u64>();

    // Each is a frame of one block.
    let framing_bytes = (5 + 14 + 13) * blocks.len() as u64;
    assert_eq!(framing_bytes + sum("table_bytes") + sum("payload_bytes"), archive.len() as u64);
    let totals = json!({
        "frames": blocks.len(),
        "original_bytes": huffpack::decompress(&archive, Options::new()).unwrap().len(),
        "compressed_bytes": archive.len(),
        "framing_bytes": framing_bytes,
        "table_bytes": sum("table_bytes"),
        "payload_bytes": sum("payload_bytes"),
    });
    assert_eq!(report["totals"], totals);
}

/// The expected report is the output of huff 1.0.0 itself, which had no remarks.
#[test]
fn the_files_of_1_0_0_are_explained_as_it_explained_them() {
    // The names of later files start with their release.
    let archive = golden(|name| !name.starts_with(char::is_numeric));
    let report = Explain::with(&["--format", "json"]).stdin(&archive).text();
    assert_eq!(report.replace(r#","remark":"exponent""#, ""), include_str!("archives/1.0.0.json"));
}

#[test]
fn the_exponent_of_a_float_is_pointed_out() {
    let archive = golden_of_1_1_0("bf16");
    let text = Explain::with(&[]).stdin(&archive).text();
    assert!(text.contains("\nbyte 0  ") && text.contains("\nbyte 1 (exponent)  "), "{text}");
    let streams = &Explain::with(&[]).stdin(&archive).json()["blocks"][0]["streams"];
    assert_eq!([&streams[1]["name"], &streams[1]["remark"]], ["byte 1", "exponent"]);
    assert_eq!(streams[0].get("remark"), None);
}

#[test]
fn the_summary_comes_first_and_like_blocks_are_added_up() {
    let [blocks, stored] = ["blocks", "stored"].map(|case| golden(|name| name == case));
    let archive = [&blocks[..], &stored, &blocks].concat();
    assert_eq!(Explain::with(&[]).stdin(&archive).text(), include_str!("archives/grouped.txt"));

    let scattered = Explain::with(&[]).stdin(&[blocks, stored].concat().repeat(6)).text();
    assert!(scattered.contains("\nBlocks 4, 8, 12, 16 and 2 more: stored\n"), "{scattered}");
}

#[test]
fn the_text_stays_short_and_still_accounts_for_every_byte() {
    let figure = |word: &str| word.replace(',', "").parse::<u64>().unwrap();

    let many_kinds = Explain::with(&[]).stdin(&golden(|_| true)).text();
    assert!(many_kinds.lines().count() < 200 && many_kinds.contains(" other blocks"), "{many_kinds}");
    let sizes = many_kinds.lines().filter_map(|line| line.split_once(" bytes stored in "));
    let originals: Vec<_> = sizes.map(|(original, _)| figure(original)).collect();
    assert_eq!(originals[0], originals[1..].iter().sum::<u64>());

    let archive = golden_of_1_1_0("forged-largest-record");
    let many_streams = Explain::with(&[]).stdin(&archive).text();
    assert!(many_streams.lines().count() < 40 && many_streams.contains("(other streams)"), "{many_streams}");
    let rows = many_streams.lines().skip_while(|line| !line.starts_with("stream")).skip(1);
    let payloads = rows.take_while(|row| !row.is_empty()).map(|row| {
        let cells: Vec<_> = row.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).collect();
        figure(cells[if cells[0] == "(uncoded)" { 1 } else { 3 }])
    });
    assert_eq!(Explain::with(&[]).stdin(&archive).json()["totals"]["payload_bytes"], payloads.sum::<u64>());
}

#[test]
fn an_archive_of_nothing_has_no_blocks() {
    let archive = compress(b"");
    assert_eq!(Explain::with(&[]).stdin(&archive).json()["blocks"], json!([]));
    assert!(Explain::with(&[]).stdin(&archive).text().starts_with("In all: 0 blocks in 1 frame"));
}

#[test]
fn damage_is_reported_after_the_sound_blocks() {
    let archive = two_frames();
    let shown = Explain::with(&[]).stdin(&archive[..archive.len() - 15]).fails(1, "huff: stdin: ");
    assert!(shown.contains("Block 1") && !shown.contains("Block 2"), "{shown}");
}

#[test]
fn options_about_one_code_are_refused() {
    for options in [&["--bits"][..], &["--format", "svg"], &["--codes", "a=0"]] {
        Explain::with(options).stdin(&compress(b"a")).fails(1, "stdin: is a .huf file");
    }
}
