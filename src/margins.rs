//! The margins of the encoder: the numbers that tip a choice. Sizes of samples are in the table of levels instead.
//!
//! Each has its *cost*: how much larger, or slower, the kind of data that suffers most becomes without its rule. That is
//! at the default level unless it says otherwise. docs/development.md gives the method.

// Pieces

/// The least distance between the signatures of two sorts of text.
/// Cost: 0.5% on other text.
pub const TEXT_CHANGE: u32 = 60_000;

/// The same for other data.
/// Cost: 2.3% on arrays.
pub const PROFILE_CHANGE: u32 = 8000;

/// A change in text must be so many times the distance between signatures on its steadier side.
/// Cost: a table varies by 7% with where it starts.
pub const TEXT_CONTRAST: u32 = 16;

/// The same for other data.
/// Cost: 2.6% on arrays.
pub const PROFILE_CONTRAST: u32 = 20;

/// How much of its mean is taken from a profile.
/// Cost: 1.4% on archives.
pub const LEVEL_IGNORED_PERCENT: u32 = 88;

// Bids

/// A plan is carried on until its size is off by one part in this many.
/// Cost: 0.5% on general files.
pub const DRIFT_SHARE: u64 = 4;

/// A code for each span may save so many times what a code for each section does.
/// Cost: 0.3% on general files at level 1.
pub const SPANS_PER_SECTION: u64 = 2;

/// A sparse piece may turn out smaller by one part in this many.
/// Cost: level 3 can be a third larger than level 1.
pub const SPARSE_DOUBT_SHARE: u64 = 3;

/// With columns or matches, a piece may turn out this much smaller than its sample.
/// Cost: 0.5% on general files.
pub const DOUBT_PERCENT: u64 = 20;

/// In a long block, matches save about one part in this many more than in a trial.
/// Cost: 1.5% on archives at level 6.
pub const LONG_BLOCK_SHARE: usize = 4;

/// Matches must save one part in this many, as a sample can err by so much.
/// Cost: 0.2% on general files.
pub const MATCHES_SAVING_SHARE: u64 = 128;

/// The same for columns, against plain coding.
/// Cost: 0.5% on small files at level 1.
pub const COLUMNS_SAVING_SHARE: u64 = 25;

/// The probe may overrate short repeats so many times.
/// Cost: 2.6% on tables.
pub const PROBE_OVERRATING: u64 = 8;

/// Where the fast parser leaves more of a sample, a thorough one is asked too.
/// Cost: 0.2% on archives at level 6.
pub const THOROUGH_BID_PERCENT: u64 = 75;

/// Templates leave about this much of what their sample suggests, as they learn.
/// Cost: 0.3% on general files.
pub const TEMPLATES_BID_PERCENT: u64 = 85;

/// Of so many far copies, templates gain from one, as they see only whole values.
/// Cost: 0.9% on archives.
pub const COPIES_PER_VALUE_COPY: u64 = 2;

/// Hex ids get a trial if they make up one byte in this many.
/// Cost: 4% more time on archives, and at least as much on logs.
pub const BYTES_PER_HEX_DIGIT: usize = 64;

/// In UTF-16 of other scripts, at least one ASCII character in this many is a space or the end of a line.
/// Cost: 13% more time on arrays.
pub const ASCII_PER_SPACE: u32 = 24;

/// Text has at most one control byte in this many.
/// Cost: 0.9% on archives.
pub const BYTES_PER_CONTROL: u32 = 32;

// Matches and codes

/// A table may be so many bytes smaller than its estimate.
/// Cost: the shortest messages stay uncoded.
pub const TABLE_DOUBT: u64 = 20;

/// A stream that takes fewer bytes is not parsed.
/// Cost: 0.3% more time on general files.
pub const MIN_MATCHED_BYTES: usize = 64;

/// The matches of a short stream are not coded if their estimate loses by one part in this many.
/// Cost: 2% more time on logs.
pub const MATCHES_DOUBT_SHARE: u64 = 8;

/// A sample ranks the parsers only if matches save one part in this many of it.
/// Cost: level 4 can be 75% larger than level 3.
pub const RANKING_SAVING_SHARE: u64 = 16;

/// Where matches are rarer, a thorough parser must first gain on a sample.
/// Cost: about 9% more time on arrays at level 6.
pub const LITERALS_PER_MATCH: usize = 32;

/// Calls are made absolute if that repeats one target for so many bytes.
/// Cost: 0.5% more time on arrays.
pub const BYTES_PER_REPEATED_CALL: usize = 2048;

/// A call that breaks a match loses so many times what a repeated target gains.
/// Cost: copies of one program stop matching.
pub const LOSS_PER_BROKEN_MATCH: usize = 2;

// Columns

/// The lag of a record or a row must stand out by so many standard deviations of noise.
/// Cost: 1.6% more time on weights.
pub const LAG_SIGMAS: u32 = 6;

/// Text has so many times the noise.
/// Cost: 0.9% more time on general files.
pub const TEXT_NOISE: u32 = 2;

/// A longer record must save one part in this many, as its sample has fewer records and may flatter it.
/// Cost: 0.2% on arrays.
pub const LONGER_RECORD_SHARE: u64 = 24;

/// Lags whose scores differ by fewer standard deviations are as good as each other.
/// Cost: 0.5% on arrays.
pub const CHANCE_SIGMAS: u32 = 3;

/// A shorter lag is tried too if it lacks at most one part in this many of the best one's lead.
/// Cost: 1.5% on arrays.
pub const SHORT_LAG_SHARE: u32 = 4;

/// A byte that takes more halves of a bit is not the top of a number.
/// Cost: 5% more time on weights.
pub const NOISE_HALF_BITS: usize = 15;

/// Where more of a short sample are distinct, too few repeat to tell it from noise.
/// Cost: level 2 can be 6% larger than level 1.
pub const NOISE_DISTINCT_PERCENT: usize = 67;

/// So many fields cost a bit in each record, since a wide one leaves more to later steps.
/// Cost: 0.4% on arrays.
pub const FIELDS_PER_BIT: u64 = 4;

/// So many letters in one field earn a bit in each record.
/// Cost: 13% on short chunks of long records.
pub const LETTERS_PER_BIT: u64 = 16;

/// Steps between channels differ if they are one part in this many of a bit apart.
/// Cost: 1.3% more time on arrays.
pub const CHANNEL_STEPS_PER_BIT: u64 = 4;

/// A quick price may be too high by so many bits a record.
/// Cost: 1% more time on weights.
pub const QUICK_PRICE_ERROR: usize = 1;

/// Decimals are given up once huge and tiny floats outnumber the others by more.
/// Cost: 0.8% more time on arrays.
pub const STRAY_FLOATS: usize = 2;

/// A sentinel makes up at least one value in this many.
/// Cost: 0.6% more time on arrays.
pub const SENTINEL_RARITY: usize = 512;

/// Half or a third of the best lag is the row if it stands out by this much of what that does.
/// Cost: a grid varies by 7% with where it starts.
pub const SHORTER_ROW_PERCENT: u32 = 75;

/// A sentinel lies this far from the other values, and one part in this many of their range.
/// Cost: 4% more time on arrays.
pub const SENTINEL_GAP: u64 = 64;

/// Values are ranked only if each comes up so many times in the mean.
/// Cost: 40% more time on arrays.
pub const MIN_USES_OF_RANK: usize = 4;

/// Nor are they ranked if the dictionary would take one part in this many of what the field does.
/// Cost: 4% more time on arrays.
pub const DICTIONARY_SHARE: u64 = 2;

/// Where one part in this many is a copy, the planes are tried with matches.
/// Cost: 1% on archives.
pub const COPIED_SHARE: u64 = 16;

// The search for a cut

/// With less ASCII than this, it may be an array instead.
/// Cost: that of the next.
pub const ASCII_PERCENT: u32 = 75;

/// It is one if a byte in this many is the same as that eight before it.
/// Cost: 27% more time on arrays.
pub const ARRAY_REPEAT_SHARE: usize = 4;

/// Pairs with newline as their terminator count so many times over.
/// Cost: 2% on other text.
pub const NEWLINE_WEIGHT: u32 = 8;

/// Separators that keep no step count so many times less.
/// Cost: 1% on other text.
pub const RAGGED_DISCOUNT: u32 = 2;

/// Each better pair with the same separator adds this to what a pair's score is divided by.
/// Cost: 2% on logs of 64 KB.
pub const SAME_SEPARATOR_DISCOUNT: u32 = 2;

/// Several lines make a record if that explains one more line in this many.
/// Cost: 0.2% on general files.
pub const PERIOD_LEAD_SHARE: usize = 4;

/// Counted values must beat records with a terminator by so much in the model.
/// Cost: JSON varies by 6% with where it starts.
pub const PERIODIC_LEAD_PERCENT: u64 = 10;

/// The search ends if the model prices so much of a text as new. That spares prose and sources.
/// Cost: 19% more time on general files.
pub const NEW_TEXT_PERCENT: u64 = 65;

/// The same for records of several lines, which also gain by their columns.
/// Cost: 4.5% on a database at level 6.
pub const NEW_RECORDS_PERCENT: u64 = 95;

/// On the shortest sample it may price so much more as new.
/// Cost: 2.5% on logs of 64 KB.
pub const SHORT_SAMPLE_PERCENT: u64 = 15;

/// A cut counts as so much dearer for each better one with its separator.
/// Cost: 2.2% on logs.
pub const SAME_SEPARATOR_PERCENT: u32 = 15;

/// What a sample counts for if it is cut as a table.
/// Cost: 0.2% on tables.
pub const TABLE_PRICE_PERCENT: usize = 92;

/// The same if it is cut into lines, and those at a usual separator.
/// Cost: a table varies by 7% with where it starts.
pub const USUAL_CUT_PERCENT: usize = 97;

/// The same if its records are not lines.
/// Cost: 0.4% on logs.
pub const OTHER_RECORDS_PERCENT: usize = 102;

/// In a table, so many records have the usual number of values.
/// Cost: 0.5% on tables.
pub const TABLE_PERCENT: u32 = 75;

/// One part in this many of what the model holds against a cut still counts in a round.
/// Cost: 0.8% on logs.
pub const MODEL_WEIGHT_SHARE: usize = 5;

/// Each value takes time, so this many count as a bit.
/// Cost: 2.5% more time on logs.
pub const VALUES_PER_BIT: usize = 6;

/// A sample four times as long would leave about this much, for its length, of what the first round's does.
/// Cost: a table varies by 7% with where it starts.
pub const LONGER_SAMPLE_PERCENT: u32 = 85;

/// A sample with fewer rows for each column is unfair to a table.
/// Cost: 0.3% on logs.
pub const SAMPLE_ROWS_PER_COLUMN: usize = 4;

// The columns of a cut

/// From so many columns, a record that is out of step is put right.
/// Cost: 0.2% on logs.
pub const WIDE_COLUMNS: usize = 32;

/// A dictionary is given up if more of its values or templates are distinct.
/// Cost: 5% more time on tables.
pub const DISTINCT_PERCENT: usize = 80;

/// The same for a dictionary of values with digits.
/// Cost: 7% more time on tables.
pub const DISTINCT_NUMBERS_PERCENT: usize = 40;

/// A dictionary whose entries are each used so many times needs no trial.
/// Cost: 0.4% on tables.
pub const SURE_USES_OF_VALUE: usize = 16;

/// If its values mix digits with other things, it must also have at most so many.
/// Cost: 0.6% on logs.
pub const SURE_MIXED_VALUES: usize = 512;

/// Where a column is too short to price, a dictionary is taken if each entry is used so many times.
/// Cost: 0.5% on logs.
pub const LIKELY_USES_OF_VALUE: usize = 5;

/// Any other dictionary of numbers must take less than this of what templates would.
/// Cost: 0.3% on tables.
pub const RANKED_VALUES_PERCENT: usize = 90;

/// The same for mixed values, whose templates also help to predict later columns.
/// Cost: 0.2% on tables.
pub const MIXED_VALUES_PERCENT: usize = 70;

// A base

/// How far past a seed to look for a better one. Cost: 1.9% on sources.
pub const SEED_LOOKAHEAD: usize = 24;
/// A new shift takes bytes back from the stretch before it, until it is so many behind. Cost: 1% on sources.
pub const RECLAIMING_LAG: i32 = 4;
/// After so many lines with no match, each step of the search skips one more. Cost: 1.8 times the time on weights.
pub const LINES_PER_SKIP: usize = 256;
/// A stretch that ends inside a number gives up to so many digits to the gap. Cost: 14% on a table with a new column.
pub const YIELDED_DIGITS: usize = 8;
/// The top bytes of neighbouring floats are usually so near. In an f16, this is a factor of eight. Cost: 50% on weights.
pub const EXPONENT_SPREAD: u8 = 12;
/// A shorter stretch of floats is mostly an accident. Cost: 2.5% on a database.
pub const MIN_FLOATS_LEN: usize = 1 << 10;
/// So many anchors in a row with one shift are no accident. Cost: twice the size on a package of programs.
pub const LONG_TRAIL: u32 = 16;
/// Where no long trail is found for so many bytes, the same offset in the base is a guess, give or take as many.
/// Cost: 46% on floats that have no signs.
pub const UNLOCATED_LEN: usize = 64 << 10;
/// A block is not coded against the base unless more than one byte in this many is found there. Cost: such a block is
/// coded twice.
pub const LEAST_SHARE_IN_BASE: usize = 256;
/// A stretch of this length that has few edits is surely worth keeping. Cost: 10% on weights, and as for the next.
pub const CLOSE_COPY_LEN: usize = 512;
/// So many bytes with no such stretch are also tried as new bytes. Cost: 3.7 times the size on a table with new rows.
pub const PATCHWORK_LEN: usize = 16 << 10;
/// A sample may overrate the size of a block without the base so many times. Cost: about a fifth more time.
pub const SAMPLE_OVERRATING: u64 = 2;
/// The base must save one part in this many. It saves no bytes, but spares an archive a base that it hardly uses.
pub const LEAST_GAIN_OF_BASE: usize = 64;
