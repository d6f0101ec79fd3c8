//! The line that says what was done.

use std::fmt;
use std::time::Duration;

use indicatif::HumanBytes;

/// What was done to one file, or to several.
pub struct SummaryLine {
    /// The input and the output, as messages call them, or how many files there were.
    pub subject: String,
    pub action: Action,
    pub read_bytes: u64,
    pub made_bytes: u64,
    pub elapsed: Duration,
}

#[derive(Clone, Copy)]
pub enum Action {
    Compressed,
    Decompressed,
    Checked,
}

impl fmt::Display for SummaryLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let read = HumanBytes(self.read_bytes);
        let made = HumanBytes(self.made_bytes);
        write!(f, "{}: ", self.subject)?;
        match self.action {
            Action::Compressed if self.read_bytes > 0 => {
                write!(f, "{read} -> {made} ({})", percentage(self.made_bytes, self.read_bytes))?;
            }
            Action::Compressed | Action::Decompressed => write!(f, "{read} -> {made}")?,
            Action::Checked => write!(f, "ok, {made} checked")?,
        }
        write!(f, " in {:.1?}", self.elapsed)
    }
}

/// The compressed size as a share of the original, or a dash if the original is empty.
pub fn percentage(compressed_bytes: u64, original_bytes: u64) -> String {
    match original_bytes {
        0 => "-".to_owned(),
        _ => format!("{:.1}%", 100.0 * compressed_bytes as f64 / original_bytes as f64),
    }
}
