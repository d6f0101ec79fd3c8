//! Looks up only the positions between matches, and fewer of those the longer nothing is found.
//!
//! It asks two tables. The long key finds the matches that pay best, which the crowd of short ones would have pushed
//! out of the short key's table. The pair is the idea of zstd's "double fast" strategy.

use std::hint::select_unpredictable;

use super::table::{Found, long_hash};
use super::{MIN_LEN, Parse, RECENT_BONUS};
use crate::lz::sequence::word_at;
use crate::lz::streams::Sink;
use crate::simd::Kernels;

/// The search may step one byte further for every this many that it has passed in vain, up to a limit.
const BYTES_PER_SPEEDUP: usize = 32;
const MAX_SKIP: usize = 48;

impl<K: Kernels> Parse<'_, K> {
    /// Parses the positions before `end`.
    #[inline(always)]
    pub fn skipping(&mut self, end: usize, sink: &mut Sink) {
        let block = self.block;
        while self.position < end {
            let position = self.position;
            let next = position + 1;
            let [latest, older] = self.recent;
            let word = word_at(block, position);
            let by_short = self.short.exchange(self.key.hash(word), position);
            let by_long = self.long.exchange(long_hash(&block[position..]), position);
            // The latest distance is tried one byte on, where it resumes after a changed byte.
            let resumes = (word >> 8) as u32 == word_at(block, next - latest) as u32;
            if !Found(select_unpredictable(resumes, 0, by_short.0.min(by_long.0))).is_some() {
                self.position = next;
                let most = ((position - self.anchor) / BYTES_PER_SPEEDUP).min(MAX_SKIP);
                if most > 0 {
                    // The bytes choose the step, so the walks over two copies of them soon fall in with each other.
                    self.position += ((long_hash(&block[position..]) >> 24) as usize * most) >> 8;
                }
                continue;
            }

            let by_next = self.long.exchange(long_hash(&block[next..]), next);
            let here = self.candidate(position, by_long.or(by_short.or(older)));
            let later = self.candidate(next, select_unpredictable(resumes, latest, by_next.or(latest)));
            let best = here.or_longer(later, select_unpredictable(resumes, RECENT_BONUS, 0));
            if best.len < MIN_LEN {
                self.position = next + 1;
                continue;
            }
            self.take(best, sink);

            // A few positions inside the match stand for all of it.
            if self.anchor + 16 <= block.len() {
                self.long.exchange(long_hash(&block[position + 2..]), position + 2);
                self.short.exchange(self.key.hash(word_at(block, position + 2)), position + 2);
                self.long.exchange(long_hash(&block[self.anchor - 2..]), self.anchor - 2);
                self.short.exchange(self.key.hash(word_at(block, self.anchor - 1)), self.anchor - 1);
            }
        }
    }
}
