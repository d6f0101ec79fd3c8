//! The columns transform: records, with a plane for each byte of each field.

use std::collections::BTreeSet;

use super::field::{Field, Number};
use super::input::Bytes;
use super::stream::{self, Headers};
use super::{Error, Feature, dictionary, matches, must, values};

pub fn read(
    input: &mut Bytes,
    original_len: usize,
    headers: Headers,
    extended: bool,
    features: &mut BTreeSet<Feature>,
) -> Result<Vec<u8>, Error> {
    let size = usize::from(input.byte()?) + 1;
    let head_len = usize::from(input.byte()?);
    let row = input.varint()?;
    must(head_len < size, "a head is not shorter than a record")?;
    must(head_len + size <= original_len, "columns have no record")?;
    let count = (original_len - head_len) / size;
    must(row <= count, "a row has more records than the block")?;

    let fields = read_fields(input, size, row, extended, features)?;
    let dictionaries: Vec<Vec<u64>> = fields
        .iter()
        .map(|field| dictionary::read(input, field, count, headers, features))
        .collect::<Result<_, _>>()?;
    if dictionaries.iter().filter(|entries| !entries.is_empty()).count() > 1 {
        features.insert(Feature::SeveralDictionaries);
    }
    let matched = read_matched(input, &fields, features)?;
    let head = input.take(head_len)?;
    let tail = input.take((original_len - head_len) % size)?;
    if !head.is_empty() {
        features.insert(Feature::ColumnsHead);
    }
    if !tail.is_empty() {
        features.insert(Feature::ColumnsTail);
    }

    let mut records = vec![0; count * size];
    let mut offset = 0;
    let mut before = Vec::new();
    for ((field, dictionary), matched) in fields.iter().zip(&dictionaries).zip(&matched) {
        let residuals = read_planes(input, &matched.residuals, count, headers, features)?;
        let errors = read_planes(input, &matched.errors, count, headers, features)?;
        let marks = read_planes(input, &matched.marks, count, headers, features)?;
        let values = values::restore(field, &residuals, row, &before);
        for i in 0..count {
            let number = values::make_number(field, values[i], errors[i], dictionary, features)?;
            let number = values::put_in_sentinel(field, number, marks[i], features);
            let bytes = &mut records[i * size + offset..][..field.width];
            bytes.copy_from_slice(&number.to_le_bytes()[..field.width]);
            if field.big_endian {
                bytes.reverse();
            }
        }
        offset += field.width;
        before = values;
    }
    Ok([head, &records, tail].concat())
}

fn read_fields(
    input: &mut Bytes,
    size: usize,
    row: usize,
    extended: bool,
    features: &mut BTreeSet<Feature>,
) -> Result<Vec<Field>, Error> {
    let mut fields: Vec<Field> = Vec::new();
    let mut filled = 0;
    while filled < size {
        let field = Field::read(input)?;
        filled += field.width;
        must(filled <= size, "the fields pass the end of the record")?;
        must(!field.above || row != 0, "a field adds the row above, but there are no rows")?;
        must(extended || field.number != Number::Rank, "columns that are not extended have a rank")?;
        must(extended || field.sentinel.is_none(), "columns that are not extended have a sentinel")?;
        if field.previous {
            let before = fields.last().ok_or(Error::Corrupt("the first field adds the field before"))?;
            must(before.width == field.width, "a field adds one of another width")?;
            if before.previous {
                features.insert(Feature::ChainOfPrevious);
            }
        }
        field.note_features(features);
        fields.push(field);
    }
    if fields.len() > 1 {
        features.insert(Feature::SeveralFields);
    }
    if size == 256 {
        features.insert(Feature::LargestRecord);
    }
    Ok(fields)
}

/// Whether each plane of a field is matched.
struct Matched {
    residuals: Vec<bool>,
    errors: Vec<bool>,
    marks: Vec<bool>,
}

fn read_matched(
    input: &mut Bytes,
    fields: &[Field],
    features: &mut BTreeSet<Feature>,
) -> Result<Vec<Matched>, Error> {
    let mut bits = input.bits();
    let mut matched = Vec::new();
    for field in fields {
        let [residuals, errors, marks] =
            field.plane_counts().map(|planes| (0..planes).map(|_| bits.bit()).collect::<Result<_, _>>());
        let planes = Matched { residuals: residuals?, errors: errors?, marks: marks? };
        if planes.residuals.contains(&true) {
            features.insert(Feature::MatchedPlane);
        }
        if planes.errors.contains(&true) {
            features.insert(Feature::MatchedErrors);
        }
        if planes.marks.contains(&true) {
            features.insert(Feature::MatchedMarks);
        }
        matched.push(planes);
    }
    Ok(matched)
}

/// Reads a plane for each entry of `matched`, and joins them into `count` numbers. No planes make zeros.
fn read_planes(
    input: &mut Bytes,
    matched: &[bool],
    count: usize,
    headers: Headers,
    features: &mut BTreeSet<Feature>,
) -> Result<Vec<u64>, Error> {
    let mut numbers = vec![0; count];
    for (place, &is_matched) in matched.iter().enumerate() {
        let plane = if is_matched {
            matches::read(input, count, headers, features)?
        } else {
            stream::read(input, count, headers, features)?
        };
        for (number, byte) in numbers.iter_mut().zip(plane) {
            *number |= u64::from(byte) << (8 * place);
        }
    }
    Ok(numbers)
}
