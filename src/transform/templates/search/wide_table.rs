//! Tables with so many columns that a sample has too few rows to be fair to them.
//!
//! A column for each value is dear for the first rows and cheap ever after, so on a sample it loses to a cut that it
//! would beat on a block. Here two cuts are compared by what *further* rows cost.

use std::ops::RangeInclusive;

use super::marks::Marks;
use super::{Precision, PriceOf, QUOTES};
use crate::margins;
use crate::simd::Tier;
use crate::transform::MEDIUM_BLOCK;
use crate::transform::templates::cut::{Cut, MAX_COLUMNS};
use crate::transform::templates::scanner::Scanner;

/// The rows that must have equal numbers of values.
const PROBED_ROWS: usize = 8;
/// The rows of the longer trial, as the piece allows. The shorter is a third of it.
const TRIAL_ROWS: RangeInclusive<usize> = 9..=24;

pub struct WideTable<'a> {
    /// It has a column for each value.
    cut: Cut,
    trial: &'a [u8],
    block_len: usize,
}

impl<'a> WideTable<'a> {
    /// The one in `piece`, if its lines have equal numbers of some mark, and too many for a sample of `sample_len`.
    pub fn find(
        tier: Tier,
        piece: &'a [u8],
        marks: &Marks,
        sample_len: usize,
        scanner: &mut Scanner,
    ) -> Option<Self> {
        // The trial may take a quarter of the piece.
        let text = &piece[piece.len() / 2..][..piece.len() / 4];
        let mut lines = text.split_inclusive(|&byte| byte == b'\n').map(<[u8]>::len);
        let text = &text[lines.next()?..];
        let probed = &text[..lines.take(PROBED_ROWS).sum()];
        let row_len = probed.len().div_ceil(PROBED_ROWS);
        let trial = &text[..text.len().min((TRIAL_ROWS.end() * row_len).max(sample_len))];
        (trial.len() > TRIAL_ROWS.start() * row_len).then_some(())?;
        let cuts = marks
            .bytes()
            .filter(|mark| !QUOTES.contains(mark))
            .filter_map(|separator| column_for_each_value(tier, probed, separator, scanner));
        let cut = cuts.reduce(|widest, cut| if cut.columns > widest.columns { cut } else { widest })?;
        let is_wide = cut.is_wide() && sample_len < margins::SAMPLE_ROWS_PER_COLUMN * cut.columns * row_len;
        is_wide.then_some(Self { cut, trial, block_len: piece.len().min(MEDIUM_BLOCK) })
    }

    /// Its cut, if that beats `rival` on a whole block, and the bits that it then leaves of `len` bytes.
    pub fn challenge(&self, rival: Cut, len: usize, price_of: &mut impl PriceOf) -> Option<(Cut, u64)> {
        let [short, long] = [&self.trial[..self.trial.len() / 3], self.trial];
        let mut for_block = |cut| {
            let [of_short, of_long] = [short, long].map(|text| price_of(text, cut, Precision::Estimated));
            let (of_short, of_long) = (of_short? as u64, of_long? as u64);
            let further = (self.block_len - long.len()) as u64;
            Some(of_long + of_long.saturating_sub(of_short) * further / (long.len() - short.len()) as u64)
        };
        let own = for_block(self.cut)?;
        let cut = if (Cut { quote: None, ..rival }) == self.cut { rival } else { self.cut };
        (cut == rival || Some(own) < for_block(rival))
            .then_some((cut, 8 * own * len as u64 / self.block_len as u64))
    }
}

/// The cut of `lines` at each `separator`, if they all have as many of those.
fn column_for_each_value(tier: Tier, lines: &[u8], separator: u8, scanner: &mut Scanner) -> Option<Cut> {
    let widest = Cut { terminator: b'\n', separator, quote: None, columns: MAX_COLUMNS };
    scanner.scan(tier, lines, 0..lines.len(), widest);
    let mut counts = scanner.records().map(|bounds| bounds.len() - 1);
    let columns = counts.next()?;
    (columns < MAX_COLUMNS && counts.all(|count| count == columns)).then_some(Cut { columns, ..widest })
}
