//! Putting off a signal to stop, until what has been read is written.

use std::ffi::c_int;
use std::fs::File;
use std::io::{self, PipeReader, PipeWriter};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicI32, AtomicU64, Ordering::SeqCst};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;

use super::signals::{clean_up_and_die, handle_unless_ignored};

const STOP_SIGNALS: [c_int; 3] = [libc::SIGHUP, libc::SIGINT, libc::SIGTERM];
/// A signal that comes this long after the first kills at once, in case the output is stuck. One that comes sooner is
/// taken for the same request, which `timeout` and a closing terminal both send twice.
const GRACE_MILLISECONDS: u64 = 1000;

/// What the handler needs. It may run on any thread, so it wakes the one that waits by writing to a pipe.
struct Alarm {
    reader: PipeReader,
    writer: PipeWriter,
    began: Instant,
}

static ALARM: OnceLock<Alarm> = OnceLock::new();
/// The first signal, or 0.
static SIGNAL: AtomicI32 = AtomicI32::new(0);
/// When it came, in milliseconds after [`Alarm::began`].
static SIGNALLED_AT: AtomicU64 = AtomicU64::new(u64::MAX);

/// Shows that signals to stop are put off until [`obey_deferred_stop`].
pub struct DeferredStop(&'static Alarm);

impl DeferredStop {
    pub fn begin() -> io::Result<Self> {
        let (reader, writer) = io::pipe()?;
        let alarm = ALARM.get_or_init(|| Alarm { reader, writer, began: Instant::now() });
        STOP_SIGNALS.into_iter().for_each(|signal| handle_unless_ignored(signal, note_request));
        Ok(Self(alarm))
    }

    pub fn is_requested(&self) -> bool {
        SIGNAL.load(SeqCst) != 0
    }

    /// Waits for data or the end of it, but not past `longest`, or a request to stop. False if a read would still
    /// block; if the wait itself fails, the read will tell why.
    pub fn wait_to_read(&self, file: &File, longest: Option<Duration>) -> bool {
        let mut awaited = [PollFd::new(file, PollFlags::IN), PollFd::new(&self.0.reader, PollFlags::IN)];
        let longest = longest.and_then(|longest| Timespec::try_from(longest).ok());
        match poll(&mut awaited, longest.as_ref()) {
            Ok(_) => !awaited[0].revents().is_empty(),
            Err(error) => error != Errno::INTR,
        }
    }
}

/// Ends the process by the signal that was put off, if one was.
pub fn obey_deferred_stop() {
    match SIGNAL.load(SeqCst) {
        0 => {}
        signal => clean_up_and_die(signal),
    }
}

/// It neither allocates nor takes a lock.
extern "C" fn note_request(signal: c_int) {
    let Some(alarm) = ALARM.get() else { return };
    let now = alarm.began.elapsed().as_millis() as u64;
    if now.saturating_sub(SIGNALLED_AT.fetch_min(now, SeqCst)) >= GRACE_MILLISECONDS {
        clean_up_and_die(signal);
    }
    if SIGNAL.compare_exchange(0, signal, SeqCst, SeqCst).is_ok() {
        // The pipe is empty and open, so this cannot block or fail.
        let _ = rustix::io::write(&alarm.writer, &[0]);
    }
}
