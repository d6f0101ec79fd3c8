//! Zeroed memory for a buffer: from the heap when small, and in huge pages when large.
//!
//! Faulting in a few megabytes one small page at a time takes as long as decoding them, and for a file of
//! some tens of megabytes that is a sixth of the whole job.

use std::ops::{Deref, DerefMut};

use memmap2::MmapMut;

use crate::simd::LINE;

const HUGE_PAGE: usize = 2 << 20;
/// Up to here, small pages are cheaper than clearing a huge one.
const MAX_SMALL: usize = 512 << 10;
/// Pages cost nothing until they are touched, so a large buffer starts out big enough for any block.
const MIN_LARGE: usize = 2 * HUGE_PAGE;

pub enum Storage {
    Heap(Vec<u8>),
    Pages(MmapMut),
}

impl Storage {
    /// Returns room for at least `capacity` bytes and then `slack`, and the aligned place where that starts.
    ///
    /// One byte touched makes a whole huge page resident, so only the first `likely` bytes get those.
    pub fn new(likely: usize, capacity: usize, slack: usize) -> (Self, usize) {
        let aligned = |bytes: &[u8], alignment: usize| bytes.as_ptr().addr().wrapping_neg() % alignment;
        let capacity = capacity.next_power_of_two();
        let large = capacity.max(MIN_LARGE);
        if capacity > MAX_SMALL
            && let Ok(pages) = MmapMut::map_anon(HUGE_PAGE + large + slack)
        {
            let start = aligned(&pages, HUGE_PAGE);
            use_huge_pages(&pages, start, likely.min(large).next_multiple_of(HUGE_PAGE));
            return (Self::Pages(pages), start);
        }
        let bytes = vec![0; LINE + capacity + slack];
        let start = aligned(&bytes, LINE);
        (Self::Heap(bytes), start)
    }
}

/// Asks for huge pages for `len` bytes from `start`, and for small ones after them. A refusal does no harm.
#[cfg(target_os = "linux")]
fn use_huge_pages(pages: &MmapMut, start: usize, len: usize) {
    use memmap2::Advice;
    let _ = pages.advise_range(Advice::HugePage, start, len);
    // Some systems give huge pages unasked.
    let _ = pages.advise_range(Advice::NoHugePage, start + len, pages.len() - start - len);
}

#[cfg(not(target_os = "linux"))]
fn use_huge_pages(_pages: &MmapMut, _start: usize, _len: usize) {}

impl Default for Storage {
    fn default() -> Self {
        Self::Heap(Vec::new())
    }
}

impl Deref for Storage {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Heap(bytes) => bytes,
            Self::Pages(pages) => pages,
        }
    }
}

impl DerefMut for Storage {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        match self {
            Self::Heap(bytes) => bytes,
            Self::Pages(pages) => pages,
        }
    }
}
