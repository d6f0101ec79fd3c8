//! How much each level does for an array.

use crate::lz::Parser;
use crate::options::Level;
use crate::transform::columns::plan::MAX_RECORD;

#[derive(Clone, Copy)]
pub struct ColumnEffort {
    /// The search takes time for each byte of a record, which only so many records repay.
    pub(super) min_long_records: usize,
    /// The same for each byte of a row.
    pub(super) min_rows: usize,
    /// Lines of one length look like records. Matches or templates serve them better, unless they are random, as
    /// keys are.
    pub(super) max_text_record: usize,
    /// Shorter text is not searched at all.
    pub(super) min_text: usize,
    /// Bytes that are compared with those a record before.
    pub(super) lag_sample: usize,
    /// About how many bytes are sampled to cut a record into fields, and then to choose each field's steps.
    cut_sample: usize,
    step_sample: usize,
    /// In a short block, those are at most one part in so many each. Or the search would take longer than the coding.
    least_shares: [usize; 2],
    /// How many of a field's most promising differences are priced by their histograms.
    pub(super) finalists: usize,
    /// Whether to look for rows, and for more than two channels.
    pub(super) is_broad: bool,
    /// Whether to look for dictionaries and sentinels.
    pub(super) has_lookups: bool,
    /// Whether the planes of records that are longer than any number get [rough](crate::huffman::Effort::ROUGH) codes.
    pub codes_tables_roughly: bool,
    /// The parsers that are tried on each plane.
    pub parsers: &'static [Parser],
}

impl ColumnEffort {
    pub fn of(level: Level) -> Self {
        let thorough = |parsers| Self { parsers, ..Self::THOROUGH };
        match level.get() {
            1 => Self::FASTEST,
            2 => Self { has_lookups: false, ..Self::FAST },
            3 => Self::FAST,
            4 | 5 => thorough(&[Parser::LEVEL_3]),
            6 => thorough(&[Parser::LEVEL_3, Parser::LEVEL_4]),
            7 => thorough(&[Parser::LEVEL_3, Parser::LEVEL_5, Parser::LEVEL_7]),
            8 => thorough(&[Parser::LEVEL_3, Parser::LEVEL_5, Parser::LEVEL_8]),
            _ => thorough(&[Parser::LEVEL_3, Parser::LEVEL_5, Parser::LEVEL_9]),
        }
    }

    pub(super) fn cut_sample(self, block_len: usize) -> usize {
        self.cut_sample.min(block_len / self.least_shares[0])
    }

    pub(super) fn step_sample(self, block_len: usize) -> usize {
        self.step_sample.min(block_len / self.least_shares[1])
    }

    const FASTEST: Self = Self {
        min_long_records: 16 << 10,
        min_rows: usize::MAX,
        max_text_record: 16,
        min_text: 8 << 10,
        lag_sample: 1536,
        cut_sample: 2 << 10,
        step_sample: 8 << 10,
        least_shares: [64, 16],
        finalists: 1,
        is_broad: false,
        has_lookups: false,
        codes_tables_roughly: true,
        parsers: &[],
    };
    const FAST: Self = Self {
        min_long_records: 1 << 10,
        min_rows: 24,
        max_text_record: 16,
        min_text: 128 << 10,
        lag_sample: 3 << 10,
        cut_sample: 4 << 10,
        step_sample: 16 << 10,
        least_shares: [64, 16],
        finalists: 2,
        is_broad: true,
        has_lookups: true,
        codes_tables_roughly: false,
        parsers: &[],
    };
    const THOROUGH: Self = Self {
        min_long_records: 64,
        min_rows: 4,
        max_text_record: MAX_RECORD,
        min_text: 8 << 10,
        lag_sample: 16 << 10,
        cut_sample: 64 << 10,
        step_sample: 192 << 10,
        least_shares: [8, 8],
        finalists: 6,
        ..Self::FAST
    };
}
