//! The input of `--flush-timeout`: a stream that may be slow, and whose bytes must not wait in memory.
//!
//! Every job is a frame of its own, so the output is a whole archive whenever huff is not in the middle of writing one.

use std::io::{self, Read};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::input::Input;
use crate::cli::os::{self, DeferredStop};
use crate::frame::{Boundary, Feed};
use crate::wire::Buffer;

pub struct LiveInput<'a, 'b> {
    input: &'a mut Input<'b>,
    timeout: Duration,
    stop: DeferredStop,
    read_bytes: u64,
    /// How many of those the output has.
    written_bytes: &'a AtomicU64,
    /// An error of the input, kept until the bytes before it are on their way.
    failure: Option<io::Error>,
}

impl<'a, 'b> LiveInput<'a, 'b> {
    /// From now on, a signal to stop ends this input, and only later the process.
    pub fn new(
        input: &'a mut Input<'b>,
        timeout: Duration,
        written_bytes: &'a AtomicU64,
    ) -> io::Result<Self> {
        Ok(Self { input, timeout, stop: DeferredStop::begin()?, read_bytes: 0, written_bytes, failure: None })
    }

    /// `None` means for ever, so that an idle stream costs nothing.
    fn longest_wait(&self, deadline: Option<Instant>) -> Option<Duration> {
        let until_deadline = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        // Another thread may yet fail to write an earlier job, and then this one must give up.
        let until_next_look = (self.written_bytes.load(Relaxed) < self.read_bytes).then_some(os::MOMENT);
        until_deadline.into_iter().chain(until_next_look).min()
    }

    /// Reads until the job is full or its first byte has waited long enough. False if the input has ended.
    fn gather(&mut self, job: &mut Buffer, max_len: usize, closed: &AtomicBool) -> io::Result<bool> {
        // After a signal to stop, one more job takes what the pipe still holds. A fast writer cannot prolong that.
        let is_last_job = self.stop.is_requested();
        let mut deadline = None;
        while job.len() < max_len && deadline.is_none_or(|deadline| Instant::now() < deadline) {
            let is_unwanted = self.stop.is_requested() || closed.load(Relaxed);
            let wait = if is_unwanted { Some(Duration::ZERO) } else { self.longest_wait(deadline) };
            if !self.stop.wait_to_read(self.input.file(), wait) {
                if is_unwanted {
                    return Ok(false);
                }
                continue;
            }
            let wanted = max_len - job.len();
            match self.input.read(&mut job.room(wanted)[..wanted])? {
                0 => return Ok(false),
                got => job.advance(got),
            }
            // A regular file keeps nobody waiting, so its frames need not depend on timing.
            if deadline.is_none() && !self.input.metadata.is_file() {
                deadline = Some(Instant::now() + self.timeout);
            }
        }
        Ok(!is_last_job)
    }
}

impl Feed for LiveInput<'_, '_> {
    fn fill(&mut self, job: &mut Buffer, max_len: usize, closed: &AtomicBool) -> io::Result<Boundary> {
        if let Some(error) = self.failure.take() {
            return Err(error);
        }
        let goes_on = self.gather(job, max_len, closed);
        self.read_bytes += job.len() as u64;
        match goes_on {
            Ok(true) => Ok(Boundary::Frame),
            Ok(false) => Ok(Boundary::Input),
            Err(error) if job.is_empty() => Err(error),
            Err(error) => {
                self.failure = Some(error);
                Ok(Boundary::Frame)
            }
        }
    }
}
