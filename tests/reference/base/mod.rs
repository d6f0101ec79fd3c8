//! A block that holds its differences from a base.

mod edits;
mod floats;
mod stretches;

use std::collections::BTreeSet;

use super::input::Bytes;
use super::stream::{self, Headers};
use super::{Error, Feature, crc32, filters, must, pool};

pub const TRANSFORM: u8 = 9;

/// Checks the front of a payload. Returns the length of the base, and the rest of the payload.
pub fn split_payload(payload: &[u8], checksum: u32) -> Result<(u64, &[u8]), Error> {
    let mut input = Bytes::new(payload, Error::Corrupt("a payload is too short"));
    must(input.number(4)? == u64::from(crc32(input.rest()) ^ checksum), "a payload's check is wrong")?;
    Ok((input.number(8)?, input.rest()))
}

/// Decodes that rest.
pub fn decode(
    rest: &[u8],
    original_len: usize,
    headers: Headers,
    base: &[u8],
    features: &mut BTreeSet<Feature>,
) -> Result<Vec<u8>, Error> {
    let mut input = Bytes::new(rest, Error::Corrupt("a payload is too short"));
    let new_bytes = filters::inner_text(&mut input, TRANSFORM, original_len, features)?;
    let mut parts = Parts { input, headers, features };
    let stretches = stretches::read(&mut parts, original_len, base.len())?;

    let mut new_bytes = Bytes::new(&new_bytes, Error::Corrupt("the new bytes run out"));
    let mut block = Vec::new();
    for stretch in &stretches {
        block.extend(new_bytes.take(stretch.start - block.len())?);
        block.extend(&base[stretch.source..][..stretch.len]);
    }
    block.extend(new_bytes.take(original_len - block.len())?);
    must(new_bytes.is_empty(), "new bytes are left over")?;

    edits::read_and_apply(&mut parts, &stretches, &mut block)?;
    for width in [2, 4] {
        floats::read_and_apply(&mut parts, &stretches, width, &mut block)?;
    }
    must(parts.input.is_empty(), "a payload has bytes left over")?;
    Ok(block)
}

/// What follows the new bytes.
struct Parts<'a, 'f> {
    input: Bytes<'a>,
    headers: Headers,
    features: &'f mut BTreeSet<Feature>,
}

impl Parts<'_, '_> {
    fn pool(&mut self, most: usize) -> Result<Vec<u8>, Error> {
        pool::read(
            &mut self.input,
            most,
            self.headers,
            |matched| Feature::BasePool { matched },
            self.features,
        )
    }

    fn pool_of(&mut self, len: usize) -> Result<Vec<u8>, Error> {
        let pool = self.pool(len)?;
        must(pool.len() == len, "a pool is too short")?;
        Ok(pool)
    }

    /// A series of at most `most` numbers.
    fn series(&mut self, most: usize) -> Result<Vec<u64>, Error> {
        let mut numbers: Vec<Vec<u8>> = self.pool(most)?.into_iter().map(|byte| vec![byte]).collect();
        loop {
            let unfinished: Vec<_> =
                numbers.iter_mut().filter(|bytes| bytes[bytes.len() - 1] >= 0x80).collect();
            let Some(first) = unfinished.first() else { break };
            must(first.len() < 9, "a number has more than nine bytes")?;
            self.features.insert(Feature::NumberBytes(first.len() + 1));
            let pool = self.pool_of(unfinished.len())?;
            unfinished.into_iter().zip(pool).for_each(|(bytes, byte)| bytes.push(byte));
        }
        let value = |bytes: Vec<u8>| bytes.iter().rfold(0, |value, byte| value << 7 | u64::from(byte & 0x7f));
        Ok(numbers.into_iter().map(value).collect())
    }

    fn series_of(&mut self, len: usize) -> Result<Vec<u64>, Error> {
        let series = self.series(len)?;
        must(series.len() == len, "a series is too short")?;
        Ok(series)
    }
}

/// The number whose bytes, lowest first, are `digits`, less 128 from each. It wraps.
fn difference_of(digits: impl DoubleEndedIterator<Item = u8>) -> u32 {
    digits.rfold(0_u32, |sum, digit| (sum << 8).wrapping_add(digit.into()).wrapping_sub(128))
}
