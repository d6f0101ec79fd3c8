//! The one table of levels: all that each level does, and how hard.

use super::contract::{MEDIUM_BLOCK, PIECE};
use crate::huffman;
use crate::lz::Parser;
use crate::options::Level;

const FAST: Parser = Parser::fast(17, 16, 48 << 10);
const LAZY: [Parser; 3] =
    [Parser::lazy(&[1, 1], 13, 16), Parser::lazy(&[2, 3], 14, 32), Parser::lazy(&[2, 8], 15, 64)];
const OPTIMAL: [Parser; 3] = [
    Parser::optimal(&[4, 8], 15, 96),
    Parser::optimal(&[4, 6, 4], 16, 128),
    Parser::optimal(&[12, 16, 16], 16, 256),
];

const LEVEL_1: Effort = Effort {
    job_len: PIECE,
    cuts_pieces: false,
    trial_len: PIECE,
    lower: None,
    coder: huffman::Effort::FASTEST,
    parsers: &[],
    symbol_parsers: &[],
    has_filters: false,
    columns: ColumnEffort::FASTEST,
    templates: None,
    base: BaseEffort::FAST,
};
const LEVEL_2: Effort = Effort {
    job_len: 8 << 20,
    cuts_pieces: true,
    trial_len: 256 << 10,
    coder: huffman::Effort::FAST,
    parsers: &[Parser::fast(15, 14, 0)],
    columns: ColumnEffort { has_lookups: false, ..ColumnEffort::FAST },
    ..LEVEL_1
};
const LEVEL_3: Effort = Effort {
    parsers: &[FAST],
    has_filters: true,
    columns: ColumnEffort::FAST,
    templates: Some(TemplateEffort::FAST),
    ..LEVEL_2
};
const LEVEL_4: Effort = Effort {
    job_len: 16 << 20,
    cuts_pieces: true,
    trial_len: 512 << 10,
    lower: Some(&LEVEL_3),
    coder: huffman::Effort::THOROUGH,
    parsers: &[FAST, LAZY[0]],
    symbol_parsers: &[FAST],
    has_filters: true,
    columns: ColumnEffort::THOROUGH,
    templates: Some(TemplateEffort::THOROUGH),
    base: BaseEffort::THOROUGH,
};
const LEVEL_5: Effort = Effort { parsers: &[FAST, LAZY[1]], ..LEVEL_4 };
const LEVEL_6: Effort = Effort { parsers: &[FAST, LAZY[2]], symbol_parsers: &[FAST, LAZY[0]], ..LEVEL_4 };
const LEVEL_7: Effort = Effort {
    trial_len: 1 << 20,
    lower: Some(&LEVEL_6),
    templates: Some(TemplateEffort::BEST),
    base: BaseEffort::BEST,
    parsers: &[FAST, LAZY[2], OPTIMAL[0]],
    symbol_parsers: &[FAST, LAZY[1], OPTIMAL[0]],
    ..LEVEL_6
};
const LEVEL_8: Effort =
    Effort { parsers: &[FAST, LAZY[2], OPTIMAL[1]], symbol_parsers: &[FAST, LAZY[1], OPTIMAL[1]], ..LEVEL_7 };
const LEVEL_9: Effort =
    Effort { parsers: &[FAST, LAZY[2], OPTIMAL[2]], symbol_parsers: &[FAST, LAZY[1], OPTIMAL[2]], ..LEVEL_7 };

/// What a level does.
#[derive(Clone, Copy)]
pub struct Effort {
    /// How much input a thread takes at a time. No match reaches further, and memory grows with it.
    pub job_len: usize,
    /// Whether a job is cut where one kind of data ends and another begins.
    pub cuts_pieces: bool,
    /// Close bids are settled by coding this much of their piece.
    pub trial_len: usize,
    /// What this lower level would write is a candidate, so the level cannot lose to it.
    pub lower: Option<&'static Effort>,
    pub coder: huffman::Effort,
    /// The parsers for blocks and texts, fastest first.
    pub parsers: &'static [Parser],
    /// The same for streams of numbers, where matches seldom gain.
    pub symbol_parsers: &'static [Parser],
    /// Whether to look for UTF-16, hex ids, and calls in machine code.
    pub has_filters: bool,
    pub columns: ColumnEffort,
    pub templates: Option<TemplateEffort>,
    pub base: BaseEffort,
}

impl Effort {
    pub const fn of(level: Level) -> &'static Self {
        const LEVELS: [Effort; 9] =
            [LEVEL_1, LEVEL_2, LEVEL_3, LEVEL_4, LEVEL_5, LEVEL_6, LEVEL_7, LEVEL_8, LEVEL_9];
        &LEVELS[level.get() as usize - 1]
    }

    /// The fast parser of level 3.
    pub const FAST_PARSER: &[Parser] = &[FAST];
}

/// How hard the search for columns looks.
#[derive(Clone, Copy)]
pub struct ColumnEffort {
    /// The search takes time for each byte of a record, which only so many records repay.
    pub min_long_records: usize,
    /// The same for each byte of a row: in less than a third of a [`PIECE`], and in more.
    min_rows: [usize; 2],
    /// Lines of one length look like records. Matches or templates serve them better, unless they are random, as
    /// keys are.
    pub max_text_record: usize,
    /// Shorter text is not searched at all.
    pub min_text: usize,
    /// Bytes that are compared with those a record before.
    pub lag_sample: usize,
    /// About how many bytes are sampled to cut a record into fields, and then to choose each field's steps.
    cut_sample: usize,
    step_sample: usize,
    /// In a short block, those are at most one part in so many each. Or the search would take longer than the coding.
    least_shares: [usize; 2],
    /// How many of a field's most promising differences are priced by their histograms.
    pub finalists: usize,
    /// Whether to look for rows, and for more than two channels.
    pub is_broad: bool,
    /// Whether to look for dictionaries and sentinels.
    pub has_lookups: bool,
    /// Whether the planes of records that are longer than any number get [rough](huffman::Effort::ROUGH) codes.
    pub codes_tables_roughly: bool,
}

impl ColumnEffort {
    const FASTEST: Self = Self {
        min_long_records: 16 << 10,
        min_rows: [usize::MAX; 2],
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
    };
    pub const FAST: Self = Self {
        min_long_records: 768,
        min_rows: [40, 24],
        max_text_record: 16,
        min_text: 384 << 10,
        lag_sample: 3 << 10,
        cut_sample: 16 << 10,
        step_sample: 32 << 10,
        least_shares: [64, 28],
        finalists: 2,
        is_broad: true,
        has_lookups: true,
        codes_tables_roughly: false,
    };
    const THOROUGH: Self = Self {
        min_long_records: 64,
        min_rows: [4; 2],
        max_text_record: usize::MAX,
        min_text: 8 << 10,
        lag_sample: 16 << 10,
        cut_sample: 64 << 10,
        step_sample: 192 << 10,
        least_shares: [8, 8],
        finalists: 6,
        ..Self::FAST
    };

    pub fn max_row_bytes(self, block_len: usize) -> usize {
        block_len / self.min_rows[usize::from(block_len >= PIECE / 3)]
    }

    pub fn cut_sample(self, block_len: usize) -> usize {
        self.cut_sample.min(block_len / self.least_shares[0])
    }

    pub fn step_sample(self, block_len: usize) -> usize {
        self.step_sample.min(block_len / self.least_shares[1])
    }
}

/// How hard the writer of templates looks.
#[derive(Clone, Copy)]
pub struct TemplateEffort {
    /// How many pairs of marks the model prices.
    pub pairs: usize,
    /// The model's sample, in hundredths of the one that bids are coded on.
    pub model_percent: usize,
    /// How many cuts the writer prices on a short sample, and how many of those on the sample of the bids.
    pub cuts: usize,
    pub finalists: usize,
    /// A cut is dropped if the model, or the round on the short sample, prices it so many hundredths over the best.
    pub model_doubt_percent: u64,
    pub round_doubt_percent: u64,
    /// So many of the finalists are also tried with other numbers of columns.
    pub varied_cuts: usize,
    pub coded_cuts: CodedCuts,
    /// A shorter list is priced as each kind that it may suit. A longer one is judged by a sample.
    pub max_tried_list: usize,
    /// Whether streams of numbers are parsed for matches even if a sample shows no gain.
    pub matches_all_symbols: bool,
    /// How many earlier columns are tried as the context of a prediction.
    pub contexts: usize,
    /// Predictions are tried on one record in so many.
    pub prediction_share: usize,
}

impl TemplateEffort {
    pub const FAST: Self = Self {
        pairs: 8,
        model_percent: 25,
        cuts: 8,
        finalists: 3,
        model_doubt_percent: 50,
        round_doubt_percent: 5,
        varied_cuts: 0,
        coded_cuts: CodedCuts { count: 0, len: 0, doubt_percent: 0 },
        max_tried_list: 0,
        matches_all_symbols: false,
        contexts: 8,
        prediction_share: 12,
    };
    const THOROUGH: Self = Self {
        round_doubt_percent: 12,
        varied_cuts: 3,
        coded_cuts: CodedCuts { count: 3, len: 512 << 10, doubt_percent: 4 },
        max_tried_list: 1 << 10,
        matches_all_symbols: true,
        contexts: 24,
        prediction_share: 4,
        ..Self::FAST
    };
    const BEST: Self = Self {
        pairs: 36,
        model_percent: 50,
        cuts: 24,
        finalists: 10,
        model_doubt_percent: 300,
        round_doubt_percent: 50,
        varied_cuts: 6,
        coded_cuts: CodedCuts { count: 20, len: MEDIUM_BLOCK, doubt_percent: 40 },
        max_tried_list: usize::MAX,
        ..Self::THOROUGH
    };
}

/// Up to `count` of the best cuts are each coded on `len` bytes, if a sample priced them within so many hundredths.
#[derive(Clone, Copy)]
pub struct CodedCuts {
    pub count: usize,
    pub len: usize,
    pub doubt_percent: u64,
}

/// How hard the search for stretches of a base looks.
#[derive(Clone, Copy)]
pub struct BaseEffort {
    pub table: TableEffort,
    /// Each is coded in full, and the smallest stays.
    pub alignments: &'static [Alignment],
}

impl BaseEffort {
    const FAST: Self =
        Self { table: TableEffort { spacing: 16, key_len: 24, ways: 4 }, alignments: &[Alignment::FAST] };
    const THOROUGH: Self = Self {
        table: TableEffort { spacing: 4, key_len: 16, ways: 8 },
        alignments: &[Alignment::THOROUGH, Alignment::EAGER],
    };
    const BEST: Self = Self {
        table: TableEffort { spacing: 1, key_len: 12, ways: 16 },
        alignments: &[Alignment::THOROUGH, Alignment::EAGER, Alignment::WARY],
    };
}

/// The shape of the table of a base's anchors.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct TableEffort {
    /// The mean distance between anchors.
    pub spacing: usize,
    /// The bytes that are hashed at each.
    pub key_len: usize,
    /// How many places are kept for a hash: a power of two.
    pub ways: usize,
}

/// One way to align a block with its base. Costs and scores count new bytes that are saved.
#[derive(Clone, Copy)]
pub struct Alignment {
    /// What another shift costs, and how many quarters more for each bit of the jump to it.
    pub seed_cost: i32,
    pub jump_bit_cost: i32,
    /// The equal bytes that must follow an anchor. With fewer, tables of like entries lead a parse astray.
    pub min_anchored_run: u32,
    /// The offsets in a line whose bytes are sought just after the last source, and in how many lines there.
    pub probes: u64,
    pub probed_lines: usize,
    /// What each byte that differs takes from the score of a stretch.
    pub mismatch_cost: i32,
    /// A stretch ends once its score has dropped so far, and is kept if it had reached so much.
    pub max_drop: i32,
    pub min_score: i32,
}

impl Alignment {
    const FAST: Self = Self {
        seed_cost: 8,
        jump_bit_cost: 6,
        min_anchored_run: 24,
        probes: 0x0101_0101,
        probed_lines: 2,
        mismatch_cost: 1,
        max_drop: 12,
        min_score: 16,
    };
    const THOROUGH: Self = Self { probes: 0x0101_0101_0101_1111, probed_lines: 4, ..Self::FAST };
    /// For programs and databases, where short stretches pay.
    const EAGER: Self =
        Self { seed_cost: 4, jump_bit_cost: 3, min_anchored_run: 12, min_score: 12, ..Self::THOROUGH };
    /// For text, whose new bytes code better in one piece.
    const WARY: Self =
        Self { seed_cost: 16, jump_bit_cost: 8, mismatch_cost: 2, min_score: 24, ..Self::THOROUGH };
}
