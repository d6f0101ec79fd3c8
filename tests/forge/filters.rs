//! Payloads of hex and of UTF-16, from parts that need not be sound.

use super::STORED;
use super::spans::{raw_or_repeat, varint};

// Placeholders.
pub const UUID: [u8; 2] = [0xff, 0x80];
pub const ESCAPE: [u8; 2] = [0xff, 0x82];
/// The bit of a placeholder's code that asks for capital letters.
pub const CAPITALS: u8 = 0x40;

// The flags of UTF-16.
pub const BIG_ENDIAN: u8 = 1;
pub const HEAD: u8 = 2;

#[derive(Clone)]
pub struct Inner {
    pub kind: u8,
    pub len: usize,
    pub payload: Vec<u8>,
}

impl Inner {
    pub fn stored(text: &[u8]) -> Self {
        Self { kind: STORED, len: text.len(), payload: text.to_vec() }
    }

    pub fn bytes(&self) -> Vec<u8> {
        [&[self.kind], &varint(self.len)[..], &self.payload].concat()
    }
}

/// An inner text of these blocks.
pub fn text(blocks: &[Inner]) -> Vec<u8> {
    text_claiming(blocks.iter().map(|block| block.len).sum(), blocks)
}

/// The same, with any length.
pub fn text_claiming(len: usize, blocks: &[Inner]) -> Vec<u8> {
    varint(len).into_iter().chain(blocks.iter().flat_map(Inner::bytes)).collect()
}

/// An inner text of one stored block.
pub fn stored(bytes: &[u8]) -> Vec<u8> {
    text(&[Inner::stored(bytes)])
}

/// The placeholder for a new id with small letters.
pub fn new_id(digits: usize) -> [u8; 2] {
    [0xff, 0x7f + digits as u8]
}

pub fn earlier_id(number: usize) -> Vec<u8> {
    [&[0xff, 0x81], format!("{number:06}").as_bytes()].concat()
}

/// `digits` has two to a byte.
pub fn hex(text: &[u8], digits: &[u8]) -> Vec<u8> {
    [text, &varint(2 * digits.len()), &raw_or_repeat(digits)].concat()
}

/// `matches` is a payload that gives `len` bytes of digits.
pub fn hex_with_matches(text: &[u8], len: usize, matches: &[u8]) -> Vec<u8> {
    [text, &varint(2 * len + 1), matches].concat()
}

/// `ends` is the head and then the tail.
pub fn utf16(text: &[u8], flags: u8, ends: &[u8]) -> Vec<u8> {
    [text, &[flags], ends].concat()
}
