//! How much each level does for a table.

use crate::lz::Parser;
use crate::options::Level;

#[derive(Clone, Copy)]
pub struct TemplateEffort {
    /// Whether to try each kind of list that a column may suit.
    pub is_thorough: bool,
    /// How many earlier columns are tried as the context of a guess.
    pub contexts: usize,
    /// Guesses are tried on one record in so many.
    pub guess_share: usize,
    /// A shorter text goes to the pool.
    pub min_own_text: usize,
    pub text_parsers: &'static [Parser],
    pub symbol_parsers: &'static [Parser],
}

impl TemplateEffort {
    pub const FAST: Self = Self {
        is_thorough: false,
        contexts: 8,
        guess_share: 12,
        min_own_text: 32 << 10,
        text_parsers: &[Parser::LEVEL_3],
        symbol_parsers: &[],
    };

    /// For comparing the kinds of list. What a pool will take is only a guess, so most texts are coded for real.
    pub const TRIAL: Self = Self { min_own_text: 1 << 10, symbol_parsers: &[Parser::LEVEL_3], ..Self::FAST };

    pub fn of(level: Level) -> Option<Self> {
        let thorough = |text_parsers, symbol_parsers| Self {
            is_thorough: true,
            contexts: 24,
            guess_share: 4,
            text_parsers,
            symbol_parsers,
            ..Self::FAST
        };
        Some(match level.get() {
            ..=2 => return None,
            3 => Self::FAST,
            4 => thorough(&[Parser::LEVEL_3, Parser::LEVEL_4], &[Parser::LEVEL_3]),
            5 => thorough(&[Parser::LEVEL_3, Parser::LEVEL_5], &[Parser::LEVEL_3]),
            6 => thorough(&[Parser::LEVEL_3, Parser::LEVEL_6], &[Parser::LEVEL_3]),
            7 => thorough(
                &[Parser::LEVEL_3, Parser::LEVEL_6, Parser::LEVEL_7],
                &[Parser::LEVEL_3, Parser::LEVEL_7],
            ),
            8 => thorough(
                &[Parser::LEVEL_3, Parser::LEVEL_6, Parser::LEVEL_8],
                &[Parser::LEVEL_3, Parser::LEVEL_8],
            ),
            _ => thorough(
                &[Parser::LEVEL_3, Parser::LEVEL_6, Parser::LEVEL_9],
                &[Parser::LEVEL_3, Parser::LEVEL_9],
            ),
        })
    }
}
