//! Hex ids cost four bits a digit, UTF-16 costs about what UTF-8 does, and every byte comes back.

use std::collections::BTreeSet;

use crate::forge::{HEX, UTF16};
use crate::reference::{self, Feature};
use crate::samples::utf16::{self, Order};
use crate::samples::{self, Rng, ids, text};
use crate::{MIB, checked_size, compress, decompress};

const LEN: usize = 300_000;
/// One of each kind of effort that has filters.
const LEVELS: [u8; 2] = [3, 6];

/// What `input` is stored with, once both decoders have given it back.
#[track_caller]
fn checked_features(input: &[u8], level: u8, case: &str) -> BTreeSet<Feature> {
    let packed = compress(input, level);
    assert!(decompress(&packed).unwrap() == input, "{case}");
    let decoded = reference::decode(&packed).unwrap();
    assert!(decoded.content == input, "{case}");
    decoded.features
}

/// All that is used on the inputs that `generate` makes, from a few bytes to tens of thousands.
fn features_of_many(generate: impl Fn(&mut Rng, usize) -> Vec<u8>) -> BTreeSet<Feature> {
    let features = (0..150).flat_map(|seed| {
        let rng = &mut Rng(seed);
        let len = [rng.skewed(2000), rng.below(30_000)][rng.below(2)];
        checked_features(&generate(rng, len), 3 + rng.skewed(7) as u8, &format!("seed {seed}"))
    });
    features.collect()
}

#[track_caller]
fn assert_all_used(used: &BTreeSet<Feature>, wanted: impl Fn(&Feature) -> bool) {
    let unused: Vec<_> =
        Feature::all().into_iter().filter(|part| wanted(part) && !used.contains(part)).collect();
    assert_eq!(unused, []);
}

/// Each `(name, size, most)` must be within its bound. It shows all that are not.
#[track_caller]
fn assert_within(sizes: Vec<(String, usize, usize)>) {
    let over: Vec<_> = sizes.iter().filter(|(_, size, most)| size > most).collect();
    assert!(over.is_empty(), "{over:?}");
}

#[test]
fn ids_of_any_shape_and_their_lookalikes_come_back() {
    use Feature::*;
    let used = features_of_many(|rng, len| ids::jumble(len, rng.word()));
    assert_all_used(&used, |part| matches!(part, Id { .. } | Uuid { .. } | EarlierId | EscapedByte));
}

#[test]
fn untidy_utf16_in_any_script_comes_back() {
    use Feature::*;
    let used = features_of_many(|rng, len| {
        let generate = [samples::prose, text::commas, text::syslog, ids::requests][rng.below(4)];
        let script = utf16::SCRIPTS[rng.skewed(utf16::SCRIPTS.len())];
        utf16::untidy(&utf16::in_script(&generate(len), script), rng)
    });
    assert_all_used(&used, |part| matches!(part, Units { .. } | Character(_) | Surrogate));
}

#[test]
fn filtered_input_of_several_blocks_comes_back() {
    let log = ids::requests(9 * MIB);
    let wide = [b"\n", &utf16::encode(&log[..5 * MIB], Order::Big)[..]].concat();
    for (input, filter) in [(log, Feature::Hex), (wide, Feature::Utf16)] {
        let used = checked_features(&input, 3, &format!("{filter:?}"));
        assert!(used.contains(&filter) && used.contains(&Feature::SeveralBlocks), "{filter:?}");
    }
}

#[test]
fn filters_are_not_used_below_level_3_or_for_other_data() {
    let is_filtered = |input: &[u8], level| {
        crate::blocks(&compress(input, level)).iter().any(|(kind, _)| matches!(kind & 0xf, HEX | UTF16))
    };
    for input in [ids::requests(LEN), utf16::encode(&text::commas(LEN), Order::Little)] {
        assert!(is_filtered(&input, 3) && !is_filtered(&input, 2));
    }
    for (name, generate) in samples::KINDS.into_iter().chain(text::KINDS) {
        assert!(!is_filtered(&generate(LEN), 3), "{name}");
    }
}

#[test]
fn a_random_uuid_takes_little_over_16_bytes_in_either_case() {
    let mut sizes = Vec::new();
    for rows in [1000, 40_000] {
        let column = ids::uuids(rows * ids::UUID_ROW);
        for level in [3, 6, 9] {
            for (case, column) in [("small", &column), ("capital", &column.to_ascii_uppercase())] {
                sizes.push((
                    format!("{rows} {case} at {level}"),
                    checked_size(column, level),
                    rows * 163 / 10,
                ));
            }
        }
    }
    assert_within(sizes);
}

/// A log of `rows` lines that differ in their times, and in what `field` gives.
fn log_with(rows: usize, mut field: impl FnMut(&mut Rng) -> String) -> Vec<u8> {
    let (mut clock, mut rng, mut millis) = (Rng(1), Rng(2), 1_700_000_000_000);
    let line = |_| {
        millis += clock.skewed(900);
        format!("{millis} INFO request={} took {} ms\n", field(&mut rng), clock.skewed(3000))
    };
    (0..rows).map(line).collect::<String>().into_bytes()
}

#[test]
fn a_new_id_adds_four_bits_a_digit_to_its_line() {
    const ROWS: usize = 10_000;
    let mut sizes = Vec::new();
    for level in LEVELS {
        let without = checked_size(&log_with(ROWS, |_| "x".to_owned()), level);
        for digits in [12, 15, 32, 40, 64, 128] {
            let size = checked_size(&log_with(ROWS, |rng| ids::id(rng, digits)), level);
            sizes.push((format!("{digits} at {level}"), size, (without + ROWS * digits / 2) * 103 / 100));
        }
    }
    assert_within(sizes);
}

#[test]
fn an_id_that_recurs_costs_about_an_index() {
    const ROWS: usize = 30_000;
    let mut sizes = Vec::new();
    for level in LEVELS {
        for distinct in [16, 256, 4096] {
            let numbered = log_with(ROWS, |rng| format!("{:04}", rng.below(distinct)));
            let with_ids = log_with(ROWS, |rng| ids::uuid(&mut Rng(rng.below(distinct) as u64)));
            let most = (checked_size(&numbered, level) + 16 * distinct) * 110 / 100;
            sizes.push((format!("{distinct} at {level}"), checked_size(&with_ids, level), most));
        }
    }
    assert_within(sizes);
}

/// Checks each of the `texts` in both orders, at an even offset and an odd one.
#[track_caller]
fn assert_utf16_is_within_a_tenth_of_utf8(texts: &[(&str, Vec<u8>)]) {
    let mut sizes = Vec::new();
    for (name, text) in texts {
        for level in LEVELS {
            let most = checked_size(text, level) * 110 / 100;
            for order in Order::BOTH {
                for offset in [0, 3] {
                    let input = [&b"hdr"[..offset], &utf16::encode(text, order)].concat();
                    let case = format!("{name} at {level}, {order:?} from {offset}");
                    sizes.push((case, checked_size(&input, level), most));
                }
            }
        }
    }
    assert_within(sizes);
}

#[test]
fn utf16_costs_about_what_utf8_does() {
    let kinds: [(_, samples::Generator); 4] = [
        ("prose", samples::prose),
        ("commas", text::commas),
        ("syslog", text::syslog),
        ("json", text::json_lines),
    ];
    assert_utf16_is_within_a_tenth_of_utf8(&kinds.map(|(name, generate)| (name, generate(LEN))));
}

#[test]
fn utf16_in_other_scripts_costs_about_what_utf8_does() {
    let (prose, table) = (samples::prose(LEN / 2), text::commas(LEN / 2));
    assert_utf16_is_within_a_tenth_of_utf8(&[
        ("Cyrillic prose", utf16::in_script(&prose, utf16::CYRILLIC)),
        ("Han prose", utf16::in_script(&prose, utf16::HAN)),
        ("Cyrillic table", utf16::in_script(&table, utf16::CYRILLIC)),
        ("Han table", utf16::in_script(&table, utf16::HAN)),
    ]);
}

#[test]
fn utf16_that_is_shorter_than_its_utf8_costs_about_what_that_does() {
    assert_utf16_is_within_a_tenth_of_utf8(&[(
        "Devanagari log",
        utf16::in_script(&text::syslog(LEN / 2), utf16::DEVANAGARI),
    )]);
}

#[test]
fn ids_are_found_inside_utf16() {
    assert_utf16_is_within_a_tenth_of_utf8(&ids::KINDS.map(|(name, generate)| (name, generate(LEN))));
    let used = checked_features(&utf16::encode(&ids::requests(LEN), Order::Little), 3, "requests");
    assert!(used.contains(&Feature::InnerBlock { filter: UTF16, transform: HEX }));
}
