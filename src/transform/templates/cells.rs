//! Where the values of a block are, once it is cut. Records that are out of step are put right here.

use super::cut::{Cut, Scanner, count};
use super::list::{CHUNK, List};
use crate::simd::{Kernels, Tier, with_kernels};
use crate::wire::reserve_total;

/// So many records show which column of a periodic cut always opens alike.
const LANDMARK_RECORDS: usize = 4;

/// Where the values of a block are. It has no more of them than the block has bytes.
#[derive(Default)]
pub struct Cells {
    /// Where each record starts, and then, for one column after another, where each value ends.
    bounds: Vec<u32>,
    stride: usize,
    pub records: usize,
    /// The bytes from here on are in no record. They are at least a [`CHUNK`], so that any value can be read in chunks.
    pub tail: usize,
}

impl Cells {
    /// Takes now all the memory that a block of up to `len` bytes could need.
    pub fn reserve(&mut self, len: usize) {
        reserve_total(&mut self.bounds, len);
    }

    pub fn fill(&mut self, tier: Tier, block: &[u8], cut: Cut) {
        let text = &block[..block.len().saturating_sub(CHUNK)];
        with_kernels!(tier, |kernels| {
            let terminators = count(kernels, text, cut.terminator);
            let lines_per_record = if cut.is_periodic() { cut.columns } else { 1 };
            self.stride = (terminators / lines_per_record).min(text.len() / (cut.columns + 1));
            self.bounds.resize(self.bounds.len().max(self.stride * (cut.columns + 1)), 0);
            (self.records, self.tail) = (0, 0);
            let mut scanner = Scanner::new(text, cut);
            let mut landmark = None;
            while self.records < self.stride && self.add_record(kernels, &mut scanner).is_some() {
                if let Some(landmark) = landmark
                    && let Some(start) = self.start_in_step(block, cut, landmark)
                {
                    // The record before takes the values that are too many.
                    self.bounds[cut.columns * self.stride + self.records - 1] = start as u32;
                    (scanner.position, self.tail) = (start, start);
                    continue;
                }
                self.records += 1;
                self.tail = scanner.position;
                if self.records == LANDMARK_RECORDS && cut.is_periodic() && cut.columns > 1 {
                    landmark = self.landmark(block, cut);
                }
            }
        });
    }

    #[inline(always)]
    fn add_record(&mut self, kernels: impl Kernels, scanner: &mut Scanner) -> Option<()> {
        let (bounds, stride, columns) = (&mut self.bounds[self.records..], self.stride, scanner.cut.columns);
        bounds[0] = scanner.position as u32;
        let found = scanner.values(kernels, |column, end| bounds[(column + 1) * stride] = end as u32)?;
        for column in found + 1..columns {
            bounds[column * stride] = bounds[found * stride];
        }
        bounds[columns * stride] = scanner.position as u32;
        if found + 1 < columns && scanner.cut.is_wide() && self.records > 0 {
            self.realign(scanner.text, found, columns);
        }
        Some(())
    }

    /// The new record has only `found` separators, so it ends with empty values. If it lacks some in its middle instead,
    /// as the record before shows, this moves the empty ones there.
    #[inline(never)]
    fn realign(&mut self, text: &[u8], found: usize, columns: usize) {
        let (record, stride, missing) = (self.records, self.stride, columns - 1 - found);
        let opening = |record: usize, column: usize| {
            let bytes = text[self.bounds[column * stride + record] as usize..].iter().take(3);
            bytes.map(|&byte| if byte.is_ascii_digit() { b'0' } else { byte })
        };
        let is_like = |column: usize, before: usize| opening(record, column).eq(opening(record - 1, before));
        let from_front = (0..found).take_while(|&column| is_like(column, column)).count();
        let from_back =
            (from_front..found).rev().take_while(|&column| is_like(column, column + missing)).count();
        // The value at the gap may be like neither.
        if from_back > 0 && from_front + from_back + 2 >= found {
            for column in (found - from_back..columns).rev() {
                let source = column.saturating_sub(missing).max(found - from_back);
                self.bounds[column * stride + record] = self.bounds[source * stride + record];
            }
        }
    }

    /// The first bytes of a value, up to eight.
    #[inline(always)]
    fn opening(&self, block: &[u8], record: usize, column: usize) -> u64 {
        let [start, end] =
            [column, column + 1].map(|bound| self.bounds[bound * self.stride + record] as usize);
        let word = u64::from_le_bytes(*block[start..].first_chunk().expect("a chunk follows each value"));
        word & !u64::MAX.unbounded_shl(8 * (end - start).min(8) as u32)
    }

    /// A column that has had one opening so far, which no other column has, and that opening.
    fn landmark(&self, block: &[u8], cut: Cut) -> Option<(usize, u64)> {
        let openings = || (0..cut.columns).map(|column| (column, self.opening(block, 1, column)));
        openings().find(|&(column, opening)| {
            (2..self.records).all(|record| self.opening(block, record, column) == opening)
                && openings().filter(|&(_, other)| other == opening).count() == 1
        })
    }

    /// A periodic cut counts values, so one too few or too many would put all later ones in the wrong columns. If the
    /// `landmark` is in another column of the new record, this is where that record should have started.
    #[inline(always)]
    fn start_in_step(&self, block: &[u8], cut: Cut, (usual, opening): (usize, u64)) -> Option<usize> {
        let has_landmark = |&column: &usize| self.opening(block, self.records, column) == opening;
        (!has_landmark(&usual)).then_some(())?;
        let found = (0..cut.columns).find(has_landmark)?;
        Some(self.bounds[(found + cut.columns - usual) % cut.columns * self.stride + self.records] as usize)
    }

    pub fn column<'a>(&'a self, block: &'a [u8], cut: Cut, column: usize) -> List<'a> {
        let bounds = |index: usize| &self.bounds[index * self.stride..][..self.records];
        let last_byte = if column + 1 == cut.columns { cut.terminator } else { cut.separator };
        List { text: block, starts: bounds(column), ends: bounds(column + 1), last_byte }
    }
}
