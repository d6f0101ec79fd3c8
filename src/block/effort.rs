//! What each level does.

use crate::huffman;
use crate::options::Level;
use crate::transform::columns;
use crate::transform::matches::Parser;

#[derive(Clone, Copy)]
pub struct Effort {
    pub coder: huffman::Effort,
    /// The same for the planes of records that are longer than any number.
    pub table_coder: huffman::Effort,
    pub columns: columns::Effort,
    /// The parser that competes with the other transforms for each piece.
    pub fast: Option<Parser>,
    /// The parsers that are then tried on all the input at once. The optimal parser can settle into worse habits
    /// than the lazy one, so its levels try both.
    pub thorough: &'static [Parser],
    /// The parsers that are tried on each plane of an array.
    pub planes: &'static [Parser],
}

impl Effort {
    pub fn of(level: Level) -> Self {
        let fast = |parser| Self {
            coder: huffman::Effort::FAST,
            table_coder: huffman::Effort::FAST,
            columns: columns::Effort::FAST,
            fast: Some(parser),
            thorough: &[],
            planes: &[],
        };
        let thorough = |thorough, planes| Self {
            coder: huffman::Effort::THOROUGH,
            table_coder: huffman::Effort::THOROUGH,
            columns: columns::Effort::THOROUGH,
            thorough,
            planes,
            ..fast(Parser::LEVEL_3)
        };
        match level.get() {
            1 => Self {
                coder: huffman::Effort::FASTEST,
                table_coder: huffman::Effort::ROUGH,
                columns: columns::Effort::FASTEST,
                fast: None,
                thorough: &[],
                planes: &[],
            },
            2 => fast(Parser::LEVEL_2),
            3 => fast(Parser::LEVEL_3),
            4 => thorough(&[Parser::LEVEL_4], &[Parser::LEVEL_3]),
            5 => thorough(&[Parser::LEVEL_5], &[Parser::LEVEL_3]),
            6 => thorough(&[Parser::LEVEL_6], &[Parser::LEVEL_3, Parser::LEVEL_5]),
            7 => thorough(
                &[Parser::LEVEL_6, Parser::LEVEL_7],
                &[Parser::LEVEL_3, Parser::LEVEL_5, Parser::LEVEL_7],
            ),
            8 => thorough(
                &[Parser::LEVEL_6, Parser::LEVEL_8],
                &[Parser::LEVEL_3, Parser::LEVEL_5, Parser::LEVEL_8],
            ),
            _ => thorough(
                &[Parser::LEVEL_6, Parser::LEVEL_9],
                &[Parser::LEVEL_3, Parser::LEVEL_5, Parser::LEVEL_9],
            ),
        }
    }
}
