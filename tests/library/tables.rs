//! Tables, logs and JSON are found from their content, however they were saved, and every byte comes back.

use crate::samples::text::{self, Sale};
use crate::samples::{self, Rng};
use crate::{blocks, checked_size, compress, decompress, percent_of_matches};

const LEN: usize = 300_000;

fn has_templates(frame: &[u8]) -> bool {
    blocks(frame).iter().any(|(kind, _)| kind & 0xf == 6)
}

#[test]
fn each_family_is_far_smaller_at_level_3_than_at_level_2() {
    for (name, generate) in text::KINDS {
        let percent = percent_of_matches(&generate(LEN));
        // Half of what is left of FASTQ is bases, which nothing shrinks.
        assert!(percent <= if name == "fastq" { 70 } else { 50 }, "{name}: {percent}%");
    }
}

#[test]
fn templates_are_not_used_below_level_3_or_for_other_data() {
    assert!(has_templates(&compress(&text::commas(LEN), 3)));
    assert!(!has_templates(&compress(&text::commas(LEN), 2)));
    for generate in [samples::prose, samples::genome, samples::program, samples::code::x86] {
        assert!(!has_templates(&compress(&generate(LEN), 3)));
    }
}

/// Checks that each of the `forms` gains about as much over matches as the `clean` one.
fn assert_gain_alike(clean: &[u8], forms: &[(&str, Vec<u8>)]) {
    let clean = percent_of_matches(clean);
    let percents = forms.iter().map(|(name, form)| (name, percent_of_matches(form)));
    let worse: Vec<_> = percents.filter(|&(_, percent)| percent > clean + clean / 5).collect();
    assert!(worse.is_empty(), "{worse:?}, against {clean}%");
}

/// A table of commas, in which `change` has been at each sale.
fn changed_table(mut change: impl FnMut(&mut Rng, &mut Vec<String>)) -> Vec<u8> {
    text::sales(LEN, |rng, sale| {
        let mut values = sale.to_vec();
        change(rng, &mut values);
        values.join(",") + "\n"
    })
}

fn inserted(text: &[u8], offset: usize, extra: &[u8]) -> Vec<u8> {
    [&text[..offset], extra, &text[offset..]].concat()
}

fn with_crlf(text: &[u8]) -> Vec<u8> {
    text.split(|&byte| byte == b'\n').collect::<Vec<_>>().join(&b"\r\n"[..])
}

#[test]
fn a_messy_table_gains_about_as_much_as_a_clean_one() {
    let clean = text::commas(LEN);
    let quote = |value: &mut String| *value = format!("\"{value}\"");
    let quoted = changed_table(|_, values| values.iter_mut().for_each(quote));
    let with_inside = |inside: &str| {
        changed_table(|_, values| {
            if values[4].len() % 3 == 0 {
                values[4].insert_str(2, inside);
                quote(&mut values[4]);
            }
        })
    };
    let decimal_commas = |sale: Sale| sale.join(";").replace('.', ",") + "\n";
    let forms = [
        ("CRLF", with_crlf(&clean)),
        ("lone CR", clean.iter().map(|&byte| if byte == b'\n' { b'\r' } else { byte }).collect()),
        ("a byte-order mark", inserted(&clean, 0, "\u{feff}".as_bytes())),
        ("a title", inserted(&clean, 0, b"Sales by town; March 2024\n\n")),
        (
            "comments",
            inserted(&clean, 0, &b"# Exported nightly, and not checked | see the notes\n".repeat(100)),
        ),
        ("every field quoted", quoted.clone()),
        ("separators inside quotes", with_inside(", ")),
        ("newlines inside quotes", with_inside("\n")),
        ("quotes inside quotes", with_inside("\"\"")),
        ("a stray quote at the start", inserted(&clean, 100, b"\"")),
        ("a stray quote in the middle", inserted(&clean, LEN / 2 + 100, b"\"")),
        ("a stray quote among quoted fields", inserted(&quoted, LEN / 2 + 100, b"\"")),
        ("a few ragged rows", changed_table(|rng, values| values.truncate(5 + rng.below(30)))),
        ("many ragged rows", changed_table(|rng, values| values.truncate(6 + rng.below(3)))),
        (
            "rows that are too long",
            changed_table(|rng, values| values.resize(8 + rng.below(20) / 19, "x".into())),
        ),
        ("decimal commas", text::sales(LEN, |_, sale| decimal_commas(sale))),
        ("binary at the start", inserted(&clean, 0, &samples::noise(3000))),
        ("binary in the middle", inserted(&clean, LEN / 2, &samples::noise(3000))),
        ("a start in mid-line", clean[1234..].to_vec()),
        ("a start inside quotes", quoted[13..].to_vec()),
    ];
    assert_gain_alike(&clean, &forms);
}

#[test]
fn a_messy_log_gains_about_as_much_as_a_clean_one() {
    let clean = text::application_log(LEN);
    let frame = |depth| format!("\tat org.{0}.Task.run({0}.java:{1})\n", text::word(depth), 40 + 7 * depth);
    let trace = "java.io.IOException: Broken pipe\n".to_owned() + &(0..30).map(frame).collect::<String>();
    let lines: Vec<_> = clean.split_inclusive(|&byte| byte == b'\n').collect();
    let with_traces =
        |apart| lines.chunks(apart).map(<[_]>::concat).collect::<Vec<_>>().join(trace.as_bytes());
    let forms = [
        ("CRLF", with_crlf(&clean)),
        ("one stack trace, in the middle", with_traces(lines.len().div_ceil(2))),
        ("many stack traces", with_traces(100)),
        ("a stretch of zeros", inserted(&clean, LEN / 2, &[0; 4096])),
        ("a start in mid-line", clean[1234..].to_vec()),
    ];
    assert_gain_alike(&clean, &forms);
}

#[test]
fn messy_json_and_fastq_gain_about_as_much_as_clean_ones() {
    for generate in [text::json_lines, text::json_one_line, text::json_indented, text::fastq] {
        let clean = generate(LEN);
        let forms = [
            ("CRLF", with_crlf(&clean)),
            ("a byte-order mark", inserted(&clean, 0, "\u{feff}".as_bytes())),
            ("a stray quote", inserted(&clean, 1000, b"\"")),
            ("a start in mid-record", clean[1234..].to_vec()),
        ];
        assert_gain_alike(&clean, &forms);
    }
}

#[test]
fn a_table_in_an_archive_is_found() {
    let member = |content: Vec<u8>| {
        let mut member = b"folder/member".to_vec();
        member.resize(512, 0);
        member.extend(content);
        member.resize(member.len().next_multiple_of(512), 0);
        member
    };
    let table = member(text::commas(700_000));
    let (before, after) = (member(samples::prose(500_000)), member(samples::code::x86(400_000)));
    let others = compress(&[&before[..], &after].concat(), 3).len();
    let [with_matches, alone] = [2, 3].map(|level| compress(&table, level).len());
    let inside = checked_size(&[before, table, after].concat(), 3) - others;
    assert!(inside <= alone + (with_matches - alone) / 10, "{inside}, against {alone} alone");
}

const ODD_VALUES: [&[u8]; 16] = [
    b"007",
    b"-0.0",
    b"1.50",
    b"1e-05",
    b"+1",
    b".5",
    b"5.",
    b"99999999",
    b"4294967296",
    b"1234567890123456789012345678901234567890",
    b"0000000000000000000000000000000000000000",
    b"",
    b"1\x002",
    b"\xff\xfe9\xc3",
    b"/:\xb0\xb9",
    "\u{664}\u{662}".as_bytes(),
];

#[test]
fn odd_values_come_back() {
    for one_in in [1, 50] {
        let mut rng = Rng(one_in as u64);
        let mut table = Vec::new();
        for line in text::commas(100_000).split_inclusive(|&byte| byte == b'\n') {
            let odd = ODD_VALUES[rng.below(ODD_VALUES.len())];
            table.extend([if rng.below(one_in) == 0 { odd } else { b"1.25" }, b",", line].concat());
        }
        assert_ne!(table.last(), Some(&b'\n'));
        for level in [3, 6] {
            let packed = compress(&table, level);
            assert!(has_templates(&packed), "one in {one_in}, level {level}");
            assert!(decompress(&packed).unwrap() == table, "one in {one_in}, level {level}");
        }
    }
}

#[test]
fn texts_that_were_edited_at_random_come_back() {
    const CASES: u64 = 260;
    let texts = text::KINDS.map(|(_, generate)| generate(60_000));
    let mut with_templates = 0;
    for seed in 0..CASES {
        let mut rng = Rng(seed);
        let text = &texts[seed as usize % texts.len()];
        let mut input = text[rng.below(1000)..20_000 + rng.below(40_000)].to_vec();
        for _ in 0..rng.skewed(300) {
            let replacement = match rng.below(4) {
                0 => ODD_VALUES[rng.below(ODD_VALUES.len())].to_vec(),
                1 => vec![b",;|\t\n\r \"'\\{})09"[rng.below(15)]; 1 + rng.skewed(40)],
                2 => texts[rng.below(texts.len())][rng.below(1000)..][..rng.skewed(200)].to_vec(),
                _ => vec![rng.byte()],
            };
            let start = rng.below(input.len());
            input.splice(start..input.len().min(start + rng.skewed(20)), replacement);
        }
        let packed = compress(&input, [3, 3, 4, 9][rng.below(4)]);
        assert!(decompress(&packed).unwrap() == input, "seed {seed}");
        with_templates += u64::from(has_templates(&packed));
    }
    assert!(with_templates > CASES / 2, "only {with_templates} had templates");
}
