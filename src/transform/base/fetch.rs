//! Copies the source of each stretch from the base into the block, with as few reads as may be.

use super::source::Source;
use super::stretch::{PAGE, Stretch, max_pages};
use crate::transform::Fault;
use crate::wire::{Buffer, Malformed};

/// A source of this length is worth a read of its own.
const LONG: usize = 16 << 10;
/// The most that is read for shorter ones at a time. It stays in the second-level cache.
const MAX_READ: u64 = 256 << 10;

/// Holds working memory, so keep one for many blocks.
#[derive(Default)]
pub struct Fetcher {
    /// The source, start and length of each stretch, in the order of the base.
    sorted: Vec<(u64, u32, u32)>,
    buffer: Buffer,
}

impl Fetcher {
    pub fn fetch(&mut self, base: &Source, stretches: &[Stretch], block: &mut [u8]) -> Result<(), Fault> {
        if stretches.iter().any(|stretch| stretch.source.saturating_add(stretch.len as u64) > base.len) {
            return Err(Malformed("a stretch lies outside the base").into());
        }
        self.sorted.clear();
        self.sorted.extend(
            stretches.iter().map(|stretch| (stretch.source, stretch.start as u32, stretch.len as u32)),
        );
        self.sorted.sort_unstable_by_key(|&(source, ..)| source);
        let page = |&(source, ..): &(u64, _, _)| source / PAGE as u64;
        if self.sorted.chunk_by(|a, b| page(a) == page(b)).count() > max_pages(block.len()) {
            return Err(Malformed("a block's stretches are scattered over too much of the base").into());
        }

        for stretch in stretches.iter().filter(|stretch| stretch.len >= LONG) {
            base.read_at(stretch.source, &mut block[stretch.range()])?;
        }
        self.sorted.retain(|&(.., len)| (len as usize) < LONG);
        let mut rest = &self.sorted[..];
        while let Some(&(first, ..)) = rest.first() {
            let (mut end, mut count) = (first, 0);
            // One read spans gaps of up to a page, since copying a page takes about as long as another system call.
            while let Some(&(source, _, len)) = rest.get(count)
                && source <= end + PAGE as u64
                && source < first + MAX_READ
            {
                (end, count) = (end.max(source + u64::from(len)), count + 1);
            }
            self.buffer.reset((end - first) as usize);
            base.read_at(first, &mut self.buffer)?;
            for &(source, start, len) in rest.split_off(..count).expect("it has so many") {
                let bytes = &self.buffer[(source - first) as usize..][..len as usize];
                block[start as usize..][..bytes.len()].copy_from_slice(bytes);
            }
        }
        Ok(())
    }
}
