//! Weights that are not counts of bytes: how they are read, kept exact and shown.

use serde_json::json;

use crate::run::{Explain, codes, lengths, weights};

#[test]
fn every_notation_gives_the_same_result() {
    let explain = |list| Explain::with(&["--weights", list, "--steps"]).json();
    let decimals = explain("a=0.5,b=0.375,c=0.125");
    assert_eq!(weights(&decimals), "a=0.5 b=0.375 c=0.125");
    for list in [
        "a=1/2,b=3/8,c=2/16",
        "a=½ b=⅜ c=⅛",
        "a=50%,b=37.5%,c=12.5%",
        "a: 50 %, b: 37.5 %, c: 12.5 %",
        "a=0,5; b=0,375; c=0,125",
        "c=1.25e-1,a=.50,b=3/8",
    ] {
        assert_eq!(explain(list), decimals, "{list}");
    }
}

#[test]
fn weights_without_symbols_take_any_separator() {
    for list in ["0.4,0.6", "0.4, 0.6", "0.4 0.6", "0,4; 0,6", "[2/5, 3/5]", "(40 %, 60 %)"] {
        assert_eq!(weights(&Explain::with(&["--weights", list]).json()), "s1=0.4 s2=0.6", "{list}");
    }
}

#[test]
fn ties_fall_as_they_do_for_whole_numbers() {
    // In floating point, 0.1 + 0.7 is less than 0.8, and the merged node would leave the queue first.
    let whole = codes(&Explain::with(&["--weights", "a=1,b=7,c=8"]).json());
    assert_eq!(whole, "a=10 b=11 c=0");
    for list in ["a=0.1,b=0.7,c=0.8", "c=1/3,b=7/24,a=1/24"] {
        assert_eq!(codes(&Explain::with(&["--weights", list]).json()), whole, "{list}");
    }
}

#[test]
fn each_total_is_the_sum_of_weight_times_length() {
    let report = Explain::with(&["--weights", "a=1.5,b=0.75,c=0.75", "--steps"]).json();
    let bits = json!({ "raw": 24.0, "fixed": 6.0, "shannon_fano": 4.5, "huffman": 4.5, "entropy": 4.5 });
    assert_eq!(report["bits"], bits);
    assert_eq!(report["steps"][1]["queue"], json!([{ "step": 1, "weight": 3.0 }]));
}

#[test]
fn weights_with_too_many_digits_are_rounded_with_a_note() {
    let list = "a=0.3333333333333333,b=0.16666666666666666,c=0.5";
    let report = Explain::with(&["--weights", list]).json_with_note("rounded to 14 decimals");
    assert_eq!(weights(&report), "a=0.33333333333333 b=0.16666666666667 c=0.5");
}

#[test]
fn weights_are_shown_as_they_were_written_and_not_as_bytes() {
    for (list, leaf) in [("a=1/3,b=2/3", "a (1/3)"), ("a=1234.5,b=1", "a (1,234.5)"), ("a=1,b=2", "a (1)")] {
        let text = Explain::with(&["--weights", list, "--steps", "--decode", "01"]).text();
        assert!(text.contains(leaf) && !text.contains("byte"), "{text}");
    }
}

#[test]
fn there_may_be_256_symbols_but_no_more() {
    let list = |count: usize| (1..=count).map(|index| format!("w{index}=1,")).collect::<String>();
    let report = Explain::with(&["--weights", &list(256)]).json();
    assert_eq!(lengths(&report), [8; 256]);
    assert_eq!(report["symbols"][9], json!({ "symbol": "w10", "count": 1, "code": "00001001" }));

    for option in ["--weights", "--codes"] {
        Explain::with(&[option, &list(257)]).fails(2, "the limit is 256");
        Explain::with(&[option, &"1 ".repeat(257)]).fails(2, "the limit is 256");
    }
    let table = list(257).replace(',', "\n").replace('=', ",");
    Explain::with(&["--weights-file", "-"])
        .stdin(table.as_bytes())
        .fails(1, "line 257: there are more than 256");
}
