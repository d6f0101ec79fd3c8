//! What the filters share: an inner text, stored as inner blocks.

pub mod hex;
pub mod utf16;

use std::collections::BTreeSet;

use super::block::{self, Kind};
use super::input::Bytes;
use super::{Error, Feature, must};

/// `filter` is the number of the outer block's transform.
pub fn inner_text(
    input: &mut Bytes,
    filter: u8,
    original_len: usize,
    features: &mut BTreeSet<Feature>,
) -> Result<Vec<u8>, Error> {
    let text_len = input.varint()?;
    must(text_len <= original_len * 3 / 2, "an inner text is too long for the block")?;
    let mut text = Vec::new();
    while text.len() < text_len {
        let kind = Kind::from_byte(input.byte()?).or(Err(Error::Corrupt("an inner kind is reserved")))?;
        let transform = kind.transform_number();
        must(transform < filter, "an inner transform is not below its filter")?;
        let len = input.varint()?;
        block::check_original_len(kind, len)?;
        must(len <= text_len - text.len(), "an inner block runs past its text")?;

        features.insert(Feature::InnerBlock { filter, transform });
        if !text.is_empty() {
            features.insert(Feature::SeveralInnerBlocks);
        }
        text.extend(block::read_payload(input, kind, len, features)?);
    }
    Ok(text)
}
