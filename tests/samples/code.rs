//! Machine code, roughly: common runs of instructions, and calls of a few hundred functions.

use super::{Rng, generate};

/// Writes idioms of whole `unit`s. After each, `call` is given the distance from the end so far to some function.
fn code(len: usize, unit: usize, call: impl Fn(&mut Vec<u8>, i32)) -> Vec<u8> {
    generate(len, 30, |rng, bytes| {
        let mut idiom = Rng(rng.skewed(500) as u64);
        for _ in 0..(4 + idiom.below(20)).next_multiple_of(unit) {
            // Under 0x80, no byte marks a call on either machine.
            bytes.push(idiom.skewed(0x80) as u8);
        }
        let function = Rng(rng.skewed(300) as u64).below(len) / 16 * 16;
        call(bytes, function as i32 - bytes.len() as i32);
    })
}

pub fn x86(len: usize) -> Vec<u8> {
    code(len, 1, |bytes, distance| {
        bytes.push(0xe8);
        bytes.extend((distance - 5).to_le_bytes());
    })
}

pub fn aarch64(len: usize) -> Vec<u8> {
    code(len, 4, |bytes, distance| {
        bytes.extend((0x9400_0000 | (distance / 4).cast_unsigned() & 0x03ff_ffff).to_le_bytes());
    })
}
