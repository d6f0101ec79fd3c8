//! The UTF-16 filter: a character of the inner text for each unit of the block.

use std::collections::BTreeSet;

use crate::reference::input::Bytes;
use crate::reference::{Error, Feature, must};

const BROKEN: &str = "a character has none of the three forms";

pub fn read(
    input: &mut Bytes,
    text: &[u8],
    original_len: usize,
    features: &mut BTreeSet<Feature>,
) -> Result<Vec<u8>, Error> {
    let flags = input.byte()?;
    must(flags < 4, "UTF-16 has a flag that must be 0")?;
    let big_endian = flags & 1 == 1;
    let head = input.take(usize::from(flags >> 1))?;
    let tail = input.take((original_len - head.len()) % 2)?;
    features.insert(Feature::Units { big_endian, head: head.len(), tail: tail.len() });

    let mut text = Bytes::new(text, Error::Corrupt("an inner text has too few characters"));
    let mut output = head.to_vec();
    for _ in 0..(original_len - head.len()) / 2 {
        let unit = character(&mut text, features)?;
        output.extend(if big_endian { unit.to_be_bytes() } else { unit.to_le_bytes() });
    }
    must(text.is_empty(), "an inner text has too many characters")?;
    output.extend(tail);
    Ok(output)
}

fn character(text: &mut Bytes, features: &mut BTreeSet<Feature>) -> Result<u16, Error> {
    let first = text.byte()?;
    let (len, bits, lowest) = match first.leading_ones() {
        0 => (1, first, 0),
        2 => (2, first & 0b1_1111, 0x80),
        3 => (3, first & 0b1111, 0x800),
        _ => return Err(Error::Corrupt(BROKEN)),
    };
    let mut unit = u16::from(bits);
    for &byte in text.take(len - 1)? {
        must(byte >> 6 == 0b10, BROKEN)?;
        unit = unit << 6 | u16::from(byte & 0b11_1111);
    }
    features.insert(if unit < lowest { Feature::OverlongCharacter(len) } else { Feature::Character(len) });
    if (0xd800..0xe000).contains(&unit) {
        features.insert(Feature::Surrogate);
    }
    Ok(unit)
}
