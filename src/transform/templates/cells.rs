//! Where the values of a block are, once it is cut. Records that are out of step are put right here.

use super::cut::Cut;
use super::list::{CHUNK, List};
use super::scanner::{Scanner, count};
use crate::simd::{Tier, with_kernels};
use crate::wire::reserve_total;

/// The bytes that are scanned at a time, so that their bounds stay in the first-level cache. Wide records get more.
const TILE: usize = 16 << 10;
const TILE_PER_COLUMN: usize = 128;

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

    pub fn fill(&mut self, tier: Tier, block: &[u8], cut: Cut, scanner: &mut Scanner) {
        let text = &block[..block.len().saturating_sub(CHUNK)];
        let terminators = with_kernels!(tier, |kernels| count(kernels, text, cut.terminator));
        let lines_per_record = if cut.is_periodic() { cut.columns } else { 1 };
        self.stride = (terminators / lines_per_record).min(text.len() / (cut.columns + 1));
        self.bounds.resize(self.bounds.len().max(self.stride * (cut.columns + 1)), 0);
        (self.records, self.tail) = (0, 0);
        let mut landmark = None;
        while self.records < self.stride {
            let start = self.tail;
            scanner.scan(tier, text, start..start + TILE.max(TILE_PER_COLUMN * cut.columns), cut);
            if cut.is_periodic() && cut.columns > 1 && start == 0 {
                landmark = Landmark::find(block, scanner);
            }
            if let Some(landmark) = landmark {
                scanner.group(cut.columns, |record| landmark.surplus(block, record));
            }
            let first = self.records;
            self.add_records(tier, scanner, cut.columns);
            if cut.is_wide() {
                for (record, bounds) in (first..self.records).zip(scanner.records()) {
                    if bounds.len() <= cut.columns && record > 0 {
                        self.realign(text, record, bounds.len() - 2, cut.columns);
                    }
                }
            }
            if self.tail == start {
                break;
            }
        }
    }

    /// Takes the records of `scanner`, as far as there is room.
    fn add_records(&mut self, tier: Tier, scanner: &Scanner, columns: usize) {
        let (bounds, firsts) = scanner.lists();
        let count = (firsts.len() - 1).min(self.stride - self.records);
        let (firsts, lasts) = (&firsts[..count], &firsts[1..=count]);
        let Self { stride, records, .. } = *self;
        with_kernels!(tier, |_kernels| {
            let mut columns =
                self.bounds.chunks_exact_mut(stride).take(columns + 1).map(|places| &mut places[records..]);
            for (place, &last) in columns.next_back().expect("it has room").iter_mut().zip(lasts) {
                *place = bounds[last as usize];
            }
            // The last column takes the end of each record. So a short one has empty values before that.
            for (column, places) in (0..).zip(columns) {
                for ((place, &first), &last) in places.iter_mut().zip(firsts).zip(lasts) {
                    *place = bounds[(first + column).min(last - 1) as usize];
                }
            }
        });
        let firsts = scanner.lists().1;
        if records > 0 {
            self.bounds[columns * stride + records - 1] = bounds[firsts[0] as usize];
        }
        (self.records, self.tail) = (records + count, bounds[firsts[count] as usize] as usize);
    }

    /// A `record` has only `found` separators, so it ends with empty values. If it lacks some in its middle instead,
    /// as the record before shows, this moves the empty ones there.
    #[inline(never)]
    fn realign(&mut self, text: &[u8], record: usize, found: usize, columns: usize) {
        let (stride, missing) = (self.stride, columns - 1 - found);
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

    pub fn column<'a>(&'a self, block: &'a [u8], cut: Cut, column: usize) -> List<'a> {
        let bounds = |index: usize| &self.bounds[index * self.stride..][..self.records];
        let last_byte = if column + 1 == cut.columns { cut.terminator } else { cut.separator };
        List { text: block, starts: bounds(column), ends: bounds(column + 1), last_byte }
    }
}

/// A column of a periodic cut whose values all open alike, and unlike those of any other.
///
/// Such a cut counts values, so one too few or too many would put all later ones in the wrong columns.
#[derive(Clone, Copy)]
struct Landmark {
    column: usize,
    opening: u64,
}

impl Landmark {
    /// Looks at the three records after the first, which may be a part of one.
    fn find(block: &[u8], scanner: &Scanner) -> Option<Self> {
        let mut records = scanner.records().skip(1);
        let [model, second, third] = [records.next()?, records.next()?, records.next()?];
        let landmarks =
            || (0..model.len() - 1).map(|column| Self { column, opening: opening(block, model, column) });
        landmarks().find(|landmark| {
            [second, third].iter().all(|record| opening(block, record, landmark.column) == landmark.opening)
                && landmarks().filter(|other| other.opening == landmark.opening).count() == 1
        })
    }

    /// How many values at the front of `record` must go for it to be in step. The first record has none before it to
    /// take them.
    #[inline(always)]
    fn surplus(self, block: &[u8], record: &[u32]) -> usize {
        let columns = record.len() - 1;
        let has_landmark = |&column: &usize| opening(block, record, column) == self.opening;
        if has_landmark(&self.column) || record[0] == 0 {
            return 0;
        }
        (0..columns).find(has_landmark).map_or(0, |found| (found + columns - self.column) % columns)
    }
}

/// The first bytes of a value, up to eight.
#[inline(always)]
fn opening(block: &[u8], record: &[u32], column: usize) -> u64 {
    let (start, len) = (record[column] as usize, record[column + 1] - record[column]);
    let word = u64::from_le_bytes(*block[start..].first_chunk().expect("a chunk follows each value"));
    word & !u64::MAX.unbounded_shl(8 * len.min(8))
}
