//! Payloads of templates. Parts are written in the order of the calls, whether or not that is sound.

use super::matches;
use super::numbers::{Coding, DIRECTLY};
use super::spans::{pack_bits, raw_or_repeat, varint};

// Homes.
pub const ZEROS: u8 = 0;
pub const POOL: u8 = 1;
pub const PLAIN: u8 = 2;
pub const MATCHED: u8 = 3;

// Kinds of list.
pub const TEXT_LIST: u8 = 0;
pub const TEMPLATE_LIST: u8 = 1;
pub const VALUE_LIST: u8 = 2;

/// The bit that says of a group that numbers are written over it.
pub const WRITTEN: u8 = 8;

#[derive(Debug, Clone, Default)]
pub struct Table {
    pub layout: Vec<u8>,
    pub text_pool: Vec<u8>,
    pub symbol_pool: Vec<u8>,
    /// For each of those three.
    pub matched: [bool; 3],
    pub raw_bits: Vec<bool>,
    pub own_streams: Vec<u8>,
}

impl Table {
    pub fn byte(&mut self, byte: u8) -> &mut Self {
        self.layout.push(byte);
        self
    }

    pub fn varint(&mut self, number: usize) -> &mut Self {
        self.layout.extend(varint(number));
        self
    }

    pub fn text(&mut self, home: u8, text: &[u8]) -> &mut Self {
        match home {
            POOL => self.text_pool.extend(text),
            _ => self.own_stream(home, text),
        }
        self.varint(4 * text.len() + usize::from(home))
    }

    pub fn classes(&mut self, coding: Coding, classes: &[u8]) -> &mut Self {
        match coding.home {
            POOL => self.symbol_pool.extend(classes),
            home => self.own_stream(home, classes),
        }
        self.layout.extend(coding.description());
        self
    }

    fn own_stream(&mut self, home: u8, symbols: &[u8]) {
        if home != ZEROS {
            self.own_streams.extend(stream(symbols, home == MATCHED));
        }
    }

    pub fn numbers(&mut self, coding: Coding, before: u32, numbers: &[u32]) -> &mut Self {
        let (classes, raw_bits) = coding.split(before, numbers).expect("the coding reaches the numbers");
        self.raw_bits.extend(raw_bits);
        self.classes(coding, &classes)
    }

    /// Any count of numbers, which are all `number`.
    pub fn constant(&mut self, number: i32) -> &mut Self {
        self.classes(Coding::constant(number), &[])
    }

    /// Strings that end as the last of them does.
    pub fn strings(&mut self, strings: &[&[u8]]) -> &mut Self {
        let text = strings.concat();
        let ending = text.last().copied().unwrap_or(0);
        let endings: Vec<u32> = strings.iter().map(|string| count_of(ending, string)).collect();
        self.byte(ending).text(MATCHED, &text).numbers(Coding::USUAL, 0, &endings)
    }

    /// A list of templates or of values starts with its kind and its number of entries.
    pub fn list(&mut self, kind: u8, entries: usize) -> &mut Self {
        self.byte(kind).varint(entries)
    }

    /// What comes before the codes of indices.
    pub fn context(&mut self, context: usize, counting: usize) -> &mut Self {
        self.varint(4 * context + counting)
    }

    pub fn indices(&mut self, indices: &[u32]) -> &mut Self {
        self.context(0, DIRECTLY).numbers(Coding::USUAL, 0, indices)
    }

    /// A whole list, of any count of values that are all `value`.
    pub fn same_values(&mut self, value: &[u8]) -> &mut Self {
        self.list(VALUE_LIST, 1).byte(TEXT_LIST).strings(&[value])
    }

    pub fn tail(&mut self, tail: &[u8]) -> &mut Self {
        self.text(PLAIN, tail)
    }

    pub fn payload(&self, records: usize, columns: usize) -> Vec<u8> {
        let mut payload = [varint(records), varint(columns)].concat();
        for (pool, matched) in
            [&self.layout, &self.text_pool, &self.symbol_pool].into_iter().zip(self.matched)
        {
            payload.extend(varint(2 * pool.len() + usize::from(matched)));
            payload.extend(stream(pool, matched));
        }
        let raw_bytes = pack_bits(&self.raw_bits);
        [payload, varint(raw_bytes.len()), raw_bytes, self.own_streams.clone()].concat()
    }
}

pub fn count_of(ending: u8, string: &[u8]) -> u32 {
    string.iter().filter(|&&byte| byte == ending).count() as u32
}

/// Its span headers may be taken for narrow or for wide.
fn stream(symbols: &[u8], matched: bool) -> Vec<u8> {
    if matched { matches::of_runs(symbols) } else { raw_or_repeat(symbols) }
}
