//! LZ77 within a block: text that occurred before is replaced by a length and a distance.
//!
//! ```text
//! block -> parser (fast, lazy or optimal) -> sequences -> streams
//! block <-------------------- expand <------------------- streams
//! ```

mod expand;
mod fast;
mod finder;
mod lazy;
mod optimal;
mod parser;
mod prices;
mod probe;
mod sequence;
mod streams;
mod symbols;
#[cfg(test)]
mod tests;

pub use expand::Preamble;
pub use parser::Parser;
pub use probe::{Probe, Share};
pub use streams::Streams;

use crate::simd::{Tier, with_kernels};

/// Holds working memory, so keep one for many blocks.
pub struct Matcher {
    tier: Tier,
    fast: fast::Tables,
    finder: finder::Finder,
    optimal: optimal::Paths,
}

impl Matcher {
    pub fn new(tier: Tier) -> Self {
        Self {
            tier,
            fast: fast::Tables::default(),
            finder: finder::Finder::default(),
            optimal: optimal::Paths::default(),
        }
    }

    /// Takes now all the memory that `parser` could need for a block of up to `len` bytes.
    pub fn reserve(&mut self, len: usize, parser: Parser) {
        match parser {
            Parser::Fast(settings) => self.fast.reserve(len, settings),
            Parser::Lazy(settings) => self.finder.reserve(len, settings),
            Parser::Optimal(settings) => {
                self.finder.reserve(len, settings);
                self.optimal.reserve();
            }
        }
    }

    /// Replaces the contents of `streams` with what `parser` makes of `block`.
    pub fn split(&mut self, block: &[u8], parser: Parser, streams: &mut Streams) {
        let tier = self.tier;
        let mut sink = streams.start(tier, block);
        match parser {
            Parser::Fast(settings) => {
                with_kernels!(tier, |kernels| self.fast.parse(kernels, block, settings, &mut sink));
            }
            Parser::Lazy(settings) => with_kernels!(tier, |kernels| {
                lazy::parse(&mut self.finder.search(kernels, block, settings), &mut sink);
            }),
            Parser::Optimal(settings) => with_kernels!(tier, |kernels| {
                self.optimal.parse(&mut self.finder.search(kernels, block, settings), &mut sink);
            }),
        }
        sink.finish();
    }
}
