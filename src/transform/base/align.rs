//! Finds stretches of bytes, by seeding and extending as aligners of genes do.
//!
//! The block is compared with the window under one *shift* at a time. Wherever the two differ, other shifts are tried:
//! recent ones, ones that a short insertion or deletion would give, and those of anchors. One that agrees so much better
//! that it repays the jump is a *seed*, and takes over. What each shift was in charge of is then cut into stretches and
//! gaps, by how many of its bytes agree.

use std::mem::replace;
use std::ops::Range;

use super::anchors::{Anchors, Ones, REACH, View, view_of};
use super::pair::{NOWHERE, Pair, Shift};
use super::stretch::{NEAR, RECENT, Stretch, Unit, put_first};
use super::window::Window;
use crate::margins;
use crate::simd::{Kernels, LINE, Line, Tier, with_kernels};
use crate::transform::effort::Alignment;

/// This many equal bytes in a row show that a shift is right there. As many unequal ones show that it no longer is.
const LONG_RUN: usize = 8;
/// A seed is measured over at most `MEASURED_LINES` lines, and only until `FLAWED_LINES` of them have had a mismatch.
const MEASURED_LINES: usize = 32;
const FLAWED_LINES: usize = 4;
/// The most lines that are skipped at a step, where nothing has matched for long.
const MAX_SKIP: usize = 15;
/// How many lines a new shift may take back from the stretches before its seed.
const RECLAIMED_LINES: usize = 16;

/// Replaces the contents of `stretches` with those that `block` has in `window`.
pub fn find(tier: Tier, block: &[u8], window: &Window, effort: &Alignment, stretches: &mut Vec<Stretch>) {
    stretches.clear();
    with_kernels!(tier, |kernels| {
        let mut aligner = Aligner {
            pair: Pair { kernels, block, window: &window.bytes },
            window,
            effort,
            shifts: [NOWHERE; RECENT],
            in_charge_from: 0,
            seeded_at: 0,
            lost_at: 0,
            stretches,
        };
        aligner.run();
    });
}

#[derive(Clone, Copy)]
struct Seed {
    position: usize,
    /// Candidates before this position compete with this seed. Later ones are left for the next search.
    rivals_end: usize,
    shift: Shift,
    /// About how many new bytes it saves, less its cost.
    profit: i32,
}

struct Aligner<'a, K> {
    pair: Pair<'a, K>,
    window: &'a Window,
    effort: &'a Alignment,
    /// The shift that is in charge, and then those that were before it.
    shifts: [Shift; RECENT],
    in_charge_from: usize,
    seeded_at: usize,
    /// Where the shift in charge last ended a long run of equal bytes.
    lost_at: usize,
    stretches: &'a mut Vec<Stretch>,
}

impl<K: Kernels> Aligner<'_, K> {
    #[inline(always)]
    fn run(&mut self) {
        let len = self.pair.block.len();
        let (mut position, mut spare) = (0, [0; REACH]);
        while position < len {
            let agreement = self.pair.agreement(position, self.shifts[0]);
            let seed = self.best_seed(position, view_of(&self.pair.block[position..], &mut spare), agreement);
            if let Some(seed) = seed {
                self.hand_over(seed);
                position = seed.position + 1;
            } else {
                let long_runs = run_starts::<LONG_RUN>(agreement);
                if long_runs != 0 {
                    self.lost_at = position + long_runs.ilog2() as usize + LONG_RUN;
                }
                let lines_lost = position.saturating_sub(self.lost_at) / LINE;
                position += LINE * (1 + (lines_lost / margins::LINES_PER_SKIP).min(MAX_SKIP));
            }
            let mismatch = self.pair.next_mismatch(position, len, self.shifts[0]);
            if seed.is_some() || mismatch >= position + LONG_RUN {
                self.lost_at = mismatch;
            }
            position = mismatch;
        }
        self.cut_into_stretches(self.in_charge_from..len);
    }

    /// Looks in the line at `start`, which `view` begins with. `agreement` is that of the shift in charge.
    #[inline(always)]
    fn best_seed(&self, start: usize, view: &View, agreement: u64) -> Option<Seed> {
        let Self { pair, window, effort, .. } = *self;
        let unsettled = !run_starts::<LONG_RUN>(agreement);
        let anchors = window.anchors.in_line(pair.kernels, view) & unsettled;
        let probes = effort.probes & unsettled;
        // For each earlier shift, a bit where it first agrees again.
        let mut resumptions = [0; RECENT];
        for (resumption, &shift) in resumptions.iter_mut().zip(&self.shifts).skip(1) {
            let starts = run_starts::<LONG_RUN>(pair.agreement(start, shift)) & unsettled;
            *resumption = starts & starts.wrapping_neg();
        }
        let mut best = Seed { position: 0, rivals_end: usize::MAX, shift: NOWHERE, profit: 0 };
        for offset in Ones(resumptions.iter().fold(anchors | probes, |all, one| all | one)) {
            let (position, bit) = (start + offset, 1 << offset);
            if position >= best.rivals_end {
                break;
            }
            for (resumption, shift) in resumptions.into_iter().zip(self.shifts) {
                if resumption & bit != 0 {
                    self.try_seed(start, position, shift, &mut best);
                }
            }
            if probes & bit != 0 {
                for line in 0..effort.probed_lines {
                    let first = self.lost_at.wrapping_add_signed(self.shifts[0]).wrapping_add(line * LINE);
                    for found in Ones(self.occurrences(&view[offset..], first)).take(2) {
                        let shift = (first + found) as Shift - position as Shift;
                        self.try_seed(start, position, shift, &mut best);
                    }
                }
            }
            if anchors & bit != 0 {
                for source in window.by_bytes.find(window.anchors.key(pair.kernels, view, offset)) {
                    let shift = source as Shift - position as Shift;
                    if pair.agreement(position, shift).trailing_ones() >= effort.min_anchored_run {
                        self.try_seed(start, position, shift, &mut best);
                    }
                }
            }
        }
        (best.profit > 0).then_some(best)
    }

    /// A bit for each place in the line of the window at `first` that seems to hold the front of `needle`.
    #[inline(always)]
    fn occurrences(&self, needle: &[u8], first: usize) -> u64 {
        const COMPARED: [usize; 5] = [0, 1, 2, 4, 5];
        let Some(haystack) = self.pair.window.get(first..).and_then(<[u8]>::first_chunk::<{ LINE + 8 }>)
        else {
            return 0;
        };
        let mut differences: Line = [0; _];
        for offset in COMPARED {
            let wanted = needle[offset];
            for (difference, byte) in differences.iter_mut().zip(&haystack[offset..]) {
                *difference |= byte ^ wanted;
            }
        }
        self.pair.kernels.in_range(&differences, 0..=0)
    }

    /// Makes `shift` at `position` the `best`, if it is. The search began at `start`.
    #[inline(always)]
    fn try_seed(&self, start: usize, position: usize, shift: Shift, best: &mut Seed) {
        if shift == self.shifts[0] || shift == best.shift {
            return;
        }
        let profit = self.gain(start, position, shift) - self.cost(position, shift);
        if profit > best.profit {
            let rivals_end = self.pair.next_mismatch(position, position + margins::SEED_LOOKAHEAD, shift);
            *best = Seed { position, rivals_end, shift, profit };
        }
    }

    /// How many more bytes around `position` agree under `shift` than under the one in charge. Only runs count, since
    /// each mismatch costs an edit. It looks as far as `shift` goes on agreeing.
    #[inline(always)]
    fn gain(&self, start: usize, position: usize, shift: Shift) -> i32 {
        let behind = self.pair.agreement_before(position, shift).leading_ones() as usize;
        let mut position = position - behind.min(position - start.min(self.lost_at));
        let (mut gain, mut flawed_lines) = (0, 0);
        for _ in 0..MEASURED_LINES {
            let agreement = self.pair.agreement(position, shift);
            let breaks = run_starts::<LONG_RUN>(!agreement);
            let before_break = breaks.wrapping_sub(1) & !breaks;
            let score = |agreement: u64| run_starts::<4>(agreement & before_break).count_ones() as i32;
            gain += score(agreement) - score(self.pair.agreement(position, self.shifts[0]));
            flawed_lines += usize::from(agreement != u64::MAX);
            if breaks != 0 || flawed_lines == FLAWED_LINES {
                break;
            }
            position += LINE;
        }
        gain
    }

    /// What a stretch with `shift` takes in the list, as a number of new bytes.
    #[inline(always)]
    fn cost(&self, position: usize, shift: Shift) -> i32 {
        let after_insertion = self.shifts[0] - (position as Shift - self.lost_at as Shift);
        let jumps = self.shifts.map(|recent| shift.abs_diff(recent));
        let jump = jumps.into_iter().fold(shift.abs_diff(after_insertion), usize::min);
        let bits = (jump.min(self.pair.window.len()) + 1).ilog2() as i32;
        self.effort.seed_cost + bits * self.effort.jump_bit_cost / 4
    }

    /// Puts the shift of `seed` in charge, from as far back as it does better.
    #[inline(always)]
    fn hand_over(&mut self, seed: Seed) {
        self.cut_into_stretches(self.in_charge_from..seed.position);
        self.reclaim(seed.shift);
        // The new shift reaches back little further than the previous seed, or each seed could rescan one long gap.
        let earliest = replace(&mut self.seeded_at, seed.position).saturating_sub(4 * LINE);
        let first_with_source = seed.shift.min(0).unsigned_abs();
        self.in_charge_from =
            self.stretches.last().map_or(0, Stretch::end).max(earliest).max(first_with_source);
        let is_near = |recent: &Shift| recent.abs_diff(seed.shift) < NEAR as usize / 2;
        let replaced = self.shifts.iter().position(is_near).unwrap_or(RECENT - 1);
        put_first(&mut self.shifts, replaced, seed.shift);
    }

    /// Shortens the latest stretches, as far back as `shift` agrees better than they do. A stretch that beats `shift`
    /// by at most one byte is dropped.
    #[inline(always)]
    fn reclaim(&mut self, shift: Shift) {
        let (mut lead, mut position) = (0, usize::MAX);
        for _ in 0..RECLAIMED_LINES {
            let Some(last) = self.stretches.last_mut() else { return };
            position = position.min(last.end());
            let len = (position - last.start).min(LINE);
            let [own, rival] = [
                self.pair.agreement_before(position, last.shift()),
                self.pair.agreement_before(position, shift),
            ];
            for back in Ones((own ^ rival).reverse_bits()).take_while(|&back| back < len) {
                lead += if rival << back >> 63 == 1 { 1 } else { -1 };
                if lead > 0 {
                    (last.len, lead) = (position - back - 1 - last.start, 0);
                } else if lead < -margins::RECLAIMING_LAG {
                    return;
                }
            }
            position -= len;
            if position == last.start {
                if lead < -1 {
                    return;
                }
                self.stretches.pop();
                lead = 0;
            }
        }
    }

    /// Adds the parts of `range` that agree well under the shift in charge.
    ///
    /// A stretch scores for each byte in a run that agrees, and pays for each other one. It ends where its score was
    /// highest, once that has dropped too far. This is the X-drop rule of BLAST.
    #[inline(always)]
    fn cut_into_stretches(&mut self, range: Range<usize>) {
        let (shift, effort) = (self.shifts[0], self.effort);
        let (mut best, mut best_score, mut score) = (0..0, 0, 0);
        let mut position = range.start;
        while let Some(run) = self.next_run(position..range.end) {
            score -= effort.mismatch_cost * (run.start - position) as i32;
            if score <= 0 || score < best_score - effort.max_drop {
                self.add(best, best_score, shift);
                (best, best_score, score) = (run.clone(), 0, 0);
            }
            score += run.len() as i32;
            if score > best_score {
                (best.end, best_score) = (run.end, score);
            }
            position = run.end;
        }
        self.add(best, best_score, shift);
    }

    /// The first run of three or more bytes in `range` that agree under the shift in charge.
    #[inline(always)]
    fn next_run(&self, range: Range<usize>) -> Option<Range<usize>> {
        let mut position = range.start;
        while position < range.end {
            let agreement = self.pair.agreement(position, self.shifts[0]);
            let starts = agreement & agreement >> 1 & agreement >> 2;
            if starts != 0 {
                let start = position + starts.trailing_zeros() as usize;
                return (start < range.end)
                    .then_some(start..self.pair.next_mismatch(start, range.end, self.shifts[0]));
            }
            position += LINE - 2;
        }
        None
    }

    #[inline(always)]
    fn add(&mut self, range: Range<usize>, score: i32, shift: Shift) {
        if score >= self.effort.min_score {
            let source = range.start.wrapping_add_signed(shift) as u64;
            self.stretches.push(Stretch { start: range.start, len: range.len(), unit: Unit::Byte, source });
        }
    }
}

/// A bit wherever `LEN` set bits of `mask` start. `LEN` is a power of two.
#[inline(always)]
fn run_starts<const LEN: usize>(mask: u64) -> u64 {
    (0..LEN.ilog2()).fold(mask, |starts, doubling| starts & starts >> (1 << doubling))
}
