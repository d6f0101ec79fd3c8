//! A compressed table is explained by its columns.

use huffpack::{Level, Options};

use crate::run::Explain;

/// Every value of the second column would steer a terminal, and has brackets like those of a remark.
fn archive(rows: u64) -> Vec<u8> {
    let mut state = 1_u64;
    let row = |index: u64| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        let random = state >> 32;
        let (colour, price) = (random % 7, random / 7 % 10_000);
        format!("{},\x1b[3{colour}m\u{9b}é(x),{price},https://example.com/a/long/address\n", 100_000 + index)
    };
    let table: String = (0..rows).map(row).collect();
    huffpack::compress(table.as_bytes(), Options::new().level(Level::BALANCED)).unwrap()
}

#[test]
fn each_column_has_one_row_however_many_blocks_there_are() {
    let text = Explain::with(&[]).stdin(&archive(90_000)).text();
    assert!(text.contains("\nBlocks 1 to 3: templates in 4 columns, cut at commas\n"), "{text}");
    let rows: Vec<_> = text.lines().filter(|line| line.starts_with("column ")).collect();
    let [id, colour, price, address] = rows[..] else { panic!("{text}") };
    assert!(id.starts_with("column 1 (templates, such as 1"), "{text}");
    assert!(colour.starts_with(r"column 2 (values, such as \u{1b}[3"), "{text}");
    assert!(colour.contains(r"m\u{9b}é(x))  "), "{text}");
    assert!(price.starts_with("column 3 ("), "{text}");
    assert!(address.contains(", such as https://example.com/a/lo...)  "), "{text}");
    assert!(!text.contains(|character: char| character.is_control() && character != '\n'), "{text:?}");
}

#[test]
fn json_has_the_cost_of_each_column_and_a_value_that_stays_text() {
    const ROWS: u64 = 20_000;
    let json = Explain::with(&["--format", "json"]).stdin(&archive(ROWS)).text();
    assert!(json.trim_end().bytes().all(|byte| matches!(byte, b' '..=b'~')), "{json:?}");
    let report: serde_json::Value = serde_json::from_str(&json).unwrap();
    let block = &report["blocks"][0];
    assert_eq!(block["transform"], "templates in 4 columns, cut at commas");

    let colour = &block["streams"][1];
    let remark = colour["remark"].as_str().unwrap();
    assert_eq!(colour["name"], "column 2");
    assert!(remark.starts_with("values, such as \x1b[3") && remark.ends_with("m\u{9b}é(x)"), "{remark:?}");

    // A counter, one of 7 colours, one of 10,000 prices, and a constant.
    let bits_per_row = |column: usize| block["streams"][column]["payload_bytes"].as_u64().unwrap() * 8 / ROWS;
    assert_eq!([0, 1, 2, 3].map(bits_per_row), [0, 2, 13, 0], "{block}");
}
