//! The progress bar: one for the whole run, counting bytes of input.
//!
//! It has no thread. Whoever reads moves it, and indicatif limits how often it is drawn.

use std::io::{self, IsTerminal};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};
use std::{fmt, fs};

use console::Term;
use indicatif::{HumanBytes, HumanDuration, ProgressBar, ProgressDrawTarget, ProgressState, ProgressStyle};

use crate::cli::arguments::grammar::InputArgs;
use crate::cli::arguments::request::{Request, ShowProgress};
use crate::cli::os;

/// Work that ends sooner shows no bar, unless one was asked for.
const DELAY: Duration = Duration::from_millis(500);
const DRAWS_A_SECOND: u8 = 10;

const BAR: &str = "[{wide_bar}] {bytes:>11} of {total_bytes} {rate:>13} {left:>3} left";
const SPINNER: &str = "{spinner} {bytes:>11} {rate:>13} {elapsed:>3}";

#[derive(Default)]
pub struct Progress {
    is_enabled: AtomicBool,
    /// Whether the user asked for it.
    is_forced: bool,
    /// When the first byte came. Until then, the program that feeds huff may be asking for a password.
    started: OnceLock<Instant>,
    total_bytes: Option<u64>,
    done_bytes: AtomicU64,
    bar: OnceLock<ProgressBar>,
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

    /// Leaves the terminal to someone else for the rest of the run, unless the user asked for the bar.
    pub fn give_way(&self) {
        if !self.is_forced {
            self.is_enabled.store(false, Relaxed);
            self.clear();
        }
    }

    pub fn advance(&self, bytes: u64) {
        if !self.is_enabled.load(Relaxed) {
            return;
        }
        let done = self.done_bytes.fetch_add(bytes, Relaxed) + bytes;
        if done == 0 {
            return;
        }
        let elapsed = self.started.get_or_init(Instant::now).elapsed();
        if self.is_forced || elapsed >= DELAY {
            self.bar.get_or_init(|| self.new_bar(elapsed)).set_position(done);
        }
    }

    /// Keeps the spinner turning while the input is silent.
    pub fn keep_alive(&self) {
        self.advance(0);
    }

    pub fn was_shown(&self) -> bool {
        self.is_enabled.load(Relaxed) && self.bar.get().is_some()
    }

    /// Takes the bar off the screen while `print` runs.
    pub fn make_room(&self, print: impl FnOnce()) {
        match self.bar.get() {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    pub fn clear(&self) {
        if let Some(bar) = self.bar.get() {
            bar.finish_and_clear();
        }
    }

    fn new_bar(&self, elapsed: Duration) -> ProgressBar {
        let template = if self.total_bytes.is_some() { BAR } else { SPINNER };
        let style = ProgressStyle::with_template(template)
            .expect("both templates are valid")
            .with_key("rate", write_rate)
            .with_key("left", write_time_left)
            .progress_chars("=> ")
            .tick_chars(r"-\|/ ");
        let target = if self.is_forced {
            // This one draws even if stderr is no terminal.
            ProgressDrawTarget::term_like_with_hz(Box::new(Term::buffered_stderr()), DRAWS_A_SECOND)
        } else {
            ProgressDrawTarget::stderr_with_hz(DRAWS_A_SECOND)
        };
        ProgressBar::with_draw_target(self.total_bytes, target).with_style(style).with_elapsed(elapsed)
    }
}

/// The mean of the whole run. Indicatif's own estimate would take all that was read before there was a
/// bar as read in its first instant.
fn bytes_a_second(state: &ProgressState) -> f64 {
    state.pos() as f64 / state.elapsed().as_secs_f64()
}

fn write_rate(state: &ProgressState, text: &mut dyn fmt::Write) {
    let _ = write!(text, "{}/s", HumanBytes(bytes_a_second(state) as u64));
}

fn write_time_left(state: &ProgressState, text: &mut dyn fmt::Write) {
    let bytes_left = state.len().unwrap_or(0).saturating_sub(state.pos());
    // Before the first byte there is no rate, and nothing to say.
    if let Ok(left) = Duration::try_from_secs_f64(bytes_left as f64 / bytes_a_second(state)) {
        let _ = write!(text, "{:#}", HumanDuration(left));
    }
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
