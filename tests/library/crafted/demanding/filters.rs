//! The filters that ask the most: floods of inner blocks and of placeholders, and nests.

use super::assert_decodes;
use crate::forge::columns::{Field, Plan, Plane};
use crate::forge::filters::{self, ESCAPE, Inner, earlier_id, new_id};
use crate::forge::matches::{self, NO_MACHINE, Sequence};
use crate::forge::spans::{self, REST};
use crate::forge::templates::Table;
use crate::forge::{self, Block, COLUMNS, EXTENDED, HEX, MATCHES, PLAIN, PLANES, TEMPLATES, UTF16};
use crate::{MIB, decompress};

const LARGEST_FILTER: usize = 8 * MIB;

#[track_caller]
fn assert_gives(kind: u8, payload: &[u8], content: &[u8]) {
    assert_decodes(&forge::frame(&[Block { kind, payload, content }]), content.len());
}

/// `start`, and then `period` again and again, up to `len` bytes.
fn repeating(start: &[u8], period: &[u8], len: usize) -> Inner {
    let literals = [start, period].concat();
    let copies = Sequence { run: literals.len(), length: len - literals.len(), distance: period.len() };
    let payload = matches::extended(NO_MACHINE, &matches::payload(&literals, &[copies]));
    Inner { kind: EXTENDED | MATCHES, len, payload }
}

fn in_hex(blocks: &[Inner], digits: &[u8], len: usize) -> Inner {
    Inner { kind: HEX, len, payload: filters::hex(&filters::text(blocks), digits) }
}

/// A block of `len` zeros for each transform that may lie inside a filter.
fn zeros_of_each_kind(len: usize) -> [Inner; 7] {
    let repeat = || spans::repeat(REST, 0);
    let columns = Plan::new(&[Field::integer(1)], len).payload(|_| Plane::Stream(repeat()));
    let table = Table::default().same_values(&[0, 0]).tail(&[]).payload(len / 2, 1);
    let inner = |kind, payload| Inner { kind, len, payload };
    [
        Inner::stored(&vec![0; len]),
        inner(PLAIN, repeat()),
        inner(PLANES, [vec![1], repeat(), repeat()].concat()),
        inner(MATCHES, spans::periodic(&[0], len)),
        inner(COLUMNS, columns),
        inner(TEMPLATES, table),
        in_hex(&[inner(PLAIN, repeat())], &[], len),
    ]
}

/// Each flood follows a large block of its kind. That makes the decoder's buffers large, which must not slow the rest.
#[test]
fn floods_of_tiny_inner_blocks() {
    const TINY: usize = 16;
    const TEXT_LEN: usize = LARGEST_FILTER / 2;
    for (large, tiny) in zeros_of_each_kind(MIB).into_iter().zip(zeros_of_each_kind(TINY)) {
        // As many as the text and the payload have room for.
        let count = (2 * MIB / TINY).min(6 * MIB / tiny.bytes().len());
        let rest = repeating(&[], &[0], TEXT_LEN - MIB - count * TINY);
        let text = [filters::text_claiming(TEXT_LEN, &[large, rest]), tiny.bytes().repeat(count)].concat();
        assert_gives(UTF16, &filters::utf16(&text, 0, &[]), &vec![0; LARGEST_FILTER]);
    }
}

#[test]
fn floods_of_tiny_filters() {
    const BLOCKS: usize = 100_000;
    let nest = |len: usize| {
        let ids = in_hex(&[repeating(&[], &new_id(8), len / 8)], &vec![0; len / 4], len / 2);
        (filters::utf16(&filters::text(&[ids]), 0, &[]), b"0\0".repeat(len / 2))
    };
    let [large, tiny] = [(LARGEST_FILTER, 1), (64, BLOCKS)].map(|(len, blocks)| {
        let (payload, content) = nest(len);
        forge::frame(&vec![Block { kind: UTF16, payload: &payload, content: &content }; blocks])
    });
    assert_decodes(&[large, tiny].concat(), LARGEST_FILTER + BLOCKS * 64);
}

#[test]
fn the_most_placeholders_of_each_kind() {
    const IDS: usize = LARGEST_FILTER / 8;
    let check = |text: Inner, digit_bytes: usize, content: &[u8]| {
        assert_gives(HEX, &in_hex(&[text], &vec![0; digit_bytes], content.len()).payload, content);
    };
    let digits = vec![b'0'; LARGEST_FILTER];
    check(repeating(&[], &new_id(8), 2 * IDS), 4 * IDS, &digits);
    check(repeating(&new_id(8), &earlier_id(0), 8 * IDS - 6), 4, &digits);
    // An escape is longer than its byte, so ids must make up for it.
    let period = [&new_id(8)[..], &ESCAPE.repeat(6)].concat();
    let (content, count) = (b"00000000\xff\xff\xff\xff\xff\xff", LARGEST_FILTER / 14);
    check(repeating(&[], &period, 14 * count), 4 * count, &content.repeat(count));
}

#[test]
fn the_highest_number_names_an_id_at_the_far_end() {
    const IDS: usize = 1_000_000;
    let text = [repeating(&[], &new_id(8), 2 * IDS), Inner::stored(&earlier_id(IDS - 1))];
    let digits = [&spans::repeat(4 * IDS - 1, 0)[..], &spans::repeat(REST, 0xab)].concat();
    let payload = [filters::text(&text), spans::varint(2 * 4 * IDS), digits].concat();
    let content = [&vec![b'0'; 8 * IDS - 8][..], b"000000ab000000ab"].concat();
    assert_gives(forge::WIDE | HEX, &payload, &content);
}

/// Both inner texts are as long as the block, and come in several parts. ASCII alternates with other characters, so
/// the decoder never gets far in one step.
#[test]
fn the_longest_texts_in_the_deepest_nest() {
    let characters = |len| repeating(&[], "a€".as_bytes(), len);
    let first = LARGEST_FILTER - 8;
    let hex = in_hex(&[characters(first - 8), characters(8)], &[], first);
    let payload = filters::utf16(&filters::text(&[hex, characters(8)]), 0, &[]);
    assert_gives(UTF16, &payload, &b"a\0\xac\x20".repeat(LARGEST_FILTER / 4));
}

/// Not sound, but here so that its memory is measured.
#[test]
fn ids_that_would_overfill_their_block_are_refused() {
    for text in [
        repeating(&[], &new_id(64), LARGEST_FILTER),
        repeating(&new_id(64), &earlier_id(0), LARGEST_FILTER - 6),
    ] {
        let content = vec![0; LARGEST_FILTER];
        let payload = in_hex(&[text], &content, LARGEST_FILTER).payload;
        let file = forge::frame(&[Block { kind: HEX, payload: &payload, content: &content }]);
        let error = decompress(&file).unwrap_err().to_string();
        assert!(error.contains("does not come out at its block's length"), "{error}");
    }
}

#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[test]
fn filters_take_bounded_memory() {
    let cases = [
        floods_of_tiny_inner_blocks,
        floods_of_tiny_filters,
        the_most_placeholders_of_each_kind,
        the_highest_number_names_an_id_at_the_far_end,
        the_longest_texts_in_the_deepest_nest,
        ids_that_would_overfill_their_block_are_refused,
    ];
    super::assert_peak_memory_is_below(16 * LARGEST_FILTER, "filters::filters_take_bounded_memory", &cases);
}
