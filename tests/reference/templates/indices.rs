//! The indices of a list: counted in one of three ways, and perhaps guessed from a context.

use std::collections::BTreeMap;

use super::list::Place;
use super::numbers;
use super::sources::Sources;
use crate::reference::{Error, Feature, must};

pub fn read(sources: &mut Sources, count: usize, entries: usize, place: Place) -> Result<Vec<usize>, Error> {
    if entries == 1 {
        sources.features.insert(Feature::SingleEntry);
        return Ok(vec![0; count]);
    }
    let start = sources.layout.varint()?;
    let (context, counting) = (start / 4, start % 4);
    must(counting != 3, "the counting of indices is 3")?;
    let neighbour = if context >= 3 { indices_to_the_left(place, context - 2)? } else { &[] };
    sources.features.insert(Feature::Indices { context: context.min(4), counting });

    let mut indices: Vec<usize> = Vec::new();
    let mut guesses = BTreeMap::new();
    let mut used = 0;
    for (i, code) in numbers::read(sources, count, 0)?.into_iter().enumerate() {
        let key = match context {
            0 | 1 => 0,
            2 => indices.last().copied().unwrap_or(0),
            _ => neighbour[i],
        };
        let guess = guesses.entry(key).or_insert(0);
        let index = match (context, code) {
            (0, _) => counted(counting, code, used),
            (_, 0) => *guess,
            _ => counted(counting, code - 1, used),
        };
        must((index as usize) < entries, "an index is past the end of its entries")?;
        *guess = index;
        used = used.max(index + 1);
        indices.push(index as usize);
    }
    Ok(indices)
}

fn indices_to_the_left(place: Place<'_>, distance: usize) -> Result<&[usize], Error> {
    let Place::After(columns) = place else {
        return Err(Error::Corrupt("an inner list has a column for its context"));
    };
    must(distance <= columns.len(), "the column of a context does not exist")?;
    Ok(&columns[columns.len() - distance].indices)
}

fn counted(counting: usize, c: u32, used: u32) -> u32 {
    match (counting, c) {
        (0, _) => c,
        (1, 0) => used,
        (1, _) => c - 1,
        _ => used.wrapping_sub(c),
    }
}
