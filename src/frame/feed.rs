//! Divides the input of compression into jobs and frames.

use std::io;
use std::sync::atomic::AtomicBool;

use super::source::{Source, Watched, read_fully};
use crate::wire::Buffer;

/// Reads start at this much and grow, so that a small input needs only a small buffer.
const FIRST_READ: usize = 16 << 10;

/// What ends with the bytes of a job.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Boundary {
    #[default]
    Job,
    /// The frame ends too, and the output is flushed.
    #[cfg(feature = "cli")]
    Frame,
    /// So does the input. A terminal can give more after its end, so the feed is not asked again.
    Input,
}

/// An input, with a rule for where its frames end.
pub trait Feed: Send {
    /// Fills the empty `job` with up to `max_len` bytes, and with at least one unless the input has ended. It must not
    /// go on waiting for input once `closed` is set.
    fn fill(&mut self, job: &mut Buffer, max_len: usize, closed: &AtomicBool) -> io::Result<Boundary>;
}

/// The usual feed: full jobs, all in one frame.
pub struct OneFrame<S> {
    source: S,
    /// How long a job may get by the next read.
    target_len: usize,
}

impl<S> OneFrame<S> {
    pub fn new(source: S) -> Self {
        Self { source, target_len: FIRST_READ }
    }
}

impl<S: Source + Send> Feed for OneFrame<S> {
    /// It can also top up a job that starts with bytes of the one before.
    fn fill(&mut self, job: &mut Buffer, max_len: usize, closed: &AtomicBool) -> io::Result<Boundary> {
        let mut input = Watched { source: &mut self.source, closed };
        while job.len() < max_len {
            let wanted = self.target_len.min(max_len) - job.len();
            let got = read_fully(&mut input, &mut job.room(wanted)[..wanted])?;
            job.advance(got);
            if got < wanted {
                return Ok(Boundary::Input);
            }
            self.target_len = self.target_len.saturating_mul(4);
        }
        Ok(Boundary::Job)
    }
}
