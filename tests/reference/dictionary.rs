//! The dictionary of a field whose number is a rank.

use std::collections::BTreeSet;

use super::field::{Field, Number};
use super::input::Bytes;
use super::stream::Headers;
use super::{Error, Feature, columns, must};

/// Returns the entries. A field with any other number has none, and nothing is read for it.
pub fn read(
    input: &mut Bytes,
    field: &Field,
    count: usize,
    headers: Headers,
    features: &mut BTreeSet<Feature>,
) -> Result<Vec<u64>, Error> {
    if field.number != Number::Rank {
        return Ok(Vec::new());
    }
    let entry_count = input.varint()?;
    must((1..=count.min(65_535)).contains(&entry_count), "a dictionary's entries are out of range")?;

    let mut own_features = BTreeSet::new();
    let bytes = columns::read(input, entry_count * field.width, headers, false, &mut own_features)?;
    let mut bytes = Bytes::new(&bytes, Error::Corrupt("a dictionary is too short"));
    let entries: Vec<u64> = (0..entry_count).map(|_| bytes.number(field.width)).collect::<Result<_, _>>()?;

    if own_features.contains(&Feature::SeveralFields) {
        features.insert(Feature::DictionaryOfSeveralFields);
    }
    if !entries.is_sorted() {
        features.insert(Feature::UnsortedDictionary);
    }
    features.extend(own_features);
    Ok(entries)
}
