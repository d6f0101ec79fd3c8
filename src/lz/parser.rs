//! The parsers, and how hard each searches.

use super::{fast, finder};

#[derive(Clone, Copy)]
pub enum Parser {
    Fast(fast::Settings),
    Lazy(finder::Settings),
    Optimal(finder::Settings),
}

impl Parser {
    /// Small tables for a short sample, which it treats as it would a long block.
    pub const FAST_TRIAL: Self = Self::fast(14, 13, 0);
    /// The cheapest that finds short matches and weighs them against literals.
    pub const THOROUGH_TRIAL: Self = Self::lazy(&[2], 12, 16);

    pub const fn fast(short_bits: u32, long_bits: u32, max_chained: usize) -> Self {
        Self::Fast(fast::Settings { short_bits, long_bits, max_chained })
    }

    pub const fn lazy(probes: &'static [u32], bucket_bits: u32, long_enough: usize) -> Self {
        Self::Lazy(finder::Settings { probes, bucket_bits, long_enough })
    }

    pub const fn optimal(probes: &'static [u32], bucket_bits: u32, long_enough: usize) -> Self {
        Self::Optimal(finder::Settings { probes, bucket_bits, long_enough })
    }
}
