//! The part of the base that a block may draw on: in memory, with tables of its anchors.

use std::sync::OnceLock;

use super::anchors::{Anchors, ByteAnchors, SignAnchors};
use super::source::Source;
use super::stretch::PAGE;
use crate::error::Error;
use crate::simd::{Tier, with_kernels};
use crate::transform::effort::TableEffort;
use crate::wire::Buffer;

const POSITION_BITS: u32 = 25;
pub const MAX_LEN: usize = 1 << POSITION_BITS;
/// A short window has its anchors closer together, as so few take no time.
const FEW_ANCHORS: usize = 16 << 10;

/// Some pages of the base, joined.
#[derive(Default)]
pub struct Window {
    pub bytes: Buffer,
    /// The number of each page in the base, in rising order.
    pages: Vec<u64>,
    pub anchors: ByteAnchors,
    pub by_bytes: Table,
    by_signs: OnceLock<Table>,
}

impl Window {
    /// Replaces its contents with `pages`, which come to at most [`MAX_LEN`] bytes. A table takes up to eight bytes
    /// for each anchor, so they are spaced to make about `max_anchors` at most.
    pub fn load(
        &mut self,
        tier: Tier,
        source: &Source,
        pages: Vec<u64>,
        effort: TableEffort,
        max_anchors: usize,
    ) -> Result<(), Error> {
        self.bytes.clear();
        self.bytes.reserve_sparingly(pages.len() * PAGE, pages.len() * PAGE);
        for run in pages.chunk_by(|page, next| page + 1 == *next) {
            let offset = run[0] * PAGE as u64;
            let len = (source.len - offset).min((run.len() * PAGE) as u64) as usize;
            source.read_at(offset, &mut self.bytes.room(len)[..len])?;
            self.bytes.advance(len);
        }
        self.pages = pages;
        let len = self.bytes.len();
        let spacing = effort.spacing.min(len / FEW_ANCHORS).max(len.div_ceil(max_anchors)).max(1);
        self.anchors = ByteAnchors { spacing, key_len: effort.key_len };
        self.by_bytes.fill(tier, &self.bytes, self.anchors, spacing, effort.ways);
        self.by_signs.take();
        Ok(())
    }

    /// Only weights that have moved need this table, so it is made on demand.
    pub fn by_signs(&self, tier: Tier) -> &Table {
        self.by_signs.get_or_init(|| {
            let mut table = Table::default();
            table.fill(tier, &self.bytes, SignAnchors, SignAnchors::SPACING, 2);
            table
        })
    }

    /// Where the byte at `position` is in the base.
    pub fn offset_in_base(&self, position: usize) -> u64 {
        self.pages[position / PAGE] * PAGE as u64 + (position % PAGE) as u64
    }

    /// Where the byte at `offset` in the base is, if it is here.
    pub fn position_of(&self, offset: u64) -> Option<usize> {
        let page = self.pages.binary_search(&(offset / PAGE as u64)).ok()?;
        Some(page * PAGE + (offset % PAGE as u64) as usize)
    }

    /// How many of the `len` bytes from `position` are neighbours in the base too.
    pub fn unbroken_len(&self, position: usize, len: usize) -> usize {
        let pages = &self.pages[position / PAGE..(position + len).div_ceil(PAGE)];
        let unbroken = pages.chunk_by(|page, next| page + 1 == *next).next().map_or(0, <[_]>::len);
        len.min(unbroken * PAGE - position % PAGE)
    }
}

/// A hash table from keys to positions in a window. An entry has some more bits of its key above the position.
#[derive(Default)]
pub struct Table {
    entries: Buffer,
    /// The entries in a bucket: a power of two.
    ways: usize,
    bucket_bits: u32,
}

impl Table {
    fn fill(&mut self, tier: Tier, bytes: &[u8], anchors: impl Anchors, spacing: usize, ways: usize) {
        let buckets = (bytes.len() / spacing * 3 / 2 / ways).next_power_of_two().max(2);
        (self.ways, self.bucket_bits) = (ways, buckets.ilog2());
        let mut entries = std::mem::take(&mut self.entries);
        entries.reset(buckets * ways * size_of::<u32>()).fill(0);
        let slots = entries.as_chunks_mut().0;
        let mut count = 0;
        with_kernels!(tier, |kernels| anchors.for_each(
            kernels,
            bytes,
            bytes.len(),
            #[inline(always)]
            |position, key| {
                // The way is chosen round-robin. Looking for a free one would mean a read, and so a cache miss.
                let (first, tag) = self.place(key);
                slots[first + (count & (ways - 1))] = (tag | position as u32).to_le_bytes();
                count += 1;
            }
        ));
        self.entries = entries;
    }

    /// The first entry of the bucket of `key`, and the bits that its entries have above their positions.
    #[inline(always)]
    fn place(&self, key: u64) -> (usize, u32) {
        let bucket = (key >> (u64::BITS - self.bucket_bits)) as usize;
        (bucket * self.ways, ((key >> 32) as u32) << POSITION_BITS)
    }

    /// Positions that are likely to have `key`.
    #[inline(always)]
    pub fn find(&self, key: u64) -> impl Iterator<Item = usize> {
        let (first, tag) = self.place(key);
        let bucket = &self.entries.as_chunks().0[first..][..self.ways];
        bucket
            .iter()
            .map(move |&entry| (u32::from_le_bytes(entry) ^ tag) as usize)
            .filter(|&position| position < MAX_LEN)
    }
}
