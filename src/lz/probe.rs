//! A quick look for copies that are too far apart to show in a sample, such as a file that is stored twice.
//!
//! One position in every [`PITCH`] goes into a hash table, and a few windows of that many positions are each looked
//! up in full. So a window that lies in a long copy is sure to meet an entry of its source.

use std::ops::{Div, Range};

use super::sequence::{POSITION_MASK, hash, match_len, match_len_before, tag, word_at};
use crate::sample::Strips;
use crate::simd::{Kernels, Tier, with_kernels};
use crate::wire::reserve_total;

const PITCH: usize = 256;
/// Bytes of input for each window, unless that would leave too few. A shorter input is not probed.
const BYTES_PER_WINDOW: usize = 32 << 10;
const MIN_WINDOWS: usize = 8;
/// Nearer repeats, such as runs, show in a sample.
const MIN_DISTANCE: usize = 4 * PITCH;
/// A repeat is a copy from this many bytes.
const COPY: usize = 128;
/// The bytes that a window may read.
const WINDOW_LEN: usize = PITCH + COPY + 8;
/// So many of a window's repeats are measured. In text it may have hundreds, and each is a cache miss.
const MEASURED_HITS: usize = 4;
/// The keys of a window are told apart by so many bits of their hashes.
const WEIGHT_BITS: u32 = 10;
/// The bytes that are hashed.
const KEY: usize = 5;
/// A multiple of the width of any number or pixel.
const RUN_PERIOD: usize = 24;
/// About what a match from afar takes.
const MATCH_BITS: u64 = 32;

/// A part of some bytes, from none to all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Share(u64);

impl Share {
    const BITS: u32 = 16;

    pub fn new(part: usize, whole: usize) -> Self {
        Self(((part.min(whole) as u64) << Self::BITS) / whole.max(1) as u64)
    }

    pub fn of(self, amount: u64) -> u64 {
        (amount * self.0) >> Self::BITS
    }
}

impl Div<u64> for Share {
    type Output = Self;

    fn div(self, divisor: u64) -> Self {
        Self(self.0 / divisor)
    }
}

/// What was seen at one place.
struct Window {
    position: usize,
    /// Where its source is, if it lies in a copy.
    source: Option<usize>,
    /// How many of its keys are distinct. That stands for its cost, as a run is cheap with or without a copy.
    weight: usize,
    /// The longest repeat from afar that it was seen to hold, however short.
    longest: usize,
}

#[derive(Default)]
pub struct Probe {
    table: Vec<u32>,
    windows: Vec<Window>,
    /// The bytes that each window stands for.
    bytes_per_window: usize,
}

impl Probe {
    /// Takes now all the memory that an input of up to `len` bytes could need.
    pub fn reserve(&mut self, len: usize) {
        reserve_total(&mut self.table, table_len(len));
        reserve_total(&mut self.windows, window_count(len));
    }

    /// Replaces what it knows with the copies in `input`.
    pub fn run(&mut self, tier: Tier, input: &[u8]) {
        self.windows.clear();
        if input.len() >= BYTES_PER_WINDOW {
            with_kernels!(tier, |kernels| self.look(kernels, input));
        }
    }

    /// The share of the cost of `piece` that is in copies from the same block, if it is cut into blocks of `block_len`.
    pub fn copied_within(&self, piece: &Range<usize>, block_len: usize) -> Share {
        let block = |position: usize| piece.contains(&position).then(|| (position - piece.start) / block_len);
        let within = self
            .copies()
            .filter(|(copy, _)| block(copy.end).is_some() && block(copy.start) == block(copy.end));
        Share::new(within.map(|(_, weight)| weight).sum(), self.weight_of(piece))
    }

    /// The share of the cost of `piece` that a long block would save by copies which no `trial_len` bytes of it can
    /// show. It counts in full where its source or itself lies, and is spread over the pieces between them,
    /// which must share that block too.
    pub fn copied_from_afar(&self, piece: &Range<usize>, trial_len: usize) -> Share {
        let is_far = |(copy, _): &(Range<usize>, _)| {
            copy.len() >= trial_len || copy.start < piece.start || copy.end >= piece.end
        };
        let saving = |(copy, weight): (Range<usize>, usize)| {
            let overlap = copy.end.min(piece.end).saturating_sub(copy.start.max(piece.start));
            let has_end = piece.contains(&copy.start) || piece.contains(&copy.end);
            if has_end { weight } else { (weight as u64 * overlap as u64 / copy.len() as u64) as usize }
        };
        Share::new(self.copies().filter(is_far).map(saving).sum(), self.weight_of(piece))
    }

    /// The share of `piece` that short repeats from afar would save, if each window that has one is full of them, as in
    /// a list of ids. Those that come by chance are too short to save anything.
    pub fn repeated(&self, piece: &Range<usize>, plain_bits: u64) -> Share {
        let saving = |window: &Window| {
            let bits = window.longest as u64 * plain_bits / piece.len() as u64;
            (window.weight as u64 * bits.saturating_sub(MATCH_BITS) / bits.max(1)) as usize
        };
        let windows = self.windows.iter().filter(|window| piece.contains(&window.position));
        Share::new(windows.map(saving).sum(), self.weight_of(piece))
    }

    /// About how many bytes after `piece` are copies of bytes before it, and would not be cheap otherwise.
    pub fn copied_across(&self, piece: &Range<usize>) -> usize {
        let across = self.copies().filter(|(copy, _)| copy.start < piece.start && copy.end >= piece.end);
        across.map(|(_, weight)| weight).sum::<usize>() * (self.bytes_per_window / PITCH)
    }

    /// Each window that lies in a copy: the bytes from its source to itself, and its weight.
    fn copies(&self) -> impl Iterator<Item = (Range<usize>, usize)> {
        self.windows.iter().filter_map(|window| Some((window.source?..window.position, window.weight)))
    }

    fn weight_of(&self, piece: &Range<usize>) -> usize {
        self.windows
            .iter()
            .filter(|window| piece.contains(&window.position))
            .map(|window| window.weight)
            .sum()
    }

    #[inline(always)]
    fn look(&mut self, kernels: impl Kernels, input: &[u8]) {
        let bits = table_len(input.len()).ilog2();
        self.table.clear();
        self.table.resize(1 << bits, 0);
        let slot = |hash: u64| (hash >> (64 - bits)) as usize;

        let mut entered = 0;
        let windows = Strips { count: window_count(input.len()), len: WINDOW_LEN };
        self.bytes_per_window = input.len() / windows.count;
        for start in windows.starts(input.len()) {
            while entered + MIN_DISTANCE <= start {
                let hash = hash(word_at(input, entered), KEY as u32);
                self.table[slot(hash)] = tag(hash) | entered as u32;
                entered += PITCH;
            }
            // First what the table holds for each position. That has no branch, so the cache misses overlap.
            let bytes: &[u8; WINDOW_LEN] = input[start..].first_chunk().expect("it lies inside the input");
            let (mut hits, mut count) = ([(0, 0); PITCH], 0);
            let mut seen = [0_u8; 1 << WEIGHT_BITS];
            for offset in 0..PITCH {
                let hash = hash(word_at(bytes, offset), KEY as u32);
                seen[(hash >> (64 - WEIGHT_BITS)) as usize] = 1;
                let earlier = self.table[slot(hash)] ^ tag(hash);
                hits[count % PITCH] = (offset as u32, earlier);
                count += usize::from(earlier <= POSITION_MASK);
            }
            let hits =
                || hits[..count].iter().map(|&(offset, earlier)| (start + offset as usize, earlier as usize));

            let window = &input[..start + WINDOW_LEN];
            let is_copy = |&(position, earlier): &(usize, usize)| {
                let middle = &window[position + COPY / 2..];
                // A run is cheap without its source.
                word_at(window, position + COPY - 8) == word_at(window, earlier + COPY - 8)
                    && earlier < position
                    && middle[..32] != middle[RUN_PERIOD..][..32]
                    && match_len(kernels, window, position, position - earlier) >= COPY
            };
            let source =
                hits().find(is_copy).map(|(position, earlier)| earlier.saturating_sub(position - start));
            let len_of = |(position, earlier): (usize, usize)| {
                let (distance, floor) = (position - earlier, position.saturating_sub(COPY));
                let len = match_len(kernels, window, position, distance);
                if len < COPY { len + match_len_before(window, position, distance, floor) } else { 0 }
            };
            self.windows.push(Window {
                position: start,
                source: source.filter(|&source| source < start),
                weight: seen.iter().map(|&is_seen| u16::from(is_seen)).sum::<u16>().into(),
                longest: hits()
                    .take(MEASURED_HITS)
                    .filter(|(position, earlier)| earlier < position)
                    .map(len_of)
                    .max()
                    .unwrap_or(0),
            });
        }
    }
}

fn table_len(input_len: usize) -> usize {
    (4 * input_len / PITCH).next_power_of_two()
}

fn window_count(input_len: usize) -> usize {
    (input_len / BYTES_PER_WINDOW).max(MIN_WINDOWS)
}
