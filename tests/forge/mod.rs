//! Builds frames by hand, with sound links and checksums around any payload, as an attacker could.
#![allow(dead_code, reason = "each test and fuzz target uses some of this")]

pub mod base;
pub mod columns;
pub mod filters;
pub mod matches;
pub mod numbers;
pub mod spans;
pub mod templates;

use crate::reference::{Crc32, crc32};

pub const START: [u8; 5] = *b"\xf7HUF\x01";
pub const HEADER_LEN: usize = 14;
pub const END_LEN: usize = 13;

pub const STORED: u8 = 1;
pub const PLAIN: u8 = 2;
pub const PLANES: u8 = 3;
pub const MATCHES: u8 = 4;
pub const COLUMNS: u8 = 5;
pub const TEMPLATES: u8 = 6;
pub const HEX: u8 = 7;
pub const UTF16: u8 = 8;
pub const BASE: u8 = 9;
/// The flag for wide span headers.
pub const WIDE: u8 = 0x10;
pub const EXTENDED: u8 = 0x20;

#[derive(Clone, Copy)]
pub struct Block<'a> {
    pub kind: u8,
    pub payload: &'a [u8],
    /// What the block claims to hold. It gives the header's length and checksum.
    pub content: &'a [u8],
}

pub fn frame(blocks: &[Block]) -> Vec<u8> {
    let mut frame = START.to_vec();
    let mut link = Crc32::of(&START);
    let mut total_checksum = Crc32::of(&[]);
    let mut total_len = 0;
    for block in blocks {
        let mut fields = vec![block.kind];
        fields.extend(&block.content.len().to_le_bytes()[..3]);
        fields.extend(&block.payload.len().to_le_bytes()[..3]);
        fields.extend(crc32(block.content).to_le_bytes());
        link.append(&fields);
        frame.extend(fields);
        frame.extend(&link.value().to_le_bytes()[..3]);
        frame.extend(block.payload);
        total_checksum.append(block.content);
        total_len += block.content.len() as u64;
    }
    frame.push(0);
    frame.extend(total_len.to_le_bytes());
    frame.extend(total_checksum.value().to_le_bytes());
    frame
}

/// The three-byte length at `offset` in a header.
pub fn length_at(header: &[u8], offset: usize) -> usize {
    header[offset..][..3].iter().rfold(0, |length, &byte| length << 8 | usize::from(byte))
}

/// The kind and the payload of a sound frame of one block.
pub fn only_block(frame: &[u8]) -> (u8, &[u8]) {
    let [block] = split_blocks(frame)[..] else { panic!("the frame has no block, or several") };
    (block[0], &block[HEADER_LEN..])
}

/// The blocks of a sound frame, each with its header.
pub fn split_blocks(frame: &[u8]) -> Vec<&[u8]> {
    let mut rest = &frame[START.len()..frame.len() - END_LEN];
    std::iter::from_fn(|| rest.split_off(..HEADER_LEN + length_at(rest.get(..HEADER_LEN)?, 4))).collect()
}
