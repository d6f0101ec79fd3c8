//! Finds the pages of a long base that a block seems to come from.
//!
//! Its table has a bounded size, so the longer the base, the fewer of its anchors are kept. That only tells roughly where
//! to look. Each anchor of the block that is found votes for the pages around its source.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};
use std::{panic, thread};

use super::anchors::{Anchors, ByteAnchors, REACH, SignAnchors};
use super::source::Source;
use super::stretch::PAGE;
use super::window;
use crate::error::Error;
use crate::margins;
use crate::simd::{Kernels, Tier, with_kernels};
use crate::wire::Buffer;

const MAX_ENTRIES: u64 = 4 << 20;
const MIN_SPACING: u64 = 32;
const KEY_LEN: usize = 24;
/// Tensors are long, so anchors of signs can be this many times further apart than those of bytes.
const SIGN_THINNING: u64 = 4;
/// An entry has an offset in its low bits, and some more of its key above that.
const OFFSET_MASK: u64 = (1 << 48) - 1;

/// How much of the base a thread scans at a time. It stays in the second-level cache.
const SEGMENT: usize = 256 << 10;
/// In a run or a short period, every position may be an anchor. Only so many of a segment make trails, to bound memory.
const MAX_FOUND: usize = SEGMENT / 16;
/// More threads would only wait for the table.
const MAX_THREADS: usize = 8;
/// How many anchors ahead an entry is prefetched.
const PREFETCH: usize = 16;

/// A window may be `WINDOW_PER_BLOCK` times as long as its block, or `MIN_WINDOW` bytes if that is more.
const WINDOW_PER_BLOCK: usize = 3;
const MIN_WINDOW: usize = 256 << 10;

type Entry = [u8; size_of::<u64>()];

pub struct Locator {
    base_len: u64,
    sampler: Sampler,
    entries: Buffer,
}

/// A range of a block whose anchors were all found at one distance.
struct Trail {
    range: Range<usize>,
    /// Added to a position in the block, it gives an offset in the base.
    shift: i64,
    anchors: u32,
}

impl Locator {
    pub fn new(tier: Tier, source: &Source, threads: usize) -> Result<Self, Error> {
        let spacing = source.len.div_ceil(MAX_ENTRIES).next_power_of_two().max(MIN_SPACING);
        let sampler = Sampler { spacing, slot_bits: (source.len / spacing).next_power_of_two().ilog2() };
        let mut entries = Buffer::default();
        entries.reset(size_of::<Entry>() << sampler.slot_bits).fill(0);
        let (table, next_offset) = (Mutex::new(entries.as_chunks_mut().0), AtomicU64::new(0));
        let scan = || sampler.scan(tier, source, &next_offset, &table);
        thread::scope(|scope| {
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, scan).ok();
            let helpers: Vec<_> = (1..threads.min(MAX_THREADS)).map_while(spawn).collect();
            let outcomes = helpers
                .into_iter()
                .map(|helper| helper.join().unwrap_or_else(|panic| panic::resume_unwind(panic)));
            outcomes.fold(scan(), Result::and)
        })?;
        Ok(Self { base_len: source.len, sampler, entries })
    }

    /// The pages for the window of `block`, which starts at `position` in the input. They are in rising order.
    pub fn pages_for(&self, tier: Tier, block: &[u8], position: u64) -> Vec<u64> {
        let mut trails = self.trails(tier, block);
        let mut votes: Vec<(u64, u32)> = Vec::new();
        let mut vote = |range: Range<usize>, shift: i64, margin: usize, weight: u32| {
            let offset = |position: i64| ((position + shift).max(0) as u64).min(self.base_len);
            let (start, end) =
                (offset(range.start as i64 - margin as i64), offset((range.end + margin) as i64));
            votes.extend((start / PAGE as u64..end.div_ceil(PAGE as u64)).map(|page| (page, weight)));
        };
        // What lies between two trails may belong to either. Common text is found all over the base, which breaks up a
        // true trail. So ever longer trails vote again, and reach past the shorter ones.
        for least in [1, margins::LONG_TRAIL, margins::LONG_TRAIL.pow(2)] {
            trails.retain(|trail| trail.anchors >= least);
            for (index, trail) in trails.iter().enumerate() {
                let [before, after] = [index, index + 1].map(|index| between(&trails, index, block.len()));
                let weight = if least == 1 { trail.anchors } else { 1 };
                vote(before.start..after.end, trail.shift, KEY_LEN, weight);
            }
        }
        for unlocated in (0..=trails.len()).map(|index| between(&trails, index, block.len())) {
            if unlocated.len() >= margins::UNLOCATED_LEN.min(block.len()) {
                vote(unlocated, position as i64, margins::UNLOCATED_LEN, 1);
            }
        }
        let most = (WINDOW_PER_BLOCK * block.len()).clamp(MIN_WINDOW, window::MAX_LEN) / PAGE;
        elect(votes, most)
    }

    fn trails(&self, tier: Tier, block: &[u8]) -> Vec<Trail> {
        let (mut anchors, mut trails) = (Vec::new(), Vec::<Trail>::new());
        let entries: &[Entry] = self.entries.as_chunks().0;
        for start in (0..block.len()).step_by(SEGMENT) {
            self.sampler.sample(tier, &block[start..], &mut anchors);
            let mut found = 0;
            with_kernels!(tier, |kernels| for index in 0..anchors.len() {
                if let Some(&(_, key)) = anchors.get(index + PREFETCH) {
                    kernels.prefetch(&entries[self.sampler.slot(key)]);
                }
                let (position, key) = anchors[index];
                let offset = u64::from_le_bytes(entries[self.sampler.slot(key)]) ^ tag(key);
                anchors[found] = (start + position, offset);
                found += usize::from((1..=OFFSET_MASK).contains(&offset));
            });
            // The anchors of bytes and those of signs are each in order already, so this sort only merges them.
            anchors[..found].sort();
            for &(position, offset) in anchors[..found].iter().step_by(1 + found / MAX_FOUND) {
                let shift = offset as i64 - position as i64;
                match trails.last_mut().filter(|trail| trail.shift == shift) {
                    Some(trail) => (trail.range.end, trail.anchors) = (position, trail.anchors + 1),
                    None => trails.push(Trail { range: position..position, shift, anchors: 1 }),
                }
            }
        }
        trails
    }
}

/// The part of a block of `len` bytes between trail `index` and the one before it.
fn between(trails: &[Trail], index: usize, len: usize) -> Range<usize> {
    let start = index.checked_sub(1).map_or(0, |before| trails[before].range.end);
    start..trails.get(index).map_or(len, |trail| trail.range.start)
}

/// The pages that have the most `votes`, up to `most` of them, in rising order.
fn elect(mut votes: Vec<(u64, u32)>, most: usize) -> Vec<u64> {
    votes.sort_unstable();
    votes.dedup_by(|(page, weight), (kept_page, total)| {
        *total = total.saturating_add(if page == kept_page { *weight } else { 0 });
        page == kept_page
    });
    votes.sort_by_key(|&(_, total)| Reverse(total));
    let mut pages: Vec<_> = votes.into_iter().take(most).map(|(page, _)| page).collect();
    pages.sort_unstable();
    pages
}

fn tag(key: u64) -> u64 {
    key << 24 & !OFFSET_MASK
}

/// Says which anchors are kept, and where in the table.
#[derive(Clone, Copy)]
struct Sampler {
    /// The mean distance between anchors of bytes: a power of two.
    spacing: u64,
    slot_bits: u32,
}

impl Sampler {
    /// Enters segments of the base in `table`, until none is left. Several threads may do so at once.
    fn scan(
        self,
        tier: Tier,
        source: &Source,
        next_offset: &AtomicU64,
        table: &Mutex<&mut [Entry]>,
    ) -> Result<(), Error> {
        let (mut segment, mut anchors) = (Buffer::default(), Vec::new());
        loop {
            let offset = next_offset.fetch_add(SEGMENT as u64, Ordering::Relaxed);
            if offset >= source.len {
                return Ok(());
            }
            segment.reset((source.len - offset).min((SEGMENT + REACH) as u64) as usize);
            source.read_at(offset, &mut segment)?;
            self.sample(tier, &segment, &mut anchors);
            let entries = &mut **table.lock().unwrap_or_else(PoisonError::into_inner);
            with_kernels!(tier, |kernels| for (index, &(position, key)) in anchors.iter().enumerate() {
                if let Some(&(_, key)) = anchors.get(index + PREFETCH) {
                    kernels.prefetch(&entries[self.slot(key)]);
                }
                // The greater stays, so the table does not depend on which thread comes first.
                let entry = &mut entries[self.slot(key)];
                let new = tag(key) | (offset + position as u64) & OFFSET_MASK;
                *entry = u64::from_le_bytes(*entry).max(new).to_le_bytes();
            });
        }
    }

    /// Replaces the contents of `anchors` with the position and the key of those in the first segment of `bytes`.
    fn sample(self, tier: Tier, bytes: &[u8], anchors: &mut Vec<(usize, u64)>) {
        anchors.clear();
        let spacing = (self.spacing as usize).min(ByteAnchors::MAX_SPACING);
        let of_bytes = ByteAnchors { spacing, key_len: KEY_LEN };
        thin_out(tier, of_bytes, self.spacing / spacing as u64, bytes, anchors);
        let share_of_signs = SIGN_THINNING * self.spacing / SignAnchors::SPACING as u64;
        thin_out(tier, SignAnchors, share_of_signs, bytes, anchors);
    }

    #[inline(always)]
    fn slot(self, key: u64) -> usize {
        (key >> (u64::BITS - self.slot_bits)) as usize
    }
}

/// Appends one in about `share` of the anchors in the first segment of `bytes`. Their keys decide which.
fn thin_out(tier: Tier, kind: impl Anchors, share: u64, bytes: &[u8], anchors: &mut Vec<(usize, u64)>) {
    const DECIDING_BITS: u64 = (1 << 24) - 1;
    let most = DECIDING_BITS / share;
    with_kernels!(tier, |kernels| kind.for_each(
        kernels,
        bytes,
        bytes.len().min(SEGMENT),
        #[inline(always)]
        |position, key| {
            // A branch here could not be predicted.
            anchors.push((position, key));
            anchors.truncate(anchors.len() - usize::from(key & DECIDING_BITS > most));
        }
    ));
}
