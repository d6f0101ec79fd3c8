//! What the formats make of awkward symbols and of large trees.

use serde_json::{Value, json};

use crate::run::Explain;

fn every_byte() -> Vec<u8> {
    (0..=u8::MAX).collect()
}

#[test]
fn no_symbol_reaches_the_terminal_as_a_control() {
    // With equal weights, the code of a byte is the byte in binary. These are ESC, DEL and U+009B.
    let controls = "00011011 01111111 11000010 10011011";
    let extras = ["--steps", "--bits", "--decode", controls];
    for (format, extras) in [("text", &extras[..]), ("json", &extras), ("dot", &[]), ("svg", &[])] {
        let output = Explain::with(&["--format", format]).and(extras).stdin(&every_byte()).text();
        assert_eq!(
            output.chars().find(|&character| character.is_control() && character != '\n'),
            None,
            "{format}"
        );
    }
    assert_eq!(Explain::with(&extras).stdin(&every_byte()).json()["decoded"], "\u{1b}\u{7f}\u{9b}");
}

#[test]
fn decoded_bytes_are_exact_where_the_string_cannot_be() {
    let report = Explain::with(&["--codes", r#""=00,\\=01,\xff=1"#, "--decode", "00011"]).json();
    assert_eq!(report["decoded"], "\"\\\u{fffd}");
    assert_eq!(report["decoded_bytes"], json!(b"\"\\\xff"));
}

#[test]
fn symbols_are_not_taken_for_markup() {
    let draw = |format| Explain::with(&["--format", format]).stdin(b"<&\"\\\x1b\xff").text();
    let svg = draw("svg");
    let dot = draw("dot");
    for symbol in ["&lt;", "&amp;", "\"", r"\\", r"\x1b", r"\xff"] {
        assert!(svg.contains(&format!(">{symbol}</tspan>")), "{symbol} in {svg}");
    }
    for symbol in ["<", "&amp;", r#"\""#, r"\\\\", r"\\x1b", r"\\xff"] {
        assert!(dot.contains(&format!(r#"label="{symbol}\n1\n"#)), "{symbol} in {dot}");
    }
}

#[test]
fn words_stay_text_in_every_format() {
    let word = "</text>&\"\\N\u{1b}[2J\u{9b}\u{202e}\u{2028}\u{ffff}\n.";
    let table = json!({ word: 1, "b": 2 }).to_string();
    let explain =
        |format| Explain::with(&["--weights-file", "-", "--format", format]).stdin(table.as_bytes());
    let shown = r#""</text>&\"\\N\u{1b}[2J\u{9b}\u{202e}\u{2028}\u{ffff}\n.""#;

    let text = explain("text").and(&["--steps", "--decode", "0"]).text();
    assert!(text.ends_with(&format!("\n{shown}\n")), "{text}");
    assert!(!text.contains(['\u{1b}', '\u{9b}', '\u{202e}', '\u{2028}']), "{text}");
    assert!(explain("svg").text().contains(&shown.replace("</text>&", "&lt;/text&gt;&amp;")));
    assert!(explain("dot").text().contains(r#"label="\"</text>&amp;\\\"\\\\N\\u{1b}[2J"#));
    let json = explain("json").and(&["--steps", "--decode", "0"]).text();
    assert!(json.trim_end().bytes().all(|byte| byte.is_ascii_graphic() || byte == b' '), "{json}");
    assert_eq!(serde_json::from_str::<Value>(&json).unwrap()["symbols"][0]["symbol"], word);
}

#[test]
fn a_wide_character_takes_two_columns() {
    let explain = |list| Explain::with(&["--weights", list]);
    assert_eq!(explain("語語語語=1,a=2").text().replace('語', "xx"), explain("xxxxxxxx=1,a=2").text());
    let nodes = |list| rectangles(&explain(list).and(&["--format", "svg"]).text());
    assert_eq!(nodes("語語語語=1,a=2"), nodes("xxxxxxxx=1,a=2"));
}

#[test]
fn steps_wrap_between_nodes() {
    for prefix in ["x", "a_rather_long_name_for_a_symbol_"] {
        let nodes: Vec<_> = (1..=30).map(|weight| format!("{prefix}{weight}({weight})")).collect();
        let list = nodes.join(",").replace('(', "=").replace(')', "");
        let text = Explain::with(&["--weights", &list, "--steps"]).text();
        let steps = text.split("\n\n").find(|part| part.starts_with("Huffman's steps")).unwrap();
        assert!(steps.lines().all(|line| line.len() <= 80), "{steps}");
        let first_queue = steps.split_whitespace().filter(|word| word.starts_with(prefix)).take(nodes.len());
        assert_eq!(first_queue.collect::<Vec<_>>(), nodes);
    }
}

#[test]
fn dot_has_an_edge_for_each_branch() {
    let dot = Explain::with(&["--weights", "a=4,b=1,c=2", "--format", "dot"]).text();
    let edges: Vec<_> = dot.lines().filter(|line| line.contains("->")).map(str::trim).collect();
    let expected = [
        r#"n -> n0 [label=" 0"];"#,
        r#"n -> n1 [label=" 1"];"#,
        r#"n0 -> n00 [label=" 0"];"#,
        r#"n0 -> n01 [label=" 1"];"#,
    ];
    assert_eq!(edges, expected);
    assert!(dot.contains(r#"n01 [shape=box, label="c\n2\n01"];"#), "{dot}");
}

/// The left, top, right and bottom of each rectangle of a picture.
fn rectangles(svg: &str) -> Vec<[u32; 4]> {
    let rectangle = |element: &str| {
        let [x, y, width, height] = ["x", "y", "width", "height"].map(|name| {
            let value = element.split_once(&format!(" {name}=\"")).and_then(|(_, rest)| rest.split_once('"'));
            value.map_or(0, |(number, _)| number.parse().unwrap())
        });
        [x, y, x + width, y + height]
    };
    svg.lines().filter(|line| line.starts_with("<rect")).map(rectangle).collect()
}

#[test]
fn nodes_stay_on_the_paper_and_clear_of_each_other() {
    let fibonacci = std::iter::successors(Some((1u64, 1u64)), |&(a, b)| Some((b, a + b)));
    let deep: String =
        (0..66).zip(fibonacci).map(|(byte, (weight, _))| format!(r"\x{byte:02x}={weight},")).collect();
    for (leaves, explain) in [
        (1, Explain::with(&["--text", "a"])),
        (12, Explain::with(&["--text", "An English sentence"])),
        (66, Explain::with(&["--weights", &deep])),
        (256, Explain::with(&[]).stdin(&every_byte())),
    ] {
        let rectangles = rectangles(&explain.and(&["--format", "svg"]).text());
        let (paper, nodes) = rectangles.split_first().unwrap();
        assert_eq!(nodes.len(), (2 * leaves - 1).max(2));
        for (index, a) in nodes.iter().enumerate() {
            assert!(a[2] < paper[2] && a[3] < paper[3], "{a:?} leaves {paper:?}");
            for b in &nodes[..index] {
                assert!(a[2] < b[0] || b[2] < a[0] || a[3] < b[1] || b[3] < a[1], "{a:?} touches {b:?}");
            }
        }
    }
}

#[test]
fn a_picture_refuses_what_it_cannot_show() {
    Explain::with(&["--text", "ab", "--format", "svg", "--steps"]).fails(2, "--steps");
    Explain::with(&["--text", "ab", "--format", "dot", "--decode", "0"]).fails(2, "--decode");
}
