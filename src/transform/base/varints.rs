//! A list of numbers as varints, with a stream for their first bytes, one for their second bytes, and so on.
//!
//! No bit is left raw. So lengths that are all multiples of a page, as in tar files and databases, cost little.

use crate::transform::{StreamReader, StreamWriter};
use crate::wire::{Buffer, Cursor, Malformed};

const MORE: u8 = 0x80;
const BITS: u32 = 7;
const MAX_BYTES: u32 = 9;

/// Holds working memory, so keep one for many lists.
#[derive(Default)]
pub struct Varints {
    numbers: Vec<u64>,
    /// The indices of the numbers that have another byte to come.
    unfinished: Vec<u32>,
    plane: Buffer,
}

impl Varints {
    /// Each of `numbers` must be less than 2⁶³.
    pub fn write(
        &mut self,
        numbers: impl Iterator<Item = u64>,
        writer: &mut StreamWriter,
        payload: &mut Buffer,
    ) {
        self.numbers.clear();
        self.numbers.extend(numbers);
        loop {
            self.plane.reset(self.numbers.len());
            let mut kept = 0;
            for (index, byte) in self.plane.iter_mut().enumerate() {
                let (low, rest) = (self.numbers[index] as u8 & !MORE, self.numbers[index] >> BITS);
                *byte = if rest == 0 { low } else { low | MORE };
                self.numbers[kept] = rest;
                kept += usize::from(rest != 0);
            }
            self.numbers.truncate(kept);
            writer.with_length(&self.plane, writer.effort().parsers, payload);
            if self.numbers.is_empty() {
                return;
            }
        }
    }

    pub fn read(
        &mut self,
        input: &mut Cursor,
        max_count: usize,
        reader: &mut StreamReader,
    ) -> Result<&[u64], Malformed> {
        reader.with_length(input, max_count, &mut self.plane)?;
        self.numbers.clear();
        self.numbers.resize(self.plane.len(), 0);
        self.unfinished.clear();
        self.unfinished.extend(0..self.plane.len() as u32);
        for place in 0..MAX_BYTES {
            let mut kept = 0;
            for (index, &byte) in self.plane.iter().enumerate() {
                let owner = self.unfinished[index];
                self.numbers[owner as usize] |= u64::from(byte & !MORE) << (BITS * place);
                self.unfinished[kept] = owner;
                kept += usize::from(byte >= MORE);
            }
            if kept == 0 {
                return Ok(&self.numbers);
            }
            reader.with_length(input, kept, &mut self.plane)?;
            if self.plane.len() < kept {
                return Err(Malformed("a list of numbers lacks some of their bytes"));
            }
        }
        Err(Malformed("a number is too long"))
    }
}
