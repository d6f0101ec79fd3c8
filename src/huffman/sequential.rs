//! Sequential order, the textbook bitstream: one code after another, each a walk from the root.
//!
//! It wastes no bits and needs no set-up, so it serves short spans.

use bitvec::prelude::*;

use super::layout::{Layout, Part};
use super::table::MAX_CODE_LENGTH;
use crate::wire::{BitReader, BitWriter, Buffer, Cursor, Malformed};

/// Codes of up to this length are read with one look in a table.
const MAX_SHORTCUT_BITS: u32 = 10;

/// A symbol's code, with its first bit lowest.
#[derive(Clone, Copy, Default)]
struct Code {
    bits: u32,
    len: u32,
}

impl Code {
    fn then(self, field: u32, len: u32) -> Self {
        Self { bits: self.bits | (u64::from(field) << self.len) as u32, len: self.len + len }
    }
}

pub fn write(layout: &Layout, symbols: &[u8], output: &mut Buffer) {
    let mut codes = [Code::default(); 256];
    assign_codes(layout, 0, Code::default(), &mut codes);
    let mut code_bits = BitWriter::new(output.room(symbols.len() * MAX_CODE_LENGTH / 8));
    for &symbol in symbols {
        let Code { bits, len } = codes[usize::from(symbol)];
        code_bits.write(bits, len);
    }
    let written = code_bits.bytes_written();
    output.advance(written);
}

/// Fills in the codes of the symbols under `node`, which `path` leads to.
fn assign_codes(layout: &Layout, node: usize, path: Code, codes: &mut [Code; 256]) {
    match layout.nodes()[node] {
        Part::Branch { right, .. } => {
            assign_codes(layout, node + 1, path.then(0, 1), codes);
            assign_codes(layout, right.into(), path.then(1, 1), codes);
        }
        Part::Group { first, bits } => {
            for (&symbol, index) in layout.symbols_from(first).iter().zip(0..1 << bits) {
                codes[usize::from(symbol)] = path.then(index, bits.into());
            }
        }
    }
}

pub fn read(layout: &Layout, input: &mut Cursor, symbols: &mut [u8]) -> Result<(), Malformed> {
    // No span needs more than this, and `bitvec` limits the length of a slice.
    let bytes = input.peek_with_slack();
    let available = input.remaining().min(symbols.len() * MAX_CODE_LENGTH / 8);
    let code_bits = bytes[..available].view_bits::<Lsb0>();

    // For each value of the next few bits, the symbol whose code they start with and its length, if it is that short.
    let mut shortcuts = [(0, 0); 1 << MAX_SHORTCUT_BITS];
    let shortcut_bits = MAX_SHORTCUT_BITS.min(symbols.len().ilog2() + 1);
    let mut codes = [Code::default(); 256];
    assign_codes(layout, 0, Code::default(), &mut codes);
    for &symbol in layout.symbols() {
        let Code { bits, len } = codes[usize::from(symbol)];
        if len <= shortcut_bits {
            for later_bits in 0..1 << (shortcut_bits - len) {
                shortcuts[(bits | later_bits << len) as usize] = (symbol, len as u8);
            }
        }
    }

    let mut reader = BitReader::new(bytes);
    let mask = (1 << shortcut_bits) - 1;
    let mut done = 0;
    while done < symbols.len() {
        // One load serves as many short codes as are sure to fit in it.
        let mut window = reader.peek(u32::BITS);
        for symbol in symbols[done..].iter_mut().take((u32::BITS / MAX_SHORTCUT_BITS) as usize) {
            done += 1;
            let (found, len) = shortcuts[(window & mask) as usize % shortcuts.len()];
            if len == 0 {
                let rest = code_bits.get(reader.bits_read()..).unwrap_or_default();
                let (found, len) = walk(layout, rest).ok_or(Malformed("the code bits end too soon"))?;
                *symbol = found;
                reader.skip(len.into());
                break;
            }
            *symbol = found;
            reader.skip(len.into());
            window >>= len;
        }
    }
    input.take(reader.bytes_read()).map(drop)
}

/// Follows `code_bits` from the root to a symbol, and returns that and the length of its code.
fn walk(layout: &Layout, code_bits: &BitSlice<u8, Lsb0>) -> Option<(u8, u8)> {
    let mut rest = code_bits.iter().by_vals();
    let mut node = 0;
    let (mut rank, bits) = loop {
        match layout.nodes()[node] {
            Part::Branch { right, .. } => node = if rest.next()? { usize::from(right) } else { node + 1 },
            Part::Group { first, bits } => break (usize::from(first), bits),
        }
    };
    for place in 0..bits {
        rank += usize::from(rest.next()?) << place;
    }
    Some((layout.symbols()[rank], (code_bits.len() - rest.len()) as u8))
}
