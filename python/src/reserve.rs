//! Turns a lack of memory into a `MemoryError` before the work starts, since Rust cannot once it has.
//!
//! Each call maps as much as it could need, and never touches it, so it costs no real memory. If the mapping is
//! refused, so is the call. Otherwise the call holds it, where no other thread can take it, and the
//! [allocator](crate::allocator) unmaps it only if it finds nothing else left.

use huffpack::Level;
use memmap2::{MmapMut, MmapOptions};
use pyo3::PyResult;
use pyo3::exceptions::PyMemoryError;

use crate::lock::ForkAwareMutex;

const MIB: usize = 1 << 20;
/// No block in the format is longer than this.
const MAX_BLOCK_LEN: usize = 16 * MIB;
/// The C library starts a thread without our allocator, and aborts if it gets a stack and then runs out.
const ROOM_TO_START_A_THREAD: usize = 4 * MIB;

/// The most address space that one thread may take for some work.
#[derive(Clone, Copy)]
pub struct Need(usize);

impl Need {
    pub fn to_compress(len: usize, level: Level) -> Self {
        Self::of(len, if level <= Level::BALANCED { 16 } else { 40 })
    }

    pub fn to_decompress(len: usize) -> Self {
        Self::of(len, 10)
    }

    /// Adds room, if there `is_base`, for its index, a window of it, and the buffers of its blocks.
    pub fn with_base(self, is_base: bool) -> Self {
        Self(self.0 + if is_base { 256 * MIB } else { 0 })
    }

    /// The factors are upper bounds, which `tests/test_memory.py` puts to the test.
    fn of(len: usize, bytes_per_byte: usize) -> Self {
        let tables = 4 * MIB;
        // A context sets aside the worst case of every transform for up to 128 KiB, rounded up to huge pages, and
        // a thread may get a heap of 64 MiB. With longer input, this also covers the cells of a block of templates.
        let set_aside = 1024 * len.min(128 << 10);
        Self(tables + set_aside + bytes_per_byte * len.min(MAX_BLOCK_LEN))
    }

    /// How many of the `wanted` threads to use. Several start as the work goes on, and must not find memory tight,
    /// so there has to be room for their need as well as for its reserve.
    pub fn threads_that_fit(self, wanted: usize) -> usize {
        let mut threads = wanted;
        while threads > 1 && map(self.0.saturating_mul(2 * threads)).is_none() {
            threads /= 2;
        }
        threads
    }

    pub fn reserve(self, threads: usize) -> PyResult<Reserve> {
        let len = self.0.saturating_mul(threads);
        let mapping = map(len).filter(|_| map(ROOM_TO_START_A_THREAD).is_some()).ok_or_else(|| {
            let megabytes = len.div_ceil(MIB);
            PyMemoryError::new_err(format!("there is no room for {megabytes} MiB of working memory"))
        })?;
        let mut mapping = Some(mapping);
        let mut claim = |slot: &mut Slot| {
            let is_free = !slot.is_taken;
            if is_free {
                *slot = Slot { is_taken: true, mapping: mapping.take() };
            }
            is_free
        };
        Ok(Reserve(SLOTS.iter().find(|slot| slot.with(&mut claim) == Some(true))))
    }
}

struct Slot {
    is_taken: bool,
    mapping: Option<MmapMut>,
}

impl Slot {
    const FREE: Self = Self { is_taken: false, mapping: None };
}

/// The allocator walks these, so they must never allocate. With more calls at once than slots, the rest go ahead
/// on the strength of the room that they found.
static SLOTS: [ForkAwareMutex<Slot>; 1024] = [const { ForkAwareMutex::new(Slot::FREE) }; _];

/// Keep it for as long as the work goes on.
#[must_use]
pub struct Reserve(Option<&'static ForkAwareMutex<Slot>>);

impl Reserve {
    /// Whether memory has run out since it was made. What is left is then only enough to wind down.
    pub fn is_spent(&self) -> bool {
        self.0.and_then(|slot| slot.with(|slot| slot.mapping.is_none())) == Some(true)
    }
}

impl Drop for Reserve {
    fn drop(&mut self) {
        if let Some(slot) = self.0 {
            let content = slot.with(|slot| std::mem::replace(slot, Slot::FREE));
            // The system call comes after the lock is given up.
            drop(content);
        }
    }
}

/// Unmaps the reserves of all calls. False if there were none.
#[cold]
pub fn spend_all() -> bool {
    SLOTS.iter().filter(|slot| slot.with(|slot| slot.mapping.take().is_some()) == Some(true)).count() > 0
}

fn map(len: usize) -> Option<MmapMut> {
    MmapOptions::new().len(len).no_reserve_swap().map_anon().ok()
}
