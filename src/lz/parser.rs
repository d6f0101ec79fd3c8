//! The parsers, and how hard each searches.

use super::{fast, finder};

#[derive(Clone, Copy)]
pub enum Parser {
    Fast(fast::Settings),
    Lazy(finder::Settings),
    Optimal(finder::Settings),
}

const fn search(probes: &'static [u32], bucket_bits: u32, long_enough: usize) -> finder::Settings {
    finder::Settings { probes, bucket_bits, long_enough }
}

impl Parser {
    pub const LEVEL_2: Self = Self::Fast(fast::Settings { short_bits: 15, long_bits: 14, max_chained: 0 });
    pub const LEVEL_3: Self =
        Self::Fast(fast::Settings { short_bits: 17, long_bits: 16, max_chained: 48 << 10 });
    pub const LEVEL_4: Self = Self::Lazy(search(&[1, 1], 13, 16));
    pub const LEVEL_5: Self = Self::Lazy(search(&[2, 3], 14, 32));
    pub const LEVEL_6: Self = Self::Lazy(search(&[2, 8], 15, 64));
    pub const LEVEL_7: Self = Self::Optimal(search(&[4, 8], 15, 96));
    pub const LEVEL_8: Self = Self::Optimal(search(&[4, 6, 4], 16, 128));
    pub const LEVEL_9: Self = Self::Optimal(search(&[12, 16, 16], 16, 256));
    /// Level 3, as it would treat a long block.
    pub const FAST_TRIAL: Self = Self::Fast(fast::Settings { short_bits: 14, long_bits: 13, max_chained: 0 });
    /// The cheapest that finds short matches and weighs them against literals.
    pub const THOROUGH_TRIAL: Self = Self::Lazy(search(&[2], 12, 16));
}
