//! The parser of levels 2 and 3: hash tables with one candidate for a key, and a look one byte ahead.
//!
//! Its time goes on mispredicted branches and on waiting for memory, and the best way around those depends on how long
//! the matches are. So it takes the block a stretch at a time, and the stretch before decides how:
//!
//! - Among short matches, as in prose and machine code, [`dense`] looks up every position in one sweep.
//! - Among long ones, as in logs and markup, and where there are none, [`skipping`] looks only where it must.
//!
//! A short block is [`chained`] instead.

mod chained;
mod dense;
mod skipping;
mod table;

use std::hint::select_unpredictable;

use super::sequence::{Match, Sequence, match_len, match_len_before};
use super::streams::Sink;
use crate::huffman::Histogram;
use crate::sample::Strips;
use crate::simd::{Kernels, PREFIX};
use crate::wire::{Buffer, reserve_total};
use table::{ShortKey, Table};

/// The bytes after a position that may be read. The last few of a block start no match.
const LOOKAHEAD: usize = PREFIX + 8;
const STRETCH: usize = 8 << 10;
/// A stretch is dense if its sequences are more than so many, and their matches are shorter than this in the mean.
const MIN_DENSE_SEQUENCES: usize = 64;
const MAX_DENSE_LEN: usize = 14;
/// Without the long key, long matches can go unseen and look short. So after this many dense stretches, one skips.
const MAX_DENSE_STRETCHES: usize = 32;
const MIN_LEN: usize = 4;
/// A match at a recent distance is as good as one this many bytes longer, since its distance costs so little.
const RECENT_BONUS: usize = 3;

#[derive(Clone, Copy)]
pub struct Settings {
    /// The most entries in the table of short keys and in that of long ones, as powers of two.
    pub short_bits: u32,
    pub long_bits: u32,
    /// The longest block that is [`chained`].
    pub max_chained: usize,
}

impl Settings {
    /// The entries of the short table and of the long one. A short block needs few, and would not repay clearing more.
    fn table_lens(self, block_len: usize) -> [usize; 2] {
        let bits = block_len.max(4).ilog2();
        [1 << self.short_bits.min(bits + 1), 1 << self.long_bits.min(bits - 1)]
    }
}

#[derive(Default)]
pub struct Tables {
    /// A buffer, since a large one is in huge pages.
    entries: Buffer,
    links: Vec<u32>,
}

impl Tables {
    /// Takes now all the memory that a block of up to `len` bytes could need.
    pub fn reserve(&mut self, len: usize, settings: Settings) {
        self.entries.reserve(size_of::<u32>() * settings.table_lens(len).iter().sum::<usize>());
        reserve_total(&mut self.links, len.min(settings.max_chained) + dense::BATCH);
    }

    #[inline(always)]
    pub fn parse(&mut self, kernels: impl Kernels, block: &[u8], settings: Settings, sink: &mut Sink) {
        let is_chained = block.len() <= settings.max_chained;
        let key_bytes = if is_chained { MIN_LEN as u32 } else { self.shortest_match(kernels, block) };
        let [short_len, long_len] = settings.table_lens(block.len());
        self.entries.reset(size_of::<u32>() * (short_len + long_len));
        self.entries.fill(0);
        let (short, long) = self.entries.as_chunks_mut().0.split_at_mut(short_len);
        let mut parse = Parse {
            kernels,
            block,
            key: ShortKey::new(key_bytes),
            short: Table::new(short),
            long: Table::new(long),
            position: 1,
            anchor: 0,
            recent: [1, 1],
            sequences: 0,
            matched: 0,
            latest_len: 0,
            of_same_len: 0,
        };

        let end = block.len().saturating_sub(LOOKAHEAD);
        if is_chained {
            return parse.chained(end, &mut self.links, sink);
        }
        let mut is_dense = false;
        let mut dense_left = 0;
        while parse.position < end {
            let stretch_end = end.min(parse.position + STRETCH);
            if is_dense && dense_left > 0 {
                dense_left -= 1;
                parse.dense(stretch_end, sink);
            } else {
                dense_left = MAX_DENSE_STRETCHES;
                parse.skipping(stretch_end, sink);
            }
            // Matches of one length are whole ids or records. A sweep would crowd their starts out of the table.
            is_dense = parse.sequences > MIN_DENSE_SEQUENCES
                && parse.matched < MAX_DENSE_LEN * parse.sequences
                && 2 * parse.of_same_len < parse.sequences;
            // Half of the tally stays, so that one odd stretch changes nothing.
            parse.sequences /= 2;
            parse.matched /= 2;
            parse.of_same_len /= 2;
        }
    }

    /// The length from which a match is likely to pay: the cheaper the literals, the longer.
    #[inline(always)]
    fn shortest_match(&mut self, kernels: impl Kernels, block: &[u8]) -> u32 {
        // A match costs a bit more for each doubling of its distance, and a short one crowds out a long one.
        let match_bits = 12 + u64::from(block.len().max(1).ilog2());
        Strips { count: (block.len() >> 12).clamp(16, 64), len: 32 }.gather(block, 1, &mut self.entries);
        let bits = Histogram::counted_by(kernels, &self.entries).estimated_bits(block.len());
        (match_bits * block.len() as u64 / bits).clamp(5, 8) as u32
    }
}

/// One pass over a block.
struct Parse<'a, K> {
    kernels: K,
    block: &'a [u8],
    key: ShortKey,
    short: Table<'a>,
    long: Table<'a>,
    /// The next position to look at, and the first that is in no sequence.
    position: usize,
    anchor: usize,
    /// The latest two different distances.
    recent: [usize; 2],
    /// The latest sequences, and the bytes of their matches.
    sequences: usize,
    matched: usize,
    /// The length of the latest match, and how many of those sequences had that of the one before.
    latest_len: usize,
    of_same_len: usize,
}

/// A match, as far as its first [`PREFIX`] bytes.
#[derive(Clone, Copy)]
struct Candidate {
    start: usize,
    distance: usize,
    len: usize,
}

impl Candidate {
    /// `other` instead, if it is longer with `bonus`. The choice is too even for a branch.
    #[inline(always)]
    fn or_longer(self, other: Self, bonus: usize) -> Self {
        let is_longer = other.len + select_unpredictable(other.len >= MIN_LEN, bonus, 0) > self.len;
        Self {
            start: select_unpredictable(is_longer, other.start, self.start),
            distance: select_unpredictable(is_longer, other.distance, self.distance),
            len: select_unpredictable(is_longer, other.len, self.len),
        }
    }
}

impl<K: Kernels> Parse<'_, K> {
    #[inline(always)]
    fn candidate(&self, start: usize, distance: usize) -> Candidate {
        let prefix =
            |position: usize| self.block[position..].first_chunk().expect("it is before the lookahead");
        Candidate {
            start,
            distance,
            len: self.kernels.common_prefix(prefix(start), prefix(start - distance)),
        }
    }

    /// Extends `candidate` both ways, writes its sequence and moves past it.
    #[inline(always)]
    fn take(&mut self, Candidate { start, distance, mut len }: Candidate, sink: &mut Sink) {
        if len == PREFIX {
            len += match_len(self.kernels, self.block, start + PREFIX, distance);
        }
        let before = match_len_before(self.block, start, distance, self.anchor);
        sink.push(Sequence::new(start - before - self.anchor, Match { len: before + len, distance }));
        let [latest, older] = self.recent;
        self.recent = [distance, select_unpredictable(distance == latest, older, latest)];
        self.anchor = start + len;
        self.position = self.anchor;
        self.sequences += 1;
        self.matched += len;
        self.of_same_len +=
            usize::from(std::mem::replace(&mut self.latest_len, before + len) == before + len);
    }
}
