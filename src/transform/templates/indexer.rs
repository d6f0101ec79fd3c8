//! Numbers the values of a list, or their templates, in the order in which they first appear.
//!
//! The values take each step in batches, so that each loop is short enough to keep all that it needs in registers.

use std::ops::Range;

use super::list::{CHUNK, List, Selection};
use crate::margins;
use crate::simd::{Tier, with_kernels};
use crate::transform::dictionary::{BATCH, Dictionary};
use crate::wire::reserve_total;

/// Finds the values that are alike. It holds working memory, so keep one for many lists.
pub struct Indexer {
    tier: Tier,
    dictionary: Dictionary,
    /// The first chunk of each entry, so that a value of that length is compared without a visit to the text.
    chunks: Vec<Chunk>,
}

type Chunk = [u64; CHUNK / 8];

/// From `CHUNK - len` on, it has ones for so many bytes and zeros after them.
const MASKS: &[u8] = [[0xff; CHUNK], [0; CHUNK]].as_flattened();

impl Indexer {
    pub fn new(tier: Tier) -> Self {
        Self { tier, dictionary: Dictionary::default(), chunks: Vec::new() }
    }

    /// Takes now all the memory that so many values could need.
    pub fn reserve(&mut self, count: usize) {
        self.dictionary.reserve(count);
        reserve_total(&mut self.chunks, count);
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
        self.chunks.clear();
        firsts.clear();
        with_kernels!(self.tier, |_kernels| {
            let lens = list.starts.iter().zip(list.ends).map(|(start, end)| end - start);
            let are_words = lens.fold(0, u32::max) as usize <= size_of::<u64>();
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
                match are_words {
                    true => self.index_words::<ANY_DIGITS>(batch, indices, firsts)?,
                    false => self.index_chunks::<ANY_DIGITS>(batch, indices, firsts)?,
                }
                max_cardinality.allows(firsts.len(), read + indices.len(), list.len()).then_some(())?;
                let differences =
                    indices.iter().fold(0, |differences, index| differences | index ^ indices[0]);
                only_entry = (differences == 0).then_some(indices[0]);
            }
            Some(())
        })
    }

    /// A value of up to eight bytes is its own key, and needs no second look.
    #[inline(always)]
    fn index_words<const ANY_DIGITS: bool>(
        &mut self,
        batch: List,
        indices: &mut [u16],
        firsts: &mut Selection,
    ) -> Option<()> {
        let mut keys = [0; BATCH];
        for (key, value) in keys.iter_mut().zip(batch.ranges()) {
            *key = word_key::<ANY_DIGITS>(batch, value);
        }
        self.dictionary.index_batch(&keys[..indices.len()], indices)?;
        if self.dictionary.keys().len() > firsts.len() {
            for (&index, value) in indices.iter().zip(batch.ranges()) {
                if usize::from(index) == firsts.len() {
                    firsts.push(value.start as u32, value.end as u32);
                }
            }
        }
        Some(())
    }

    /// A longer one is hashed, and then compared with the entry that its hash names. If they differ, it gives up.
    #[inline(always)]
    fn index_chunks<const ANY_DIGITS: bool>(
        &mut self,
        batch: List,
        indices: &mut [u16],
        firsts: &mut Selection,
    ) -> Option<()> {
        let (mut keys, mut chunks) = ([0; BATCH], [Chunk::default(); BATCH]);
        for ((key, chunk), value) in keys.iter_mut().zip(&mut chunks).zip(batch.ranges()) {
            *chunk = words::<_, ANY_DIGITS>(batch.text, value.start, value.len());
            // Short values with equal chunks and equal keys have equal lengths too.
            *key = match value.len() {
                len @ ..=CHUNK => (mix(*chunk) ^ len as u64) << 1,
                _ => hash::<ANY_DIGITS>(batch.text, value) | 1,
            };
        }
        self.dictionary.index_batch(&keys[..indices.len()], indices)?;
        let mut are_all_alike = true;
        for ((&index, chunk), value) in indices.iter().zip(chunks).zip(batch.ranges()) {
            match self.chunks.get(usize::from(index)) {
                Some(&first) if value.len() <= CHUNK => are_all_alike &= are_equal(first, chunk),
                Some(_) => are_all_alike &= are_alike::<ANY_DIGITS>(batch.text, value, firsts.range(index)),
                None => {
                    self.chunks.push(chunk);
                    firsts.push(value.start as u32, value.end as u32);
                }
            }
        }
        are_all_alike.then_some(())
    }
}

/// Whether each value of `batch` is like the one at `model`.
#[inline(always)]
fn are_all_like<const ANY_DIGITS: bool>(batch: List, model: Range<usize>) -> bool {
    let chunk_at = |start: usize| -> &[u8; CHUNK] {
        batch.text[start..start + CHUNK].try_into().expect("it has that length")
    };
    let lens = batch.starts.iter().zip(batch.ends).map(|(start, end)| end - start);
    if lens.fold(0, |differences, len| differences | len ^ model.len() as u32) != 0 {
        return false;
    }
    let mut excess = [0; CHUNK];
    for offset in (0..model.len()).step_by(CHUNK) {
        // A byte fits if its XOR with what is expected is at most the tolerance.
        let (mut expected, mut tolerance) = (*chunk_at(model.start + offset), [0; CHUNK]);
        let inside = &MASKS[CHUNK - (model.len() - offset).min(CHUNK)..][..CHUNK];
        for lane in 0..CHUNK {
            let is_digit = ANY_DIGITS && expected[lane].is_ascii_digit();
            expected[lane] = if is_digit { b'0' } else { expected[lane] };
            tolerance[lane] = !inside[lane] | if is_digit { 9 } else { 0 };
        }
        for &start in batch.starts {
            let bytes = chunk_at(start as usize + offset);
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
    /// So many values are nearly all new in any list.
    const FIRST_FEW: usize = 128;

    /// Whether there may be so many `entries` after `read` values of `count`. Hashes and random names end early.
    #[inline(always)]
    fn allows(self, entries: usize, read: usize, count: usize) -> bool {
        entries <= 1 + (count * self.0 / 100).min(Self::FIRST_FEW + read * margins::DISTINCT_PERCENT / 100)
    }
}

/// The `N` words at `start`, with zeros after the first `len` bytes. With `ANY_DIGITS`, each digit becomes `0`.
#[inline(always)]
fn words<const N: usize, const ANY_DIGITS: bool>(text: &[u8], start: usize, len: usize) -> [u64; N] {
    const ONES: u64 = u64::MAX / 0xff;
    let bytes = text[start..start + 8 * N].as_chunks().0;
    let masks = MASKS[CHUNK - len.min(CHUNK)..].as_chunks().0;
    let mut words = [0; N];
    for index in 0..N {
        let mut word = u64::from_le_bytes(bytes[index]);
        if ANY_DIGITS {
            // Adding 0x76 carries into the top bit of each byte that is over 9.
            let values = word ^ (0x30 * ONES);
            let digits = !(((values & (0x7f * ONES)) + 0x76 * ONES) | values) & (0x80 * ONES);
            word &= !((digits >> 3) - (digits >> 7));
        }
        words[index] = word & u64::from_le_bytes(masks[index]);
    }
    words
}

/// A different number for each value, or template, of up to eight bytes.
#[inline(always)]
fn word_key<const ANY_DIGITS: bool>(list: List, value: Range<usize>) -> u64 {
    let [word] = words::<1, ANY_DIGITS>(list.text, value.start, value.len());
    // The highest byte that is not zero shows the length, unless the value ends with zero.
    word | u64::from(list.last_byte == 0 && !value.is_empty()) << ((8 * value.len() + 56) % 64)
}

#[inline(always)]
fn mix([a, b, c, d]: Chunk) -> u64 {
    const SALTS: Chunk =
        [0x9e37_79b9_7f4a_7c15, 0xb7e1_5162_8aed_2a6b, 0xa43f_6a88_85a3_08d3, 0xbb67_ae85_84ca_a73b];
    let multiply = |a: u64, b: u64| {
        let product = u128::from(a) * u128::from(b);
        product as u64 ^ (product >> 64) as u64
    };
    multiply(a ^ SALTS[0], b ^ SALTS[1]) ^ multiply(c ^ SALTS[2], d ^ SALTS[3])
}

#[inline(always)]
fn hash<const ANY_DIGITS: bool>(text: &[u8], value: Range<usize>) -> u64 {
    let mut hash = value.len() as u64;
    let mut start = value.start;
    while start < value.end {
        let [a, b, c, d] = words::<_, ANY_DIGITS>(text, start, value.end - start);
        hash = mix([a ^ hash, b, c, d]);
        start += CHUNK;
    }
    hash
}

#[inline(always)]
fn are_equal(a: Chunk, b: Chunk) -> bool {
    (0..a.len()).fold(0, |differences, index| differences | a[index] ^ b[index]) == 0
}

#[inline(always)]
fn are_alike<const ANY_DIGITS: bool>(text: &[u8], value: Range<usize>, other: Range<usize>) -> bool {
    let mut are_alike = value.len() == other.len();
    let mut offset = 0;
    while are_alike && offset < value.len() {
        let rest = value.len() - offset;
        let own = words::<_, ANY_DIGITS>(text, value.start + offset, rest);
        are_alike = are_equal(own, words::<_, ANY_DIGITS>(text, other.start + offset, rest));
        offset += CHUNK;
    }
    are_alike
}
