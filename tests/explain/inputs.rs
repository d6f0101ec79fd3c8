//! Files, pipes and text, from empty to large.

use std::fs;

use serde_json::json;

use crate::run::{Explain, codes};

#[test]
fn a_file_a_pipe_and_text_are_explained_alike() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "-so it goes").unwrap();
    let expected = Explain::with(&["--bits", "--text", "-so it goes"]).text();
    assert_eq!(Explain::with(&["--bits"]).and(&[file.path()]).text(), expected);
    assert_eq!(Explain::with(&["--bits"]).stdin(b"-so it goes").text(), expected);
    assert_eq!(Explain::with(&["--bits", "-"]).stdin(b"-so it goes").text(), expected);
}

#[test]
fn input_too_large_to_keep_in_memory_is_encoded_in_full() {
    const REPEATS: usize = 400_000;
    let input = b"abac".repeat(REPEATS);
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, &input).unwrap();
    for explain in [Explain::with(&[]).stdin(&input), Explain::with(&[]).and(&[file.path()])] {
        let report = explain.and(&["--bits"]).json();
        assert_eq!(codes(&report), "a=0 b=10 c=11");
        assert_eq!(report["bits"]["huffman"], 6 * REPEATS);
        assert!(report["encoded"] == "010011".repeat(REPEATS));
    }
}

#[test]
fn empty_input_costs_nothing() {
    let extras = ["--steps", "--bits"];
    let bits = json!({ "raw": 0, "fixed": 0, "shannon_fano": 0, "huffman": 0, "entropy": 0.0 });
    assert_eq!(
        Explain::with(&extras).json(),
        json!({ "symbols": [], "bits": bits, "steps": [], "encoded": "" })
    );
    assert!(Explain::with(&extras).text().contains("no symbols"));
    assert!(Explain::with(&["--format", "svg"]).text().contains(">no symbols<"));
    assert!(Explain::with(&["--format", "dot"]).text().starts_with("digraph"));
}

#[test]
fn a_lone_symbol_takes_one_bit() {
    let report = Explain::with(&["--text", "aaaa", "--bits", "--decode", "00"]).json();
    assert_eq!(codes(&report), "a=0");
    assert_eq!(
        report["bits"],
        json!({ "raw": 32, "fixed": 4, "shannon_fano": 4, "huffman": 4, "entropy": 0.0 })
    );
    assert_eq!(report["encoded"], "0000");
    assert_eq!(report["decoded"], "aa");
}

#[test]
fn weights_may_reach_their_limit_but_not_pass_it() {
    let limit = (1_u64 << 47) - 1;
    let weights = |b| Explain::with(&["--weights", &format!("a={},b={b}", limit - 1)]);
    assert_eq!(weights(1).json()["bits"]["huffman"], limit);
    assert!(weights(1).text().contains("total weight 140,737,488,355,327"));
    weights(2).fails(2, &format!("at most {limit}"));
}

#[cfg(unix)]
#[test]
fn text_need_not_be_utf8() {
    use std::os::unix::ffi::OsStrExt;

    let report = Explain::with(&["--text"]).and(&[std::ffi::OsStr::from_bytes(b"\xff")]).json();
    assert_eq!(report["symbols"][0]["byte"], 0xff);
}

#[test]
fn an_unreadable_input_is_named() {
    Explain::with(&["no\x1bsuch"]).fails(1, r"no\x1bsuch: cannot open");
    Explain::with(&["."]).fails(1, ".: cannot");
}

#[test]
fn inputs_that_cannot_go_together_are_refused() {
    Explain::with(&["file", "--text", "a"]).fails(2, "cannot be used with");
    Explain::with(&["--weights", "a=1", "--text", "a"]).fails(2, "cannot be used with");
    Explain::with(&["--weights", "a=1", "--bits"]).fails(2, "--bits needs a message");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_stdout_is_a_failure() {
    let mut explain = Explain::with(&["--text", "abc"]);
    explain.command.stdout(fs::File::options().write(true).open("/dev/full").unwrap());
    explain.fails(1, "stdout: cannot write");
}
