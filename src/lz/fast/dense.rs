//! Looks up every position of a batch first, and then walks from hit to hit.
//!
//! The sweep hashes in vectors, has no branch, and lets the table's cache misses overlap. The walk then finds the next
//! hit in a bitmap, so a run of literals costs nothing.

use super::table::{Found, Table};
use super::{LOOKAHEAD, MIN_LEN, Parse, RECENT_BONUS};
use crate::lz::sequence::{POSITION_MASK, word_at};
use crate::lz::streams::Sink;
use crate::simd::Kernels;

pub const BATCH: usize = 512;
/// The bytes that the keys of a batch cover.
type BatchBytes = [u8; BATCH + 8];

/// What the table held for each position of a batch.
pub struct Hits {
    /// With a spare, for the position after the last.
    pub found: [u32; BATCH + 1],
    /// A bit for each that [is some](Found::is_some).
    bitmap: [u64; BATCH / 64],
}

impl Hits {
    pub const NONE: Self = Self { found: [Found::NOTHING.0; _], bitmap: [0; _] };
}

impl<K: Kernels> Parse<'_, K> {
    /// Parses the positions before `end`, and perhaps the rest of their last batch.
    #[inline(always)]
    pub fn dense(&mut self, end: usize, sink: &mut Sink) {
        let mut hits = Hits::NONE;
        while self.position < end {
            let base = self.position;
            self.sweep(base, &mut hits);
            // In a long block, most sources are far from the nearest caches.
            for index in (0..BATCH).step_by(2) {
                let source = (base + index).saturating_sub(hits.found[index] as usize);
                self.kernels.prefetch(&self.block[source.min(base)]);
            }
            let batch_end = (base + BATCH).min(self.block.len() - LOOKAHEAD);
            while let Some(position) = self.next_hit(base, batch_end, &hits) {
                let [latest, older] = self.recent;
                let index = (position - base) % BATCH;
                let here = self.candidate(position, Found(hits.found[index]).or(older));
                let later = self.candidate(position + 1, Found(hits.found[index + 1]).or(older));
                let best =
                    here.or_longer(later, 0).or_longer(self.candidate(position + 1, latest), RECENT_BONUS);
                if best.len >= MIN_LEN {
                    self.take(best, sink);
                } else {
                    self.position = position + 1;
                }
            }
        }
    }

    /// Enters the batch of positions from `base` in the table.
    #[inline(always)]
    pub fn sweep(&mut self, base: usize, hits: &mut Hits) {
        let mut padded: BatchBytes;
        let rest = &self.block[base..];
        let window = match rest.first_chunk() {
            Some(window) => window,
            None => {
                padded = [0; _];
                padded[..rest.len()].copy_from_slice(rest);
                &padded
            }
        };
        // The keys at every fourth position are neighbouring words, so each of four phases is a plain vector loop.
        let mut slots = [[0; BATCH / 4]; 4];
        let mut entries = [[0; BATCH / 4]; 4];
        for phase in 0..4 {
            let words = window[phase..][..BATCH + 4].as_chunks().0;
            for index in 0..BATCH / 4 {
                let hash = self
                    .key
                    .hash_halves(u32::from_le_bytes(words[index]), u32::from_le_bytes(words[index + 1]));
                slots[phase][index] = Table::slot(hash);
                entries[phase][index] = Table::entry(hash, base + 4 * index + phase);
            }
        }
        for index in 0..BATCH / 4 {
            for phase in 0..4 {
                hits.found[4 * index + phase] =
                    self.short.replace(slots[phase][index], entries[phase][index]).0;
            }
        }
        for (word, found) in hits.bitmap.iter_mut().zip(hits.found.as_chunks::<16>().0.as_chunks::<4>().0) {
            *word = 0;
            for (quarter, found) in found.iter().enumerate() {
                *word |= u64::from(self.kernels.find(found, !POSITION_MASK, 0)) << (16 * quarter);
            }
        }
    }

    /// The next position before `end` at which a match may start. Without one, the position moves to `end` or later.
    #[inline(always)]
    pub fn next_hit(&mut self, base: usize, end: usize, hits: &Hits) -> Option<usize> {
        while self.position < end {
            let index = (self.position - base) % BATCH;
            // After a changed byte, the latest distance may resume for less than a key's length.
            let next = self.position + 1;
            let resumes =
                word_at(self.block, next) as u32 == word_at(self.block, next - self.recent[0]) as u32;
            let ahead = hits.bitmap[index / 64] >> (index % 64) | u64::from(resumes);
            if ahead != 0 {
                self.position += ahead.trailing_zeros() as usize;
                return (self.position < end).then_some(self.position);
            }
            self.position += 64 - index % 64;
        }
        None
    }
}
