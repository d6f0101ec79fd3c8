//! Puts the entries of a dictionary in the order of their numbers, so that near values have near indices, however they
//! are written.

use super::list::{List, Selection};
use crate::wire::reserve_total;

/// Holds working memory, and the latest dictionary that it sorted.
#[derive(Default)]
pub struct Sorter {
    pub entries: Selection,
    /// The new index of each value. There are none until the latest dictionary is sorted.
    pub indices: Vec<u16>,
    /// The index of each entry, below its [`sort_key`].
    order: Vec<u64>,
    ranks: Vec<u16>,
}

impl Sorter {
    /// Takes now all the memory that so many values could need.
    pub fn reserve(&mut self, count: usize) {
        self.entries.reserve(count);
        reserve_total(&mut self.indices, count);
        reserve_total(&mut self.order, count);
        reserve_total(&mut self.ranks, count);
    }

    /// Makes it ready for another dictionary.
    pub fn forget(&mut self) {
        self.indices.clear();
    }

    /// Sorts the `entries` that these `indices` point to, unless it has done so since it last [forgot](Self::forget).
    pub fn rank(&mut self, entries: List, indices: &[u16]) {
        if !self.indices.is_empty() {
            return;
        }
        self.order.clear();
        self.order
            .extend((0..entries.len()).map(|index| sort_key(entries.get(index)) << u16::BITS | index as u64));
        self.order.sort_unstable();
        self.entries.clear();
        self.ranks.resize(entries.len(), 0);
        for (rank, index) in (0..=u16::MAX).zip(self.order.iter().map(|&key| usize::from(key as u16))) {
            self.ranks[index] = rank;
            self.entries.push(entries.starts[index], entries.ends[index]);
        }
        self.indices.extend(indices.iter().map(|&index| self.ranks[usize::from(index)]));
    }
}

/// 48 bits that sort as the first number in `value` does, to about ten digits.
fn sort_key(value: &[u8]) -> u64 {
    const FRACTION_DIGITS: usize = 9;
    const UNITS: [f64; FRACTION_DIGITS + 1] = [1e0, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9];
    const ZERO: u64 = 1 << 47;
    let Some(start) = value.iter().position(u8::is_ascii_digit) else { return 0 };
    let (mut number, mut point, mut end) = (0_u64, None, start);
    for &byte in value[start..].iter().take(18) {
        match byte {
            b'0'..=b'9' => number = 10 * number + u64::from(byte - b'0'),
            b'.' | b',' if point.is_none() => point = Some(end + 1),
            _ => break,
        }
        end += 1;
        if point == Some(end.wrapping_sub(FRACTION_DIGITS)) {
            break;
        }
    }
    // The bits of a positive float sort as it does.
    let magnitude = (number as f64 * UNITS[end - point.unwrap_or(end)]).to_bits() >> 16;
    if value[..start].ends_with(b"-") { ZERO - magnitude } else { ZERO + magnitude }
}

#[cfg(test)]
mod tests {
    use super::sort_key;

    #[test]
    fn values_sort_as_their_numbers_do() {
        let values = [
            "NA,",
            "-120,",
            "-3.5,",
            "-0.001,",
            "0,",
            "0.000002,",
            "x=0,5;",
            "1.25,",
            "1.5,",
            "007,",
            "12,",
            "1700000000,",
            "1700000060,",
        ];
        assert!(values.map(|value| sort_key(value.as_bytes())).is_sorted_by(|lower, higher| lower < higher));
    }
}
