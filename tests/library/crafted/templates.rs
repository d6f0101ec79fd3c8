//! Blocks of templates that break the rules, and sound ones that no encoder would choose.

use super::{accepted, decoded_as, refused};
use crate::MIB;
use crate::forge::numbers::{Coding, DIRECTLY, FROM_NEWEST, FROM_OLDEST, Scale};
use crate::forge::spans::varint;
use crate::forge::templates::{
    MATCHED, PLAIN, POOL, TEMPLATE_LIST, TEXT_LIST, Table, VALUE_LIST, WRITTEN, ZEROS,
};
use crate::forge::{TEMPLATES, WIDE};
use crate::golden::tables;
use crate::samples::Rng;

const KIND: u8 = WIDE | TEMPLATES;
const LONGEST: usize = 2 * MIB;
/// That of a block whose tail makes room for its payload.
const LEN: usize = 1000;

const LAYOUT: &str = "the layout of a block's templates is impossible";
const VALUES: &str = "a block has more values than it may, or none";
const ENTRIES: &str = "a dictionary has more entries than it may, or none";
const PAST_THE_END: &str = "an index is past the end of its dictionary";
const NESTED: &str = "a dictionary is inside another";
const TOO_WIDE: &str = "a number is too wide for its digits";
const SUM: &str = "a block's values do not add up to its length";
const TEXT: &str = "a text does not come out as its values";

fn table() -> Table {
    Table::default()
}

/// A column of four empty values, with these codes for its indices among two entries.
fn two_entries(table: &mut Table, context: usize, counting: usize, codes: [u32; 4]) -> &mut Table {
    table.list(VALUE_LIST, 2).byte(TEXT_LIST).strings(&[b"", b""]);
    table.context(context, counting).numbers(Coding::USUAL, 0, &codes)
}

/// Ends a table of four records, whose values are all empty, with a tail of `LEN` zeros.
fn four_records(table: &mut Table, columns: usize) -> Vec<u8> {
    table.tail(&[0; LEN]).payload(4, columns)
}

#[test]
fn a_block_must_not_exceed_2_mib() {
    let zeros = |len| table().same_values(b"").tail(&vec![0; len]).payload(1, 1);
    accepted(KIND, &zeros(LONGEST), LONGEST);
    refused(KIND, &zeros(LONGEST + 1), LONGEST + 1, "lengths are impossible");
}

#[test]
fn empty_values_must_not_outnumber_the_bytes_of_the_block() {
    let len = 100_000;
    let empty = |records, columns| {
        let mut table = table();
        for _ in 0..columns {
            table.same_values(b"");
        }
        table.tail(&vec![0; len]).payload(records, columns)
    };
    for columns in [1, 7, 1024] {
        let most = len / (columns + 1);
        accepted(KIND, &empty(most, columns), len);
        // 2^22 records of 1,024 columns make 0 in 32 bits.
        for records in [0, most + 1, 1 << 22, (1 << 28) - 1] {
            refused(KIND, &empty(records, columns), len, VALUES);
        }
    }
    for columns in [0, 1025] {
        refused(KIND, &empty(1, columns), len, VALUES);
    }
}

#[test]
fn a_pool_must_not_be_longer_than_the_block() {
    let in_pool = |len| table().same_values(b"").text(POOL, &vec![0; len]).payload(1, 1);
    accepted(KIND, &in_pool(LEN), LEN);
    refused(KIND, &in_pool(LEN + 1), LEN, "longer than its block");
    for empty_pools in 0..3 {
        let longest_repeat = [vec![1, 1], vec![0; empty_pools], varint((1 << 28) - 2), vec![1, 0]].concat();
        refused(KIND, &longest_repeat, LEN, "longer than its block");
    }
}

#[test]
fn the_pools_and_the_raw_bits_must_be_used_up_exactly() {
    let mut sound = table();
    let noisy = Coding { home: POOL, own: Some(Scale { noise: 8, ..Scale::USUAL }), ..Coding::USUAL };
    sound.byte(TEXT_LIST).byte(0).text(POOL, &[0; 4]).numbers(noisy, 0, &[1, 1, 2, 0]).tail(&[0; LEN - 4]);
    let payload = sound.payload(4, 1);
    accepted(KIND, &payload, LEN);

    let parts: [fn(&mut Table) -> &mut Vec<u8>; 3] =
        [|table| &mut table.layout, |table| &mut table.text_pool, |table| &mut table.symbol_pool];
    for part in parts {
        let [mut longer, mut shorter] = [sound.clone(), sound.clone()];
        part(&mut longer).push(0);
        refused(KIND, &longer.payload(4, 1), LEN, LAYOUT);
        part(&mut shorter).pop();
        refused(KIND, &shorter.payload(4, 1), LEN, "needs more bytes");
    }
    // The last number is 0, so a decoder that read zeros past the end would find nothing else wrong.
    for bits in [33, 24] {
        let mut changed = sound.clone();
        changed.raw_bits.resize(bits, false);
        refused(KIND, &changed.payload(4, 1), LEN, LAYOUT);
    }

    for len in 1..payload.len() {
        refused(KIND, &payload[..len], LEN, "needs more bytes");
    }
    refused(KIND, &[&payload[..], &[0]].concat(), LEN, "left over");
}

#[test]
fn a_text_must_have_a_home_even_if_it_is_empty() {
    let with_home = |home| four_records(table().byte(TEXT_LIST).byte(0).text(home, b"").constant(0), 1);
    for home in [POOL, PLAIN, MATCHED] {
        accepted(KIND, &with_home(home), LEN);
    }
    refused(KIND, &with_home(ZEROS), LEN, LAYOUT);
}

#[test]
fn the_kind_of_a_list_must_not_exceed_2() {
    for kind in [3, 4, 255] {
        refused(KIND, &four_records(table().byte(kind).strings(&[&b""[..]; 4]), 1), LEN, LAYOUT);
    }
}

#[test]
fn the_entries_must_be_from_1_to_65_535_and_no_more_than_the_values() {
    let len = 200_000;
    for (most, records) in [(4, 4), (65_535, 70_000)] {
        for start in [&[TEMPLATE_LIST][..], &[VALUE_LIST, TEXT_LIST]] {
            let with_entries = |entries| {
                let mut table = table();
                table.list(start[0], entries).layout.extend(&start[1..]);
                table.byte(0).text(PLAIN, b"").constant(0);
                table.context(0, DIRECTLY).constant(0).tail(&vec![0; len]).payload(records, 1)
            };
            accepted(KIND, &with_entries(most), len);
            for entries in [0, most + 1, (1 << 28) - 1] {
                refused(KIND, &with_entries(entries), len, ENTRIES);
            }
        }
    }
    // An inner list has as many values as the outer one has entries.
    let mut inner = table();
    inner.list(VALUE_LIST, 1).list(TEMPLATE_LIST, 2).strings(&[b"", b""]).indices(&[0]);
    refused(KIND, &four_records(&mut inner, 1), LEN, ENTRIES);
}

#[test]
fn a_list_of_values_must_not_be_inside_another() {
    for depth in [1, 500_000] {
        let mut nest = Table { layout: [VALUE_LIST, 1].repeat(depth), ..table() };
        refused(KIND, &nest.same_values(b"").tail(&vec![0; LONGEST]).payload(1, 1), LONGEST, NESTED);
    }
}

#[test]
fn an_index_must_be_less_than_the_entries() {
    let with_codes = |context, counting, codes| {
        four_records(two_entries(table().same_values(b""), context, counting, codes), 2)
    };
    // The last of the sound codes gives the index 1. The others give 2, or wrap.
    let cases = [
        (DIRECTLY, [0, 1, 0, 1], [2, 1 << 16]),
        (FROM_OLDEST, [0, 0, 1, 2], [0, 3]),
        (FROM_NEWEST, [0, 0, 2, 1], [0, 3]),
    ];
    for (counting, sound, unsound) in cases {
        for context in 0..=3 {
            let with_last = |last| {
                let codes = [sound[0], sound[1], sound[2], last];
                with_codes(context, counting, codes.map(|code| code + u32::from(context > 0)))
            };
            accepted(KIND, &with_last(sound[3]), LEN);
            for last in unsound {
                refused(KIND, &with_last(last), LEN, PAST_THE_END);
            }
        }
    }
    refused(KIND, &with_codes(0, DIRECTLY, [0, 0, 0, u32::MAX]), LEN, PAST_THE_END);
    refused(KIND, &with_codes(0, 3, [0; 4]), LEN, LAYOUT);
}

#[test]
fn the_column_of_a_context_must_exist() {
    let with_context = |context| {
        four_records(two_entries(table().same_values(b"").same_values(b""), context, DIRECTLY, [0; 4]), 3)
    };
    accepted(KIND, &with_context(4), LEN);
    for context in [5, (1 << 16) + 3, (1 << 26) - 1] {
        refused(KIND, &with_context(context), LEN, LAYOUT);
    }
}

#[test]
fn an_inner_list_must_not_have_a_column_for_its_context() {
    let with_context = |context| {
        let mut table = table();
        table.same_values(b"").list(VALUE_LIST, 4).list(TEMPLATE_LIST, 2).strings(&[b"", b""]);
        four_records(table.context(context, DIRECTLY).constant(0).indices(&[0; 4]), 2)
    };
    accepted(KIND, &with_context(2), LEN);
    refused(KIND, &with_context(3), LEN, LAYOUT);
}

#[test]
fn strings_must_use_up_their_text_and_no_more() {
    let with_endings = |text: &[u8], endings: [u32; 4]| {
        let mut table = table();
        table.byte(TEXT_LIST).byte(0).text(PLAIN, text).numbers(Coding::USUAL, 0, &endings);
        table.tail(&vec![0; LEN - text.len()]).payload(4, 1)
    };
    accepted(KIND, &with_endings(&[0; 5], [2, 0, 3, 0]), LEN);
    // The last adds up to 5 in 32 bits.
    for endings in [[2, 0, 2, 0], [2, 0, 3, 1], [0; 4], [6, u32::MAX, 0, 0]] {
        refused(KIND, &with_endings(&[0; 5], endings), LEN, TEXT);
    }
    refused(KIND, &with_endings(b"\0\0\0\0x", [1; 4]), LEN, TEXT);
}

/// A table of one template, up to its digits.
fn one_template(template: &[u8]) -> Table {
    table().list(TEMPLATE_LIST, 1).strings(&[template]).clone()
}

#[test]
fn a_number_must_fit_its_digits() {
    for digits in 1..=8 {
        let template = vec![b'0'; digits];
        let tail = vec![0; LEN - 2 * digits];
        let limit = 10_u32.pow(digits as u32);
        for steps in [false, true] {
            let with_number = |number| {
                let mut table = one_template(&template);
                table.byte(WRITTEN | (digits as u8 - 1)).numbers(
                    Coding { steps, ..Coding::USUAL },
                    0,
                    &[number],
                );
                table.tail(&tail).payload(2, 1)
            };
            decoded_as(KIND, &with_number(limit - 1), &[&template[..], &vec![b'9'; digits], &tail].concat());
            for number in [limit, 1 << 29, u32::MAX] {
                refused(KIND, &with_number(number), LEN, TOO_WIDE);
            }
        }
    }
}

#[test]
fn groups_must_take_the_digits_of_their_template_and_no_more() {
    let tail = [0; LEN - 8];
    let with_groups = |groups: &[u8]| {
        let mut table = one_template(b"12.3");
        table.layout.extend(groups);
        table.tail(&tail).payload(2, 1)
    };
    for groups in [&[2][..], &[0, 1], &[0, 0, 0]] {
        decoded_as(KIND, &with_groups(groups), &[&b"12.312.3"[..], &tail].concat());
    }
    for groups in [&[3][..], &[1, 1], &[7], &[0x12], &[0x82]] {
        refused(KIND, &with_groups(groups), LEN, LAYOUT);
    }
}

#[test]
fn a_coding_must_have_no_undefined_values() {
    let with_description = |description: &[u8]| {
        let mut table = table();
        table.byte(TEXT_LIST).byte(0).text(PLAIN, b"").layout.extend(description);
        four_records(&mut table, 1)
    };
    accepted(KIND, &with_description(&[0x00, 0]), LEN);
    refused(KIND, &with_description(&[0x10, 0]), LEN, LAYOUT);
    accepted(KIND, &with_description(&[0x78, 0, 127, 0]), LEN);
    for first in [0x88, 0xf8] {
        refused(KIND, &with_description(&[first, 0, 127, 0]), LEN, LAYOUT);
    }
}

#[test]
fn a_number_must_not_have_more_than_28_raw_bits() {
    // With a precision of 0, a class from 1 on has a shift of one less. The number is an index, and is 0.
    let with_class = |noise: u8, class: u8, width: usize| {
        let coding = Coding { own: Some(Scale { precision: 0, noise, last_positive: 255 }), ..Coding::USUAL };
        let mut table = table();
        table.list(VALUE_LIST, 2).byte(TEXT_LIST).strings(&[b"", b""]).context(0, DIRECTLY);
        table.classes(coding, &[class; 4]).raw_bits.resize(4 * width, false);
        four_records(&mut table, 1)
    };
    accepted(KIND, &with_class(28, 0, 28), LEN);
    // These would make 0 too, as arithmetic wraps.
    for (noise, class, width) in [(29, 0, 29), (255, 0, 255), (28, 5, 32), (0, 33, 32), (0, 255, 254)] {
        refused(KIND, &with_class(noise, class, width), LEN, "a number has too many bits");
    }
}

#[test]
fn the_values_and_the_tail_must_add_up_to_the_block() {
    let payload = table().same_values(&[0; 9]).tail(&[0; 100]).payload(100, 1);
    accepted(KIND, &payload, LEN);
    for len in [LEN - 101, LEN - 1, LEN + 1] {
        refused(KIND, &payload, len, SUM);
    }
}

#[test]
fn values_must_not_expand_past_the_block() {
    // A terabyte; and 4 GiB more than the block, which is the block in 32 bits.
    for (records, value_len) in [(MIB, MIB), (2049, 2 * MIB)] {
        let value = vec![0; value_len];
        refused(KIND, &table().same_values(&value).tail(b"").payload(records, 1), LONGEST, SUM);
        refused(KIND, &one_template(&value).tail(b"").payload(records, 1), LONGEST, SUM);
    }
}

#[test]
fn texts_and_copies_of_templates_must_not_exceed_twice_the_block() {
    let unused_text = |len| {
        let mut table = table();
        table.list(VALUE_LIST, 2).byte(TEXT_LIST).strings(&[b"", &vec![0; len]]).indices(&[0; 4]);
        four_records(&mut table, 1)
    };
    accepted(KIND, &unused_text(LEN), LEN);
    refused(KIND, &unused_text(LEN + 1), LEN, LAYOUT);

    // The template counts once as a text, and once for each of its three uses.
    let unused_copies = |len| {
        let mut table = table();
        table
            .list(VALUE_LIST, 4)
            .list(TEMPLATE_LIST, 2)
            .strings(&[b"", &vec![0; len]])
            .indices(&[0, 1, 1, 1]);
        four_records(table.indices(&[0; 4]), 1)
    };
    accepted(KIND, &unused_copies(LEN / 4), LEN);
    refused(KIND, &unused_copies(LEN / 4 + 1), LEN, LAYOUT);

    let longest_text = table().same_values(b"").varint((1 << 28) - 2).payload(1, 1);
    refused(KIND, &longest_text, LEN, LAYOUT);
}

#[test]
fn both_decoders_read_any_sound_table() {
    let mut rng = Rng(1);
    for seed in 0..600 {
        // Now and then, enough records that a decoder would take them in several batches.
        let records = if seed % 100 == 0 { 5000 } else { 1 + rng.skewed(500) };
        let (payload, content) = tables::random(seed, records, 1 + rng.skewed(12));
        decoded_as(KIND, &payload, &content);
    }
}
