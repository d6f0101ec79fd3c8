//! Tables with so many columns that a sample has too few rows to be fair to them.
//!
//! A column for each value is dear for the first rows and cheap ever after, so on a sample it loses to a cut that it
//! would beat on a block. Here two cuts are compared by what *further* rows cost.

use super::QUOTES;
use super::marks::Marks;
use crate::margins;
use crate::simd::{Tier, with_kernels};
use crate::transform::MEDIUM_BLOCK;
use crate::transform::templates::cut::{Cut, MAX_COLUMNS, Scanner};

/// The rows that must have equal numbers of values.
const PROBED_ROWS: usize = 8;
/// The fewest rows of the longer trial. The shorter is a third of it.
const TRIAL_ROWS: usize = 24;

pub struct WideTable<'a> {
    /// It has a column for each value.
    cut: Cut,
    trial: &'a [u8],
    block_len: usize,
}

impl<'a> WideTable<'a> {
    /// The one in `piece`, if its lines have equal numbers of some mark, and too many for a sample of `sample_len`.
    pub fn find(tier: Tier, piece: &'a [u8], marks: &Marks, sample_len: usize) -> Option<Self> {
        // The trial may take a quarter of the piece.
        let text = &piece[piece.len() / 2..][..piece.len() / 4];
        let mut lines = text.split_inclusive(|&byte| byte == b'\n').map(<[u8]>::len);
        let text = &text[lines.next()?..];
        let probed = &text[..lines.take(PROBED_ROWS).sum()];
        let row_len = probed.len().div_ceil(PROBED_ROWS);
        let trial = text.get(..(TRIAL_ROWS * row_len).max(sample_len))?;
        let cuts = marks
            .bytes()
            .filter(|mark| !QUOTES.contains(mark))
            .filter_map(|separator| column_for_each_value(tier, probed, separator));
        let cut = cuts.reduce(|widest, cut| if cut.columns > widest.columns { cut } else { widest })?;
        let is_wide = cut.is_wide() && sample_len < margins::SAMPLE_ROWS_PER_COLUMN * cut.columns * row_len;
        is_wide.then_some(Self { cut, trial, block_len: piece.len().min(MEDIUM_BLOCK) })
    }

    /// The better for a whole block, of its own cut and `rival`. `price_of` gives the bytes that a cut leaves of a text.
    pub fn better_cut(&self, rival: Cut, price_of: &mut impl FnMut(&[u8], Cut) -> Option<usize>) -> Cut {
        let [short, long] = [&self.trial[..self.trial.len() / 3], self.trial];
        let mut for_block = |cut| {
            let [of_short, of_long] = [price_of(short, cut)?, price_of(long, cut)?].map(|bytes| bytes as u64);
            let further = (self.block_len - long.len()) as u64;
            Some(of_long + of_long.saturating_sub(of_short) * further / (long.len() - short.len()) as u64)
        };
        let is_better = Cut { quote: None, ..rival } != self.cut
            && for_block(self.cut).is_some_and(|own| Some(own) < for_block(rival));
        if is_better { self.cut } else { rival }
    }
}

/// The cut of `lines` at each `separator`, if they all have as many of those.
fn column_for_each_value(tier: Tier, lines: &[u8], separator: u8) -> Option<Cut> {
    let widest = Cut { terminator: b'\n', separator, quote: None, columns: MAX_COLUMNS };
    let mut scanner = Scanner::new(lines, widest);
    with_kernels!(tier, |kernels| {
        let mut counts = std::iter::from_fn(|| scanner.values(kernels, |_, _| {}));
        let columns = 1 + counts.next()?;
        (columns < MAX_COLUMNS && counts.all(|count| 1 + count == columns))
            .then_some(Cut { columns, ..widest })
    })
}
