//! The hex filter: a text with placeholders, and the digits of its ids.

use std::collections::BTreeSet;

use crate::reference::input::Bytes;
use crate::reference::stream::Headers;
use crate::reference::{Error, Feature, must, pool};

pub fn read(
    input: &mut Bytes,
    text: &[u8],
    original_len: usize,
    headers: Headers,
    features: &mut BTreeSet<Feature>,
) -> Result<Vec<u8>, Error> {
    let pool = pool::read(input, original_len, headers, |matched| Feature::Digits { matched }, features)?;
    let mut digits = Digits { pool: Bytes::new(&pool, Error::Corrupt("the digits run out")), spare: None };
    let mut text = Bytes::new(text, Error::Corrupt("an inner text ends inside a placeholder"));
    let mut ids: Vec<Vec<u8>> = Vec::new();
    let mut output = Vec::new();
    while !text.is_empty() {
        match text.byte()? {
            0xff => match text.byte()? {
                0x81 => {
                    features.insert(Feature::EarlierId);
                    let id = ids.get(decimal(text.take(6)?)?);
                    output.extend(id.ok_or(Error::Corrupt("an earlier id has not been met"))?);
                }
                0x82 => {
                    features.insert(Feature::EscapedByte);
                    output.push(0xff);
                }
                code => {
                    let id = new_id(code, &mut digits, features)?;
                    output.extend(&id);
                    ids.push(id);
                }
            },
            byte => output.push(byte),
        }
        must(output.len() <= original_len, "the text and its ids run past the end of the block")?;
    }
    must(output.len() == original_len, "the text and its ids do not fill the block")?;
    must(digits.pool.is_empty(), "digits are left over")?;
    if digits.spare.is_some_and(|spare| spare != 0) {
        features.insert(Feature::IgnoredSpare);
    }
    Ok(output)
}

fn decimal(digits: &[u8]) -> Result<usize, Error> {
    must(digits.iter().all(u8::is_ascii_digit), "the number of an earlier id is not decimal")?;
    Ok(String::from_utf8_lossy(digits).parse().unwrap())
}

fn new_id(code: u8, digits: &mut Digits, features: &mut BTreeSet<Feature>) -> Result<Vec<u8>, Error> {
    let capitals = code >= 0xc0;
    let count = match code {
        0x80 | 0xc0 => 32,
        0x87..=0xbf => usize::from(code - 0x7f),
        0xc7..=0xff => usize::from(code - 0xbf),
        _ => return Err(Error::Corrupt("a placeholder has an unknown code")),
    };
    let alphabet = if capitals { b"0123456789ABCDEF" } else { b"0123456789abcdef" };
    let mut id: Vec<u8> = digits.take(count)?.into_iter().map(|digit| alphabet[usize::from(digit)]).collect();
    if matches!(code, 0x80 | 0xc0) {
        features.insert(Feature::Uuid { capitals });
        for place in [20, 16, 12, 8] {
            id.insert(place, b'-');
        }
    } else {
        features.insert(Feature::Id { digits: count, capitals });
    }
    Ok(id)
}

struct Digits<'a> {
    pool: Bytes<'a>,
    spare: Option<u8>,
}

impl Digits<'_> {
    /// The digits of one new id, as numbers below 16.
    fn take(&mut self, count: usize) -> Result<Vec<u8>, Error> {
        let mut digits: Vec<u8> =
            self.pool.take(count / 2)?.iter().flat_map(|byte| [byte / 16, byte % 16]).collect();
        if count % 2 == 1 {
            if let Some(spare) = self.spare.take() {
                digits.push(spare);
            } else {
                let byte = self.pool.byte()?;
                digits.push(byte / 16);
                self.spare = Some(byte % 16);
            }
        }
        Ok(digits)
    }
}
