//! Keeps working memory from one chunk to the next. Fresh memory makes decoding one over twice as slow.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

use huffpack::{Context, Level, Options, max_compressed_len};
use pyo3::prelude::*;

use crate::arguments::cores;
use crate::error::exception;

/// Up to this much content is a chunk. It has too few blocks to repay threads, which would need fresh memory.
pub const MAX_CHUNK_LEN: usize = 4 << 20;

const KEPT_PER_CORE: usize = 2;
const MAX_KEPT: usize = 32;

pub struct Workspace {
    level: Level,
    pub context: Context,
    /// The encoder reads its input many times, so it gets a copy that no other thread can change.
    input: Vec<u8>,
    output: Vec<u8>,
}

impl Workspace {
    pub fn to_compress(py: Python<'_>, level: Level) -> PyResult<Self> {
        let mut kept = kept(py);
        let index = kept.iter().position(|workspace| workspace.level == level);
        index.and_then(|index| kept.remove(index)).map_or_else(|| Self::new(level), Ok)
    }

    pub fn to_decompress(py: Python<'_>) -> PyResult<Self> {
        kept(py).pop_front().map_or_else(|| Self::new(Level::BALANCED), Ok)
    }

    fn new(level: Level) -> PyResult<Self> {
        let context = Context::new(Options::new().level(level)).map_err(exception)?;
        Ok(Self { level, context, input: Vec::new(), output: Vec::new() })
    }

    /// Keeps it for a later call, if need be in place of the one that has been idle longest.
    pub fn give_back(self, py: Python<'_>) {
        let mut kept = kept(py);
        kept.push_front(self);
        kept.truncate(MAX_KEPT.min(KEPT_PER_CORE * cores(py)));
    }

    pub fn load(&mut self, input: &[u8]) {
        self.input.clear();
        self.input.extend_from_slice(input);
    }

    /// Compresses what was loaded, and returns the length of the [`frame`](Self::frame).
    pub fn compress(&mut self) -> Result<usize, huffpack::Error> {
        let room = max_compressed_len(self.input.len());
        if self.output.len() < room {
            self.output = vec![0; room];
        }
        self.context.compress(&self.input, &mut self.output)
    }

    pub fn frame(&self, len: usize) -> &[u8] {
        &self.output[..len]
    }
}

/// The latest comes first. It is locked only with the GIL held, so a `fork` never finds it locked.
fn kept(_: Python<'_>) -> MutexGuard<'static, VecDeque<Workspace>> {
    static KEPT: Mutex<VecDeque<Workspace>> = Mutex::new(VecDeque::new());
    KEPT.lock().unwrap_or_else(PoisonError::into_inner)
}
