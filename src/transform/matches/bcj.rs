//! Makes the targets of calls in machine code absolute, so that all the calls of one function match. It is what xz
//! calls a BCJ filter, for branches, calls and jumps.
//!
//! A call holds the distance to its target, which differs from every place. Adding the place gives the target. Each
//! conversion is one-to-one and leaves alone the bits that mark a call, so it can be undone on any bytes.

use crate::margins;
use crate::sample::Strips;
use crate::simd::{Kernels, LINE, Tier, with_kernels};
use crate::wire::{Buffer, Cursor, Malformed, reserve_total};

const X86_CALL: u8 = 0xe8;
/// The opcode and a 32-bit distance.
const X86_CALL_LEN: usize = 5;
/// Only a distance that fits in so many bits, with its sign, is converted. Few bytes that are no call have one.
const X86_BITS: u32 = 25;

/// `BL`, in the top six bits of an aligned word. The others are the distance, in words.
const AARCH64_CALL: u32 = 0b10_0101;
const AARCH64_BITS: u32 = 26;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Machine {
    X86 = 1,
    Aarch64 = 2,
}

/// A call that [`Machine::for_each_call`] met.
#[derive(Clone, Copy)]
struct Call {
    /// Where its four bytes are, and what they hold.
    offset: usize,
    word: u32,
}

impl Machine {
    pub fn write(machine: Option<Self>, payload: &mut Buffer) {
        payload.push(machine.map_or(0, |machine| machine as u8));
    }

    pub fn read(input: &mut Cursor) -> Result<Option<Self>, Malformed> {
        let known = [None, Some(Self::X86), Some(Self::Aarch64)];
        known
            .get(usize::from(input.byte()?))
            .copied()
            .ok_or(Malformed("a block's calls are of no known machine"))
    }

    pub fn make_absolute(self, tier: Tier, block: &mut [u8]) {
        self.convert(tier, block, u32::wrapping_add);
    }

    pub fn make_relative(self, tier: Tier, block: &mut [u8]) {
        self.convert(tier, block, u32::wrapping_sub);
    }

    fn convert(self, tier: Tier, block: &mut [u8], shift: impl Fn(u32, u32) -> u32) {
        with_kernels!(tier, |kernels| {
            self.for_each_call(
                kernels,
                block,
                #[inline(always)]
                |block, call| {
                    block[call.offset..][..4].copy_from_slice(&self.shifted(call, &shift).to_le_bytes());
                },
            );
        });
    }

    /// The word of `call`, after `shift` has combined its distance with its place.
    #[inline(always)]
    fn shifted(self, Call { offset, word }: Call, shift: impl Fn(u32, u32) -> u32) -> u32 {
        match self {
            Self::X86 => sign_extended(shift(word, offset as u32 + 4)),
            Self::Aarch64 => {
                AARCH64_CALL << AARCH64_BITS | (shift(word, offset as u32 / 4) % (1 << AARCH64_BITS))
            }
        }
    }

    /// About how many calls of `block` have a target as near as a program's are, from a `sample` of it.
    fn near_calls(self, tier: Tier, block: &[u8], sample: Strips) -> usize {
        let mut calls = 0;
        with_kernels!(tier, |kernels| {
            for start in sample.starts(block.len()) {
                let mut strip = &block[start / 4 * 4..][..sample.len];
                self.for_each_call(
                    kernels,
                    &mut strip,
                    #[inline(always)]
                    |_, call| {
                        calls += usize::from(self == Self::X86 || matches!((call.word >> 21) % 32, 0 | 31));
                    },
                );
            }
        });
        calls * (block.len() / sample.len) / sample.count
    }

    /// Shows each call to `visit`, which may change its four bytes.
    #[inline(always)]
    fn for_each_call<B: AsRef<[u8]> + ?Sized>(
        self,
        kernels: impl Kernels,
        block: &mut B,
        mut visit: impl FnMut(&mut B, Call),
    ) {
        let len = block.as_ref().len();
        // The bytes after an x86 opcode are passed over whatever they hold, so both directions meet the same opcodes.
        let mut passed = 0;
        for start in (0..len).step_by(LINE) {
            let line = kernels.padded_line(&block.as_ref()[start..]);
            let mut marks = match self {
                Self::X86 => kernels.in_range(&line, X86_CALL..=X86_CALL),
                Self::Aarch64 => {
                    let top_byte = (AARCH64_CALL << 2) as u8;
                    (kernels.in_range(&line, top_byte..=top_byte + 3) & 0x8888_8888_8888_8888) >> 3
                }
            };
            while marks != 0 {
                let mark = start + marks.trailing_zeros() as usize;
                marks &= marks - 1;
                let offset = mark + usize::from(self == Self::X86);
                let Some(&bytes) = block.as_ref()[offset..].first_chunk() else { return };
                let word = u32::from_le_bytes(bytes);
                if self == Self::X86 {
                    if mark < passed {
                        continue;
                    }
                    passed = mark + X86_CALL_LEN;
                    if word != sign_extended(word) {
                        continue;
                    }
                }
                visit(block, Call { offset, word });
            }
        }
    }
}

#[inline(always)]
fn sign_extended(word: u32) -> u32 {
    ((word << (32 - X86_BITS)).cast_signed() >> (32 - X86_BITS)).cast_unsigned()
}

/// Tells whether absolute calls would repeat more often than relative ones do, as they do not among copies of a
/// program.
#[derive(Default)]
pub struct CallCounter {
    /// The latest target of each hash, and the latest distance with the bytes after it.
    seen: Vec<[u32; 2]>,
}

impl CallCounter {
    /// One key in so many is remembered, so that the table outlasts a whole copy of a program.
    const KEYS_PER_ENTRY: u32 = 4;
    /// The part of a block that shows whether it has calls at all.
    const SAMPLE: Strips = Strips { count: 256, len: 512 };

    fn table_len(block_len: usize) -> usize {
        (block_len / 64).next_power_of_two().clamp(2, 1 << 16)
    }

    /// Takes now all the memory that a block of up to `len` bytes could need.
    pub fn reserve(&mut self, len: usize) {
        reserve_total(&mut self.seen, Self::table_len(len));
    }

    /// How many bytes of `block` come before its first whole instruction, if it is AArch64 code that starts in the middle
    /// of one. Its calls are found only where a block starts with an instruction.
    pub fn misalignment(tier: Tier, block: &[u8]) -> usize {
        const FEW_STRIPS: Strips = Strips { count: 32, ..CallCounter::SAMPLE };
        if block.len() <= Self::SAMPLE.total() {
            return 0;
        }
        let calls =
            [0, 1, 2, 3].map(|skipped| Machine::Aarch64.near_calls(tier, &block[skipped..], FEW_STRIPS));
        let least = calls.iter().sum::<usize>() / 2 + Self::least_gain(block.len());
        calls.iter().position(|&calls| calls > least).unwrap_or(0)
    }

    fn least_gain(block_len: usize) -> usize {
        8 + block_len / margins::BYTES_PER_REPEATED_CALL
    }

    pub fn machine_that_gains(&mut self, tier: Tier, block: &[u8]) -> Option<Machine> {
        let least_gain = Self::least_gain(block.len());
        let likely = [Machine::X86, Machine::Aarch64].into_iter().filter(|machine| {
            block.len() <= Self::SAMPLE.total() || machine.near_calls(tier, block, Self::SAMPLE) > least_gain
        });
        let gains = likely.map(|machine| (self.gain(tier, machine, block), machine));
        gains.filter(|&(gain, _)| gain > least_gain).max_by_key(|&(gain, _)| gain).map(|(_, machine)| machine)
    }

    fn gain(&mut self, tier: Tier, machine: Machine, mut block: &[u8]) -> usize {
        let table_len = Self::table_len(block.len());
        let mut repeats = [0_usize; 2];
        self.seen.clear();
        with_kernels!(tier, |kernels| {
            machine.for_each_call(
                kernels,
                &mut block,
                #[inline(always)]
                |block, call| {
                    // Text has no calls, and so needs no table.
                    self.seen.resize(table_len, [0; 2]);
                    let after =
                        block[call.offset + 4..].first_chunk().map_or(0, |&bytes| u32::from_le_bytes(bytes));
                    let keys = [machine.shifted(call, u32::wrapping_add), call.word ^ after.rotate_left(13)];
                    for (way, key) in keys.into_iter().enumerate() {
                        let hash = key.wrapping_mul(0x9e37_79b1);
                        if hash <= u32::MAX / Self::KEYS_PER_ENTRY {
                            let slot = (hash * Self::KEYS_PER_ENTRY) >> (32 - table_len.ilog2());
                            let seen = &mut self.seen[slot as usize][way];
                            repeats[way] += usize::from(std::mem::replace(seen, key) == key);
                        }
                    }
                },
            );
        });
        Self::KEYS_PER_ENTRY as usize * repeats[0].saturating_sub(margins::LOSS_PER_BROKEN_MATCH * repeats[1])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples;

    #[test]
    fn every_tier_converts_alike_and_undoes_it_on_any_bytes() {
        for seed in 0..400 {
            let block = samples::generate(seed as usize * 3, seed, |rng, bytes| {
                bytes.push([X86_CALL, 0, 0xff, 0x94, 0x97, rng.byte()][rng.below(6)]);
            });
            for machine in [Machine::X86, Machine::Aarch64] {
                let mut first = None;
                for tier in Tier::available() {
                    let mut bytes = block.clone();
                    machine.make_absolute(tier, &mut bytes);
                    assert_eq!(
                        *first.get_or_insert(bytes.clone()),
                        bytes,
                        "{machine:?}, {tier}, seed {seed}"
                    );
                    machine.make_relative(tier, &mut bytes);
                    assert_eq!(bytes, block, "{machine:?}, {tier}, seed {seed}");
                }
            }
        }
    }

    #[test]
    fn two_calls_of_one_function_become_the_same() {
        let tier = Tier::selected().unwrap();
        let mut x86 = [0xe8, 0x10, 0, 0, 0, 0x90, 0xe8, 0x0a, 0, 0, 0];
        Machine::X86.make_absolute(tier, &mut x86);
        assert_eq!(x86, [0xe8, 0x15, 0, 0, 0, 0x90, 0xe8, 0x15, 0, 0, 0]);
        let mut aarch64 = [1, 0, 0, 0x94, 0, 0, 0, 0, 0xff, 0xff, 0xff, 0x97];
        Machine::Aarch64.make_absolute(tier, &mut aarch64);
        assert_eq!(aarch64, [1, 0, 0, 0x94, 0, 0, 0, 0, 1, 0, 0, 0x94]);
    }
}
