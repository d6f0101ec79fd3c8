//! Blocks of hex and of UTF-16 that break one rule each, beside sound ones that differ in just that.

use super::{accepted, agreed, decoded_as, refused};
use crate::MIB;
use crate::forge::filters::{self, BIG_ENDIAN, ESCAPE, HEAD, Inner, UUID, earlier_id, new_id};
use crate::forge::matches::{self, NO_MACHINE};
use crate::forge::spans::{self, REST};
use crate::forge::templates::Table;
use crate::forge::{EXTENDED, HEX, MATCHES, PLAIN, STORED, TEMPLATES, UTF16, WIDE};

const IMPOSSIBLE_INNER: &str = "impossible kind or length";
const WRONG_LENGTH: &str = "does not come out at its block's length";
const BROKEN_PLACEHOLDER: &str = "placeholder";
const TOO_SHORT: &str = "needs more bytes";

/// So many zeros start each text here, as no payload may be longer than its block.
const PADDING: usize = 100;

fn zeros(len: usize) -> Inner {
    Inner { kind: PLAIN, len, payload: spans::repeat(REST, 0) }
}

fn long_zeros(len: usize) -> Inner {
    let payload = matches::extended(NO_MACHINE, &spans::periodic(&[0], len));
    Inner { kind: EXTENDED | MATCHES, len, payload }
}

fn hex_of(blocks: &[Inner]) -> Vec<u8> {
    filters::hex(&filters::text(blocks), &[])
}

fn utf16_of(blocks: &[Inner]) -> Vec<u8> {
    filters::utf16(&filters::text(blocks), 0, &[])
}

fn padded_text(bytes: &[u8]) -> Vec<u8> {
    filters::text(&[zeros(PADDING), Inner::stored(bytes)])
}

fn padded_hex(bytes: &[u8], digits: &[u8]) -> Vec<u8> {
    filters::hex(&padded_text(bytes), digits)
}

#[track_caller]
fn hex_gives(bytes: &[u8], digits: &[u8], content: &[u8]) {
    decoded_as(HEX, &padded_hex(bytes, digits), &[&[0; PADDING], content].concat());
}

#[test]
fn a_filter_holds_up_to_8_mib() {
    accepted(HEX, &hex_of(&[long_zeros(8 * MIB)]), 8 * MIB);
    refused(HEX, &hex_of(&[long_zeros(8 * MIB + 1)]), 8 * MIB + 1, "lengths are impossible");
    let text = filters::text(&[zeros(4 * MIB)]);
    accepted(UTF16, &filters::utf16(&text, 0, &[]), 8 * MIB);
    refused(UTF16, &filters::utf16(&text, 0, &[0]), 8 * MIB + 1, "lengths are impossible");
}

#[test]
fn an_inner_kind_is_known_and_below_its_filter() {
    let hex = Inner { kind: HEX, len: 100, payload: hex_of(&[zeros(100)]) };
    let utf16 = Inner { kind: UTF16, len: 100, payload: utf16_of(&[zeros(50)]) };
    accepted(UTF16, &utf16_of(std::slice::from_ref(&hex)), 200);
    refused(UTF16, &utf16_of(std::slice::from_ref(&utf16)), 200, IMPOSSIBLE_INNER);
    for inner in [hex, utf16] {
        refused(HEX, &hex_of(&[inner]), 100, IMPOSSIBLE_INNER);
    }
    accepted(HEX, &hex_of(&[Inner { kind: WIDE | PLAIN, ..zeros(100) }]), 100);
    for kind in [0, WIDE, 9, 15, EXTENDED | PLAIN, EXTENDED | HEX, 0x40 | PLAIN, 0x80 | PLAIN] {
        let inner = [Inner { kind, ..zeros(100) }];
        refused(HEX, &hex_of(&inner), 100, IMPOSSIBLE_INNER);
        refused(UTF16, &utf16_of(&inner), 200, IMPOSSIBLE_INNER);
    }
}

#[test]
fn inner_blocks_add_up_to_a_text_that_is_no_longer_than_its_block() {
    let claiming = |len, blocks: &[Inner]| filters::hex(&filters::text_claiming(len, blocks), &[]);
    accepted(HEX, &claiming(100, &[zeros(99), zeros(1)]), 100);
    refused(HEX, &claiming(100, &[zeros(99), zeros(2)]), 100, IMPOSSIBLE_INNER);
    refused(HEX, &claiming(100, &[Inner::stored(&[]), zeros(100)]), 100, IMPOSSIBLE_INNER);
    refused(HEX, &filters::text_claiming(100, &[zeros(99)]), 100, TOO_SHORT);
    refused(HEX, &claiming(0, &[]), 100, WRONG_LENGTH);
    refused(UTF16, &utf16_of(&[]), 100, WRONG_LENGTH);
    for len in [151, (1 << 28) - 1] {
        refused(HEX, &claiming(len, &[zeros(len)]), 100, "longer than its block");
        refused(UTF16, &utf16_of(&[zeros(len)]), 100, "longer than its block");
    }
}

#[test]
fn an_inner_block_keeps_to_the_limit_of_its_kind() {
    let table = |len: usize| {
        let payload = Table::default().same_values(&[0]).tail(&vec![0; len - 1]).payload(1, 1);
        Inner { kind: TEMPLATES, len, payload }
    };
    for (block, limit) in [(zeros as fn(usize) -> Inner, 4 * MIB), (table, 2 * MIB)] {
        accepted(HEX, &hex_of(&[block(limit)]), limit);
        refused(HEX, &hex_of(&[block(limit + 1)]), limit + 1, IMPOSSIBLE_INNER);
    }
}

#[test]
fn an_inner_block_is_checked_as_any_other_and_sees_no_other() {
    let after_zeros = |kind, len, payload| hex_of(&[zeros(PADDING), Inner { kind, len, payload }]);
    let copy = |distance| matches::payload(&[0], &[matches::Sequence { run: 1, length: 9, distance }]);
    accepted(HEX, &after_zeros(MATCHES, 10, copy(1)), PADDING + 10);
    refused(HEX, &after_zeros(MATCHES, 10, copy(2)), PADDING + 10, "outside its block");
    refused(HEX, &after_zeros(STORED, 10, vec![0; 8]), PADDING + 10, TOO_SHORT);

    let hex =
        |text: &[u8], digits: &[u8]| Inner { kind: HEX, len: PADDING + 8, payload: padded_hex(text, digits) };
    let blocks = [hex(&new_id(8), &[0; 4]), hex(&earlier_id(0), &[])];
    refused(UTF16, &utf16_of(&blocks), 4 * (PADDING + 8), BROKEN_PLACEHOLDER);
}

#[test]
fn only_the_listed_codes_follow_a_marker() {
    for code in 0..=255 {
        let digits = match code {
            0x80 | 0xc0 => 32,
            0x87..=0xbf | 0xc7..=0xff => usize::from(code % 64) + 1,
            0x81 | 0x82 => continue,
            _ => {
                refused(HEX, &padded_hex(&[0xff, code], &[]), PADDING + 2, BROKEN_PLACEHOLDER);
                continue;
            }
        };
        let letter = if code < 0xc0 { "b" } else { "B" };
        let groups = if code % 64 == 0 { vec![8, 4, 4, 4, 12] } else { vec![digits] };
        let id: Vec<_> = groups.into_iter().map(|len| letter.repeat(len)).collect();
        hex_gives(&[0xff, code], &vec![0xbb; digits.div_ceil(2)], id.join("-").as_bytes());
    }
    hex_gives(&[&ESCAPE[..], &ESCAPE, b"\x82", &new_id(8)].concat(), &[0; 4], b"\xff\xff\x8200000000");
    refused(HEX, &padded_hex(&[0xff], &[]), PADDING + 1, TOO_SHORT);
}

#[test]
fn an_earlier_id_has_six_decimal_digits_and_has_been_met() {
    let digits = [0x01, 0x23, 0xab, 0xcd];
    let after_one = |placeholders: &[u8]| [&new_id(8), placeholders].concat();
    let check = |placeholders: &[u8], copies: usize, words| {
        refused(HEX, &padded_hex(&after_one(placeholders), &digits), PADDING + 8 + 8 * copies, words);
    };
    hex_gives(&after_one(&earlier_id(0).repeat(2)), &digits, &b"0123abcd".repeat(3));
    check(&earlier_id(1), 1, BROKEN_PLACEHOLDER);
    check(&earlier_id(999_999), 1, BROKEN_PLACEHOLDER);
    // A copy gets no number of its own.
    check(&[earlier_id(0), earlier_id(1)].concat(), 2, BROKEN_PLACEHOLDER);
    check(&earlier_id(0)[..7], 1, TOO_SHORT);
    for place in 2..8 {
        for byte in *b"/:+ \0" {
            let mut placeholder = earlier_id(0);
            placeholder[place] = byte;
            check(&placeholder, 1, BROKEN_PLACEHOLDER);
        }
    }
    let too_soon = [&earlier_id(0)[..], &new_id(8)].concat();
    refused(HEX, &padded_hex(&too_soon, &digits), PADDING + 16, BROKEN_PLACEHOLDER);
}

#[test]
fn odd_ids_share_a_byte_and_the_digits_are_used_up_exactly() {
    let text = [new_id(9), new_id(8), new_id(9), new_id(9)].concat();
    let digits = b"\x11\x11\x11\x11\xab\x22\x22\x22\x22\x33\x33\x33\x33\x44\x44\x44\x44\xcd";
    hex_gives(&text, digits, b"11111111a2222222233333333b44444444c");
    for missing in 1..=digits.len() {
        refused(HEX, &padded_hex(&text, &digits[missing..]), PADDING + 35, TOO_SHORT);
    }
    refused(HEX, &padded_hex(&UUID, &[0; 15]), PADDING + 36, TOO_SHORT);
    refused(HEX, &padded_hex(&text, &[&digits[..], &[0]].concat()), PADDING + 35, WRONG_LENGTH);
    refused(HEX, &padded_hex(&text, &[0; PADDING + 35]), PADDING + 35, WRONG_LENGTH);
    refused(HEX, &padded_hex(&text, &[0; PADDING + 36]), PADDING + 35, "longer than its block");
    refused(HEX, &[padded_hex(&text, digits), vec![0]].concat(), PADDING + 35, "left over");
    accepted(HEX, &filters::hex_with_matches(&filters::text(&[zeros(100)]), 0, &[0; 4]), 100);
}

/// The real decoder writes 64 bytes at a time, so each way to end is tried at each distance from the block's end.
#[test]
fn the_text_and_its_ids_fill_the_block_exactly() {
    let endings = [
        (new_id(64).to_vec(), 32, 64),
        (new_id(63).to_vec(), 32, 63),
        (UUID.to_vec(), 16, 36),
        (earlier_id(0), 0, 64),
        (ESCAPE.to_vec(), 0, 1),
        (b"x".to_vec(), 0, 1),
    ];
    for (ending, digit_bytes, ending_len) in endings {
        let payload = padded_hex(&[&new_id(64)[..], &ending].concat(), &vec![0; 32 + digit_bytes]);
        let exact = PADDING + 64 + ending_len;
        for len in PADDING..exact + 70 {
            assert_eq!(agreed(HEX, &payload, len, "ids"), len == exact, "{ending:x?} in {len}");
        }
    }
}

#[test]
fn utf16_has_two_flags_and_just_the_ends_that_they_call_for() {
    let payload = |flags, ends: &[u8]| filters::utf16(&padded_text("é€".as_bytes()), flags, ends);
    let content = |head: &[u8], units: &[u8], tail: &[u8]| [head, &[0; 2 * PADDING], units, tail].concat();
    decoded_as(UTF16, &payload(0, b">"), &content(b"", b"\xe9\x00\xac\x20", b">"));
    decoded_as(UTF16, &payload(BIG_ENDIAN | HEAD, b"<>"), &content(b"<", b"\x00\xe9\x20\xac", b">"));
    let len = 2 * PADDING + 4;
    for bit in 2..8 {
        refused(UTF16, &payload(1 << bit, b""), len, "unknown flags");
    }
    refused(UTF16, &payload(0, b""), len + 1, TOO_SHORT);
    refused(UTF16, &payload(HEAD, b""), len + 1, TOO_SHORT);
    refused(UTF16, &payload(HEAD, b"<"), len + 2, TOO_SHORT);
    refused(UTF16, &payload(0, b">"), len, "left over");
}

#[test]
fn a_character_has_one_of_three_forms() {
    let cut_short: [&[u8]; 3] = [b"\xc3", b"\xe2", b"\xe2\x82"];
    let bad_start: [&[u8]; 5] = [b"\x80", b"\xbf\x80", b"\xf0\x9f\x98\x80", b"\xf0\x80\x80", b"\xff"];
    let bad_rest: [&[u8]; 5] = [b"\xc3\x7f", b"\xc3\xc0", b"\xe2\x7f\x80", b"\xe2\xc0\x80", b"\xe2\x82\xc0"];
    for character in [&cut_short[..], &bad_start, &bad_rest].concat() {
        refused(UTF16, &filters::utf16(&padded_text(character), 0, &[]), 2 * PADDING + 2, "broken character");
    }
    accepted(UTF16, &filters::utf16(&padded_text(b"\xc0\x80\xe0\x80\x80"), 0, &[]), 2 * PADDING + 4);
}

#[test]
fn there_is_a_character_for_each_unit() {
    for last in ["x", "é", "€"] {
        for (flags, ends) in [(0, &b""[..]), (0, b">"), (HEAD, b"<"), (HEAD, b"<>")] {
            let payload = filters::utf16(&padded_text(last.as_bytes()), flags, ends);
            let exact = 2 * (PADDING + 1) + ends.len();
            for len in PADDING..exact + 140 {
                assert_eq!(agreed(UTF16, &payload, len, "units"), len == exact, "{last} in {len}");
            }
        }
    }
}
