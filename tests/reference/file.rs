//! A file: its frames, and the zeros after them.

use super::crc::Crc32;
use super::input::Bytes;
use super::{Decoded, Error, Feature, block, crc32, must};

const MAGIC: [u8; 4] = [0xf7, b'H', b'U', b'F'];
const VERSION: u8 = 1;

pub fn decode(file: &[u8], base: Option<&[u8]>) -> Result<Decoded, Error> {
    let mut input = Bytes::new(file, Error::Truncated);
    let mut decoded = Decoded::default();
    loop {
        read_frame(&mut input, base, &mut decoded)?;
        while input.skip_zero() {
            decoded.features.insert(Feature::ZeroPadding);
        }
        if input.is_empty() {
            return Ok(decoded);
        }
        decoded.features.insert(Feature::SeveralFrames);
    }
}

fn read_frame(
    input: &mut Bytes,
    base: Option<&[u8]>,
    Decoded { content, features }: &mut Decoded,
) -> Result<(), Error> {
    // Byte by byte, so that a short file counts as truncated only if it starts like a frame.
    for expected in MAGIC {
        must(input.byte()? == expected, "a frame does not start with the magic")?;
    }
    if input.byte()? != VERSION {
        return Err(Error::Newer);
    }
    let mut chain = Crc32::of(&MAGIC);
    chain.append(&[VERSION]);

    let start = content.len();
    let mut blocks = 0_usize;
    // A zero where a block would start is the first byte of the end marker.
    while !input.skip_zero() {
        content.extend(block::read(input, &mut chain, base, features)?);
        blocks += 1;
    }
    if blocks == 0 {
        features.insert(Feature::EmptyFrame);
    } else if blocks > 1 {
        features.insert(Feature::SeveralBlocks);
    }

    let total_len = input.number(8)?;
    let total_checksum = input.number(4)?;
    let frame_content = &content[start..];
    must(total_len == frame_content.len() as u64, "a frame's total length is wrong")?;
    must(total_checksum == u64::from(crc32(frame_content)), "a frame's total checksum is wrong")
}
