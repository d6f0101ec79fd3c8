//! The matches transform: LZ77 sequences, in four streams.

use std::collections::BTreeSet;

use super::input::{Bits, Bytes};
use super::stream::{self, Headers};
use super::{Error, Feature, calls, must};

const MIN_MATCH_LEN: usize = 3;

/// The payload of an extended block.
pub fn read_extended(
    input: &mut Bytes,
    original_len: usize,
    headers: Headers,
    features: &mut BTreeSet<Feature>,
) -> Result<Vec<u8>, Error> {
    let machine = input.byte()?;
    must(machine <= 2, "the machine exceeds 2")?;
    features.insert(Feature::Machine(machine));
    let mut output = read(input, original_len, headers, features)?;
    match machine {
        1 => calls::restore_x86(&mut output, features),
        2 => calls::restore_aarch64(&mut output, features),
        _ => {}
    }
    Ok(output)
}

pub fn read(
    input: &mut Bytes,
    original_len: usize,
    headers: Headers,
    features: &mut BTreeSet<Feature>,
) -> Result<Vec<u8>, Error> {
    let literal_count = input.varint()?;
    let sequence_count = input.varint()?;
    let long_length_count = input.varint()?;
    let extra_len = input.varint()?;
    // Counts beyond these would fail a check further down, but only after their streams had been allocated.
    let least_len = literal_count + MIN_MATCH_LEN * sequence_count;
    must(least_len <= original_len, "there are more literals and sequences than the block can hold")?;
    must(long_length_count <= original_len / 7, "there are more long lengths than the block can hold")?;

    let extra_bytes = input.take(extra_len)?;
    let literals = stream::read(input, literal_count, headers, features)?;
    let tokens = stream::read(input, sequence_count, headers, features)?;
    let long_classes = stream::read(input, long_length_count, headers, features)?;
    let distance_classes = stream::read(input, sequence_count, headers, features)?;

    let mut extra_bytes = Bytes::new(extra_bytes, Error::Corrupt("the extra bits run out"));
    let mut extra_bits = extra_bytes.bits();
    let mut literals = Bytes::new(&literals, Error::Corrupt("the literals run out"));
    let mut long_classes = Bytes::new(&long_classes, Error::Corrupt("the long lengths run out"));
    let mut recent = [1, 4, 8];
    let mut output = Vec::new();

    for (token, distance_class) in tokens.into_iter().zip(distance_classes) {
        let mut run = usize::from(token & 7);
        let mut length = usize::from(token >> 3);
        if run == 7 {
            features.insert(Feature::LongRun);
            run += read_long_length(long_classes.byte()?, &mut extra_bits, features)?;
        }
        if length == 31 {
            features.insert(Feature::LongMatch);
            length += read_long_length(long_classes.byte()?, &mut extra_bits, features)?;
        }
        length += MIN_MATCH_LEN;
        let distance = read_distance(distance_class, &mut recent, &mut extra_bits, features)?;

        must(output.len() + run + length <= original_len, "a sequence runs past the end of the block")?;
        output.extend_from_slice(literals.take(run)?);
        must(distance <= output.len(), "a match starts before the block")?;
        if length > distance {
            features.insert(Feature::OverlappingMatch);
        }
        for _ in 0..length {
            output.push(output[output.len() - distance]);
        }
    }

    output.extend_from_slice(literals.rest());
    must(output.len() == original_len, "the sequences and literals do not add up to the block")?;
    must(long_classes.is_empty(), "long lengths are left over")?;
    must(extra_bytes.is_empty(), "bytes of extra bits are left over")?;
    Ok(output)
}

fn read_long_length(
    class: u8,
    extra_bits: &mut Bits,
    features: &mut BTreeSet<Feature>,
) -> Result<usize, Error> {
    if class < 232 {
        return Ok(usize::from(class));
    }
    let bits = class - 232;
    if bits > 0 {
        features.insert(Feature::LongLengthExtraBits);
    }
    Ok(231 + (1 << bits) + extra_bits.field(bits)?)
}

/// Returns the distance, which is at least 1, and puts it at the front of `recent`.
fn read_distance(
    class: u8,
    recent: &mut [usize; 3],
    extra_bits: &mut Bits,
    features: &mut BTreeSet<Feature>,
) -> Result<usize, Error> {
    let distance = match class {
        0..=2 => {
            features.insert(Feature::RecentDistance(class));
            // The entries before it move back by one, and keep their order.
            recent[..=usize::from(class)].rotate_right(1);
            return Ok(recent[0]);
        }
        3..=10 => usize::from(class - 2),
        11..=178 => {
            if class > 162 {
                features.insert(Feature::FarDistance(class));
            }
            let bits = (class - 11) / 8;
            if bits > 0 {
                features.insert(Feature::DistanceExtraBits);
            }
            (usize::from(8 + (class - 11) % 8) << bits) + 1 + extra_bits.field(bits)?
        }
        179.. => return Err(Error::Corrupt("a distance class exceeds 178")),
    };
    *recent = [distance, recent[0], recent[1]];
    Ok(distance)
}
