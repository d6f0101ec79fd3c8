//! The templates transform: records of values, a list of them for each column.
//!
//! | Section | File |
//! |---|---|
//! | Texts and symbols | `sources.rs` |
//! | Lists | `list.rs`, `strings.rs`, `digits.rs` |
//! | Indices | `indices.rs` |
//! | Numbers | `numbers.rs` |

mod digits;
mod indices;
mod list;
mod numbers;
mod sources;
mod strings;

use std::collections::BTreeSet;

use super::input::Bytes;
use super::stream::Headers;
use super::{Error, Feature, must, pool};
use list::{List, Place};
use sources::Sources;

pub fn read(
    input: &mut Bytes,
    original_len: usize,
    headers: Headers,
    features: &mut BTreeSet<Feature>,
) -> Result<Vec<u8>, Error> {
    let record_count = input.varint()?;
    let column_count = input.varint()?;
    must((1..=1024).contains(&column_count), "the number of columns is out of range")?;
    let most_records = original_len / (column_count + 1);
    must((1..=most_records).contains(&record_count), "the number of records is out of range")?;

    let mut read_pool = |place| {
        pool::read(input, original_len, headers, |matched| Feature::Pool { place, matched }, features)
    };
    let (layout, text_pool, symbol_pool) = (read_pool(0)?, read_pool(1)?, read_pool(2)?);
    let raw_len = input.varint()?;
    let mut raw_bytes = Bytes::new(input.take(raw_len)?, Error::Corrupt("the raw bits run out"));
    let mut sources = Sources {
        layout: Bytes::new(&layout, Error::Corrupt("the layout runs out")),
        text_pool: Bytes::new(&text_pool, Error::Corrupt("the text pool runs out")),
        symbol_pool: Bytes::new(&symbol_pool, Error::Corrupt("the symbol pool runs out")),
        raw_bits: raw_bytes.bits(),
        own_streams: input,
        headers,
        allowance: 2 * original_len,
        features,
    };

    let mut columns = Vec::new();
    for _ in 0..column_count {
        columns.push(list::read(&mut sources, record_count, Place::After(&columns))?);
    }
    let tail = sources.text()?;
    if !tail.is_empty() {
        sources.features.insert(Feature::TemplatesTail);
    }

    must(sources.layout.is_empty(), "bytes of the layout are left over")?;
    must(sources.text_pool.is_empty(), "bytes of the text pool are left over")?;
    must(sources.symbol_pool.is_empty(), "bytes of the symbol pool are left over")?;
    must(raw_bytes.is_empty(), "bytes of raw bits are left over")?;
    join(&columns, record_count, &tail, original_len)
}

fn join(columns: &[List], record_count: usize, tail: &[u8], original_len: usize) -> Result<Vec<u8>, Error> {
    let mut output = Vec::new();
    for i in 0..record_count {
        for column in columns {
            output.extend_from_slice(&column.values[i]);
            must(output.len() <= original_len, "the values run past the end of the block")?;
        }
    }
    output.extend_from_slice(tail);
    must(output.len() == original_len, "the values and the tail do not add up to the block")?;
    Ok(output)
}
