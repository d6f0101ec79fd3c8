//! Numbers the values of a list, or their templates, in the order in which they first appear.
//!
//! A value of up to eight bytes is its own key in the dictionary. A longer one has a hash for its key, and is then
//! compared with the first value that had that key. If they differ, the indexer gives up.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::list::{CHUNK, Chunk, List, Selection, chunk_at};
use crate::margins;
use crate::simd::{Kernels, Tier, with_kernels};
use crate::transform::dictionary::Dictionary;

/// So many values share the choice of a loop.
const BATCH: usize = 32;
const WORD: usize = size_of::<u64>();

/// From `CHUNK - len` on, it has ones for so many bytes and zeros after them.
const MASKS: &[u8] = [[0xff; CHUNK], [0; CHUNK]].as_flattened();

/// Finds the values that are alike. It holds working memory, so keep one for many lists.
pub struct Indexer {
    tier: Tier,
    dictionary: Dictionary,
}

impl Indexer {
    pub fn new(tier: Tier) -> Self {
        Self { tier, dictionary: Dictionary::default() }
    }

    /// Takes now all the memory that so many values could need.
    pub fn reserve(&mut self, count: usize) {
        self.dictionary.reserve(count);
    }

    /// Gives each value of `list` the index of the first that is like it, among those `firsts`. With `ANY_DIGITS`,
    /// values are alike if they differ only in their digits. It gives up at the `max_cardinality`.
    pub fn index<const ANY_DIGITS: bool>(
        &mut self,
        list: List,
        max_cardinality: MaxCardinality,
        indices: &mut [u16],
        firsts: &mut Selection,
    ) -> Option<()> {
        self.dictionary.clear();
        firsts.clear();
        with_kernels!(self.tier, |kernels| {
            // Many columns have one value, or one template, for a long time.
            let mut only_entry = None;
            for (read, indices) in (0..).step_by(BATCH).zip(indices[..list.len()].chunks_mut(BATCH)) {
                let batch = list.slice(read..read + indices.len());
                if let Some(entry) = only_entry
                    && are_all_like::<ANY_DIGITS>(batch, firsts.range(entry))
                {
                    indices.fill(entry);
                    continue;
                }
                // The padding of a word would hide a last byte of zero.
                match batch.lens().fold(0, u32::max) as usize <= WORD && list.last_byte != 0 {
                    true => self.index_words::<ANY_DIGITS>(batch, indices, firsts)?,
                    false => self.index_chunks::<ANY_DIGITS>(kernels, batch, indices, firsts)?,
                }
                max_cardinality.allows(firsts.len(), read + indices.len(), list.len()).then_some(())?;
                let differences =
                    indices.iter().fold(0, |differences, index| differences | index ^ indices[0]);
                only_entry = (differences == 0).then_some(indices[0]);
            }
            Some(())
        })
    }

    #[inline(always)]
    fn index_words<const ANY_DIGITS: bool>(
        &mut self,
        batch: List,
        indices: &mut [u16],
        firsts: &mut Selection,
    ) -> Option<()> {
        for (index, value) in indices.iter_mut().zip(batch.ranges()) {
            let word =
                u64::from_le_bytes(*chunk_at(batch.text, value.start).first_chunk().expect("it is longer"));
            let mask =
                u64::from_le_bytes(*mask(value.end - value.start).first_chunk().expect("it is longer"));
            let key = if ANY_DIGITS { word_as_template(word) } else { word } & mask;
            *index = match self.dictionary.find_at_home(key) {
                Some(index) => index,
                None => self.find_or_add(key, value, firsts)?,
            };
        }
        Some(())
    }

    #[inline(always)]
    fn index_chunks<const ANY_DIGITS: bool>(
        &mut self,
        kernels: impl Kernels,
        batch: List,
        indices: &mut [u16],
        firsts: &mut Selection,
    ) -> Option<()> {
        let text = batch.text;
        let max_word = if batch.last_byte == 0 { 0 } else { WORD };
        for (index, value) in indices.iter_mut().zip(batch.ranges()) {
            let len = value.end - value.start;
            let chunk = masked::<ANY_DIGITS>(text, value.start, len.min(CHUNK));
            let mut hash = kernels.digest(&chunk).wrapping_add(len as u64);
            let mut offset = CHUNK;
            while offset < len {
                let chunk = masked::<ANY_DIGITS>(text, value.start + offset, (len - offset).min(CHUNK));
                hash = hash.rotate_left(23).wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ kernels.digest(&chunk);
                offset += CHUNK;
            }
            // No value ends with a digit, so with one as its top byte a hash is no value's own key.
            let hash = (hash ^ hash >> 56) & (u64::MAX >> 8) | u64::from(b'0') << 56;
            let word = u64::from_le_bytes(*chunk.first_chunk().expect("it is longer"));
            let key = select_unpredictable(len <= max_word, word, hash);
            *index = match self.dictionary.find_at_home(key) {
                Some(index) => index,
                None => self.find_or_add(key, value.clone(), firsts)?,
            };

            let first = firsts.range(*index);
            (first.end - first.start == len).then_some(())?;
            let mut are_alike = chunk == masked::<ANY_DIGITS>(text, first.start, len.min(CHUNK));
            let mut offset = CHUNK;
            while offset < len {
                let rest = (len - offset).min(CHUNK);
                are_alike &= masked::<ANY_DIGITS>(text, value.start + offset, rest)
                    == masked::<ANY_DIGITS>(text, first.start + offset, rest);
                offset += CHUNK;
            }
            are_alike.then_some(())?;
        }
        Some(())
    }

    #[inline(never)]
    #[cold]
    fn find_or_add(&mut self, key: u64, value: Range<usize>, firsts: &mut Selection) -> Option<u16> {
        let index = self.dictionary.probe(key)?;
        if usize::from(index) == firsts.len() {
            firsts.push(value.start as u32, value.end as u32);
        }
        Some(index)
    }
}

/// Whether each value of `batch` is like the one at `model`.
#[inline(always)]
fn are_all_like<const ANY_DIGITS: bool>(batch: List, model: Range<usize>) -> bool {
    if batch.lens().fold(0, |differences, len| differences | len ^ model.len() as u32) != 0 {
        return false;
    }
    let mut excess = [0; CHUNK];
    for offset in (0..model.len()).step_by(CHUNK) {
        // A byte fits if its XOR with what is expected is at most the tolerance.
        let (mut expected, mut tolerance) = (*chunk_at(batch.text, model.start + offset), [0; CHUNK]);
        let inside = mask((model.len() - offset).min(CHUNK));
        for lane in 0..CHUNK {
            let is_digit = ANY_DIGITS && expected[lane].is_ascii_digit();
            expected[lane] = if is_digit { b'0' } else { expected[lane] };
            tolerance[lane] = !inside[lane] | if is_digit { 9 } else { 0 };
        }
        for &start in batch.starts {
            let bytes = chunk_at(batch.text, start as usize + offset);
            for lane in 0..CHUNK {
                excess[lane] |= (bytes[lane] ^ expected[lane]).saturating_sub(tolerance[lane]);
            }
        }
    }
    excess == [0; CHUNK]
}

/// How many hundredths of the values may be distinct, before a dictionary is given up.
#[derive(Clone, Copy)]
pub struct MaxCardinality(pub usize);

impl MaxCardinality {
    /// It never gives up.
    pub const ANY: Self = Self(100);

    /// So many values are nearly all new in any list.
    const FIRST_FEW: usize = 128;

    /// Whether there may be so many `entries` after `read` values of `count`. Hashes and random names end early.
    #[inline(always)]
    fn allows(self, entries: usize, read: usize, count: usize) -> bool {
        entries
            <= 1 + (count * self.0 / 100)
                .min(Self::FIRST_FEW + read * self.0.max(margins::DISTINCT_PERCENT) / 100)
    }
}

#[inline(always)]
fn mask(len: usize) -> &'static Chunk {
    chunk_at(MASKS, CHUNK - len)
}

/// The `len` bytes at `start`, and then zeros. With `ANY_DIGITS`, each digit becomes `0`.
#[inline(always)]
fn masked<const ANY_DIGITS: bool>(text: &[u8], start: usize, len: usize) -> Chunk {
    let (mut chunk, mask) = (*chunk_at(text, start), mask(len));
    for lane in 0..CHUNK {
        chunk[lane] =
            if ANY_DIGITS && chunk[lane].is_ascii_digit() { b'0' } else { chunk[lane] } & mask[lane];
    }
    chunk
}

/// Each digit becomes `0`.
#[inline(always)]
fn word_as_template(word: u64) -> u64 {
    const ONES: u64 = u64::MAX / 0xff;
    // Adding 0x76 carries into the top bit of each byte that is over 9.
    let values = word ^ (0x30 * ONES);
    let digits = !(((values & (0x7f * ONES)) + 0x76 * ONES) | values) & (0x80 * ONES);
    word & !((digits >> 3) - (digits >> 7))
}
