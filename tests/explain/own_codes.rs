//! `--codes` and `--decode`.

use serde_json::json;

use crate::run::{Explain, codes};

#[test]
fn a_code_is_compared_with_the_optimum() {
    let wasteful = || Explain::with(&["--codes", "A=00,B=01,C=10,D=11"]).stdin(b"AABACDACA");
    assert_eq!(wasteful().json()["bits"]["custom"], 18);
    assert_eq!(wasteful().json()["bits"]["huffman"], 15);
    assert!(wasteful().text().contains("Your code takes 3 bits (20.0%) more than the optimum."));
    assert!(Explain::with(&["--codes", "a=1,b=0", "--weights", "a=3,b=1"]).text().contains("is optimal"));
}

#[test]
fn a_code_needs_no_input() {
    let text = Explain::with(&["--codes", "a=1,b=00"]).text();
    assert!(text.starts_with("A prefix code for 2 symbols"), "{text}");
    assert!(text.contains("Tree of 4 nodes"), "{text}");
}

#[test]
fn decoding_with_a_code_leaves_stdin_alone() {
    let report = Explain::with(&["--codes", "a=1,b=0", "--decode", "1 0\n1"]).stdin(b"not coded").json();
    assert_eq!(report["decoded"], "aba");
}

#[test]
fn words_are_decoded_with_spaces_between_them() {
    let explain = || Explain::with(&["--codes", "sun=0, rain=10, é=11", "--decode", "10011"]);
    let report = explain().json();
    assert_eq!(report["decoded"], "rain sun é");
    assert_eq!(report["decoded_symbols"], json!(["rain", "sun", "é"]));
    assert!(explain().text().ends_with("\nrain sun é\n"));
    assert_eq!(Explain::with(&["--weights", "é=2,à=1", "--decode", "101"]).json()["decoded"], "éàé");
}

#[test]
fn a_code_is_measured_by_probabilities() {
    let explain =
        || Explain::with(&["--weights", "sun=50%,rain=30%,fog=20%", "--codes", "sun=00,rain=01,fog=1"]);
    assert_eq!(explain().json()["bits"]["custom"], 1.8);
    assert!(explain().text().contains("Your code takes 0.3 bits (20.0%) more"));
}

#[test]
fn codes_without_symbols_go_with_weights_without_symbols() {
    let report = Explain::with(&["--weights", "5,9,12", "--codes", "00,01,1"]).json();
    assert_eq!(codes(&report), "s1=00 s2=01 s3=1");
    assert_eq!(report["bits"]["custom"], 40);
}

#[test]
fn clashes_name_both_codes() {
    Explain::with(&["--codes", "a=011,m=1,z=01"]).fails(1, "z=01 is a prefix of a=011");
    Explain::with(&["--codes", "a=01,b=1,c=01"]).fails(1, "a=01 is the same code as c=01");
}

#[test]
fn every_symbol_of_the_input_needs_a_code() {
    Explain::with(&["--codes", "a=0,b=1"])
        .stdin(b"ab\n")
        .fails(1, r"the symbol \n, but --codes gives it no code");
}

#[test]
fn bits_that_do_not_decode_are_located() {
    let decode = |bits| Explain::with(&["--codes", "a=0,b=100,c=101", "--decode", bits]);
    decode("010010").fails(1, "end inside a code: 10, from bit 5,");
    decode("00110").fails(1, "match no code: none starts with 11, from bit 3");
    decode("01x").fails(2, "'x' is not a bit");
    Explain::with(&["--text", "", "--decode", "0"]).fails(1, "match no code");
}

#[test]
fn the_longest_code_works_in_every_format() {
    let word = "01".repeat(127) + "1";
    let explain = || Explain::with(&["--codes", &format!("a=1,b={word}"), "--text", "ab"]);
    assert_eq!(explain().and(&["--decode", &word]).json()["decoded"], "b");
    for format in ["text", "dot", "svg"] {
        assert!(explain().and(&["--format", format]).text().contains(&word), "{format}");
    }
}
