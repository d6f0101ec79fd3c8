//! The parser of levels 4 to 6, by lazy matching: takes the match that saves most, unless one a byte later saves more.

use std::hint::select_unpredictable;

use super::finder::Lookup;
use super::prices::Prices;
use super::sequence::{Match, Sequence, match_len_before};
use super::streams::Sink;
use crate::simd::Kernels;

/// Bytes between updates of the prices.
const UPDATE_INTERVAL: usize = 8 << 10;
/// The search steps one byte further for every this many that it has passed in vain, up to a limit.
const BYTES_PER_SPEEDUP: usize = 512;
const MAX_SKIP: usize = 64;

#[derive(Clone, Copy, Default)]
struct Choice {
    found: Match,
    /// Against writing the same bytes as literals.
    saving: i64,
}

#[inline(always)]
pub fn parse(search: &mut Lookup<impl Kernels>, sink: &mut Sink) {
    let block = search.block;
    let mut prices = Prices::new(block);
    let mut position = 1;
    let mut anchor = 0;
    let mut learnt = 0;
    let mut next_update = UPDATE_INTERVAL / 4;
    // The best match at the byte before `position`, waiting to see if it can be beaten.
    let mut held = Choice::default();
    while position < search.end() {
        let choice = best_at(search, &prices, position, position - anchor);
        let (start, found) = if choice.saving > held.saving {
            if choice.found.len < search.settings.long_enough && position + 1 < search.end() {
                held = choice;
                position += 1;
                continue;
            }
            (position, choice.found)
        } else if held.saving > 0 {
            (position - 1, held.found)
        } else {
            position += 1 + ((position - anchor) / BYTES_PER_SPEEDUP).min(MAX_SKIP);
            continue;
        };

        let before = match_len_before(block, start, found.distance, anchor);
        let sequence = Sequence::new(start - before - anchor, Match { len: before + found.len, ..found });
        sink.push(sequence);
        prices.learn_literals(&block[learnt..start - before]);
        prices.learn(sequence);
        anchor = start + found.len;
        position = anchor;
        learnt = anchor;
        held = Choice::default();
        if position >= next_update {
            prices.update();
            next_update = position + UPDATE_INTERVAL;
        }
    }
}

/// The match at `position`, after `run` literals, that saves most.
#[inline(always)]
fn best_at(search: &mut Lookup<impl Kernels>, prices: &Prices, position: usize, run: usize) -> Choice {
    // The first few bytes stand for all that a match would replace.
    let eight_literals: u32 =
        search.block[position..][..8].iter().map(|&literal| prices.literal(literal)).sum();
    let mut best = Choice::default();
    search.matches(position, prices.recent, |found| {
        let price = prices.len(run, found.len) + prices.distance(prices.recent, found.distance);
        let saving = found.len as i64 * i64::from(eight_literals) / 8 - i64::from(price);
        best = select_unpredictable(saving > best.saving, Choice { found, saving }, best);
    });
    best
}
