//! Examples whose answers are known from textbooks.

use serde_json::json;

use crate::run::{Explain, codes, lengths, weights};

const LETTERS: &str = "a=45000,b=13000,c=12000,d=16000,e=9000,f=5000";

#[test]
fn six_letters() {
    let report = Explain::with(&["--weights", LETTERS, "--decode", "0101100"]).json();
    assert_eq!(codes(&report), "a=0 b=101 c=100 d=111 e=1101 f=1100");
    assert_eq!(report["symbols"][0], json!({ "byte": 97, "count": 45_000, "code": "0" }));
    assert_eq!(report["bits"]["raw"], 800_000);
    assert_eq!(report["bits"]["fixed"], 300_000);
    assert_eq!(report["bits"]["huffman"], 224_000);
    assert_eq!(report["bits"]["entropy"].as_f64().unwrap().round(), 221_988.0);
    assert_eq!(report["decoded"], "abc");
}

#[test]
fn probabilities_as_decimals() {
    let explain = || Explain::with(&["--weights", "a=0.4,b=0.2,c=0.2,d=0.1,e=0.1"]);
    let report = explain().json();
    assert_eq!(report["bits"]["huffman"], 2.2);
    assert_eq!(format!("{:.3}", report["bits"]["entropy"].as_f64().unwrap()), "2.122");
    let text = explain().text();
    assert!(text.contains(" 2.200 ") && text.contains(" 2.122 "), "{text}");
}

#[test]
fn powers_of_a_half_reach_the_entropy() {
    let report = Explain::with(&["--weights", "x1=1/2 x2=1/4 x3=1/8 x4=1/8"]).json();
    assert_eq!(lengths(&report), [1, 2, 3, 3]);
    assert_eq!(report["bits"]["huffman"], 1.75);
    assert_eq!(report["bits"]["entropy"], 1.75);
}

#[test]
fn words_with_percentages() {
    let report = Explain::with(&["--weights", "sun: 50%, rain: 30%, fog: 20%"]).json();
    assert_eq!(weights(&report), "fog=0.2 rain=0.3 sun=0.5");
    assert_eq!(report["bits"]["huffman"], 1.5);
}

#[test]
fn weights_without_symbols() {
    let report = Explain::with(&["--weights", "5,9,12,13,16,45"]).json();
    assert_eq!(weights(&report), "s1=5 s2=9 s3=12 s4=13 s5=16 s6=45");
    assert_eq!(report["bits"]["huffman"], 224);
}

#[test]
fn accented_letters() {
    let report = Explain::with(&["--chars", "--text", "ééàé"]).json();
    assert_eq!(weights(&report), "à=1 é=3");
    assert_eq!(report["bits"]["huffman"], 4);
}

#[test]
fn huffman_beats_shannon_fano() {
    let report = Explain::with(&["--weights", "A=15,B=7,C=6,D=6,E=5"]).json();
    assert_eq!(lengths(&report), [1, 3, 3, 3, 3]);
    assert_eq!(report["bits"]["huffman"], 87);
    assert_eq!(report["bits"]["shannon_fano"], 89);
}

#[test]
fn an_english_sentence() {
    assert_eq!(Explain::with(&["--text", "An English sentence"]).json()["bits"]["huffman"], 65);
}

#[test]
fn four_letters() {
    let report = Explain::with(&["--text", "AABACDACA", "--codes", "A=0,B=110,C=10,D=111", "--bits"]).json();
    assert_eq!(report["bits"]["huffman"], 15);
    assert_eq!(report["bits"]["fixed"], 18);
    assert_eq!(report["encoded"], "001100101110100");
}

#[test]
fn five_letters() {
    let text = ["--text", "bcbbbbbbaacaabbcade"];
    assert_eq!(Explain::with(&text).json()["bits"]["huffman"], 36);
    assert!(Explain::with(&text).text().contains("Tree of 9 nodes"));

    let code = ["--codes", "a=11,b=0,c=101,d=1001,e=1000"];
    let encoded = Explain::with(&text).and(&code).and(&["--bits"]).json();
    assert_eq!(encoded["encoded"], "010100000011111011111001011110011000");
    assert_eq!(Explain::with(&code).and(&["--decode", "0001101011000"]).json()["decoded"], "bbbabce");
}

#[test]
fn not_a_prefix_code() {
    Explain::with(&["--codes", "A=10,B=11,C=1011,D=111"])
        .fails(1, "not a prefix code: A=10 is a prefix of C=1011");
}

#[test]
fn the_queue_after_each_merge() {
    let report = Explain::with(&["--weights", "a=4,b=1,c=2,d=3", "--steps"]).json();
    let leaf = |byte: u8, weight| json!({ "byte": byte, "weight": weight });
    let merge = |step, weight| json!({ "step": step, "weight": weight });
    let expected = json!([
        { "merged": [leaf(b'b', 1), leaf(b'c', 2)], "queue": [leaf(b'd', 3), merge(0, 3), leaf(b'a', 4)] },
        { "merged": [leaf(b'd', 3), merge(0, 3)], "queue": [leaf(b'a', 4), merge(1, 6)] },
        { "merged": [leaf(b'a', 4), merge(1, 6)], "queue": [merge(2, 10)] },
    ]);
    assert_eq!(report["steps"], expected);
}

#[test]
fn efficiency_is_the_entropy_over_the_average_length() {
    // The entropy is 2.1219 bits, and the average length 2.2.
    let exercise = || Explain::with(&["--weights", "0.4, 0.2, 0.2, 0.1, 0.1"]);
    let text = exercise().text();
    for (code, efficiency) in [("Huffman", " 96.5%"), ("fixed-length code", " 70.7%")] {
        assert!(text.lines().any(|line| line.starts_with(code) && line.ends_with(efficiency)), "{text}");
    }
    assert!((exercise().json()["efficiency"].as_f64().unwrap() - 0.96451).abs() < 1e-5);

    let halves = || Explain::with(&["--weights", "a=1,b=1"]);
    assert_eq!(halves().json()["efficiency"], 1.0);
    assert_eq!(halves().and(&["--codes", "a=00,b=11"]).json()["efficiency"], 0.5);
    assert_eq!(Explain::with(&["--text", ""]).json().get("efficiency"), None);
}
