//! What the progress bar looks like.

use std::fmt;
use std::time::Duration;

use console::Term;
use indicatif::{HumanBytes, HumanDuration, ProgressBar, ProgressDrawTarget, ProgressState, ProgressStyle};

const BAR: &str = "{spinner} [{wide_bar}] {bytes:>11} of {total_bytes} {rate:>13} {left:>8}";
const SPINNER: &str = "{spinner} {bytes:>11} {rate:>13} {elapsed:>3}";

/// A bar, or without a total a spinner. If it `is_forced`, it draws even if stderr is no terminal.
pub fn new(total_bytes: Option<u64>, elapsed: Duration, is_forced: bool) -> ProgressBar {
    let style = ProgressStyle::with_template(if total_bytes.is_some() { BAR } else { SPINNER })
        .expect("both templates are valid")
        .with_key("rate", write_rate)
        .with_key("left", write_time_left)
        .progress_chars("=> ")
        .tick_chars(r"-\|/ ");
    let target = if is_forced {
        ProgressDrawTarget::term_like(Box::new(Term::buffered_stderr()))
    } else {
        ProgressDrawTarget::stderr()
    };
    ProgressBar::with_draw_target(total_bytes, target).with_style(style).with_elapsed(elapsed)
}

/// The mean of the whole run. Indicatif's own estimate would take all that was done before there was a
/// bar as done in its first instant.
fn bytes_a_second(state: &ProgressState) -> f64 {
    state.pos() as f64 / state.elapsed().as_secs_f64()
}

fn write_rate(state: &ProgressState, text: &mut dyn fmt::Write) {
    let _ = write!(text, "{}/s", HumanBytes(bytes_a_second(state) as u64));
}

fn write_time_left(state: &ProgressState, text: &mut dyn fmt::Write) {
    let bytes_left = state.len().unwrap_or(0).saturating_sub(state.pos());
    // Until some work is finished there is no rate, and nothing to say.
    if let Ok(left) = Duration::try_from_secs_f64(bytes_left as f64 / bytes_a_second(state)) {
        let _ = write!(text, "{:#} left", HumanDuration(left));
    }
}
