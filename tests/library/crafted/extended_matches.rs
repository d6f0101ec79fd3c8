//! Long blocks, far distances and machines.

use super::{accepted, agreed, decoded_as, refused};
use crate::MIB;
use crate::forge::columns::{Field, Plan, Plane};
use crate::forge::matches::{self, AARCH64, NO_MACHINE, Sequence, X86};
use crate::forge::spans::{self, REST};
use crate::forge::{COLUMNS, EXTENDED, MATCHES, WIDE};
use crate::samples::{Rng, generate};

const KIND: u8 = EXTENDED | MATCHES;

fn zeros(machine: u8, len: usize) -> Vec<u8> {
    matches::extended(machine, &spans::periodic(&[0], len))
}

#[test]
fn only_extended_matches_may_be_long() {
    let len = 4 * MIB + 1;
    accepted(KIND, &zeros(NO_MACHINE, len), len);
    refused(MATCHES, &spans::periodic(&[0], len), len, "lengths are impossible");
    let columns = Plan::new(&[Field::integer(1)], len).payload(|_| Plane::Stream(spans::repeat(REST, 0)));
    refused(EXTENDED | WIDE | COLUMNS, &columns, len, "lengths are impossible");
}

#[test]
fn the_machine_must_not_exceed_2() {
    for machine in [NO_MACHINE, X86, AARCH64] {
        accepted(KIND, &zeros(machine, 100), 100);
    }
    for machine in [3, 4, 0x81, 0xff] {
        refused(KIND, &zeros(machine, 100), 100, "no known machine");
    }
    refused(KIND, &[X86], 100, "needs more bytes");
}

#[test]
fn a_far_distance_must_stay_inside_the_block() {
    for before in [100, 4 * MIB, 16 * MIB - 4] {
        let reaching = |distance| {
            let fill = Sequence { run: 1, length: before - 1, distance: 1 };
            let copy = Sequence { run: 0, length: 3, distance };
            matches::extended(NO_MACHINE, &matches::payload(&[0], &[fill, copy]))
        };
        accepted(KIND, &reaching(before), before + 3);
        // The last two are the longest of class 178 and the shortest of 179.
        for distance in [before + 1, 16 * MIB, 16 * MIB + 1] {
            refused(KIND, &reaching(distance), before + 3, "outside its block");
        }
    }
}

#[test]
fn each_far_class_reaches_from_its_shortest_distance_to_its_longest() {
    // A prime period, so that a wrong distance would copy other bytes.
    let period: Vec<u8> = (0..251).collect();
    let filled = 16 * MIB - 200;
    let mut content: Vec<u8> = period.iter().copied().cycle().take(filled).collect();
    let mut sequences =
        vec![Sequence { run: period.len(), length: filled - period.len(), distance: period.len() }];
    let bounds = (8..16).map(|eighths| eighths << 19).chain((8..16).map(|eighths| eighths << 20));
    for distance in bounds.flat_map(|bound| [bound, bound + 1]).chain([filled]) {
        sequences.push(Sequence { run: 0, length: 3, distance });
        content.extend_from_within(content.len() - distance..content.len() - distance + 3);
    }
    decoded_as(KIND, &matches::extended(NO_MACHINE, &matches::payload(&period, &sequences)), &content);
}

#[test]
fn both_decoders_convert_any_bytes_alike() {
    for seed in 0..1000 {
        let mut rng = Rng(seed);
        let code = generate(1 + rng.below(300), seed, |rng, bytes| {
            bytes.push([0xe8, 0xe8, 0, 0xff, 0x94, 0x97, rng.byte()][rng.below(7)]);
        });
        let length = 30 + rng.skewed(20_000);
        let payload = matches::payload(&code, &[Sequence { run: code.len(), length, distance: code.len() }]);
        for machine in [X86, AARCH64] {
            let case = format!("seed {seed}, machine {machine}");
            assert!(
                agreed(KIND, &matches::extended(machine, &payload), code.len() + length, &case),
                "{case}"
            );
        }
    }
}
