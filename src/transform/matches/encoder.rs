//! Estimates matches from a trial and a probe, and parses a block with each of the level's parsers.

use std::ops::Range;

use super::calls::{CallCounter, Machine};
use crate::lz::{Parser, Streams};
use crate::options::Level;
use crate::sample::Strips;
use crate::simd::Tier;
use crate::transform::writer::{GLANCE, Trial};
use crate::transform::{
    Edition, Encode, Estimate, MAX_LEN, MAX_SHORT_LEN, PIECE, Piece, SMALL, StreamWriter,
};
use crate::wire::Buffer;

/// A trial takes a strip for each [`SMALL`] bytes, and at most so many.
const TRIAL: Strips = Strips { count: 6, len: 4 << 10 };

/// A small input is parsed whole, unless it is an array of this length, which matches seldom suit.
const MIN_SAMPLED_ARRAY: usize = 32 << 10;

/// Matches must save one part in this many, or weights would be parsed for nothing.
const MIN_SAVING: u64 = 128;
/// The same where literals are as cheap as in a genome. Chance matches slow the parser there, and undo a small gain.
const MIN_SAVING_ON_CHEAP_LITERALS: u64 = 16;
const CHEAP_LITERAL_BITS: u64 = 3;

/// A parser that saves one part in this many of a sample makes the one before it needless.
const CLEAR_LEAD: u64 = 64;

pub struct Encoder {
    tier: Tier,
    /// Each that a sample leaves in doubt is run, and the smallest result stays. So data that fools one does no harm.
    parsers: &'static [Parser],
    /// What the first parser made of the piece, if that is a small input.
    parsed: Streams,
    is_parsed: bool,
    calls: Option<CallCounter>,
    with_absolute_calls: Buffer,
}

impl Encode for Encoder {
    fn new(tier: Tier, level: Level) -> Option<Self> {
        let parsers: &[Parser] = match level.get() {
            1 => return None,
            2 => &[Parser::LEVEL_2],
            3 => &[Parser::LEVEL_3],
            4 => &[Parser::LEVEL_3, Parser::LEVEL_4],
            5 => &[Parser::LEVEL_3, Parser::LEVEL_5],
            6 => &[Parser::LEVEL_3, Parser::LEVEL_6],
            7 => &[Parser::LEVEL_3, Parser::LEVEL_6, Parser::LEVEL_7],
            8 => &[Parser::LEVEL_3, Parser::LEVEL_6, Parser::LEVEL_8],
            _ => &[Parser::LEVEL_3, Parser::LEVEL_6, Parser::LEVEL_9],
        };
        Some(Self {
            tier,
            parsers,
            parsed: Streams::default(),
            is_parsed: false,
            calls: (level >= Level::BALANCED).then(CallCounter::default),
            with_absolute_calls: Buffer::default(),
        })
    }

    fn reserve(&mut self, len: usize, writer: &mut StreamWriter) {
        writer.reserve(len, self.parsers);
        self.parsed.reserve(len);
        if let Some(calls) = &mut self.calls {
            calls.reserve(len);
            self.with_absolute_calls.reserve(len);
        }
    }

    fn release(&mut self) {
        self.with_absolute_calls = Buffer::default();
    }

    fn estimate(&mut self, piece: &Piece, writer: &mut StreamWriter) -> Option<Estimate> {
        let is_array = piece.best_bits < piece.plain_bits && piece.bytes.len() >= MIN_SAMPLED_ARRAY;
        self.is_parsed = piece.is_small_input && (self.is_thorough() || !is_array);
        let (likely_bits, least_bits) =
            if self.is_parsed { self.parse_whole(piece, writer)? } else { self.sample(piece, writer) };
        Some(Estimate { likely_bits, least_bits, block_len: MAX_LEN })
    }

    fn encode(
        &mut self,
        piece: &[u8],
        block: Range<usize>,
        writer: &mut StreamWriter,
        payload: &mut Buffer,
    ) -> Edition {
        let mut block = &piece[block];
        let machine = self.calls.as_mut().and_then(|calls| calls.machine_that_gains(self.tier, block));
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

        let parsers = contending(self.parsers, block, writer);
        let start = payload.len();
        if self.is_parsed && machine.is_none() {
            writer.parsed(&self.parsed, payload);
        } else {
            writer.matches(block, parsers[0], payload);
        }
        for &parser in &parsers[1..] {
            if !self.is_parsed && !writer.invites_thorough_parser(block, true) {
                break;
            }
            let end = payload.len();
            writer.matches(block, parser, payload);
            let larger = if payload.len() - end < end - start { start..end } else { end..payload.len() };
            payload.remove(larger);
        }
        if is_extended { Edition::Extended } else { Edition::First }
    }
}

/// `parsers`, without those in front that a sample shows to be beaten by the next.
fn contending(mut parsers: &'static [Parser], block: &[u8], writer: &mut StreamWriter) -> &'static [Parser] {
    if parsers.len() > 1 && block.len() >= PIECE {
        let strips = Strips { count: 4, len: block.len() / 512 };
        let mut bits = writer.trial(block, strips, parsers[0]).with_matches;
        while let [_, later @ ..] = parsers
            && let Some(&next) = later.first()
        {
            let next_bits = writer.trial(block, strips, next).with_matches;
            if next_bits + next_bits / CLEAR_LEAD >= bits {
                break;
            }
            (parsers, bits) = (later, next_bits);
        }
    }
    parsers
}

impl Encoder {
    fn is_thorough(&self) -> bool {
        self.parsers.len() > 1
    }

    /// Parsing a small input costs less than the tables that would follow, so that is its estimate.
    fn parse_whole(&mut self, piece: &Piece, writer: &mut StreamWriter) -> Option<(u64, u64)> {
        const SEQUENCE_BITS: u64 = 4;
        writer.matcher.split(piece.bytes, self.parsers[0], &mut self.parsed);
        let [literals, sequences, ..] = self.parsed.bytes.each_ref().map(|stream| stream.len() as u64);
        // The fewer literals are left, the cheaper each may be.
        let literal_bits = piece.plain_bits * literals.pow(2) / (piece.bytes.len() as u64).pow(2);
        let bits = literal_bits + SEQUENCE_BITS * sequences + 8 * self.parsed.extra_bits.len() as u64;
        if self.is_thorough() { Some((bits, 0)) } else { (sequences > 0).then_some((bits, bits)) }
    }

    /// The likely bits and the least.
    fn sample(&self, piece: &Piece, writer: &mut StreamWriter) -> (u64, u64) {
        let Piece { bytes, plain_bits, best_bits, repeats, .. } = *piece;
        // The few strips may be easier or harder than the rest, so only their gain carries over.
        let scaled = |trial: Trial| plain_bits * trial.with_matches / trial.plain;
        let count = (bytes.len() / SMALL).clamp(1, TRIAL.count);
        let mut near_bits = scaled(writer.trial(bytes, Strips { count, ..TRIAL }, Parser::FAST_TRIAL));
        if self.is_thorough() && 4 * near_bits > 3 * plain_bits {
            // An array seldom gains, so it gets the glance that its planes do.
            let most = if best_bits < plain_bits { bytes.len() / GLANCE } else { bytes.len() };
            near_bits = near_bits.min(scaled(writer.thorough_trial(bytes, most)));
        }

        let likely_bits = near_bits - repeats.copied.of(near_bits);
        // Where near repeats gain, those a little further off may gain as much again. Short ones from far back take
        // off a third if they are everywhere, and little if not.
        let further = plain_bits.saturating_sub(near_bits).min(likely_bits / 4);
        let short = repeats.short(plain_bits / bytes.len() as u64);
        let least_bits = likely_bits - further.max(short.of(short.of(likely_bits)) / 3);

        // A thorough parser weighs each chance match, so the gain that it showed will hold.
        let is_proven = self.is_thorough() && near_bits < plain_bits;
        let is_cheap = plain_bits < CHEAP_LITERAL_BITS * bytes.len() as u64;
        let min_saving = if is_cheap && !is_proven { MIN_SAVING_ON_CHEAP_LITERALS } else { MIN_SAVING };
        (likely_bits + likely_bits / min_saving, least_bits + least_bits / min_saving)
    }
}
