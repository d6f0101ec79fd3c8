//! The progress of the whole run, in bytes of input. The work only counts, and a thread of its own draws.
//!
//! A bar shows the bytes that are done with, since the threads may read all of a file long before they finish any
//! of it. A spinner shows those that are read, since a slow pipe may take minutes to fill a block.

use std::io::{self, IsTerminal};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};
use std::{fs, thread};

use indicatif::{ProgressBar, ProgressDrawTarget};

use super::bar;
use crate::cli::arguments::grammar::InputArgs;
use crate::cli::arguments::request::{Request, ShowProgress};
use crate::cli::os;

/// Work that ends sooner shows no bar, unless one was asked for.
const DELAY: Duration = Duration::from_millis(500);
const BETWEEN_DRAWS: Duration = Duration::from_millis(100);

#[derive(Default)]
pub struct Progress {
    is_enabled: AtomicBool,
    /// Whether the user asked for it.
    is_forced: bool,
    /// When the first byte came. Until then, the program that feeds huff may be asking for a password.
    started: OnceLock<Instant>,
    total_bytes: Option<u64>,
    read_bytes: AtomicU64,
    /// The bytes that are done with, while that is not simply all that are read.
    finished_bytes: Mutex<Option<u64>>,
    /// `None` while it is not on the screen.
    bar: Mutex<Option<ProgressBar>>,
    was_drawn: AtomicBool,
}

impl Progress {
    /// A progress that is never shown.
    pub fn hidden() -> Self {
        Self::default()
    }

    pub fn of(request: &Request) -> Self {
        let is_wanted = match request.show_progress {
            ShowProgress::Never => false,
            // The terminal of a filter belongs to the program that runs it.
            ShowProgress::Auto => !request.is_filter() && io::stderr().is_terminal(),
            ShowProgress::Always => true,
        };
        if !is_wanted {
            return Self::hidden();
        }
        Self {
            is_enabled: AtomicBool::new(true),
            is_forced: request.show_progress == ShowProgress::Always,
            total_bytes: total_bytes(&request.input),
            ..Self::default()
        }
    }

    /// Keeps the bar up to date while `work` runs, and then takes it off the screen.
    pub fn show_during(&self, work: impl FnOnce()) {
        if !self.is_enabled.load(Relaxed) {
            return work();
        }
        thread::scope(|scope| {
            let (_working, ended) = mpsc::channel::<()>();
            // If it cannot start, the work is done without a bar.
            let _ = thread::Builder::new().spawn_scoped(scope, move || {
                while ended.recv_timeout(BETWEEN_DRAWS) == Err(RecvTimeoutError::Timeout) {
                    self.draw();
                }
            });
            work();
        });
        if self.is_forced {
            self.draw();
        }
        self.clear();
    }

    pub fn add_read(&self, bytes: u64) {
        if bytes > 0 && self.is_enabled.load(Relaxed) {
            self.started.get_or_init(Instant::now);
            self.read_bytes.fetch_add(bytes, Relaxed);
        }
    }

    /// Runs `work`, which reads ahead. The function that it gets is for saying how many bytes it has finished.
    pub fn count_finished<T>(&self, work: impl FnOnce(&(dyn Fn(u64) + Sync)) -> T) -> T {
        let before = self.read_bytes.load(Relaxed);
        let set_finished = |bytes| *lock(&self.finished_bytes) = Some(before + bytes);
        set_finished(0);
        let result = work(&set_finished);
        *lock(&self.finished_bytes) = None;
        result
    }

    /// Leaves the terminal to someone else for the rest of the run, unless the user asked for the bar.
    pub fn give_way(&self) {
        if !self.is_forced {
            self.is_enabled.store(false, Relaxed);
            self.clear();
        }
    }

    pub fn was_shown(&self) -> bool {
        self.is_enabled.load(Relaxed) && self.was_drawn.load(Relaxed)
    }

    /// Takes the bar off the screen while `print` runs.
    pub fn make_room(&self, print: impl FnOnce()) {
        match self.screen().as_deref() {
            Some(Some(bar)) => bar.suspend(print),
            _ => print(),
        }
    }

    fn draw(&self) {
        let Some(mut screen) = self.screen() else { return };
        let Some(elapsed) = self.started.get().map(Instant::elapsed) else { return };
        if self.is_enabled.load(Relaxed) && (self.is_forced || elapsed >= DELAY) {
            let finished = self.total_bytes.and(*lock(&self.finished_bytes));
            let position = finished.unwrap_or_else(|| self.read_bytes.load(Relaxed));
            let bar = screen.get_or_insert_with(|| bar::new(self.total_bytes, elapsed, self.is_forced));
            bar.update(|state| state.set_pos(position));
            self.was_drawn.store(true, Relaxed);
        }
    }

    fn clear(&self) {
        if let Some(bar) = self.screen().and_then(|mut screen| screen.take()) {
            bar.finish_and_clear();
        }
    }

    /// The place of the bar, unless the terminal is another job's for now.
    fn screen(&self) -> Option<MutexGuard<'_, Option<ProgressBar>>> {
        let mut screen = lock(&self.bar);
        if self.is_forced || !os::is_in_background() {
            return Some(screen);
        }
        // Even erasing the bar would spoil the line on which the user is typing.
        if let Some(bar) = screen.take() {
            bar.set_draw_target(ProgressDrawTarget::hidden());
        }
        None
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The size of all inputs together, unless a pipe, a folder or a file that claims to be empty hides it.
fn total_bytes(inputs: &InputArgs) -> Option<u64> {
    let mut total = 0_u64;
    for name in inputs.names() {
        let metadata = match name {
            Some(path) => fs::metadata(path).ok()?,
            None => os::metadata(&os::duplicate(io::stdin()).ok()?).ok()?,
        };
        if !metadata.is_file() {
            return None;
        }
        total = total.checked_add(metadata.len())?;
    }
    (total > 0).then_some(total)
}
