//! The stored form of a code: which bytes have one, and how long each is.
//!
//! ```text
//! 16 bits      which rows of sixteen byte values are in use
//! each row     1 if all sixteen are in use; else 0, and 16 bits that say which
//! 5 bits       a base length, less one
//! 2 bits       the width of a field, less one
//! each byte    a field: its length less the base, or all ones for an outlier
//! each outlier 5 bits: its length, less one
//! ```
//!
//! Most lengths are close together, so this is nearly as small as coding them, and it reads without a branch.

use crate::wire::{BitReader, BitWriter, Buffer, Cursor, Malformed};

/// The longest code. A longer one would need more symbols, in Fibonacci proportions, than a block holds, so
/// the encoder never has to give up optimality to meet this.
pub const MAX_CODE_LENGTH: usize = 32;

/// The length of each byte's code, and zero for a byte that has none.
pub type CodeLengths = [u8; 256];

const ROW: usize = 16;
const FULL_ROW: u32 = (1 << ROW) - 1;
const LENGTH_BITS: u32 = MAX_CODE_LENGTH.ilog2();
const WIDTH_BITS: u32 = 2;
const MAX_WIDTH: u32 = 1 << WIDTH_BITS;
/// Generously: two bytes for each symbol.
const MAX_BYTES: usize = 512;

/// About how many bits the table for this many different bytes takes.
pub fn estimated_bits(distinct: u32) -> u64 {
    u64::from(140 + 3 * distinct)
}

/// The lengths that a field can hold.
#[derive(Clone, Copy)]
struct Window {
    base: u8,
    width: u32,
}

impl Window {
    /// The field that marks an outlier, which is also the number of lengths in the window.
    fn outlier(self) -> u8 {
        (1 << self.width) - 1
    }

    /// Gives each of eight fields a byte, by halving them three times, and adds the base.
    fn spread(self, fields: u32) -> u64 {
        const EACH_BYTE: u64 = u64::MAX / 0xff;
        let mut word = u64::from(fields);
        for (count, starts) in [(4, 1), (2, 1 << 32 | 1), (1, u64::MAX / 0xffff)] {
            let low = ((1 << (count * self.width)) - 1) * starts;
            word = word & low | (word >> (count * self.width) & low) << (8 * count);
        }
        word + u64::from(self.base) * EACH_BYTE
    }

    /// The one that stores `lengths` in the fewest bits.
    fn cheapest(lengths: &[u8]) -> Self {
        // Entry `n` is the number of lengths up to `n`.
        let mut up_to = [0; MAX_CODE_LENGTH + (1 << MAX_WIDTH)];
        for &length in lengths {
            up_to[usize::from(length)] += 1;
        }
        let shortest = up_to.iter().position(|&count| count > 0).unwrap_or(1) as u8;
        let longest = up_to.iter().rposition(|&count| count > 0).unwrap_or(1) as u8;
        let mut total = 0;
        for count in &mut up_to {
            total += *count;
            *count = total;
        }
        let mut best = (u32::MAX, Self { base: 1, width: 1 });
        for width in 1..=MAX_WIDTH {
            for base in shortest..=longest {
                let window = Self { base, width };
                let below = usize::from(base - 1);
                let inside = up_to[below + usize::from(window.outlier())] - up_to[below];
                let bits = lengths.len() as u32 * (width + LENGTH_BITS) - inside * LENGTH_BITS;
                best = std::hint::select_unpredictable(bits < best.0, (bits, window), best);
            }
        }
        best.1
    }
}

pub fn write(lengths: &CodeLengths, output: &mut Buffer) {
    let mut bits = BitWriter::new(output.room(MAX_BYTES));
    let mut rows = [0; ROW];
    let mut used = [0; 256];
    let mut used_count = 0;
    for (columns, row) in rows.iter_mut().zip(lengths.as_chunks::<ROW>().0) {
        if *row != [0; ROW] {
            *columns = mask_of(row, |&length| length > 0);
            used_count += keep(row, &mut used[used_count..], |length| length > 0).len();
        }
    }
    bits.write(mask_of(&rows, |&row| row > 0), ROW as u32);
    for row in rows {
        match row {
            0 => {}
            FULL_ROW => bits.write(1, 1),
            _ => bits.write(row << 1, 1 + ROW as u32),
        }
    }

    let used = &used[..used_count];
    let window = Window::cheapest(used);
    let field = |length: u8| length.wrapping_sub(window.base).min(window.outlier());
    bits.write(u32::from(window.base - 1), LENGTH_BITS);
    bits.write(window.width - 1, WIDTH_BITS);
    for eight in used.chunks(8) {
        let fields =
            eight.iter().rfold(0, |fields, &length| fields << window.width | u32::from(field(length)));
        bits.write(fields, eight.len() as u32 * window.width);
    }
    for &length in keep(used, &mut [0; 256], |length| field(length) == window.outlier()) {
        bits.write(u32::from(length - 1), LENGTH_BITS);
    }
    let written = bits.bytes_written();
    output.advance(written);
}

/// Reads lengths of at most [`MAX_CODE_LENGTH`]. Whether they make a code is for the layout to find out.
pub fn read(input: &mut Cursor) -> Result<CodeLengths, Malformed> {
    let mut bits = BitReader::new(input.peek_with_slack());
    let mut rows = [0; ROW];
    for row in set_bits(bits.read(ROW as u32)) {
        rows[row] = if bits.read(1) == 1 { FULL_ROW } else { bits.read(ROW as u32) };
    }

    let window = Window { base: bits.read(LENGTH_BITS) as u8 + 1, width: bits.read(WIDTH_BITS) + 1 };
    let mut lengths = [0; 256];
    for (row, columns) in lengths.as_chunks_mut::<ROW>().0.iter_mut().zip(rows) {
        if columns == FULL_ROW {
            for eight in row.as_chunks_mut::<8>().0 {
                *eight = window.spread(bits.read(8 * window.width)).to_le_bytes();
            }
        } else {
            for column in set_bits(columns) {
                row[column] = window.base + bits.read(window.width) as u8;
            }
        }
    }
    for lengths in lengths.as_chunks_mut::<32>().0 {
        for outlier in set_bits(mask_of(lengths, |&length| length == window.base + window.outlier())) {
            lengths[outlier] = bits.read(LENGTH_BITS) as u8 + 1;
        }
    }
    input.take(bits.bytes_read())?;
    if usize::from(lengths.iter().fold(0, |most, &length| most.max(length))) > MAX_CODE_LENGTH {
        return Err(Malformed("a code is longer than 32 bits"));
    }
    Ok(lengths)
}

/// Filters with no branch.
#[inline(always)]
fn keep<'a>(lengths: &[u8], kept: &'a mut [u8], wanted: impl Fn(u8) -> bool) -> &'a [u8] {
    let mut count = 0;
    for &length in lengths {
        kept[count] = length;
        count += usize::from(wanted(length));
    }
    &kept[..count]
}

#[inline(always)]
fn mask_of<T>(items: &[T], test: impl Fn(&T) -> bool) -> u32 {
    items.iter().enumerate().fold(0, |mask, (bit, item)| mask | u32::from(test(item)) << bit)
}

#[inline(always)]
fn set_bits(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then_some(mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lowest
    })
}
