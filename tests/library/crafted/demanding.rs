//! Sound files that ask the most of a decoder. In worse than linear time, they would not finish.

mod filters;

use std::io;

use huffpack::Options;

use crate::forge::columns::{DECIMAL, FACTOR, Field, Plan, Plane, RANK, dictionary};
use crate::forge::matches::{self, AARCH64, X86};
use crate::forge::numbers::{Coding, DIRECTLY, FROM_NEWEST, FROM_OLDEST};
use crate::forge::spans::{self, REST};
use crate::forge::templates::{self, TEMPLATE_LIST, TEXT_LIST, Table, VALUE_LIST, WRITTEN};
use crate::forge::{self, Block, COLUMNS, EXTENDED, MATCHES, PLAIN, TEMPLATES, WIDE};
use crate::{MIB, decompress, reference};

const LARGEST_BLOCK: usize = 4 * MIB;
const LARGEST_TEMPLATES: usize = 2 * MIB;
const MOST_ENTRIES: usize = 65_535;

/// Blocks that each hold `len` zeros.
struct Zeros {
    kind: u8,
    payload: Vec<u8>,
    len: usize,
}

impl Zeros {
    fn plain(payload: Vec<u8>) -> Self {
        Self { kind: WIDE | PLAIN, payload, len: LARGEST_BLOCK }
    }

    fn columns(plan: &Plan, plane: impl FnMut(usize) -> Plane) -> Self {
        Self { kind: WIDE | COLUMNS, payload: plan.payload(plane), len: plan.original_len() }
    }

    fn frame(&self, blocks: usize) -> Vec<u8> {
        let content = vec![0; self.len];
        forge::frame(&vec![Block { kind: self.kind, payload: &self.payload, content: &content }; blocks])
    }
}

/// Decodes on one thread and keeps nothing. The checksums vouch for the content.
#[track_caller]
fn assert_decodes(file: &[u8], len: usize) {
    let written = huffpack::decompress_stream(file, io::sink(), Options::new().threads(1)).unwrap();
    assert_eq!(written, len as u64);
}

/// `len` of `symbol`, as sparse spans `depth` deep on both sides. No symbol is the common one, so the others
/// never get fewer.
fn full_nest(len: usize, symbol: u8, depth: usize) -> Vec<u8> {
    match depth {
        0 => spans::repeat(len, symbol),
        _ => spans::sparse(len, 1, &full_nest(REST, 0xff, depth - 1), &full_nest(REST, symbol, depth - 1)),
    }
}

/// As many fields of this width as a record holds, with every step that each may have.
fn busiest_record(width: usize) -> Vec<Field> {
    let mut field = Field {
        big_endian: true,
        folding: FACTOR,
        factor: 6,
        order: 4,
        above: true,
        previous: true,
        ..Field::integer(width)
    };
    if width >= 4 {
        field.number = DECIMAL;
    }
    let mut fields = vec![field; 256 / width];
    fields[0].previous = false;
    fields
}

#[test]
fn deep_and_wide_nests() {
    let deep = full_nest(REST, 0, 4);
    let wide = full_nest(8, 0, 1).repeat(LARGEST_BLOCK / 8);
    let deep_and_wide = full_nest(64, 0, 4).repeat(LARGEST_BLOCK / 64);
    let wide_inside_deep = (0..3).fold(full_nest(16, 0, 1).repeat(LARGEST_BLOCK / 16), |inner, _| {
        spans::sparse(REST, 1, &spans::repeat(REST, 0xff), &inner)
    });
    for payload in [deep, wide, deep_and_wide, wide_inside_deep] {
        assert_decodes(&Zeros::plain(payload).frame(1), LARGEST_BLOCK);
    }
}

#[test]
fn the_most_fields_with_the_shortest_and_longest_rows() {
    for width in [1, 3, 8] {
        let record = busiest_record(width);
        for fields in [&record[..1], &record[..]] {
            let plan = Plan::new(fields, LARGEST_BLOCK / (width * fields.len()));
            for row in [1, plan.count - 1] {
                let zeros = Zeros::columns(&Plan { row, ..plan.clone() }, |place| match place % 2 {
                    0 => Plane::Stream(full_nest(REST, 0, 4)),
                    _ => Plane::Matched(spans::periodic(&[0], plan.count)),
                });
                assert_decodes(&zeros.frame(1), zeros.len);
            }
        }
    }
}

#[test]
fn floods_of_tiny_blocks_of_columns() {
    let repeat = |_| Plane::Stream(spans::repeat(REST, 0));
    // It makes the decoder's buffers large, which must not slow the blocks that follow.
    let large = Zeros::columns(&Plan::new(&[Field::integer(8)], LARGEST_BLOCK / 8), repeat);
    let floods =
        [(&busiest_record(1)[..1], 9, 200_000), (&busiest_record(1), 6, 2000), (&busiest_record(8), 7, 2000)];
    for (fields, count, blocks) in floods {
        let tiny = Zeros::columns(&Plan { row: count, ..Plan::new(fields, count) }, repeat);
        assert_decodes(&[large.frame(1), tiny.frame(blocks)].concat(), large.len + blocks * tiny.len);
    }
}

#[test]
fn the_most_and_largest_dictionaries() {
    let repeat = |_| Plane::Stream(spans::repeat(REST, 0));
    for (width, field_count) in [(2, 128), (2, 32), (8, 32), (8, 8)] {
        let field = Field { number: RANK, sentinel: Some(0), ..busiest_record(width)[0] };
        let plan =
            Plan { row: 1, ..Plan::new(&vec![field; field_count], LARGEST_BLOCK / (width * field_count)) };
        let entries = plan.count.min(MOST_ENTRIES);
        let own = Plan {
            row: 1,
            tail: vec![0; entries * width % 256],
            ..Plan::new(&busiest_record(1), entries * width / 256)
        };
        let plan =
            Plan { dictionaries: vec![dictionary(entries, &own.payload(repeat)); field_count], ..plan };
        let zeros = Zeros { kind: EXTENDED | WIDE | COLUMNS, ..Zeros::columns(&plan, repeat) };
        assert_decodes(&zeros.frame(1), zeros.len);
    }
}

#[test]
fn long_blocks_of_nothing_but_calls() {
    for (machine, call) in [(X86, &[0xe8, 0, 0, 0, 0][..]), (X86, &[0xe8]), (AARCH64, &[0, 0, 0, 0x94])] {
        let (kind, len) = (EXTENDED | MATCHES, LARGEST_BLOCK + 1);
        let payload = matches::extended(machine, &spans::periodic(call, len));
        let content = reference::decode_payload(kind, len, &payload).unwrap();
        assert_decodes(&forge::frame(&[Block { kind, payload: &payload, content: &content }]), len);
    }
}

/// A frame of `blocks` blocks, each of `len` times the digit 0. The tail makes up what the values lack.
fn frame_of_digits(
    table: &mut Table,
    [records, columns]: [usize; 2],
    values_len: usize,
    len: usize,
    blocks: usize,
) -> Vec<u8> {
    let content = vec![b'0'; len];
    let payload = table.tail(&content[values_len..]).payload(records, columns);
    forge::frame(&vec![Block { kind: WIDE | TEMPLATES, payload: &payload, content: &content }; blocks])
}

#[track_caller]
fn assert_largest_table_decodes(table: &mut Table, shape: [usize; 2], values_len: usize) {
    assert_decodes(&frame_of_digits(table, shape, values_len, LARGEST_TEMPLATES, 1), LARGEST_TEMPLATES);
}

/// Any count of strings that are each `digits` times the digit 0.
fn strings_of_digits(table: &mut Table, count: usize, digits: usize) -> &mut Table {
    table.byte(b'0').text(templates::PLAIN, &vec![b'0'; count * digits]).constant(digits as i32)
}

/// The indices 0, 1, 2 and so on, with guesses for this context.
fn rising_indices(table: &mut Table, context: usize) -> &mut Table {
    table.context(context, FROM_OLDEST).constant(1)
}

/// So many groups of one digit, each with numbers of its own.
fn single_digits(table: &mut Table, groups: usize) -> &mut Table {
    for _ in 0..groups {
        table.byte(WRITTEN).classes(Coding { steps: true, ..Coding::constant(0) }, &[]);
    }
    table
}

#[test]
fn the_most_values_in_the_fewest_and_the_most_columns() {
    for columns in [1, 31, 1024] {
        let records = LARGEST_TEMPLATES / (columns + 1);
        let entries = records.min(MOST_ENTRIES);
        let [mut texts, mut dictionaries] = [Table::default(), Table::default()];
        for column in 0..columns {
            strings_of_digits(texts.byte(TEXT_LIST), records, 1);

            // Every value is an entry with a template of its own. The first column is the context of the rest.
            strings_of_digits(
                dictionaries.list(VALUE_LIST, entries).list(TEMPLATE_LIST, entries),
                entries,
                1,
            );
            rising_indices(&mut dictionaries, 2).context(2 + column, FROM_NEWEST);
            let codes: Vec<u8> = (0..records).map(|record| u8::from(record < entries)).collect();
            dictionaries.classes(Coding { home: templates::MATCHED, ..Coding::USUAL }, &codes);
        }
        for table in [&mut texts, &mut dictionaries] {
            assert_largest_table_decodes(table, [records, columns], records * columns);
        }
    }
}

#[test]
fn the_most_groups_of_digits() {
    // From a few copies of a huge template to a million of a tiny one. A group takes three bytes of the layout.
    for digits in [LARGEST_TEMPLATES / 4, 1024, 2] {
        let records = LARGEST_TEMPLATES / digits;
        let mut table = Table::default();
        single_digits(strings_of_digits(table.list(TEMPLATE_LIST, 1), 1, digits), digits);
        assert_largest_table_decodes(&mut table, [records, 1], LARGEST_TEMPLATES);
    }
}

#[test]
fn the_most_templates_with_their_uses_far_apart() {
    let records = 15 * MOST_ENTRIES;
    let indices: Vec<u32> = (0..records).map(|record| (record % MOST_ENTRIES) as u32).collect();
    let mut table = Table::default();
    strings_of_digits(table.list(TEMPLATE_LIST, MOST_ENTRIES), MOST_ENTRIES, 2).context(0, DIRECTLY);
    table.numbers(Coding { home: templates::MATCHED, steps: true, ..Coding::USUAL }, 0, &indices);
    assert_largest_table_decodes(single_digits(&mut table, 2 * MOST_ENTRIES), [records, 1], 2 * records);
}

#[test]
fn floods_of_tiny_blocks_of_templates() {
    const BLOCKS: usize = 100_000;
    const LEN: usize = 64;
    let column = |entries| {
        let mut table = Table::default();
        rising_indices(strings_of_digits(table.list(TEMPLATE_LIST, entries), entries, 1), 2);
        table
    };
    // It makes the decoder's buffers and its table of guesses large, which must not slow the blocks that follow.
    let large =
        frame_of_digits(&mut column(MOST_ENTRIES), [MOST_ENTRIES, 1], MOST_ENTRIES, LARGEST_TEMPLATES, 1);
    let tiny = frame_of_digits(&mut column(2), [2, 1], 2, LEN, BLOCKS);
    assert_decodes(&[large, tiny].concat(), LARGEST_TEMPLATES + BLOCKS * LEN);
}

/// Not sound, but here so that its memory is measured.
#[test]
fn values_that_would_fill_terabytes_are_refused() {
    let mut values = Table::default();
    values.same_values(&vec![b'0'; MIB]);
    let mut copies = Table::default();
    strings_of_digits(copies.list(TEMPLATE_LIST, 1), 1, MIB);
    for table in [&mut values, &mut copies] {
        let file = frame_of_digits(table, [MIB, 1], LARGEST_TEMPLATES, LARGEST_TEMPLATES, 1);
        let error = decompress(&file).unwrap_err().to_string();
        assert!(error.contains("do not add up"), "{error}");
    }
}

/// Peak memory belongs to a process, so this runs the calling `test` again, alone. An emulated process cannot do that.
/// `bound` counts the forging of the files too.
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
fn assert_peak_memory_is_below(bound: usize, test: &str, cases: &[fn()]) {
    use std::{env, fs, process::Command};

    if env::var_os("HUFF_TEST_ALONE").is_none() {
        let mut alone = Command::new(env::current_exe().unwrap());
        alone.args(["--exact", &format!("crafted::demanding::{test}")]);
        let output = alone.env("HUFF_TEST_ALONE", "1").output().unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        return assert!(report.contains("ok. 1 passed"), "{report}");
    }

    cases.iter().for_each(|case| case());
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let peak = status.split_whitespace().skip_while(|&word| word != "VmHWM:").nth(1).unwrap();
    let peak = peak.parse::<usize>().unwrap() * 1024;
    assert!(peak < bound, "{} MiB", peak / MIB);
}

#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[test]
fn all_of_them_take_bounded_memory() {
    let cases = [
        deep_and_wide_nests,
        the_most_fields_with_the_shortest_and_longest_rows,
        floods_of_tiny_blocks_of_columns,
        the_most_and_largest_dictionaries,
        long_blocks_of_nothing_but_calls,
        the_most_values_in_the_fewest_and_the_most_columns,
        the_most_groups_of_digits,
        the_most_templates_with_their_uses_far_apart,
        floods_of_tiny_blocks_of_templates,
        values_that_would_fill_terabytes_are_refused,
    ];
    assert_peak_memory_is_below(16 * LARGEST_BLOCK, "all_of_them_take_bounded_memory", &cases);
}
