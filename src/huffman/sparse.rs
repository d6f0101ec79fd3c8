//! Sparse spans, for a symbol so common that one bit is too much for it.
//!
//! ```text
//! span      0 0 0 7 0 0 0 0 0 0 3 0 0 0 0 0
//! common    0
//! bitmap    0 0 0 1 0 0 0 0 0 0 1 0 0 0 0 0     as the bytes 08 04
//! others    7 3
//! ```
//!
//! The bitmap and the others are ordinary streams. So one code stands for eight symbols of the bitmap, which also
//! catches runs, and the bitmap may be sparse in its turn.

use crate::simd::{Kernels, LINE, Tier, with_kernels};
use crate::wire::Buffer;

/// How many sparse spans may lie inside one another. The innermost bitmap has a bit for 512 symbols.
pub const MAX_DEPTH: usize = 4;

/// Symbols that are parted at a time, so that they stay in the first-level cache.
const BATCH: usize = 8 << 10;

/// The two streams of a sparse span.
#[derive(Default)]
pub struct Parts {
    pub bitmap: Buffer,
    pub others: Buffer,
}

impl Parts {
    /// Takes now all the memory that a stream of up to `len` symbols could need.
    pub fn reserve(&mut self, len: usize) {
        self.bitmap.reserve(len / 8 + LINE);
        self.others.reserve(len + LINE);
    }

    pub fn split(&mut self, tier: Tier, symbols: &[u8], common: u8) {
        let Self { bitmap, others } = self;
        others.clear();
        let words = bitmap.reset(symbols.len().div_ceil(8)).as_chunks_mut().0;
        with_kernels!(tier, |kernels| {
            for (batch, words) in symbols.chunks(BATCH).zip(words.chunks_mut(BATCH / LINE)) {
                // After an XOR with the common symbol, the others are those of at least 1.
                let list = &mut others.room(batch.len())[..batch.len().next_multiple_of(LINE)];
                for (changed, symbol) in list.iter_mut().zip(batch) {
                    *changed = symbol ^ common;
                }
                list[batch.len()..].fill(0);
                let count = kernels.partition::<false>(list.as_chunks_mut().0, 1, words, &mut []);
                others.advance(count);
            }
            for symbol in others.iter_mut() {
                *symbol ^= common;
            }
        });
    }

    /// The number of others that the bitmap of a span of `len` symbols asks for.
    pub fn count_others(&mut self, tier: Tier, len: usize) -> usize {
        // The padding, and the rest of the last word, count for nothing.
        let last = self.bitmap.len() - 1;
        self.bitmap[last] &= u8::MAX >> (len.wrapping_neg() % 8);
        self.bitmap.room(8)[..8].fill(0);
        let words = &self.bitmap.with_slack().as_chunks().0[..len.div_ceil(LINE)];
        with_kernels!(tier, |kernels| kernels.count_ones(words))
    }

    /// Puts the `len` symbols at the front of `output`, which must have room for whole lines.
    pub fn merge(&mut self, tier: Tier, common: u8, len: usize, output: &mut [u8]) {
        let output = &mut output.as_chunks_mut().0[..len.div_ceil(LINE)];
        let bitmap = self.bitmap.with_slack().as_chunks().0;
        let others = self.others.lines(output.len());
        with_kernels!(tier, |kernels| kernels.merge::<true>(bitmap, &[[common; LINE]], others, output));
    }
}
