//! A stream: its spans of each kind.

use std::collections::BTreeSet;

use super::input::{Bits, Bytes};
use super::tree::{self, Node};
use super::{Error, Feature, must, table};

const CHUNK_LEN: usize = 32_768;
const MAX_NESTING: u8 = 4;

/// The form of the span headers of a block.
#[derive(Clone, Copy)]
pub enum Headers {
    Narrow,
    Wide,
}

/// Reads a stream of `len` symbols. The caller bounds `len`, since two bytes can stand for any number.
pub fn read(
    input: &mut Bytes,
    len: usize,
    headers: Headers,
    features: &mut BTreeSet<Feature>,
) -> Result<Vec<u8>, Error> {
    read_nested(input, len, headers, 0, features)
}

/// Reads a stream that lies inside `nesting` sparse spans.
fn read_nested(
    input: &mut Bytes,
    len: usize,
    headers: Headers,
    nesting: u8,
    features: &mut BTreeSet<Feature>,
) -> Result<Vec<u8>, Error> {
    if len == 0 {
        features.insert(Feature::EmptyStream);
    }
    let mut symbols = Vec::new();
    while symbols.len() < len {
        if !symbols.is_empty() {
            features.insert(Feature::SeveralSpans);
        }
        symbols.extend(read_span(input, len - symbols.len(), headers, nesting, features)?);
    }
    Ok(symbols)
}

fn read_span(
    input: &mut Bytes,
    lacking: usize,
    headers: Headers,
    nesting: u8,
    features: &mut BTreeSet<Feature>,
) -> Result<Vec<u8>, Error> {
    let start = input.varint()?;
    let (len, kind) = match headers {
        Headers::Narrow => (start / 4, start % 4),
        Headers::Wide => (start / 8, start % 8),
    };
    let len = if len == 0 { lacking } else { len };
    must(len <= lacking, "a span is longer than the rest of its stream")?;

    match kind {
        0 => {
            features.insert(Feature::RawSpan);
            Ok(input.take(len)?.to_vec())
        }
        1 => {
            features.insert(Feature::RepeatSpan);
            Ok(vec![input.byte()?; len])
        }
        2 => {
            features.insert(Feature::SequentialSpan);
            let root = tree::build(&table::read(input, features)?, features);
            let mut bits = input.bits();
            (0..len).map(|_| read_code(&mut bits, &root)).collect()
        }
        3 => {
            features.insert(Feature::TreeOrderSpan);
            if len > CHUNK_LEN {
                features.insert(Feature::SeveralChunks);
            }
            let root = tree::build(&table::read(input, features)?, features);
            let mut symbols = Vec::new();
            while symbols.len() < len {
                symbols.extend(read_list(input, &root, CHUNK_LEN.min(len - symbols.len()))?);
            }
            Ok(symbols)
        }
        4 => read_sparse(input, len, nesting + 1, features),
        _ => Err(Error::Corrupt("the kind of a span exceeds 4")),
    }
}

/// A sparse span of `len` symbols. `nesting` counts it and those around it.
fn read_sparse(
    input: &mut Bytes,
    len: usize,
    nesting: u8,
    features: &mut BTreeSet<Feature>,
) -> Result<Vec<u8>, Error> {
    must(nesting <= MAX_NESTING, "a sparse span lies inside four others")?;
    features.insert(Feature::SparseSpan(nesting));
    let common = input.byte()?;

    // Only a wide header has room for this kind.
    let bitmap = read_nested(input, len.div_ceil(8), Headers::Wide, nesting, features)?;
    let is_other = |index: usize| (bitmap[index / 8] >> (index % 8)) & 1 == 1;
    let places: Vec<usize> = (0..len).filter(|&index| is_other(index)).collect();
    let others = read_nested(input, places.len(), Headers::Wide, nesting, features)?;

    if (len..8 * bitmap.len()).any(is_other) {
        features.insert(Feature::OnesInBitmapPadding);
    }
    if others.is_empty() {
        features.insert(Feature::NoOthers);
    }
    if others.contains(&common) {
        features.insert(Feature::CommonAmongOthers);
    }

    let mut symbols = vec![common; len];
    for (place, other) in places.into_iter().zip(others) {
        symbols[place] = other;
    }
    Ok(symbols)
}

/// Sequential order: follows one code down from `node` to its symbol.
fn read_code(bits: &mut Bits, mut node: &Node) -> Result<u8, Error> {
    loop {
        match node {
            Node::Branch { left, right } => node = if bits.bit()? { right } else { left },
            Node::Group(group) => return Ok(group.symbols[bits.field(group.index_bits)?]),
        }
    }
}

/// Tree order: reads `node` and its subtrees, and returns its list, which has `len` symbols.
fn read_list(input: &mut Bytes, node: &Node, len: usize) -> Result<Vec<u8>, Error> {
    let mut bits = input.bits();
    match node {
        Node::Group(group) => (0..len).map(|_| Ok(group.symbols[bits.field(group.index_bits)?])).collect(),
        Node::Branch { left, right } => {
            let goes_right: Vec<bool> = (0..len).map(|_| bits.bit()).collect::<Result<_, _>>()?;
            let right_len = goes_right.iter().filter(|&&bit| bit).count();
            let left_list = read_list(input, left, len - right_len)?;
            let right_list = read_list(input, right, right_len)?;

            // Each bit says which child has the next symbol. Each has as many as there are bits for it.
            let mut children = [left_list.into_iter(), right_list.into_iter()];
            Ok(goes_right.into_iter().filter_map(|bit| children[usize::from(bit)].next()).collect())
        }
    }
}
