//! Chooses a plan for each part of a job, by one rule for all transforms and levels.
//!
//! ```text
//! job - pieces - bids - trial of the close ones - code a block - does the plan still pay? -+- yes: the next block
//!                  |                                                                       |
//!                  +-----------------------------------------------------------------------+- no: new bids
//! ```

use std::ops::Range;

use super::coder::BlockCoder;
use super::encoded::{Encoded, Mark};
use super::list::{Bids, Plan, Transform};
use super::pieces;
use crate::lz::Probe;
use crate::margins;
use crate::sample::middle;
use crate::transform::{Bid, Effort, MAX_SHORT_LEN};

/// Neighbouring pieces with one plan that gains by a long block. They are coded together once the run has ended.
struct Run {
    plan: Plan,
    block_len: usize,
    range: Range<usize>,
}

/// One pass over one job.
pub struct Chooser<'a> {
    coder: &'a mut BlockCoder,
    probe: &'a Probe,
    job: &'a [u8],
    /// Where the job starts in the input.
    position: usize,
    /// The filter whose text the job is, if any.
    filter: Option<Transform>,
    effort: &'static Effort,
    output: &'a mut Encoded,
    run: Option<Run>,
}

impl<'a> Chooser<'a> {
    pub fn new(
        coder: &'a mut BlockCoder,
        probe: &'a mut Probe,
        job: &'a [u8],
        position: usize,
        filter: Option<Transform>,
        output: &'a mut Encoded,
    ) -> Self {
        let effort = coder.effort();
        probe.run(coder.tier, if effort.parsers.is_empty() { &[] } else { job });
        Self { coder, probe, job, position, filter, effort, output, run: None }
    }

    pub fn run(mut self) {
        let mut start = 0;
        while start < self.job.len() {
            let end = match self.effort.cuts_pieces {
                true => pieces::end_of_piece(self.coder.tier, self.job, start),
                false => self.job.len(),
            };
            while start < end {
                start = self.add_piece(start..end);
            }
        }
        self.end_run();
    }

    /// The bids for `piece`, with each size replaced by its [`cost`](Self::cost).
    fn bids(&mut self, piece: Range<usize>, toll: u64) -> Bids {
        let mut bids = self.coder.bids(self.job, piece, self.probe, self.filter);
        for bid in bids.iter_mut().flatten() {
            [bid.bits, bid.likely_bits, bid.least_bits] =
                [bid.bits, bid.likely_bits, bid.least_bits].map(|bits| self.cost(bid, bits, toll));
        }
        bids
    }

    /// Codes the front of `piece`, and usually all of it. Returns where it stopped.
    fn add_piece(&mut self, piece: Range<usize>) -> usize {
        let toll = self.toll(&piece);
        let mut bids = self.bids(piece.clone(), toll);
        let mut winner = take_lowest(&mut bids).expect("plain coding suits any piece");
        // `carry_on` can reuse the losing bids if the winner misses its estimate, unless they include a toll.
        let rivals = (toll == 0).then(|| bids.clone());
        let mut is_close = false;
        for rival in bids.iter_mut().flatten().filter(|rival| rival.least_bits < winner.likely_bits) {
            // It gets a trial even if the favourite's goes well, as the samples may have been too hard on both.
            (is_close, rival.least_bits) = (true, 0);
        }
        // A trial of half a piece, and then all of it, would take longer than one of all of it.
        let is_short = piece.len() <= self.effort.trial_len * if is_close { 2 } else { 1 };
        // A short piece is tried whole, so the trial's blocks can stay, unless a neighbour may share its block.
        let may_stay = |this: &Self, bid: &Bid<Plan>| {
            is_short && !(is_long(bid) && (this.continues_run(&bid.plan) || piece.end < this.job.len()))
        };
        if is_close || may_stay(self, &winner) {
            let start = self.output.mark();
            let trial = if is_short { piece.clone() } else { middle(piece.clone(), self.effort.trial_len) };
            winner.bits = self.try_bid(&winner, &piece, &trial, toll);
            winner = self.challenge(winner, start, bids, &piece, &trial, toll);
            if may_stay(self, &winner) {
                self.end_run();
                return piece.end;
            }
            self.output.remove(start, self.output.mark());
        }
        if is_long(&winner) {
            self.join_run(winner, piece.clone());
            return piece.end;
        }
        self.end_run();
        winner.bits -= toll;
        self.carry_on(winner, rivals, piece)
    }

    /// Codes `piece` block by block, with new bids for any block whose real size is not what the plan had promised.
    /// If the piece is one block, its `rivals` serve as those. Returns where it stopped.
    fn carry_on(&mut self, mut carried: Bid<Plan>, mut rivals: Option<Bids>, piece: Range<usize>) -> usize {
        let mut promised_len = piece.len();
        let mut start = piece.start;
        while start < piece.end {
            let block = self.coder.first_block(&carried, self.job, start..piece.end);
            let mark = self.output.mark();
            let promised = carried.bits * block.len() as u64 / promised_len as u64;
            carried.bits = self.try_bid(&carried, &block, &block, 0);
            let drift = promised / margins::DRIFT_SHARE;
            // Bids err on the high side, so a first block that is smaller says nothing.
            let has_strayed =
                carried.bits > promised + drift || start > piece.start && carried.bits + drift < promised;
            if has_strayed {
                let mut bids =
                    rivals.take_if(|_| block == piece).unwrap_or_else(|| self.bids(block.clone(), 0));
                // Another plan of the same transform seldom gains, so in a long piece a mere chance of that is not enough.
                let is_needless = |bid: &mut Bid<Plan>| {
                    let is_variant = block != piece && bid.plan.transform() == carried.plan.transform();
                    bid.plan == carried.plan || is_variant && bid.likely_bits >= carried.bits
                };
                for bid in &mut bids {
                    bid.take_if(is_needless);
                }
                carried = self.challenge(carried, mark, bids, &block, &block, 0);
            }
            (start, promised_len) = (block.end, block.len());
            if is_long(&carried) {
                self.output.remove(mark, self.output.mark());
                self.join_run(carried, block);
                break;
            }
        }
        start
    }

    /// `holder` has coded `trial` from `start` on. Each of `bids` that might beat it does so too, and the blocks of the
    /// winner stay.
    fn challenge(
        &mut self,
        mut holder: Bid<Plan>,
        start: Mark,
        mut bids: Bids,
        piece: &Range<usize>,
        trial: &Range<usize>,
        toll: u64,
    ) -> Bid<Plan> {
        while let Some(mut rival) = take_lowest(&mut bids) {
            if rival.least_bits < holder.bits {
                let rival_start = self.output.mark();
                rival.bits = self.try_bid(&rival, piece, trial, toll);
                if rival.bits < holder.bits {
                    self.output.remove(start, rival_start);
                    holder = rival;
                } else {
                    self.output.remove(rival_start, self.output.mark());
                }
            }
        }
        holder
    }

    /// Codes `trial`, and returns what `piece` would cost at that rate.
    fn try_bid(&mut self, bid: &Bid<Plan>, piece: &Range<usize>, trial: &Range<usize>, toll: u64) -> u64 {
        let start = self.output.mark();
        self.coder.add_blocks(&bid.plan, bid.block_len, self.job, self.position, trial.clone(), self.output);
        self.cost(bid, self.output.bits_since(start) * piece.len() as u64 / trial.len() as u64, toll)
    }

    /// What a size of `bits` under `bid` would add to the job.
    fn cost(&self, bid: &Bid<Plan>, bits: u64, toll: u64) -> u64 {
        match self.continues_run(&bid.plan) {
            true => bits - bid.far_copies.max(bid.with_neighbours).of(bits),
            false => bits - bid.far_copies.of(bits) + toll,
        }
    }

    /// What it costs to end the open run at `piece`: later bytes can then no longer be matched with earlier ones. Each
    /// byte of such a lost copy counts as one bit.
    fn toll(&self, piece: &Range<usize>) -> u64 {
        if self.run.is_some() { self.probe.copied_across(piece) as u64 } else { 0 }
    }

    fn continues_run(&self, plan: &Plan) -> bool {
        self.run.as_ref().is_some_and(|run| run.plan == *plan)
    }

    fn join_run(&mut self, Bid { plan, block_len, .. }: Bid<Plan>, range: Range<usize>) {
        if !self.continues_run(&plan) {
            self.end_run();
        }
        self.run.get_or_insert(Run { plan, block_len, range: range.clone() }).range.end = range.end;
    }

    fn end_run(&mut self) {
        match self.run.take() {
            None => {}
            Some(Run { plan: Plan::Matches(()), range, .. }) => {
                self.output.defer(self.position + range.start..self.position + range.end, self.effort);
            }
            Some(Run { plan, block_len, range }) => {
                self.coder.add_blocks(&plan, block_len, self.job, self.position, range, self.output);
            }
        }
    }
}

/// Whether its plan gains by a long block.
fn is_long(bid: &Bid<Plan>) -> bool {
    bid.block_len > MAX_SHORT_LEN
}

fn take_lowest(bids: &mut Bids) -> Option<Bid<Plan>> {
    bids.iter_mut().min_by_key(|bid| bid.as_ref().map_or(u64::MAX, |bid| bid.bits))?.take()
}
