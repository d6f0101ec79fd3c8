//! Golden files that each release's encoder wrote.

use super::{Case, Source};
use crate::MIB;
use crate::samples::utf16::{self, Order};
use crate::samples::{self, arrays, code, generate, ids, text};

fn case(name: &str, level: u8, input: Vec<u8>) -> Case {
    Case { name: name.to_owned(), source: Source::Compressed { level, parts: vec![input] } }
}

fn behind_header(array: Vec<u8>) -> Vec<u8> {
    [b"hdr", &array[..]].concat()
}

pub fn of_1_0_0() -> Vec<Case> {
    let evenly = |symbols: usize, len| generate(len, 1, |rng, bytes| bytes.push(rng.below(symbols) as u8));
    // One byte takes half, and 128 share the rest alike: they fill two of the largest groups.
    let mut two_groups: Vec<u8> =
        (0..2048).map(|index| if index % 2 == 0 { 200 } else { (index / 2 % 128) as u8 }).collect();
    samples::Rng(2).shuffle(&mut two_groups);
    // Records with fields at three distances, a long literal run, and long overlapping matches.
    let records = generate(3000, 3, |rng, bytes| {
        bytes.push(rng.byte());
        let distance = [60, 97, 131][rng.below(3)];
        for _ in 0..12 {
            bytes
                .push(bytes.len().checked_sub(distance).map_or_else(|| rng.byte(), |earlier| bytes[earlier]));
        }
    });
    let short_words = generate(400, 4, |rng, bytes| {
        let word = [&b"lorem"[..], b"ipsum", b"dolor"][rng.below(3)];
        bytes.extend(if bytes.len() < 10 { b"a-a-a-" } else { word });
    });

    let mut cases = vec![
        case("empty", 1, Vec::new()),
        case("stored", 1, samples::noise(100)),
        case("sequential", 1, samples::prose(250)),
        case("tree-order", 1, samples::prose(1500)),
        case("all-bytes", 1, samples::program(3000)),
        case("one-group", 1, evenly(32, 600)),
        case("two-large-groups", 1, two_groups),
        case("deep-tree", 1, samples::fibonacci(17)),
        case("chunks", 1, evenly(2, 33_000)),
        case("spans", 1, [vec![7; 32 << 10], samples::genome(1000)].concat()),
        case("blocks", 1, [vec![0; 2 * MIB], samples::prose(300)].concat()),
        case("bf16", 1, behind_header(samples::bf16(3001))),
        case("f32", 1, behind_header(samples::f32(8002))),
        case("mono", 1, behind_header(samples::mono(3000))),
        case("stereo", 1, samples::stereo(3000)),
        case("timestamps", 1, behind_header(samples::timestamps(4003))),
        case(
            "integers",
            1,
            generate(4000, 5, |rng, bytes| bytes.extend([rng.byte(), 0, rng.byte() & 0x80, 9])),
        ),
        case("records", 9, [records, samples::noise(300), vec![1; 5000], b"abc".repeat(900)].concat()),
        case("short-matches", 6, short_words),
        case("far-match", 6, [samples::noise(200), vec![0; 4 * MIB - 400], samples::noise(200)].concat()),
        Case {
            name: "frames".to_owned(),
            source: Source::Compressed {
                level: 3,
                parts: vec![samples::log(500), Vec::new(), samples::mono(600)],
            },
        },
    ];
    cases.extend((1..=9).map(|level| case(&format!("level-{level}"), level, samples::log(3000))));
    cases
}

pub fn of_1_1_0() -> Vec<Case> {
    // Steps that come round again leave matches in the planes of their differences.
    let mut total: u32 = 0;
    let recurring_steps = generate(8000, 6, |_, bytes| {
        let mut steps = samples::Rng(7);
        for _ in 0..97 {
            total += steps.below(200) as u32;
            bytes.extend(total.to_le_bytes());
        }
    });
    // Each row is the one above, with a little added here and there.
    let mut row: Vec<u8> = samples::noise(90);
    let rows = generate(18_000, 8, |rng, bytes| {
        for value in &mut row {
            *value = value.wrapping_add(1 + u8::from(rng.below(16) == 0));
        }
        bytes.extend(&row);
    });

    vec![
        case("1.1.0-level-1", 1, samples::log(1500)),
        case("1.1.0-level-3", 3, samples::log(3000)),
        case("1.1.0-level-9", 9, samples::log(3000)),
        case("1.1.0-bf16", 1, behind_header(samples::bf16(2001))),
        case("1.1.0-scattered", 1, arrays::scattered(20_000)),
        case("1.1.0-audio24", 3, behind_header(arrays::audio24(3001))),
        case("1.1.0-photo", 6, arrays::photo(3000)),
        case("1.1.0-grid", 3, arrays::grid(4000)),
        case("1.1.0-prices", 3, arrays::prices(20_000)),
        case("1.1.0-orbit", 3, arrays::orbit(3000)),
        case("1.1.0-minutes", 3, arrays::minutes(8000)),
        case("1.1.0-table", 6, arrays::table(17_000)),
        case("1.1.0-recurring-steps", 6, recurring_steps),
        case("1.1.0-rows", 6, rows),
    ]
}

pub fn of_1_2_0() -> Vec<Case> {
    let chants = generate(4 * MIB, 2, |rng, bytes| {
        let phrase: Vec<u8> = (0..2 + rng.below(8)).map(|_| b'a' + rng.below(8) as u8).collect();
        bytes.extend(phrase.repeat(300_000 / phrase.len()));
    });
    let far_copy = [samples::noise(40), chants, samples::noise(40)].concat();
    let drawn = generate(40_000, 9, |rng, bytes| {
        bytes.extend(samples::Rng(rng.below(100) as u64).word().to_le_bytes())
    });

    vec![
        case("1.2.0-long", 6, far_copy),
        case("1.2.0-x86", 6, code::x86(20_000)),
        case("1.2.0-aarch64", 6, code::aarch64(20_000)),
        case("1.2.0-drawn", 6, drawn),
        case("1.2.0-gaps", 6, arrays::with_gaps(arrays::times(16_000), &i64::MIN.to_le_bytes(), 5)),
        case("1.2.0-commas", 3, text::commas(17_000)),
        case("1.2.0-syslog", 6, text::syslog(17_000)),
        case("1.2.0-json", 9, text::json_indented(17_000)),
    ]
}

pub fn of_1_3_0() -> Vec<Case> {
    let cyrillic = utf16::in_script(&text::tabs(17_000), utf16::CYRILLIC);
    vec![
        case("1.3.0-requests", 3, ids::requests(8000)),
        case("1.3.0-uuids", 6, ids::uuids(3000)),
        case("1.3.0-utf16-commas", 3, utf16::encode(&text::commas(17_000), Order::Little)),
        case("1.3.0-utf16-cyrillic", 9, behind_header(utf16::encode(&cyrillic, Order::Big))),
        case("1.3.0-utf16-requests", 6, utf16::encode(&ids::requests(6000), Order::Little)),
    ]
}
