//! `--chars`, and the hint that leads to it.

use std::fs;

use serde_json::json;

use crate::run::{Explain, utf16, weights};

const TEXT: &str = "aé語🙂é";

fn encodings() -> [Vec<u8>; 4] {
    let marked = format!("\u{feff}{TEXT}");
    [TEXT.into(), utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes), marked.into()]
}

#[test]
fn every_encoding_gives_the_same_characters() {
    let expected = Explain::with(&["--chars", "--bits", "--text", TEXT]).json();
    assert_eq!(weights(&expected), "a=1 é=2 語=1 🙂=1");
    assert_eq!(expected["bits"]["raw"], 8 * TEXT.len());
    assert_eq!(expected["encoded"], "0011011011");
    for bytes in encodings() {
        assert_eq!(Explain::with(&["--chars", "--bits"]).stdin(&bytes).json(), expected);
    }
}

#[test]
fn characters_are_named_in_json_even_if_all_are_ascii() {
    let report = Explain::with(&["--chars", "--text", "a"]).json();
    assert_eq!(report["symbols"], json!([{ "symbol": "a", "byte": 97, "count": 1, "code": "0" }]));
}

#[test]
fn text_too_large_to_keep_in_memory_is_encoded_in_full() {
    const REPEATS: usize = 200_000;
    let input = "語語é".repeat(REPEATS);
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, &input).unwrap();
    for explain in [Explain::with(&[]).stdin(input.as_bytes()), Explain::with(&[]).and(&[file.path()])] {
        assert!(explain.and(&["--chars", "--bits"]).json()["encoded"] == "110".repeat(REPEATS));
    }
}

#[test]
fn what_is_not_text_is_refused_with_its_place() {
    let explain = |bytes| Explain::with(&["--chars"]).stdin(bytes);
    explain(b"caf\xe9 au lait").fails(1, "stdin: is not valid UTF-8 at offset 3");
    explain(b"ab\xc3").fails(1, "is not valid UTF-8 at offset 2");
    explain(b"\xff\xfea\0b").fails(1, "is not valid UTF-16LE at offset 4");
    explain(b"\xff\xfe\0\0a\0\0\0").fails(1, "is in UTF-32");
}

#[test]
fn there_may_be_256_different_characters_but_no_more() {
    let text = |count| ('a'..).take(count).collect::<String>();
    assert_eq!(Explain::with(&["--chars", "--text", &text(256)]).json()["bits"]["huffman"], 256 * 8);
    Explain::with(&["--chars", "--text", &text(257)]).fails(1, "the limit is 256");
}

#[test]
fn counting_the_bytes_of_such_text_gets_a_hint() {
    for bytes in encodings() {
        let report = Explain::with(&[]).stdin(&bytes).json_with_note("--chars counts its characters");
        assert_eq!(report["bits"]["raw"], 8 * bytes.len());
    }
    Explain::with(&["--text", "é", "--codes", "é=0"]).fails(1, "--chars");
    // Binary data gets none.
    assert!(Explain::with(&[]).stdin(b"\xc3\xa9\0\x80").text().starts_with("4 bytes"));
}
