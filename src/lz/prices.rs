//! What each choice of a parser is likely to cost, learnt from its choices so far.

use super::sequence::{MIN_MATCH, Sequence};
use super::symbols::{self, Classed, LITERALS_ESCAPE, MATCH_ESCAPE, Recent};
use crate::huffman::{LOG2_ONE, log2};

/// The price of one bit.
pub const BIT: u32 = 64;

/// The bytes at the start of a block that stand in for its literals until there are some.
const FIRST_LITERALS: usize = 4 << 10;
/// Past this total a stream's counts are halved, so that its prices follow the data.
const MEMORY: u32 = 1 << 15;

/// The price of each symbol of one stream.
struct SymbolPrices {
    counts: [u32; 256],
    prices: [u32; 256],
}

impl SymbolPrices {
    fn new(count: impl Fn(usize) -> u32) -> Self {
        Self { counts: std::array::from_fn(count), prices: [0; 256] }
    }

    #[inline(always)]
    fn count(&mut self, symbol: u8) {
        self.counts[usize::from(symbol)] += 1;
    }

    #[inline(always)]
    fn price(&self, symbol: u8) -> u32 {
        self.prices[usize::from(symbol)]
    }

    #[inline(always)]
    fn price_with_extra(&self, classed: Classed) -> u32 {
        self.price(classed.class) + classed.extra_bits * BIT
    }

    #[inline(always)]
    fn update(&mut self) {
        let total: u32 = self.counts.iter().sum();
        // Every symbol starts with a small share, or one that was never chosen would stay too dear to try.
        // And no code is shorter than a bit.
        let floor = 1 + total / 512;
        let log_total = log2(2 * total + 128 * floor);
        for (price, count) in self.prices.iter_mut().zip(&mut self.counts) {
            *price = (log_total.saturating_sub(log2(2 * *count + floor)) / (LOG2_ONE / BIT)).max(BIT);
            *count >>= u32::from(total > MEMORY);
        }
    }
}

pub struct Prices {
    literals: SymbolPrices,
    tokens: SymbolPrices,
    lengths: SymbolPrices,
    distances: SymbolPrices,
    /// The part of a token's price that its literal count explains.
    runs: [u32; LITERALS_ESCAPE + 1],
    /// The recent distances after the sequences learnt.
    pub recent: Recent,
}

impl Prices {
    #[inline(always)]
    pub fn new(block: &[u8]) -> Self {
        let mut prices = Self {
            literals: SymbolPrices::new(|_| 0),
            // To begin with: few literals and short matches are likely, and so are recent distances.
            tokens: SymbolPrices::new(|token| {
                let (run, len) = symbols::token_fields(token as u8);
                (if run == 0 { 96 } else { 24 }) / (len as u32 + 3)
            }),
            lengths: SymbolPrices::new(|class| 32 / (class as u32 + 2)),
            distances: SymbolPrices::new(
                |class| if class < symbols::RECENT { 16 } else { u32::from(class < 128) },
            ),
            runs: [0; _],
            recent: Recent::AT_START,
        };
        prices.learn_literals(&block[..block.len().min(FIRST_LITERALS)]);
        prices.update();
        // They were a guess, and should soon be outweighed.
        prices.literals.counts = prices.literals.counts.map(|count| count / 4);
        prices
    }

    #[inline(always)]
    pub fn learn_literals(&mut self, literals: &[u8]) {
        for &literal in literals {
            self.literals.count(literal);
        }
    }

    /// Counts all of `sequence` but its literals.
    #[inline(always)]
    pub fn learn(&mut self, sequence: Sequence) {
        let run = sequence.literals as usize;
        let len = sequence.len as usize;
        self.tokens.count(symbols::token(run, len));
        for long in [run.checked_sub(LITERALS_ESCAPE), len.checked_sub(MIN_MATCH + MATCH_ESCAPE)]
            .into_iter()
            .flatten()
        {
            self.lengths.count(symbols::classify_length(long).class);
        }
        self.distances.count(self.recent.classify(sequence.distance).class);
    }

    /// Brings the prices up to date with what has been learnt.
    #[inline(always)]
    pub fn update(&mut self) {
        for stream in [&mut self.literals, &mut self.tokens, &mut self.lengths, &mut self.distances] {
            stream.update();
        }
        let mut counts = [1; LITERALS_ESCAPE + 1];
        for (token, count) in (0..=u8::MAX).zip(self.tokens.counts) {
            counts[symbols::token_fields(token).0] += count;
        }
        let log_total = log2(counts.iter().sum());
        self.runs = counts.map(|count| log_total.saturating_sub(log2(count)) / (LOG2_ONE / BIT));
    }

    #[inline(always)]
    pub fn literal(&self, literal: u8) -> u32 {
        self.literals.price(literal)
    }

    /// What a run of literals commits the next sequence to, beyond the literals themselves.
    #[inline(always)]
    pub fn run(&self, run: usize) -> u32 {
        self.runs[run.min(LITERALS_ESCAPE)] + self.long(run, LITERALS_ESCAPE)
    }

    /// What a match of `len` after `run` literals adds to that, beyond its distance. It starts a new run.
    #[inline(always)]
    pub fn len(&self, run: usize, len: usize) -> u32 {
        let token = self.tokens.price(symbols::token(run, len)) + self.runs[0];
        token.saturating_sub(self.runs[run.min(LITERALS_ESCAPE)]) + self.long(len, MIN_MATCH + MATCH_ESCAPE)
    }

    #[inline(always)]
    pub fn distance(&self, mut recent: Recent, distance: usize) -> u32 {
        self.distances.price_with_extra(recent.classify(distance as u32))
    }

    #[inline(always)]
    fn long(&self, field: usize, escape: usize) -> u32 {
        field
            .checked_sub(escape)
            .map_or(0, |long| self.lengths.price_with_extra(symbols::classify_length(long)))
    }
}
