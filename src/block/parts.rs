//! Cuts a piece of input where its layout changes, and finds a plan for each array in it.

use std::ops::Range;

use super::estimate::Estimator;
use crate::simd::Tier;
use crate::transform::columns::{self, Plan, Records, Search};

#[derive(Default)]
pub struct Part {
    pub range: Range<usize>,
    /// Whether `plan` seems to beat plain coding.
    pub is_array: bool,
    pub plan: Plan,
    /// The estimates: for the better of the two, and for plain coding.
    pub bits: u64,
    pub plain_bits: u64,
}

/// Holds working memory, so keep one for many pieces.
pub struct Parts {
    search: Search,
    /// The first `count` make up the piece. The rest are kept for their memory.
    parts: Vec<Part>,
    count: usize,
    /// What the piece as a whole shows.
    records: Option<Records>,
}

impl Parts {
    pub fn new(tier: Tier, effort: columns::Effort) -> Self {
        Self { search: Search::new(tier, effort), parts: Vec::new(), count: 0, records: None }
    }

    /// Takes now all the memory that a piece of up to `len` bytes could need, if it is not cut.
    pub fn reserve(&mut self, len: usize) {
        self.search.reserve(len);
        self.parts.resize_with(self.parts.len().max(1), Part::default);
        self.parts[0].plan.reserve(len);
    }

    pub fn as_mut_slice(&mut self) -> &mut [Part] {
        &mut self.parts[..self.count]
    }

    pub fn bits(&self) -> u64 {
        self.parts[..self.count].iter().map(|part| part.bits).sum()
    }

    pub fn is_plain(&self) -> bool {
        matches!(self.parts[..self.count], [Part { is_array: false, .. }])
    }

    /// Starts on a new piece, and says whether it shows any sign of records.
    pub fn survey(&mut self, piece: &[u8]) -> bool {
        self.records = self.search.records(piece);
        self.count = 0;
        self.records.is_some()
    }

    /// Makes the piece one part.
    pub fn keep_whole(&mut self, piece: &[u8], plain_bits: u64) {
        self.count = 0;
        self.push(piece, 0..piece.len(), self.records, plain_bits);
    }

    /// Makes a part of each stretch of the piece that has a layout of its own.
    pub fn cut(&mut self, piece: &[u8], plain_bits: u64, estimator: &mut Estimator) {
        let mut end = self.uniform_len(piece);
        if end == piece.len() {
            if self.count == 0 {
                self.keep_whole(piece, plain_bits);
            }
            return;
        }
        self.count = 0;
        let mut start = 0;
        while start < piece.len() {
            let bytes = &piece[start..end];
            self.push(piece, start..end, self.search.records(bytes), estimator.plain(bytes));
            self.join_last_two();
            start = end;
            end += self.uniform_len(&piece[start..]);
        }
    }

    fn uniform_len(&self, rest: &[u8]) -> usize {
        self.records.map_or(rest.len(), |records| self.search.uniform_len(rest, records))
    }

    fn push(&mut self, piece: &[u8], range: Range<usize>, records: Option<Records>, plain_bits: u64) {
        if self.count == self.parts.len() {
            self.parts.push(Part::default());
        }
        let part = &mut self.parts[self.count];
        self.count += 1;
        let bits = records.map(|records| self.search.plan(&piece[range.clone()], records, &mut part.plan));
        // A sample can err by this much, and plain spans follow changes that its one code cannot.
        let array_bits = bits.filter(|bits| bits + bits / 25 < plain_bits && !part.plan.changes_nothing());
        part.range = range;
        part.is_array = array_bits.is_some();
        part.bits = array_bits.unwrap_or(plain_bits);
        part.plain_bits = plain_bits;
    }

    /// Undoes a cut that changes nothing.
    fn join_last_two(&mut self) {
        let [.., earlier, later] = &mut self.parts[..self.count] else { return };
        if earlier.is_array == later.is_array
            && (!earlier.is_array || earlier.plan.continues_as(&later.plan, earlier.range.len()))
        {
            earlier.range.end = later.range.end;
            earlier.bits += later.bits;
            earlier.plain_bits += later.plain_bits;
            self.count -= 1;
        }
    }
}
