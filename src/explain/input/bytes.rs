//! Reads bytes as symbols, and counts them as the compressor does.

use std::io::{self, BufRead};

use crate::explain::symbol::Symbol;
use crate::explain::weights::{LimitError, Origin, Weights};
use crate::huffman::Histogram;
use crate::simd::Tier;

pub fn symbols(input: impl BufRead) -> impl Iterator<Item = io::Result<Symbol>> {
    input.bytes().map(|byte| byte.map(Symbol::Byte))
}

/// The counts of an input so far.
pub struct ByteCounts {
    tier: Tier,
    counts: [u64; 256],
    is_empty: bool,
    has_utf16_mark: bool,
}

impl ByteCounts {
    pub fn new(tier: Tier) -> Self {
        Self { tier, counts: [0; 256], is_empty: true, has_utf16_mark: false }
    }

    pub fn add(&mut self, buffer: &[u8]) {
        if self.is_empty {
            self.has_utf16_mark = matches!(buffer, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
            self.is_empty = buffer.is_empty();
        }
        let histogram = Histogram::of(self.tier, buffer);
        for (total, &count) in self.counts.iter_mut().zip(histogram.counts()) {
            *total += u64::from(count);
        }
    }

    /// Whether the input looks like text in which some characters take several bytes.
    pub fn splits_characters(&self) -> bool {
        let count = |first: usize, last: usize| self.counts[first..=last].iter().sum::<u64>();
        // In UTF-8, the first byte of a character says how many continuation bytes follow it.
        let announced = count(0xc2, 0xdf) + 2 * count(0xe0, 0xef) + 3 * count(0xf0, 0xf4);
        let continuations = count(0x80, 0xbf);
        let never_in_text = count(0x00, 0x00) + count(0xc0, 0xc1) + count(0xf5, 0xff);
        self.has_utf16_mark || (announced > 0 && announced == continuations && never_in_text == 0)
    }

    pub fn weights(&self) -> Result<Weights, LimitError> {
        let symbols = (0..=u8::MAX).map(Symbol::Byte);
        Weights::new(symbols.zip(self.counts).collect(), Origin::CountedBytes)
    }
}
