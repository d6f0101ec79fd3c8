//! The differences of stretches of floats.

use super::stretches::Stretch;
use super::{Error, Parts, difference_of, stream};

pub(super) fn read_and_apply(
    parts: &mut Parts,
    stretches: &[Stretch],
    width: usize,
    block: &mut [u8],
) -> Result<(), Error> {
    let value =
        |bytes: &[u8]| bytes[..width].iter().rfold(0_u32, |value, &byte| value << 8 | u32::from(byte));
    let own = stretches.iter().filter(|stretch| stretch.width == width);
    let mut positions: Vec<_> =
        own.flat_map(|stretch| (stretch.start..stretch.start + stretch.len).step_by(width)).collect();
    positions.sort_by_key(|&position| (value(&block[position..]) >> (8 * width - 9)) % 256);

    let mut planes = Vec::new();
    for _ in 0..width {
        planes.push(stream::read(&mut parts.input, positions.len(), parts.headers, parts.features)?);
    }
    for (index, position) in positions.into_iter().enumerate() {
        let new =
            value(&block[position..]).wrapping_add(difference_of(planes.iter().map(|plane| plane[index])));
        block[position..][..width].copy_from_slice(&new.to_le_bytes()[..width]);
    }
    Ok(())
}
