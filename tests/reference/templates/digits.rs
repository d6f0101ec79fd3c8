//! The digits of the copies of a template.

use super::numbers;
use super::sources::Sources;
use crate::reference::{Error, Feature, must};

/// Returns `count` copies of `template`, each with its own digits.
pub fn read(sources: &mut Sources, template: &[u8], count: usize) -> Result<Vec<Vec<u8>>, Error> {
    let mut copies = vec![template.to_vec(); count];
    let places: Vec<usize> = (0..template.len()).filter(|&place| template[place].is_ascii_digit()).collect();
    let mut left = &places[..];
    while !left.is_empty() {
        let byte = sources.layout.byte()?;
        must(byte < 16, "the byte of a group exceeds 15")?;
        let digits = usize::from(byte & 7) + 1;
        let group =
            left.split_off(..digits).ok_or(Error::Corrupt("a group has more digits than are left"))?;
        if byte & 8 == 0 {
            sources.features.insert(Feature::KeptGroup);
            continue;
        }
        sources.features.insert(Feature::WrittenGroup(digits));
        if group[digits - 1] - group[0] >= digits {
            sources.features.insert(Feature::ScatteredGroup);
        }

        let before = group.iter().fold(0, |number, &place| 10 * number + u32::from(template[place] - b'0'));
        for (copy, mut number) in copies.iter_mut().zip(numbers::read(sources, count, before)?) {
            for &place in group.iter().rev() {
                copy[place] = b'0' + (number % 10) as u8;
                number /= 10;
            }
            must(number == 0, "a number has more digits than its group")?;
        }
    }
    Ok(copies)
}
