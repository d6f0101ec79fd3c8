//! The planes transform: an array, with a stream for each byte of its elements.

use std::collections::BTreeSet;

use super::input::Bytes;
use super::stream::{self, Headers};
use super::values::step;
use super::{Error, Feature, must};

#[derive(Clone, Copy)]
enum Filter {
    None,
    Rotate,
    Delta1,
    Delta2,
}

pub fn read(
    input: &mut Bytes,
    original_len: usize,
    headers: Headers,
    features: &mut BTreeSet<Feature>,
) -> Result<Vec<u8>, Error> {
    let mut layout = input.bits();
    let width: usize = 1 << layout.field(2)?;
    let (filter, filter_feature) = match layout.field(2)? {
        0 => (Filter::None, Feature::FilterNone),
        1 => (Filter::Rotate, Feature::FilterRotate),
        2 => (Filter::Delta1, Feature::FilterDelta1),
        _ => (Filter::Delta2, Feature::FilterDelta2),
    };
    let head_len = layout.field(4)?;
    must(width != 1, "the width of planes is given as 0")?;
    must(head_len < width, "a head is not shorter than an element")?;
    must(head_len + width <= original_len, "planes have no element")?;
    let count = (original_len - head_len) / width;

    let head = input.take(head_len)?;
    let tail = input.take(original_len - head_len - count * width)?;
    let planes: Vec<Vec<u8>> =
        (0..width).map(|_| stream::read(input, count, headers, features)).collect::<Result<_, _>>()?;

    features.extend([Feature::PlaneWidth(width as u8), filter_feature]);
    if !head.is_empty() {
        features.insert(Feature::Head);
    }
    if !tail.is_empty() {
        features.insert(Feature::Tail);
    }

    let mut output = head.to_vec();
    let mut last = 0_u64;
    let mut second_last = 0_u64;
    for i in 0..count {
        let filtered = planes.iter().rev().fold(0, |number, plane| (number << 8) | u64::from(plane[i]));
        // Only the low `width` bytes are kept, and no higher bit can reach them: that is the wrapping.
        let element = match filter {
            Filter::None => filtered,
            Filter::Rotate => (filtered >> 1) | ((filtered & 1) << (8 * width - 1)),
            Filter::Delta1 => last.wrapping_add(step(filtered)),
            Filter::Delta2 => second_last.wrapping_add(step(filtered)),
        };
        output.extend_from_slice(&element.to_le_bytes()[..width]);
        (last, second_last) = (element, last);
    }
    output.extend_from_slice(tail);
    Ok(output)
}
