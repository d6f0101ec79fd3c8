//! The tier for any CPU, in safe code. It defines what the other tiers must do.

use std::ops::RangeInclusive;

use super::kernels::{ByteSet, Kernels, LINE, Line, Word};

#[derive(Clone, Copy, Debug)]
pub struct Portable;

/// How to part eight symbols, held in a `u64`, by eight bitmap bits. Each symbol has some way to go to reach
/// its place in its list, and goes it in hops of one, two and four bytes. (Hacker's Delight, "Compress".)
///
/// Each pair is for the left list and the right.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Route {
    members: [u64; 2],
    /// The bytes that take each hop, where they are before it.
    hops: [[u64; 2]; 3],
}

impl Route {
    #[inline(always)]
    fn part(&self, symbols: u64) -> [u64; 2] {
        let mut sides = self.members.map(|members| symbols & members);
        for (hop, hoppers) in self.hops.iter().enumerate() {
            for (side, hoppers) in sides.iter_mut().zip(hoppers) {
                let hopping = *side & hoppers;
                *side = *side ^ hopping | hopping >> (8 << hop);
            }
        }
        sides
    }

    #[inline(always)]
    fn merge(&self, mut sides: [u64; 2]) -> u64 {
        for (hop, hoppers) in self.hops.iter().enumerate().rev() {
            for (side, hoppers) in sides.iter_mut().zip(hoppers) {
                *side = *side & !hoppers | *side << (8 << hop) & hoppers;
            }
        }
        sides[0] & self.members[0] | sides[1] & self.members[1]
    }
}

static ROUTES: [Route; 256] = {
    let mut routes = [Route { members: [0; 2], hops: [[0; 2]; 3] }; 256];
    let mut entry = 0;
    while entry < 256 * 8 {
        let bits = entry / 8;
        let mut lane = entry % 8;
        let side = bits >> lane & 1;
        let way = ((if side == 1 { !bits } else { bits }) & ((1_usize << lane) - 1)).count_ones();
        routes[bits].members[side] |= 0xff << (8 * lane);
        let mut hop = 0;
        while hop < 3 {
            if way >> hop & 1 == 1 {
                routes[bits].hops[hop][side] |= 0xff << (8 * lane);
                lane -= 1 << hop;
            }
            hop += 1;
        }
        entry += 1;
    }
    routes
};

/// `count_ones` by table: a baseline x86-64 has no instruction for it.
static ONES: [u8; 256] = {
    let mut ones = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        ones[byte] = byte.count_ones() as u8;
        byte += 1;
    }
    ones
};

impl Kernels for Portable {
    #[inline(always)]
    fn count(self, bytes: &[u8], counts: &mut [u32; 256]) {
        // Equal neighbours go to different tables, so that one increment need not wait for the last.
        const TABLES: usize = 8;
        // So few bytes do not repay clearing and summing the tables.
        if bytes.len() < 512 {
            return bytes.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        }
        for batch in bytes.chunks(TABLES * usize::from(u16::MAX)) {
            let mut tables = [[0_u16; 256]; TABLES];
            let (groups, rest) = batch.as_chunks::<TABLES>();
            for group in groups {
                for (table, &byte) in tables.iter_mut().zip(group) {
                    table[usize::from(byte)] += 1;
                }
            }
            for (byte, count) in counts.iter_mut().enumerate() {
                *count += tables.iter().map(|table| u32::from(table[byte])).sum::<u32>();
            }
            for &byte in rest {
                counts[usize::from(byte)] += 1;
            }
        }
    }

    fn translate(self, table: &[u8; 256], _usual: RangeInclusive<u8>, input: &[Line], output: &mut [Line]) {
        for (from, to) in input.iter().zip(&mut output[..input.len()]) {
            for (from, to) in from.iter().zip(to) {
                *to = table[usize::from(*from)];
            }
        }
    }

    fn partition<const KEEP_LEFT: bool>(
        self,
        list: &mut [Line],
        split: u8,
        bitmap: &mut [Word],
        left: &mut [Line],
    ) -> usize {
        let mut ones = 0;
        for (line, word) in bitmap[..list.len()].iter_mut().enumerate() {
            // Three short passes, of which the compiler can vectorise the first two.
            let symbols = list[line];
            let goes_right = symbols.map(|symbol| u8::from(symbol >= split));
            let mut parted = [[0; 2]; 8];
            for (step, (bits, sides)) in word.iter_mut().zip(&mut parted).enumerate() {
                // This moves the lowest bit of byte `i` to bit `56 + i`.
                *bits = (load(&goes_right, 8 * step).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
                *sides = ROUTES[usize::from(*bits)].part(load(&symbols, 8 * step));
            }
            let left =
                if KEEP_LEFT { &mut left.as_flattened_mut()[line * LINE - ones..][..LINE] } else { &mut [] };
            let right = &mut list.as_flattened_mut()[ones..][..LINE];
            let mut taken = 0;
            for (step, (&bits, sides)) in word.iter().zip(parted).enumerate() {
                if KEEP_LEFT {
                    store(left, 8 * step - taken, sides[0]);
                }
                store(right, taken, sides[1]);
                taken += usize::from(ONES[usize::from(bits)]);
            }
            ones += taken;
        }
        ones
    }

    fn merge<const ONE_LEFT: bool>(
        self,
        bitmap: &[Word],
        left: &[Line],
        right: &[Line],
        output: &mut [Line],
    ) {
        let bitmap = bitmap[..output.len()].as_flattened();
        let left = left.as_flattened();
        let right = right.as_flattened();
        let only_left = in_every_byte(left[0]);
        let mut zeros = 0;
        let mut ones = 0;
        for (&bits, merged) in bitmap.iter().zip(output.as_flattened_mut().as_chunks_mut::<8>().0) {
            let sides = [if ONE_LEFT { only_left } else { load(left, zeros) }, load(right, ones)];
            *merged = ROUTES[usize::from(bits)].merge(sides).to_le_bytes();
            let taken = usize::from(ONES[usize::from(bits)]);
            zeros += 8 - taken;
            ones += taken;
        }
    }

    fn pack(self, list: &[Line], first: u8, bits: usize, packed: &mut [u8]) {
        // Eight indices close up in pairs, fours and eights, and then fill exactly `bits` bytes.
        let low_halves = [0x00ff_00ff_00ff_00ff, 0x0000_ffff_0000_ffff, 0x0000_0000_ffff_ffff];
        for (line, symbols) in list.iter().enumerate() {
            let indices = symbols.map(|symbol| symbol.wrapping_sub(first));
            let mut words: [u64; 8] = std::array::from_fn(|step| load(&indices, 8 * step));
            for (round, low_half) in low_halves.into_iter().enumerate() {
                words = words.map(|word| word & low_half | (word & !low_half) >> ((8 - bits) << round));
            }
            for (step, word) in words.into_iter().enumerate() {
                store(packed, (8 * line + step) * bits, word);
            }
        }
    }

    fn unpack(self, packed: &[u8], bits: usize, symbols: &Line, output: &mut [Line]) {
        let mask = ((1 << bits) - 1) % LINE;
        for (step, group) in output.as_flattened_mut().as_chunks_mut::<8>().0.iter_mut().enumerate() {
            let mut word = load(packed, step * bits);
            for symbol in group {
                *symbol = symbols[word as usize & mask];
                word >>= bits;
            }
        }
    }

    fn find_outsider(self, set: &ByteSet, lines: &[Line]) -> Option<usize> {
        let outside: [bool; 256] = std::array::from_fn(|byte| !set.contains(byte as u8));
        lines
            .iter()
            .position(|line| line.iter().fold(false, |found, &byte| found | outside[usize::from(byte)]))
    }

    fn split_planes<const LANE: usize>(self, values: &[u8], width: usize, planes: &mut [u8], stride: usize) {
        let values = values.as_chunks::<LANE>().0;
        for plane in 0..width {
            for (byte, value) in planes[plane * stride..][..values.len()].iter_mut().zip(values) {
                *byte = (widen(value) >> (8 * plane)) as u8;
            }
        }
    }

    fn join_planes<const LANE: usize>(self, planes: &[u8], stride: usize, width: usize, values: &mut [u8]) {
        for (line, values) in
            values.as_chunks_mut::<LANE>().0.as_chunks_mut::<LINE>().0.iter_mut().enumerate()
        {
            let mut rows = [[0; LINE]; LANE];
            for (plane, row) in rows[..width].iter_mut().enumerate() {
                *row = planes[plane * stride..].as_chunks().0[line];
            }
            for (index, value) in values.iter_mut().enumerate() {
                *value = std::array::from_fn(|plane| rows[plane][index]);
            }
        }
    }

    fn running_sum<const LANE: usize>(self, values: &mut [Line], before: u64) {
        let mut sum = before;
        for value in values.as_flattened_mut().as_chunks_mut::<LANE>().0 {
            sum = sum.wrapping_add(widen(value));
            value.copy_from_slice(&sum.to_le_bytes()[..LANE]);
        }
    }
}

#[inline(always)]
fn widen<const LANE: usize>(value: &[u8; LANE]) -> u64 {
    let mut bytes = [0; 8];
    bytes[..LANE].copy_from_slice(value);
    u64::from_le_bytes(bytes)
}

#[inline(always)]
fn load(bytes: &[u8], start: usize) -> u64 {
    u64::from_le_bytes(bytes[start..start + 8].try_into().expect("the range is eight long"))
}

#[inline(always)]
fn store(bytes: &mut [u8], start: usize, word: u64) {
    bytes[start..start + 8].copy_from_slice(&word.to_le_bytes());
}

#[inline(always)]
fn in_every_byte(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}
