//! Bids by parsing a sample, and writes a block with the level's parsers.

use std::ops::Range;

use super::bcj::{CallCounter, Machine};
use crate::lz::{Parser, Share};
use crate::margins;
use crate::sample::Strips;
use crate::simd::Tier;
use crate::transform::writer::{THOROUGH_TRIAL_SHARE, Trial};
use crate::transform::{Bid, Edition, Effort, Encode, MAX_LEN, MAX_SHORT_LEN, Piece, StreamWriter};
use crate::wire::Buffer;

pub struct Encoder {
    tier: Tier,
    calls: CallCounter,
    with_absolute_calls: Buffer,
}

impl Encode for Encoder {
    type Plan = ();

    fn new(tier: Tier) -> Self {
        Self { tier, calls: CallCounter::default(), with_absolute_calls: Buffer::default() }
    }

    fn reserve(&mut self, len: usize, writer: &mut StreamWriter) {
        if writer.effort().has_filters {
            self.calls.reserve(len);
            self.with_absolute_calls.reserve(len);
        }
    }

    fn release(&mut self) {
        self.with_absolute_calls = Buffer::default();
    }

    fn bid(&mut self, piece: &Piece, writer: &mut StreamWriter) -> Option<Bid<()>> {
        let effort = writer.effort();
        if effort.parsers.is_empty() {
            return None;
        }
        let (bytes, plain_bits) = (piece.bytes(), piece.plain_bits);
        let far_copies = piece.probe.copied_from_afar(&piece.range, effort.trial_len);
        let strips = piece.trial_strips();
        if strips.total() >= bytes.len() {
            // A sample would take as long as a trial.
            return Some(Bid { far_copies, ..Bid::between((), 0, plain_bits - 1, MAX_LEN) });
        }
        // The few strips may be easier or harder than the rest, so only their gain carries over.
        let scaled = |trial: Trial| plain_bits * trial.with_matches / trial.plain;
        // In a short job a wrong bid is soon put right, as most close ones are coded whole.
        let len = if piece.job.len() <= 2 * effort.trial_len { strips.len / 2 } else { strips.len };
        let mut bits = scaled(writer.trial(bytes, Strips { len, ..strips }, Parser::FAST_TRIAL));
        if effort.parsers.len() > 1 && 100 * bits > margins::THOROUGH_BID_PERCENT * plain_bits {
            bits = bits.min(scaled(writer.thorough_trial(bytes, bytes.len() / THOROUGH_TRIAL_SHARE)));
        }
        // Repeats may lie too far apart for a sample. The probe overrates them, so they only serve to beat plain coding.
        bits = bits.min(
            plain_bits
                - piece.probe.repeated(&piece.range, plain_bits).of(plain_bits) / margins::PROBE_OVERRATING,
        );
        // Where a sample has repeats, the whole has more.
        let mut least_bits = bits - (plain_bits - bits).min(bits * margins::DOUBT_PERCENT / 100);
        least_bits -= piece.probe.copied_within(&piece.range, bytes.len()).of(least_bits);
        let with_neighbours = match piece.job.len() > 2 * bytes.len() {
            true => Share::new((plain_bits - bits) as usize / margins::LONG_BLOCK_SHARE, plain_bits as usize),
            false => Share::default(),
        };
        let [bits, least_bits] = [bits, least_bits].map(|bits| bits + bits / margins::MATCHES_SAVING_SHARE);
        Some(Bid { far_copies, with_neighbours, ..Bid::between((), least_bits, bits, MAX_LEN) })
    }

    fn head_len(&mut self, (): &(), block: &[u8], effort: &Effort) -> usize {
        if effort.has_filters { CallCounter::misalignment(self.tier, block) } else { 0 }
    }

    fn encode(
        &mut self,
        (): &(),
        job: &[u8],
        block: Range<usize>,
        writer: &mut StreamWriter,
        payload: &mut Buffer,
    ) -> Option<Edition> {
        let effort = writer.effort();
        let mut block = &job[block];
        let machine = effort.has_filters.then(|| self.calls.machine_that_gains(self.tier, block)).flatten();
        if let Some(machine) = machine {
            self.with_absolute_calls.clear();
            self.with_absolute_calls.extend(block);
            machine.make_absolute(self.tier, &mut self.with_absolute_calls);
            block = &self.with_absolute_calls;
        }
        let is_extended = machine.is_some() || block.len() > MAX_SHORT_LEN;
        if is_extended {
            Machine::write(machine, payload);
        }
        writer.matches(block, effort.parsers, payload);
        Some(if is_extended { Edition::Extended } else { Edition::First })
    }
}
