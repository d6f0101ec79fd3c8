//! Golden files for what 1.1.0 can read but does not write, or writes only for large inputs.
//!
//! A few residuals sum to a rich content, so the content is not spelled out. The reference decoder works it
//! out, and the checksums in the file hold it to what it was.

use super::{Case, Source};
use crate::forge::columns::{self, FACTOR, Field, Plan, Plane, UNFOLDED, WIDTHS, ZIGZAG};
use crate::forge::spans::{self, RAW, REPEAT, REST};
use crate::forge::{COLUMNS, MATCHES, PLAIN, PLANES, STORED, WIDE};
use crate::reference;
use crate::samples::{Rng, generate};

pub fn cases() -> Vec<Case> {
    let mut cases = vec![
        case("wide-stored", WIDE | STORED, 6, b"stored".to_vec()),
        wide_planes(),
        narrow_columns(),
        deepest_nest(),
        sparse_corners(),
        sparse_literals(),
        largest_record(),
    ];
    cases.extend(WIDTHS.map(every_field));
    cases
}

fn case(name: &str, kind: u8, len: usize, payload: Vec<u8>) -> Case {
    let content = reference::decode_payload(kind, len, &payload).expect(name);
    Case { name: format!("1.1.0-forged-{name}"), source: Source::Forged { kind, payload, content } }
}

/// Mostly dots, with bursts of other bytes, so that the bitmap of the bitmap is sparse too.
fn bursts(len: usize) -> Vec<u8> {
    generate(len, 1, |rng, bytes| {
        bytes.resize(bytes.len() + 1 + rng.below(200), b'.');
        bytes.extend((0..rng.below(9)).map(|_| b'a' + rng.skewed(8) as u8));
    })
}

fn wide_planes() -> Case {
    let two_bytes_delta_1 = vec![0b1001];
    let low = spans::nested(&bursts(500), 1);
    let high = [spans::repeat(300, 0), spans::repeat(200, 1)].concat();
    case("wide-planes", WIDE | PLANES, 1000, [two_bytes_delta_1, low, high].concat())
}

fn narrow_columns() -> Case {
    let plan = Plan::new(&[Field { order: 1, ..Field::integer(2) }, Field::integer(1)], 100);
    let payload = plan.payload(|place| {
        let first = [spans::narrow_header(REPEAT, 41), vec![place as u8 + 1]].concat();
        Plane::Stream([first, spans::repeat(REST, 9)].concat())
    });
    case("narrow-columns", COLUMNS, plan.original_len(), payload)
}

fn deepest_nest() -> Case {
    case("deepest-nest", WIDE | PLAIN, 5003, spans::nested(&bursts(5003), 4))
}

fn sparse_corners() -> Case {
    let ones_in_padding = spans::sparse(11, b'.', &spans::raw(&[0b100, 0b1111_1010]), &spans::raw(b"ab"));
    let no_others = spans::sparse(70, b'-', &spans::repeat(REST, 0), &[]);
    let common_among_others = spans::sparse(24, b'.', &spans::repeat(REST, 0b1), &spans::raw(b"c.d"));
    let only_others = spans::sparse(REST, b'.', &spans::repeat(REST, 0xff), &spans::repeat(REST, b'e'));
    let payload = [ones_in_padding, no_others, common_among_others, only_others].concat();
    case("sparse-corners", WIDE | PLAIN, 200, payload)
}

fn sparse_literals() -> Case {
    let counts = [700, 0, 0, 0].map(spans::varint).concat();
    case("sparse-literals", WIDE | MATCHES, 700, [counts, spans::nested(&bursts(700), 2)].concat())
}

fn largest_record() -> Case {
    let mut fields = [Field { order: 1, previous: true, ..Field::integer(1) }; 256];
    fields[0].previous = false;
    let plan = Plan::new(&fields, 9);
    let payload = plan.payload(|place| Plane::Stream(spans::repeat(REST, place as u8)));
    case("largest-record", WIDE | COLUMNS, plan.original_len(), payload)
}

/// A record with each number, byte order and folding of this width, which take the differences in turn.
fn every_field(width: usize) -> Case {
    let mut rng = Rng(width as u64);
    let mut fields = Vec::new();
    for &number in columns::numbers(width) {
        for big_endian in [false, true] {
            for folding in [UNFOLDED, ZIGZAG, FACTOR] {
                let place = fields.len();
                fields.push(Field {
                    big_endian,
                    number,
                    folding,
                    order: (place % 5) as u8,
                    above: place % 2 == 1,
                    previous: place % 4 > 1,
                    // The large one has its top bit set, and more digits than a float.
                    divisor: if big_endian { u64::MAX - 98_765 } else { 1000 },
                    factor: if big_endian { 60 } else { 7 },
                    ..Field::integer(width)
                });
            }
        }
    }
    let plan = Plan { row: 7, head: b"head".to_vec(), tail: b"end".to_vec(), ..Plan::new(&fields, 70) };
    let payload = plan.payload(|place| {
        let [first, second, rest] = [(); 3].map(|()| rng.byte());
        if place % 5 == 4 {
            Plane::Matched(spans::periodic(&[first, second, rest], plan.count))
        } else {
            Plane::Stream(
                [spans::wide_header(RAW, 2), vec![first, second], spans::repeat(REST, rest)].concat(),
            )
        }
    });
    case(&format!("fields-of-{width}"), WIDE | COLUMNS, plan.original_len(), payload)
}
