//! Golden files for the extended blocks that 1.2.0 can read but does not write, or writes only for large inputs.
//!
//! As in `forged.rs`, the reference decoder works out the content, and the checksums hold it to what it was.

use super::{Case, Source};
use crate::MIB;
use crate::forge::columns::{self, Field, Plan, Plane, RANK, WIDTHS, ZIGZAG};
use crate::forge::matches::{self, AARCH64, NO_MACHINE, Sequence, X86};
use crate::forge::spans::{self, REST};
use crate::forge::{COLUMNS, EXTENDED, MATCHES, WIDE};
use crate::reference;
use crate::samples::{self, Rng};

pub fn cases() -> Vec<Case> {
    let mut cases = vec![longest(), x86(), aarch64()];
    cases.extend(WIDTHS.map(every_sentinel_and_rank));
    cases
}

fn case(name: &str, kind: u8, len: usize, payload: Vec<u8>) -> Case {
    let kind = EXTENDED | kind;
    let content = reference::decode_payload(kind, len, &payload).expect(name);
    Case { name: format!("1.2.0-forged-{name}"), source: Source::Forged { kind, payload, content } }
}

/// It copies its first bytes with the first of the far distance classes, and again with the last.
fn longest() -> Case {
    let len = 16 * MIB - 1;
    let sequences = [
        Sequence { run: 4, length: 4 * MIB - 3, distance: 1 },
        Sequence { run: 0, length: 4, distance: 4 * MIB + 1 },
        Sequence { run: 0, length: len - 4 * MIB - 8, distance: 1 },
        Sequence { run: 0, length: 3, distance: len - 3 },
    ];
    case("longest", MATCHES, len, matches::extended(NO_MACHINE, &matches::payload(b"far.", &sequences)))
}

/// Copies of `code`, up to `len` bytes. The same target gives another distance in each.
fn calls(name: &str, machine: u8, code: &[u8], len: usize) -> Case {
    let copies = Sequence { run: code.len(), length: len - code.len(), distance: code.len() };
    case(name, WIDE | MATCHES, len, matches::extended(machine, &matches::payload(code, &[copies])))
}

fn x86() -> Case {
    let near = b"\xe8\x00\x01\x00\x00";
    let before_the_block = b"\xe8\xf0\xff\xff\xff";
    let wrapping = b"\xe8\x10\x00\x00\xff";
    let no_call_hiding_one = b"\xe8\xe8\x01\x02\x03\x00";
    let code = [&near[..], before_the_block, wrapping, no_call_hiding_one, b"\x90"].concat();
    // The last call ends with the block.
    calls("x86", X86, &code, 30 * code.len() + 5)
}

fn aarch64() -> Case {
    let [near, wrapping, jump, out_of_step] = [0x9400_0040_u32, 0x9600_0010, 0x1400_0040, 0x0094_0000];
    let code = [near, wrapping, jump, out_of_step].map(u32::to_le_bytes).concat();
    // The last call lacks a byte.
    calls("aarch64", AARCH64, &code, 30 * code.len() + 3)
}

/// A record with each number and byte order of this width, and a sentinel in each field.
fn every_sentinel_and_rank(width: usize) -> Case {
    const COUNT: usize = 40;
    let mut rng = Rng(width as u64);
    let (mut fields, mut dictionaries, mut planes) = (Vec::new(), Vec::new(), Vec::new());
    for number in columns::extended_numbers(width) {
        for big_endian in [false, true] {
            let sentinel = Some(rng.word());
            let mut field =
                Field { big_endian, number, order: 1, sentinel, divisor: 100, ..Field::integer(width) };
            let mut symbols: Vec<u8> = (1..field.plane_count()).map(|_| rng.byte()).collect();
            if number == RANK {
                // The ranks of the first count up from 1. Those of the second are one less.
                symbols.fill(0);
                symbols[0] = 1;
                dictionaries.push(dictionary(width, COUNT, big_endian));
                if big_endian {
                    field = Field { folding: ZIGZAG, order: 0, previous: true, ..field };
                }
            }
            planes.extend(symbols.into_iter().map(|symbol| Plane::Stream(spans::repeat(REST, symbol))));
            if number == RANK && !big_endian {
                // The last stays as it was, and so inside the dictionary.
                let lowest = planes.len() - width;
                planes[lowest] =
                    Plane::Stream([spans::repeat(COUNT - 1, 1), spans::repeat(REST, 0)].concat());
            }
            planes.push(if big_endian {
                Plane::Matched(spans::periodic(&[0, 0, 0xff, 0, 2], COUNT))
            } else {
                Plane::Stream(spans::sparse(REST, 0, &spans::repeat(REST, 0b1001), &spans::repeat(REST, 1)))
            });
            fields.push(field);
        }
    }
    let plan = Plan { dictionaries, head: b"h".to_vec(), tail: b"t".to_vec(), ..Plan::new(&fields, COUNT) };
    let mut planes = planes.into_iter();
    let payload = plan.payload(|_| planes.next().unwrap());
    case(&format!("sentinels-of-{width}"), WIDE | COLUMNS, plan.original_len(), payload)
}

/// Its own records are the entries, or else are `unaligned` with them and of two fields.
fn dictionary(width: usize, entries: usize, unaligned: bool) -> Vec<u8> {
    let rising = |width| Field { order: 1, ..Field::integer(width) };
    let plan = if unaligned {
        let len = entries * width - 1;
        Plan { head: vec![7], tail: samples::noise(len % 3), ..Plan::new(&[rising(1), rising(2)], len / 3) }
    } else {
        Plan::new(&[rising(width)], entries)
    };
    columns::dictionary(
        entries,
        &plan.payload(|place| Plane::Stream(spans::repeat(REST, 3 + 2 * place as u8))),
    )
}
