//! Blocks that have a base, from parts that need not be sound.

use super::spans::{raw_or_repeat, varint};
use super::{BASE, Block, WIDE, filters};
use crate::reference::crc32;

/// The bytes of a payload before its new bytes.
pub const PREFIX_LEN: usize = 12;

#[derive(Clone, Default)]
pub struct Delta {
    pub new_bytes: Vec<u8>,
    pub jumps: Vec<u64>,
    pub tokens: Vec<u8>,
    pub gaps: Vec<u64>,
    pub lengths: Vec<u64>,
    pub runs: Vec<u64>,
    pub symbols: Vec<u8>,
    /// The differences that are spelled out.
    pub differences: Vec<i32>,
    /// The streams of the floats.
    pub planes: Vec<Vec<u8>>,
}

impl Delta {
    /// Adds a stretch whose source is `step` from where `token` expects it.
    pub fn with_stretch(mut self, token: u8, gap: u64, step: i64, length: u64) -> Self {
        self.tokens.push(token);
        self.gaps.push(gap);
        self.jumps.push((step << 1 ^ step >> 63).cast_unsigned());
        self.lengths.push(length);
        self
    }

    /// The payload after its prefix.
    pub fn body(&self) -> Vec<u8> {
        let mut body = if self.new_bytes.is_empty() { vec![0] } else { filters::stored(&self.new_bytes) };
        body.extend(
            [series(&self.jumps), pool(&self.tokens), series(&self.gaps), series(&self.lengths)].concat(),
        );
        body.extend([series(&self.runs), pool(&self.symbols)].concat());
        for place in 0..4 {
            let digit =
                |difference: &i32| difference.cast_unsigned().wrapping_add(0x8080_8080).to_le_bytes()[place];
            body.extend(pool(&self.differences.iter().map(digit).collect::<Vec<_>>()));
        }
        body.extend(self.planes.iter().flat_map(|plane| raw_or_repeat(plane)));
        body
    }
}

fn pool(symbols: &[u8]) -> Vec<u8> {
    [varint(2 * symbols.len()), raw_or_repeat(symbols)].concat()
}

fn series(numbers: &[u64]) -> Vec<u8> {
    let bytes: Vec<_> =
        numbers.iter().map(|&number| number as u8 & 0x7f | u8::from(number >= 0x80) << 7).collect();
    let rest: Vec<_> = numbers.iter().map(|number| number >> 7).filter(|&rest| rest > 0).collect();
    [pool(&bytes), if rest.is_empty() { Vec::new() } else { series(&rest) }].concat()
}

/// A frame of one block, with a sound check before `body`.
pub fn frame(body: &[u8], base_len: usize, content: &[u8]) -> Vec<u8> {
    let rest = [&(base_len as u64).to_le_bytes(), body].concat();
    let payload = [&(crc32(&rest) ^ crc32(content)).to_le_bytes(), &rest[..]].concat();
    super::frame(&[Block { kind: WIDE | BASE, payload: &payload, content }])
}
