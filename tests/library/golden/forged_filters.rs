//! Golden files for the filters that 1.3.0 can read but does not write, or seldom writes.
//!
//! As in `forged.rs`, the reference decoder works out the content, and the checksums hold it to what it was.

use super::{Case, Source};
use crate::forge::columns::{Field, Plan, Plane};
use crate::forge::filters::{self, BIG_ENDIAN, CAPITALS, ESCAPE, HEAD, Inner, UUID, earlier_id, new_id};
use crate::forge::matches::{self, NO_MACHINE};
use crate::forge::spans::{self, REST};
use crate::forge::templates::Table;
use crate::forge::{COLUMNS, EXTENDED, HEX, MATCHES, PLAIN, PLANES, TEMPLATES, UTF16, WIDE};
use crate::{reference, samples};

pub fn cases() -> Vec<Case> {
    let mut cases = vec![every_placeholder(), every_inner_block_in_hex(), every_inner_block_in_utf16()];
    for flags in 0..=BIG_ENDIAN | HEAD {
        cases.extend([0, 1].map(|tail| every_character(flags, tail)));
    }
    cases
}

fn case(name: &str, kind: u8, len: usize, payload: Vec<u8>) -> Case {
    let content = reference::decode_payload(kind, len, &payload).expect(name);
    Case { name: format!("1.3.0-forged-{name}"), source: Source::Forged { kind, payload, content } }
}

/// The digits are matched, and the last id leaves a spare.
fn every_placeholder() -> Case {
    let small = (8..=64).map(new_id).chain([UUID]);
    let both_cases = small.flat_map(|[marker, code]| [marker, code, marker, code | CAPITALS]).collect();
    // The copies are of the shortest id, of the longest and of a UUID.
    let copies = [0, 113, 114].map(earlier_id).concat();
    let text = [both_cases, ESCAPE.to_vec(), copies, b"7\x81".to_vec(), new_id(9).to_vec()].concat();

    let digits = 2 * ((8..=64).sum::<usize>() + 32) + 9;
    let pool_len = digits.div_ceil(2);
    let pool = spans::periodic(&[0x01, 0x2b, 0x4f, 0x67, 0x9a], pool_len);
    let len = digits + 2 * 4 + 1 + (8 + 64 + 36) + 2;
    case("placeholders", HEX, len, filters::hex_with_matches(&filters::stored(&text), pool_len, &pool))
}

/// A block of ASCII for each transform below hex. Narrow and wide span headers take turns.
fn blocks_of_ascii() -> Vec<Inner> {
    let inner = |kind, len, payload| Inner { kind, len, payload };
    let two_spans = |header: fn(usize, usize) -> Vec<u8>| {
        [&header(spans::REPEAT, 9)[..], b"n", &spans::repeat(REST, b'w')].concat()
    };
    let alphabet = Plan::new(&[Field { order: 1, ..Field::integer(1) }], 26);
    let steps = |_| Plane::Stream([spans::repeat(1, b'a'), spans::repeat(REST, 1)].concat());
    let table = Table::default().same_values(b"row\n").tail(b"end").payload(12, 1);
    vec![
        Inner::stored(b"stored"),
        inner(PLAIN, 20, two_spans(spans::narrow_header)),
        inner(WIDE | PLAIN, 20, two_spans(spans::wide_header)),
        inner(PLANES, 20, [vec![1], spans::repeat(REST, b'p'), spans::repeat(REST, b'q')].concat()),
        inner(MATCHES, 40, spans::periodic(b"abc", 40)),
        inner(EXTENDED | MATCHES, 40, matches::extended(NO_MACHINE, &spans::periodic(b"xy", 40))),
        inner(WIDE | COLUMNS, 26, alphabet.payload(steps)),
        inner(TEMPLATES, 51, table),
    ]
}

fn total_len(blocks: &[Inner]) -> usize {
    blocks.iter().map(|block| block.len).sum()
}

/// A placeholder lies across two of the inner blocks.
fn every_inner_block_in_hex() -> Case {
    let mut blocks = blocks_of_ascii();
    let len = total_len(&blocks) + 36;
    blocks.extend(UUID.map(|byte| Inner::stored(&[byte])));
    case("inside-hex", WIDE | HEX, len, filters::hex(&filters::text(&blocks), &samples::noise(16)))
}

/// Each inner block of hex numbers its ids afresh, and starts with no spare.
fn every_inner_block_in_utf16() -> Case {
    let mut blocks = blocks_of_ascii();
    let text = filters::stored(&[&new_id(9)[..], b" ", &earlier_id(0)].concat());
    for digits in [b"\x01\x23\x45\x67\x89", b"\xfe\xdc\xba\x98\x76"] {
        blocks.push(Inner { kind: HEX, len: 19, payload: filters::hex(&text, digits) });
    }
    case("inside-utf16", UTF16, 2 * total_len(&blocks), filters::utf16(&filters::text(&blocks), 0, b""))
}

/// The first and the last character of each form, some surrogates, and then enough spaces to pay for them.
fn every_character(flags: u8, tail: usize) -> Case {
    const SPACES: usize = 20;
    let shortest: [&[u8]; 6] = [b"\0", b"\x7f", b"\xc2\x80", b"\xdf\xbf", b"\xe0\xa0\x80", b"\xef\xbf\xbf"];
    let overlong: [&[u8]; 4] = [b"\xc0\x80", b"\xc1\xbf", b"\xe0\x80\x80", b"\xe0\x9f\xbf"];
    let surrogates: [&[u8]; 3] = [b"\xed\xb0\x80", b"\xed\xa0\xbd", b"\xed\xb8\x80"];
    let characters = [&shortest[..], &overlong, &surrogates].concat();
    let spaces = Inner { kind: PLAIN, len: SPACES, payload: spans::repeat(REST, b' ') };
    let text = filters::text(&[Inner::stored(&characters.concat()), spaces]);

    let ends = [&b"<"[..usize::from(flags / HEAD)], &b">"[..tail]].concat();
    let len = 2 * (characters.len() + SPACES) + ends.len();
    case(&format!("utf16-flags-{flags}-tail-{tail}"), WIDE | UTF16, len, filters::utf16(&text, flags, &ends))
}
