//! `huff list`.

use serde_json::{Value, json};

use crate::sandbox::{LARGE, Sandbox, TEXT, letters};

fn parse(json: &[u8]) -> Value {
    serde_json::from_slice(json).unwrap()
}

#[test]
fn json_has_an_object_for_each_file() {
    let sandbox = Sandbox::new();
    sandbox.ok("huff a && huff -c a a > twice.huf");
    let size = sandbox.metadata("a.huf").len();
    let object = |file: &str, copies: u64| {
        json!({
            "file": file,
            "compressed_bytes": copies * size,
            "original_bytes": copies * TEXT.len() as u64,
            "blocks": copies,
            "frames": copies,
        })
    };
    let both = json!([object("a.huf", 1), object("twice.huf", 2)]);
    assert_eq!(parse(&sandbox.ok("huff list --json a.huf twice.huf")), both);
    assert_eq!(parse(&sandbox.ok("cat a.huf | huff -l --json")), json!([object("-", 1)]));
    assert_eq!(parse(&sandbox.run("huff list --json a.huf a twice.huf").fails(&["huff: a: "])), both);
    assert_eq!(parse(&sandbox.run("huff list --json a").fails(&["huff: a: "])), json!([]));
}

#[test]
fn the_table_has_sizes_ratio_blocks_and_a_total() {
    let sandbox = Sandbox::with(&letters(10_000));
    sandbox.ok("huff a && huff > empty.huf");
    let full = sandbox.metadata("a.huf").len();
    let empty = sandbox.metadata("empty.huf").len();
    let table = sandbox.text("huff list a.huf empty.huf");
    let rows: Vec<_> =
        table.lines().map(|row| row.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    let expected = [
        "compressed original ratio blocks file".to_owned(),
        format!("{full} 10000 {:.1}% 1 a.huf", 100.0 * full as f64 / 10_000.0),
        format!("{empty} 0 - 0 empty.huf"),
        format!("{} 10000 {:.1}% 1 (total)", full + empty, 100.0 * (full + empty) as f64 / 10_000.0),
    ];
    assert_eq!(rows, expected);
}

#[test]
fn only_headers_are_read_but_a_cut_is_noticed() {
    let sandbox = Sandbox::with(&letters(LARGE + 100_000));
    let sound = sandbox.text("huff a && huff list a.huf");
    sandbox.damage("a.huf");
    assert_eq!(sandbox.text("huff list a.huf"), sound);
    sandbox.run("huff test a.huf").fails(&["a.huf"]);

    sandbox.write("cut.huf", &sandbox.read("a.huf")[..LARGE / 2]);
    sandbox.run("huff list cut.huf").fails(&["cut.huf", &format!("byte {}", LARGE / 2)]);
}
