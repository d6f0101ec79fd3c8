//! A pool: some bytes after their length, as a stream or as matches.

use std::collections::BTreeSet;

use super::input::Bytes;
use super::stream::{self, Headers};
use super::{Error, Feature, matches, must};

/// `feature` names the pool, given whether it is matched.
pub fn read(
    input: &mut Bytes,
    original_len: usize,
    headers: Headers,
    feature: impl Fn(bool) -> Feature,
    features: &mut BTreeSet<Feature>,
) -> Result<Vec<u8>, Error> {
    let start = input.varint()?;
    let (len, matched) = (start / 2, start % 2 == 1);
    must(len <= original_len, "a pool is longer than the block")?;
    if len > 0 {
        features.insert(feature(matched));
    }
    if matched {
        matches::read(input, len, headers, features)
    } else {
        stream::read(input, len, headers, features)
    }
}
