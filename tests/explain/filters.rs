//! A filter is explained by its name, and by what is inside it.

use crate::archives::{golden, number};
use crate::run::Explain;

const DIGITS: &str = "the digits of hex ids";

fn golden_of_1_3_0(case: &str) -> Vec<u8> {
    golden(|name| name.strip_prefix("1.3.0-") == Some(case))
}

#[test]
fn text_and_json_name_the_filter_and_its_inner_blocks_and_list_the_streams_of_both() {
    let cases: [(_, _, &[_]); 4] = [
        ("requests", "hex ids, around matches", &[DIGITS, "literals"]),
        ("utf16-commas", "UTF-16 (little-endian), around templates in ", &["column 1", "column 7"]),
        ("utf16-cyrillic", "UTF-16 (big-endian), around templates in ", &["column 3"]),
        ("utf16-requests", "UTF-16 (little-endian), around hex ids and matches", &[DIGITS, "literals"]),
    ];
    for (case, description, names) in cases {
        let archive = golden_of_1_3_0(case);
        let text = Explain::with(&[]).stdin(&archive).text();
        let block = &Explain::with(&[]).stdin(&archive).json()["blocks"][0];
        assert!(text.contains(&format!("\nBlock 1, in frame 1 at offset 5: {description}")), "{text}");
        assert!(block["transform"].as_str().unwrap().starts_with(description), "{block}");
        for name in names {
            assert!(text.contains(&format!("\n{name} ")), "{text}");
            assert!(
                block["streams"].as_array().unwrap().iter().any(|stream| stream["name"] == *name),
                "{block}"
            );
        }
    }
}

#[test]
fn the_digits_of_81_uuids_take_16_bytes_each() {
    let report = Explain::with(&[]).stdin(&golden_of_1_3_0("uuids")).json();
    let digits = &report["blocks"][0]["streams"][0];
    assert_eq!(digits["name"], DIGITS);
    assert_eq!(digits["payload_bytes"], 81 * 16);
}

#[test]
fn a_block_shows_nothing_of_the_inner_blocks_before_it() {
    let files =
        [golden_of_1_3_0("forged-inside-utf16"), golden_of_1_3_0("uuids"), golden(|name| name == "stored")];
    let together = Explain::with(&[]).stdin(&files.concat()).json();
    for (index, file) in files.iter().enumerate() {
        let alone = Explain::with(&[]).stdin(file).json();
        for member in ["transform", "streams"] {
            assert_eq!(together["blocks"][index][member], alone["blocks"][0][member]);
        }
    }
}

#[test]
fn the_streams_of_every_inner_block_are_listed_once() {
    for case in ["forged-inside-hex", "forged-inside-utf16"] {
        let report = Explain::with(&[]).stdin(&golden_of_1_3_0(case)).json();
        let streams = report["blocks"][0]["streams"].as_array().unwrap();
        let symbols = |name: &str| -> Vec<u64> {
            let named = streams.iter().filter(|stream| stream["name"] == name);
            named.map(|stream| number(&stream["symbols"])).collect()
        };
        assert_eq!(symbols("bytes"), [20, 20], "{case}");
        assert_eq!(symbols(DIGITS), if case == "forged-inside-hex" { &[16][..] } else { &[5, 5] });
    }
}
