//! Lets Python run its signal handlers during long work, and stops if one raises, as that of Ctrl-C does.
//!
//! A block decodes in milliseconds, so decoding [checks for signals between blocks](Attentive). One may take many
//! seconds to encode, so that runs [on another thread](offload), which the caller can walk away from.

use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::panic;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

use crate::error::carry;

/// Each look takes the GIL, which a busy thread gives up only after 5 ms.
const PERIOD: Duration = Duration::from_millis(50);

/// Runs `work` without the GIL. After an exception it goes on unheeded, so it should end soon by itself.
pub fn offload<T: Send + 'static, F>(py: Python<'_>, work: F) -> PyResult<T>
where
    F: FnOnce() -> T + Send + 'static,
{
    // The work is sent after the thread has started, so that it is still ours if none can be.
    let (assign, assignment) = mpsc::sync_channel::<F>(1);
    let (finish, mut finished) = mpsc::sync_channel(1);
    let serve = move || assignment.into_iter().take(1).for_each(|work| drop(finish.send(work())));
    let Ok(thread) = thread::Builder::new().spawn(serve) else { return Ok(py.detach(work)) };
    assign.send(work).expect("the thread waits for it");
    loop {
        let finished = &mut finished;
        let outcome = py.detach(move || finished.recv_timeout(PERIOD));
        if let Err(RecvTimeoutError::Timeout) = outcome {
            py.check_signals()?;
        } else {
            py.detach(|| thread.join()).unwrap_or_else(|cause| panic::resume_unwind(cause));
            return Ok(outcome.expect("only a panic leaves no result"));
        }
    }
}

/// Runs the signal handlers now and then, for work that has released the GIL.
pub struct Lookout {
    /// Python runs handlers only on its main thread, and that can be none but the caller's.
    caller: ThreadId,
    last_look: Instant,
}

impl Lookout {
    pub fn new() -> Self {
        Self { caller: thread::current().id(), last_look: Instant::now() }
    }

    pub fn look(&mut self) -> PyResult<()> {
        if self.last_look.elapsed() >= PERIOD && thread::current().id() == self.caller {
            // An interpreter that is shutting down has no handlers to run.
            Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()))?;
            self.last_look = Instant::now();
        }
        Ok(())
    }
}

/// A slice as an input, whose reads fail when a signal handler raises.
pub struct Attentive<'a> {
    input: io::Cursor<&'a [u8]>,
    lookout: Lookout,
}

impl<'a> Attentive<'a> {
    pub fn new(input: &'a [u8]) -> Self {
        Self { input: io::Cursor::new(input), lookout: Lookout::new() }
    }
}

impl Read for Attentive<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.lookout.look().map_err(carry)?;
        self.input.read(buffer)
    }
}

impl BufRead for Attentive<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.lookout.look().map_err(carry)?;
        // Whoever scans this, as for the end of padding, has to come back in good time.
        self.input.fill_buf().map(|rest| &rest[..rest.len().min(1 << 20)])
    }

    fn consume(&mut self, bytes: usize) {
        self.input.consume(bytes);
    }
}

impl Seek for Attentive<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.input.seek(to)
    }
}
