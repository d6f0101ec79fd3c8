//! Rows of hundreds of values, so long that a sample holds only a few.
//!
//! A column for each value is dear for the first rows and cheap ever after, so on a sample it loses to a cut that it
//! would beat on a block. Here two cuts are compared by what *further* rows cost.

use super::marks::Marks;
use crate::simd::{Tier, with_kernels};
use crate::transform::MEDIUM_BLOCK;
use crate::transform::templates::cut::{Cut, MAX_COLUMNS, count};

/// The rows of the shorter trial, and of the longer. A sample with as many has been fair to them.
const TRIAL_ROWS: [usize; 2] = [8, 24];

pub struct LongRows<'a> {
    /// It has a column for each value.
    cut: Cut,
    trials: [&'a [u8]; 2],
    block_len: usize,
}

impl<'a> LongRows<'a> {
    /// Those of `piece`, if its lines are too long for a sample of `sample_len`, and have equal numbers of some mark.
    pub fn find(tier: Tier, piece: &'a [u8], sample_len: usize) -> Option<Self> {
        let [few, many] = TRIAL_ROWS;
        let middle = &piece[piece.len() / 2..];
        // The trials may take a quarter of the piece.
        let mut lines = middle[..middle.len() / 2].split_inclusive(|&byte| byte == b'\n');
        let rest = &middle[lines.next()?.len()..];
        let rows = [lines.next()?, lines.next()?, lines.next()?];
        rows.iter().all(|row| many * row.len() > sample_len).then_some(())?;
        let cut = Marks::of(tier, rows[0])?.bytes().find_map(|separator| {
            let counts = rows.map(|row| with_kernels!(tier, |kernels| count(kernels, row, separator)));
            let cut = Cut { separator, columns: counts[0] + 1, ..Cut::single(b'\n') };
            (counts == [counts[0]; 3] && cut.columns <= MAX_COLUMNS).then_some(cut)
        })?;
        let trials = [rest.get(..few * rows[0].len())?, rest[..rest.len() / 2].get(..many * rows[0].len())?];
        Some(Self { cut, trials, block_len: piece.len().min(MEDIUM_BLOCK) })
    }

    /// The better for a whole block, of its own cut and `rival`. `code` gives the bytes that a cut leaves of a text.
    pub fn better_cut(&self, rival: Cut, code: &mut impl FnMut(&[u8], Cut) -> Option<usize>) -> Cut {
        let [short, long] = self.trials;
        let mut for_block = |cut| {
            let [of_short, of_long] = [code(short, cut)?, code(long, cut)?].map(|bytes| bytes as u64);
            let further = (self.block_len - long.len()) as u64;
            Some(of_long + of_long.saturating_sub(of_short) * further / (long.len() - short.len()) as u64)
        };
        let is_better =
            self.cut != rival && for_block(self.cut).is_some_and(|own| Some(own) < for_block(rival));
        if is_better { self.cut } else { rival }
    }
}
