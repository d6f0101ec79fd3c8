//! Replaces each value by its rank in a sorted dictionary of the field's distinct values.
//!
//! Readings that were scaled, and codes drawn from a list, use few of the values that their width allows. Their ranks
//! are small and dense, and are still in order, so differences work on them.

use std::ops::Range;

use super::records::{self, Place};
use crate::margins;
use crate::simd::Tier;
use crate::transform::columns::column::Column;
use crate::transform::columns::lane::{Lane, with_lane};
use crate::transform::dictionary::{Dictionary, MAX_ENTRIES};
use crate::wire::{Buffer, Malformed, reserve_total};

/// Records that are read at a time.
const BATCH: usize = 2 << 10;

/// The dictionaries of a block, in the order of their fields.
#[derive(Default)]
pub struct Dictionaries {
    /// Little-endian, each as wide as its field.
    pub values: Buffer,
    /// Where each is in `values`.
    pub extents: Vec<Range<usize>>,
    /// For each, the rank in every record. Only an encoder has these.
    pub ranks: Vec<u16>,
}

impl Dictionaries {
    /// Takes now all the memory that a block of up to `len` bytes and so many `fields` could need.
    pub fn reserve(&mut self, len: usize, fields: usize) {
        self.values.reserve(len);
        reserve_total(&mut self.extents, fields);
        reserve_total(&mut self.ranks, len / 2);
    }

    pub fn clear(&mut self) {
        self.values.clear();
        self.extents.clear();
        self.ranks.clear();
    }
}

/// Fills `column` with `ranks`.
pub fn apply(ranks: &[u16], width: usize, column: &mut Column) {
    column.reset(width, ranks.len());
    with_lane!(column, |L| {
        for (lane, &rank) in L::lanes_mut(column).iter_mut().zip(ranks) {
            *lane = L::narrow(rank.into()).store();
        }
    });
}

/// Looks up the first `count` lanes of `column` in `values`, whose width must be a lane's.
pub fn undo(column: &mut Column, count: usize, values: &[u8]) -> Result<(), Malformed> {
    with_lane!(column, |L| {
        let values = L::lanes(values);
        for lane in &mut L::lanes_mut(column)[..count] {
            let value = usize::try_from(L::load(*lane).widen()).ok().and_then(|rank| values.get(rank));
            *lane = *value.ok_or(Malformed("an index is past the end of its dictionary"))?;
        }
        Ok(())
    })
}

/// Holds working memory, so keep one for many fields.
pub struct Ranker {
    column: Column,
    dictionary: Dictionary,
    /// The indices of the dictionary in the order of their values, each after what it sorts by.
    sorted: Vec<(u64, u16)>,
    rank_of_index: Vec<u16>,
}

impl Ranker {
    pub fn new(tier: Tier) -> Self {
        let column = Column::new(tier);
        Self { column, dictionary: Dictionary::default(), sorted: Vec::new(), rank_of_index: Vec::new() }
    }

    /// Takes now all the memory that a block of up to `len` bytes could need.
    pub fn reserve(&mut self, len: usize) {
        self.column.reserve(len);
        self.dictionary.reserve(len / 2);
        reserve_total(&mut self.sorted, len / 2);
        reserve_total(&mut self.rank_of_index, len / 2);
    }

    /// About how many entries a dictionary would have, if it would save a bit on each value. That is judged from some
    /// that lie far apart in the block.
    ///
    /// If a field uses all the integers in its range, two of its values differ by one as often as they are equal. If it
    /// uses one in four, they are equal four times as often, and ranks are two bits shorter.
    pub fn sparse_entries(
        &mut self,
        integers: &Column,
        count: usize,
        unit: u64,
        records: usize,
    ) -> Option<usize> {
        self.sorted.clear();
        self.sorted.extend((0..count).map(|index| (integers.value(index), 1)));
        self.sorted.sort_unstable_by_key(|&(value, _)| value);
        self.sorted.dedup_by(|later, earlier| {
            earlier.1 += u16::from(later.0 == earlier.0);
            later.0 == earlier.0
        });
        let equal_pairs: usize =
            self.sorted.iter().map(|&(_, times)| usize::from(times) * usize::from(times - 1) / 2).sum();
        let neighbours = || self.sorted.iter().zip(&self.sorted[1..]);
        // Scaled readings lie nearly, but not exactly, a unit apart.
        let is_exact = neighbours().all(|(lower, higher)| (higher.0 - lower.0).is_multiple_of(unit));
        let unit = if is_exact { unit } else { 1 };
        let near_pairs: usize = neighbours()
            .filter(|(lower, higher)| higher.0 - lower.0 <= unit)
            .map(|(lower, higher)| usize::from(lower.1) * usize::from(higher.1))
            .sum();
        let entries = likely_cardinality(self.sorted.iter().map(|&(_, times)| times), count, records);
        let are_few = entries <= MAX_ENTRIES.min(records / margins::MIN_USES_OF_RANK);
        (are_few && equal_pairs > near_pairs).then_some(entries)
    }

    /// About how many values so many `records` have, if the latest dictionary and its `ranks` are of a sample of them.
    /// `None` means too many.
    pub fn likely_entries(&mut self, ranks: &[u16], records: usize) -> Option<usize> {
        let uses = &mut self.rank_of_index;
        uses.fill(0);
        ranks.iter().for_each(|&rank| uses[usize::from(rank)] = uses[usize::from(rank)].saturating_add(1));
        Some(likely_cardinality(uses.iter().copied(), ranks.len(), records))
            .filter(|&entries| entries <= MAX_ENTRIES)
    }

    /// Adds the dictionary of the field at `place`, whose width is a lane's, unless it has too many values.
    pub fn add(
        &mut self,
        records: &[u8],
        record_len: usize,
        place: Place,
        dictionaries: &mut Dictionaries,
    ) -> Option<()> {
        let count = records.len() / record_len;
        let Dictionaries { values, extents, ranks } = dictionaries;
        let start = ranks.len();
        ranks.resize(start + count, 0);
        let Self { column, dictionary, .. } = self;
        dictionary.clear();
        for (batch, indices) in records.chunks(BATCH * record_len).zip(ranks[start..].chunks_mut(BATCH)) {
            records::read(batch, record_len, place, column);
            let outcome = with_lane!(column, |L| {
                for (&lane, index) in L::lanes(column).iter().zip(indices) {
                    *index = dictionary.index(L::load(lane).widen())?;
                }
                Some(())
            });
            if outcome.is_none() {
                ranks.truncate(start);
                return None;
            }
        }

        self.sort(place.width);
        self.rank_of_index.resize(self.sorted.len(), 0);
        let first = values.len();
        for (rank, &(_, index)) in (0..=u16::MAX).zip(&self.sorted) {
            self.rank_of_index[usize::from(index)] = rank;
            values.extend(&self.dictionary.keys()[usize::from(index)].to_le_bytes()[..place.width]);
        }
        extents.push(first..values.len());
        for rank in &mut ranks[start..] {
            *rank = self.rank_of_index[usize::from(*rank)];
        }
        Some(())
    }

    fn sort(&mut self, width: usize) {
        let signed = self.dictionary.keys().iter().map(|key| (key << (64 - 8 * width)).cast_signed());
        // Negative integers mostly start with a byte of ones. Negative floats do not, and run the other way.
        let negatives = signed.clone().filter(|&value| value < 0);
        let is_float = 2 * negatives.clone().filter(|value| value >> 56 == -1).count() < negatives.count();
        let order =
            |value: i64| (if is_float && value < 0 { !value } else { value ^ i64::MIN }).cast_unsigned();
        self.sorted.clear();
        self.sorted.extend(signed.map(order).zip(0..=u16::MAX));
        self.sorted.sort_unstable_by_key(|&(order, _)| order);
    }
}

/// About how many distinct values there are among `all`, from the `uses` of each in a `sample` of them.
fn likely_cardinality(uses: impl ExactSizeIterator<Item = u16>, sample: usize, all: usize) -> usize {
    let seen = uses.len();
    let [once, twice] =
        uses.fold([0, 0], |[once, twice], uses| [once + u64::from(uses == 1), twice + u64::from(uses == 2)]);
    // Chao's estimate of the unseen species bounds what the rest can add, and so does the rate at which they now turn up.
    let unseen = once * once / (2 * twice + 2);
    let at_this_rate = once * (all - sample) as u64 / sample as u64;
    seen + (unseen * at_this_rate / (unseen + at_this_rate).max(1)) as usize
}
