//! Finds the earlier occurrences of what stands at a position, for the thorough parsers.
//!
//! Each table hashes a different number of bytes to a bucket of the sixteen latest positions. A long key
//! finds long matches far back, which the crowd of short ones would have pushed out of a short key's bucket.
//! Even those forget within a megabyte or two, so a few *landmarks*, which the bytes themselves choose, stay in a
//! table of their own. Any long copy has some, however far back its source is. The work for a position is bounded,
//! whatever the data.

use super::sequence::{MIN_MATCH, Match, POSITION_MASK, hash, long_hash, match_len, tag, word_at};
use super::symbols::Recent;
use crate::simd::Kernels;
use crate::wire::{Buffer, reserve_total};

/// The bytes that each table hashes.
const KEYS: [u32; 3] = [4, 8, 16];

#[derive(Clone, Copy)]
pub struct Settings {
    /// For the first so many tables, the most candidates to try.
    pub probes: &'static [u32],
    /// A table has this many buckets at most, as a power of two. Fewer forget sooner, but miss the cache
    /// less.
    pub bucket_bits: u32,
    /// A match this long is taken without looking for a better way.
    pub long_enough: usize,
}

impl Settings {
    fn bucket_bits_for(self, block_len: usize) -> u32 {
        self.bucket_bits.min((block_len / 8).max(2).ilog2())
    }
}

/// The bytes after a position that a search reads. The last few of a block start no match.
const LOOKAHEAD: usize = 32;
/// How many positions ahead the buckets are fetched.
const PREFETCH: usize = 16;
/// After a long match, only this many of the positions that it covered are entered.
const MAX_BACKLOG: usize = 256;
/// Before the last so many, every other one will do, under the longer keys. The source has the short ones already.
const DENSE_BACKLOG: usize = 16;
const TRIPLE_BITS: u32 = 14;
/// One position in so many is a landmark.
const LANDMARK_RARITY: u64 = 16;

/// One cache line of entries, latest first.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Bucket([u32; 16]);

#[derive(Default)]
pub struct Finder {
    /// The tables, one after another.
    buckets: Vec<Bucket>,
    /// The latest position of each three bytes. So short a match pays only when it is near.
    triples: Vec<u32>,
    /// The latest landmark with each key, which is the whole lookahead. A buffer, since a large one is in huge pages.
    landmarks: Buffer,
}

impl Finder {
    /// Takes now all the memory that a block of up to `len` bytes could need.
    pub fn reserve(&mut self, len: usize, settings: Settings) {
        reserve_total(&mut self.buckets, settings.probes.len() << settings.bucket_bits_for(len));
        reserve_total(&mut self.triples, 1 << TRIPLE_BITS);
        self.landmarks.reserve(landmark_bytes(len));
    }

    #[inline(always)]
    pub fn search<'a, K: Kernels>(
        &'a mut self,
        kernels: K,
        block: &'a [u8],
        mut settings: Settings,
    ) -> Lookup<'a, K> {
        settings.bucket_bits = settings.bucket_bits_for(block.len());
        self.buckets.clear();
        self.buckets.resize(settings.probes.len() << settings.bucket_bits, Bucket::default());
        self.triples.clear();
        self.triples.resize(1 << TRIPLE_BITS, 0);
        let triples = self.triples.first_chunk_mut().expect("it was made so long");
        self.landmarks.reset(landmark_bytes(block.len()));
        self.landmarks.fill(0);
        let landmarks = self.landmarks.as_chunks_mut().0;
        Lookup {
            kernels,
            block,
            settings,
            buckets: &mut self.buckets,
            triples,
            landmarks,
            latest_landmark: (0, 0),
            entered: 0,
        }
    }
}

/// One pass over a block.
pub struct Lookup<'a, K> {
    pub block: &'a [u8],
    pub settings: Settings,
    kernels: K,
    buckets: &'a mut [Bucket],
    triples: &'a mut [u32; 1 << TRIPLE_BITS],
    /// A power of two of them.
    landmarks: &'a mut [[u8; 4]],
    /// Its slot and its entry. It is written one landmark late, by when the slot is in the cache.
    latest_landmark: (usize, u32),
    /// The first position that is not in the tables.
    entered: usize,
}

impl<K: Kernels> Lookup<'_, K> {
    /// The end of the positions that may be searched.
    #[inline(always)]
    pub fn end(&self) -> usize {
        self.block.len().saturating_sub(LOOKAHEAD)
    }

    /// Calls `found` with matches at `position`, each longer than the one before. Those at the `recent`
    /// distances come first, and then the nearest, as that is roughly the order of their prices.
    ///
    /// Each call's position must be later than the one before, and not zero.
    #[inline(always)]
    pub fn matches(&mut self, position: usize, recent: Recent, mut found: impl FnMut(Match)) {
        // The table of landmarks is the largest, so its slot is fetched while the backlog is entered.
        let (block, ahead) = (self.block, self.ahead(position));
        let landmark = self.landmark(ahead);
        if let Some((slot, _)) = landmark {
            self.kernels.prefetch(&self.landmarks[slot]);
        }
        let [sparse, dense] =
            [MAX_BACKLOG, DENSE_BACKLOG].map(|len| self.entered.max(position.saturating_sub(len)));
        for earlier in (sparse..dense).step_by(2) {
            self.enter_long(earlier);
        }
        for earlier in dense..position {
            self.enter(earlier);
        }
        self.entered = position;

        // All the candidates are listed before any is read, so that their cache misses overlap.
        let mut candidates = [0; 64];
        let mut count = 0;
        let first_three = |position| word_at(block, position) << 40;
        let near = recent.0.map(|distance| (position as u32).saturating_sub(distance));
        for candidate in near.into_iter().chain([self.triples[triple_index(ahead)]]) {
            candidates[count % 64] = candidate;
            count += usize::from(first_three(candidate as usize) == first_three(position));
        }
        for (table, &probes) in (0..KEYS.len()).zip(self.settings.probes) {
            let (index, tag) = self.locate(table, ahead);
            let Bucket(entries) = &self.buckets[index];
            let mut hits = self.kernels.find(entries, !POSITION_MASK, tag);
            for _ in 0..probes.min(hits.count_ones()) {
                let candidate = entries[hits.trailing_zeros() as usize % 16] & POSITION_MASK;
                self.kernels.prefetch(&block[candidate as usize + 8]);
                candidates[count % 64] = candidate;
                count += 1;
                hits &= hits - 1;
            }
        }
        if let Some((slot, tag)) = landmark {
            let candidate = u32::from_ne_bytes(self.landmarks[slot]) ^ tag;
            candidates[count % 64] = candidate;
            count += usize::from(candidate <= POSITION_MASK);
        }

        let mut best_len = MIN_MATCH - 1;
        for &candidate in &candidates[..count] {
            // To be longer, it must agree up to the byte that ended the best so far.
            let last = position + best_len - 2;
            let distance = position - candidate as usize;
            if last + 8 > block.len() {
                break;
            } else if first_three(last) == first_three(last - distance) {
                let len = match_len(self.kernels, block, position, distance);
                if len > best_len {
                    best_len = len;
                    found(Match { len, distance });
                }
            }
        }
    }

    #[inline(always)]
    fn enter(&mut self, position: usize) {
        self.push(0, position);
        self.triples[triple_index(self.ahead(position))] = position as u32;
        self.enter_long(position);
    }

    #[inline(always)]
    fn push(&mut self, table: usize, position: usize) {
        let ahead = self.ahead(position);
        self.kernels.prefetch(&self.buckets[self.locate(table, &ahead[PREFETCH..]).0]);
        let (index, tag) = self.locate(table, ahead);
        self.kernels.push_front(&mut self.buckets[index].0, tag | position as u32);
    }

    #[inline(always)]
    fn enter_long(&mut self, position: usize) {
        for table in (0..KEYS.len()).take(self.settings.probes.len()).skip(1) {
            self.push(table, position);
        }
        let ahead = self.ahead(position);
        if let Some((slot, tag)) = self.landmark(ahead) {
            self.kernels.prefetch(&self.landmarks[slot]);
            let (slot, entry) = std::mem::replace(&mut self.latest_landmark, (slot, tag | position as u32));
            self.landmarks[slot] = entry.to_ne_bytes();
        }
    }

    /// The slot and the tag of the position that starts `ahead`, if it is a landmark.
    #[inline(always)]
    fn landmark(&self, ahead: &[u8; LOOKAHEAD]) -> Option<(usize, u32)> {
        if hash(word_at(ahead, 0), 8) > u64::MAX / LANDMARK_RARITY {
            return None;
        }
        let hash = hash(long_hash(ahead, 16).rotate_left(32) ^ long_hash(&ahead[16..], 16), 8);
        Some(((hash >> 44) as usize & (self.landmarks.len() - 1), tag(hash)))
    }

    /// The bucket in `table` of the key that starts `bytes`, and the tag of its entry.
    #[inline(always)]
    fn locate(&self, table: usize, bytes: &[u8]) -> (usize, u32) {
        let hash = match KEYS[table] {
            key @ ..=8 => hash(word_at(bytes, 0), key),
            key => long_hash(bytes, key),
        };
        (table << self.settings.bucket_bits | (hash >> (64 - self.settings.bucket_bits)) as usize, tag(hash))
    }
}

impl<'a, K> Lookup<'a, K> {
    #[inline(always)]
    fn ahead(&self, position: usize) -> &'a [u8; LOOKAHEAD] {
        self.block[position..].first_chunk().expect("the position is before the end of the search")
    }
}

fn landmark_bytes(block_len: usize) -> usize {
    size_of::<u32>() * (block_len / LANDMARK_RARITY as usize).next_power_of_two()
}

#[inline(always)]
fn triple_index(bytes: &[u8]) -> usize {
    (hash(word_at(bytes, 0), 3) >> (64 - TRIPLE_BITS)) as usize
}
