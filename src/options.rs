//! What a caller can choose.

use std::num::NonZeroUsize;
use std::sync::LazyLock;
use std::thread;

/// More threads than this could only cost memory.
const MAX_THREADS: usize = 256;

/// How hard to work for a smaller result, from 1 to 9. Every level decompresses quickly.
///
/// ```
/// use huffpack::Level;
///
/// assert_eq!(Level::new(9), Some(Level::BEST));
/// assert_eq!(Level::new(0), None);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(u8);

impl Level {
    /// Level 1, the library's default: the fastest, with no search for repeats.
    pub const FASTEST: Self = Self(1);
    /// Level 3, the command's default: finds repeats and the structure of arrays, and is still quick.
    pub const BALANCED: Self = Self(3);
    /// Level 9: the most thorough search for repeats.
    pub const BEST: Self = Self(9);

    /// The level of this number, if it is from 1 to 9.
    pub const fn new(level: u8) -> Option<Self> {
        if Self::FASTEST.0 <= level && level <= Self::BEST.0 { Some(Self(level)) } else { None }
    }

    /// The level's number.
    pub const fn get(self) -> u8 {
        self.0
    }
}

impl Default for Level {
    fn default() -> Self {
        Self::FASTEST
    }
}

/// Settings for compression and decompression.
///
/// ```
/// use huffpack::{Level, Options};
///
/// let options = Options::new().level(Level::BEST).threads(1);
/// assert!(huffpack::compress(&[7; 1000], options)?.len() < 50);
/// # Ok::<(), huffpack::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Options {
    pub(crate) level: Level,
    threads: usize,
    pub(crate) max_output: u64,
}

impl Options {
    /// The fastest level, all cores, and no limit on output.
    pub const fn new() -> Self {
        Self { level: Level::FASTEST, threads: 0, max_output: u64::MAX }
    }

    /// Sets the level of compression.
    pub const fn level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// Sets the most threads to use, the caller's included; 0 means one for each core. The result is the same
    /// for any number. Small inputs start none, and none outlives the call that started it.
    pub const fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Makes decompression fail with [`Error::Limit`](crate::Error::Limit) rather than give more than
    /// `bytes`. Set it for input that you do not trust: a megabyte can expand to hundreds of gigabytes.
    pub const fn max_output(self, bytes: u64) -> Self {
        Self { max_output: bytes, ..self }
    }

    /// Asking for the number of cores takes several system calls, so put this off until a thread is wanted.
    pub(crate) fn thread_limit(self) -> usize {
        static CORES: LazyLock<usize> =
            LazyLock::new(|| thread::available_parallelism().map_or(1, NonZeroUsize::get));
        let threads = if self.threads == 0 { *CORES } else { self.threads };
        threads.min(MAX_THREADS)
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
