//! The two ways to take a sample: strips that are spread over the data, or one run from its middle.

use std::ops::Range;

use crate::wire::Buffer;

/// The shape of a sample, in whatever unit the caller counts: bytes, or records.
#[derive(Clone, Copy, Debug)]
pub struct Strips {
    pub count: usize,
    pub len: usize,
}

impl Strips {
    /// Strips of about `total` bytes in all, which are long enough to hold whole records.
    pub fn of_total(total: usize) -> Self {
        let count = (total / (8 << 10)).clamp(2, 8);
        Self { count, len: total / count }
    }

    pub const fn total(self) -> usize {
        self.count * self.len
    }

    /// Where the strips start among `total` units, in order. There are fewer if they would overlap.
    ///
    /// Each has an equal share of the data. Its place in that share follows the golden ratio, since evenly spaced
    /// strips would all meet the same part of a file's pages or records.
    #[inline(always)]
    pub fn starts(self, total: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        let count = self.count.min(total / self.len);
        let share = total / count.max(1);
        (0..count).map(move |index| self.start(index, share))
    }

    /// The same starts in another order, in which even the first few are spread over the data.
    pub fn scattered(self, total: usize) -> impl Iterator<Item = usize> {
        let count = self.count.min(total / self.len);
        let bits = count.next_power_of_two().ilog2().max(1);
        let order = (0..1_usize << bits).map(move |index| index.reverse_bits() >> (usize::BITS - bits));
        order.filter(move |&index| index < count).map(move |index| self.start(index, total / count))
    }

    #[inline(always)]
    fn start(self, index: usize, share: usize) -> usize {
        const GOLDEN_FRACTION: u16 = 40_503;
        let fraction = (index as u16).wrapping_add(1).wrapping_mul(GOLDEN_FRACTION);
        index * share + (((share - self.len) as u64 * u64::from(fraction)) >> 16) as usize
    }

    /// Replaces the contents of `sample` with the strips of `data`, whose units are `unit` bytes long.
    #[inline(always)]
    pub fn gather(self, data: &[u8], unit: usize, sample: &mut Buffer) {
        let starts = self.starts(data.len() / unit);
        let strip_bytes = self.len * unit;
        sample.reset(starts.len() * strip_bytes);
        for (strip, start) in sample.chunks_exact_mut(strip_bytes).zip(starts) {
            strip.copy_from_slice(&data[start * unit..][..strip_bytes]);
        }
    }
}

/// At most `len` units in the middle of `range`.
pub fn middle(range: Range<usize>, len: usize) -> Range<usize> {
    let start = range.start + range.len().saturating_sub(len) / 2;
    start..range.end.min(start + len)
}

#[cfg(test)]
mod tests {
    use super::Strips;

    #[test]
    fn strips_are_inside_the_data_and_apart() {
        for total in (0..300).chain([4096, 1 << 22]) {
            let starts: Vec<_> = Strips { count: 16, len: 10 }.starts(total).collect();
            assert_eq!(starts.len(), 16.min(total / 10));
            assert!(starts.is_sorted_by(|earlier, later| earlier + 10 <= *later));
            assert!(starts.iter().all(|start| start + 10 <= total));
        }
    }
}
