//! Payloads of matches, from sequences that need not be sound.

use super::spans::{bit_field, pack_bits, raw_or_repeat, varint};

pub const NO_MACHINE: u8 = 0;
pub const X86: u8 = 1;
pub const AARCH64: u8 = 2;

/// `run` literals, and then a copy.
#[derive(Debug, Clone, Copy)]
pub struct Sequence {
    pub run: usize,
    pub length: usize,
    pub distance: usize,
}

/// It makes no use of the recent distances.
pub fn payload(literals: &[u8], sequences: &[Sequence]) -> Vec<u8> {
    let [mut tokens, mut long_classes, mut distance_classes] = [const { Vec::new() }; 3];
    let mut extra_bits = Vec::new();
    for &Sequence { run, length, distance } in sequences {
        tokens.push(((length - 3).min(31) << 3 | run.min(7)) as u8);
        for long in [run.checked_sub(7), length.checked_sub(3 + 31)].into_iter().flatten() {
            long_classes.push(long_class(long, &mut extra_bits));
        }
        distance_classes.push(distance_class(distance, &mut extra_bits));
    }
    let extra_bytes = pack_bits(&extra_bits);
    let counts = [literals.len(), tokens.len(), long_classes.len(), extra_bytes.len()].map(varint);
    let streams = [literals, &tokens, &long_classes, &distance_classes].map(raw_or_repeat);
    [counts.concat(), extra_bytes, streams.concat()].concat()
}

fn long_class(long: usize, extra_bits: &mut Vec<bool>) -> u8 {
    if long < 232 {
        return long as u8;
    }
    let bits = (long - 231).ilog2();
    extra_bits.extend(bit_field(long - 231, bits));
    232 + bits as u8
}

fn distance_class(distance: usize, extra_bits: &mut Vec<bool>) -> u8 {
    if distance <= 8 {
        return distance as u8 + 2;
    }
    let bits = (distance - 1).ilog2() - 3;
    extra_bits.extend(bit_field(distance - 1, bits));
    3 + 8 * bits as u8 + ((distance - 1) >> bits) as u8
}

/// A payload that gives `symbols`, with a match for each run of four or more.
pub fn of_runs(symbols: &[u8]) -> Vec<u8> {
    let (mut literals, mut sequences, mut run) = (Vec::new(), Vec::new(), 0);
    for same in symbols.chunk_by(u8::eq) {
        if same.len() < 4 {
            literals.extend(same);
            run += same.len();
        } else {
            literals.push(same[0]);
            sequences.push(Sequence { run: run + 1, length: same.len() - 1, distance: 1 });
            run = 0;
        }
    }
    payload(&literals, &sequences)
}

pub fn extended(machine: u8, payload: &[u8]) -> Vec<u8> {
    [&[machine], payload].concat()
}
