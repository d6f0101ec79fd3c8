//! Weighs several candidates for each match, in a short block.
//!
//! A short block spends much of its size on tables, and makes up for that with a better parse, which takes only
//! microseconds. What the [sweep](super::dense) finds is kept for the whole block, so each candidate leads to the one
//! before it: a hash chain.

use std::hint::select_unpredictable;

use super::dense::{BATCH, Hits};
use super::table::Found;
use super::{Candidate, MIN_LEN, Parse};
use crate::lz::streams::Sink;
use crate::simd::Kernels;

/// The candidates that are tried at a hit, and at each of the next positions.
const DEPTHS: [usize; 3] = [3, 2, 1];
/// Prices, in quarters of a bit: a literal, a doubling of the distance, a byte of delay, and a sequence's token.
const LITERAL: i32 = 20;
const OCTAVE: i32 = 4;
const DELAY: i32 = 6;
const TOKEN: i32 = 32;

impl<K: Kernels> Parse<'_, K> {
    /// Parses all of the block, up to `end`.
    #[inline(always)]
    pub fn chained(&mut self, end: usize, links: &mut Vec<u32>, sink: &mut Sink) {
        let mut hits = Hits::NONE;
        links.clear();
        links.push(Found::NOTHING.0);
        for base in (1..end).step_by(BATCH) {
            self.sweep(base, &mut hits);
            links.extend(&hits.found[..BATCH]);
            let end = end.min(base + BATCH);
            while let Some(position) = self.next_hit(base, end, &hits) {
                let [latest, older] = self.recent;
                let saving = |Candidate { start, distance, len }: Candidate| {
                    let is_recent = (distance == latest) | (distance == older);
                    let distance_price =
                        select_unpredictable(is_recent, 0, OCTAVE * (distance | 1).ilog2() as i32);
                    let saving = LITERAL * len as i32 - distance_price - DELAY * (start - position) as i32;
                    select_unpredictable(len < MIN_LEN, 0, saving)
                };
                let mut best = self.candidate(position + 1, latest);
                let mut best_saving = saving(best);
                for (start, depth) in (position..).zip(DEPTHS) {
                    let mut distance = 0;
                    for _ in 0..depth {
                        let link = Found(links.get(start - distance).copied().unwrap_or(Found::NOTHING.0));
                        distance += link.or(0);
                        let candidate =
                            self.candidate(start, select_unpredictable(link.is_some(), distance, older));
                        best = select_unpredictable(saving(candidate) > best_saving, candidate, best);
                        best_saving = best_saving.max(saving(candidate));
                    }
                }
                if best_saving > TOKEN {
                    self.take(best, sink);
                } else {
                    self.position = position + 1;
                }
            }
        }
    }
}
