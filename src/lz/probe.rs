//! A quick look for repeats that are too far apart to show in a sample, such as a file that is stored twice.
//!
//! One position in every [`PITCH`] goes into a hash table, and a few windows of that many positions are each looked
//! up in full. So a window that lies in a long repeat is sure to meet an entry of the earlier copy.

use std::ops::Range;

use super::sequence::{POSITION_MASK, hash, match_len, tag, word_at};
use crate::sample::Strips;
use crate::simd::{Kernels, Tier, with_kernels};
use crate::wire::reserve_total;

const PITCH: usize = 256;
/// Bytes of input for each window, unless that would leave too few. An input shorter than this is parsed whole instead.
const BYTES_PER_WINDOW: usize = 32 << 10;
const MIN_WINDOWS: usize = 8;
/// Nearer repeats, such as runs, show in a sample.
const MIN_DISTANCE: usize = 4 * PITCH;
/// A repeat is a copy from this many bytes.
const COPY: usize = 128;
/// The bytes that are hashed.
const KEY: usize = 8;

/// A part of some bytes, from none to all.
#[derive(Clone, Copy, Debug, Default)]
pub struct Share(u64);

impl Share {
    const BITS: u32 = 16;

    fn new(part: usize, whole: usize) -> Self {
        Self(((part.min(whole) as u64) << Self::BITS) / whole.max(1) as u64)
    }

    pub fn of(self, amount: u64) -> u64 {
        (amount * self.0) >> Self::BITS
    }
}

/// What the probe saw of one stretch of its input.
#[derive(Clone, Copy, Debug, Default)]
pub struct Repeats {
    /// What copies save. Each is spread over the bytes from its source to itself, as all those must share a block.
    pub copied: Share,
    /// The copies whose source is in the stretch too.
    pub copied_within: Share,
    /// The windows whose longest repeat is no copy, and has at least 8, 16, 32 and 64 bytes.
    short: [Share; 4],
}

impl Repeats {
    /// The windows with a short repeat that is no accident, and that pays, among bytes of `literal_bits` each.
    pub fn short(self, literal_bits: u64) -> Share {
        self.short[match literal_bits {
            4.. => 0,
            2.. => 1,
            1 => 2,
            0 => 3,
        }]
    }
}

/// The longest repeat in a window.
#[derive(Clone, Copy, Default)]
struct Sighting {
    position: usize,
    source: usize,
    len: usize,
}

#[derive(Default)]
pub struct Probe {
    table: Vec<u32>,
    windows: Vec<Sighting>,
    /// The bytes that each stands for.
    bytes_per_window: usize,
}

impl Probe {
    /// Takes now all the memory that an input of up to `len` bytes could need.
    pub fn reserve(&mut self, len: usize) {
        reserve_total(&mut self.table, table_len(len));
        reserve_total(&mut self.windows, window_count(len));
    }

    /// Replaces what it knows with the windows of `input`.
    pub fn run(&mut self, tier: Tier, input: &[u8]) {
        self.windows.clear();
        if input.len() >= BYTES_PER_WINDOW {
            with_kernels!(tier, |kernels| self.look(kernels, input));
        }
    }

    pub fn repeats(&self, stretch: Range<usize>) -> Repeats {
        let mut windows = 0;
        let mut copied = 0;
        let mut within = 0;
        let mut short = [0; 4];
        for &Sighting { position, source, len } in &self.windows {
            if len >= COPY {
                let overlap = position.min(stretch.end).saturating_sub(source.max(stretch.start));
                copied +=
                    (self.bytes_per_window as u64 * overlap as u64 / (position - source) as u64) as usize;
            }
            if stretch.contains(&position) {
                windows += 1;
                within += usize::from(len >= COPY && source >= stretch.start);
                for (octave, count) in short.iter_mut().enumerate() {
                    *count += usize::from((KEY << octave..COPY).contains(&len));
                }
            }
        }
        Repeats {
            // The first of the copies is still to be paid for.
            copied: Share::new(copied.min(stretch.len() * 7 / 8), stretch.len()),
            copied_within: Share::new(within, windows),
            short: short.map(|count| Share::new(count, windows)),
        }
    }

    /// About how many bytes after `stretch` are long copies of bytes before it.
    pub fn copied_across(&self, stretch: Range<usize>) -> usize {
        let is_across =
            |seen: &&Sighting| seen.len > COPY && seen.source < stretch.start && seen.position >= stretch.end;
        self.bytes_per_window * self.windows.iter().filter(is_across).count()
    }

    #[inline(always)]
    fn look(&mut self, kernels: impl Kernels, input: &[u8]) {
        let bits = table_len(input.len()).ilog2();
        self.table.clear();
        self.table.resize(1 << bits, 0);
        let slot = |hash: u64| (hash >> (64 - bits)) as usize;

        let mut entered = 0;
        let windows = Strips { count: window_count(input.len()), len: PITCH + COPY + KEY };
        self.bytes_per_window = input.len() / windows.count;
        for start in windows.starts(input.len()) {
            while entered + MIN_DISTANCE <= start {
                let hash = hash(word_at(input, entered), KEY as u32);
                self.table[slot(hash)] = tag(hash) | entered as u32;
                entered += PITCH;
            }
            let window = &input[..start + windows.len];
            let mut longest = Sighting { position: start, ..Sighting::default() };
            for position in start..start + PITCH {
                let hash = hash(word_at(window, position), KEY as u32);
                let source = (self.table[slot(hash)] ^ tag(hash)) as usize;
                if source <= POSITION_MASK as usize && source < position {
                    let len = match_len(kernels, window, position, position - source);
                    // A run repeats at any distance, and shows in a sample.
                    if len > longest.len
                        && match_len(kernels, window, position + KEY, KEY) + KEY < len.min(COPY)
                    {
                        longest = Sighting { position, source, len };
                    }
                    if len >= COPY {
                        break;
                    }
                }
            }
            self.windows.push(longest);
        }
    }
}

fn table_len(input_len: usize) -> usize {
    (4 * input_len / PITCH).next_power_of_two()
}

fn window_count(input_len: usize) -> usize {
    (input_len / BYTES_PER_WINDOW).max(MIN_WINDOWS)
}
