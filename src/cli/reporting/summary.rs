//! The line that says what was done.

use std::time::Duration;

use indicatif::HumanBytes;

/// What was done to one file, or to several.
pub struct Summary {
    /// The input, as messages call it.
    subject: String,
    read_bytes: u64,
    made_bytes: u64,
    outcome: Outcome,
    files: u64,
}

pub enum Outcome {
    /// Compressed to the output of this name, if there is just one.
    Compressed(Option<String>),
    Decompressed(Option<String>),
    Checked,
}

impl Summary {
    pub fn new(subject: String, read_bytes: u64, made_bytes: u64, outcome: Outcome) -> Self {
        Self { subject, read_bytes, made_bytes, outcome, files: 1 }
    }

    pub fn is_of_several_files(&self) -> bool {
        self.files > 1
    }

    pub fn merge(self, other: Self) -> Self {
        let files = self.files + other.files;
        Self {
            subject: format!("{files} files"),
            read_bytes: self.read_bytes + other.read_bytes,
            made_bytes: self.made_bytes + other.made_bytes,
            outcome: match self.outcome {
                Outcome::Compressed(_) => Outcome::Compressed(None),
                Outcome::Decompressed(_) => Outcome::Decompressed(None),
                Outcome::Checked => Outcome::Checked,
            },
            files,
        }
    }

    pub fn line(&self, elapsed: Duration) -> String {
        let (read, made) = (HumanBytes(self.read_bytes), HumanBytes(self.made_bytes));
        let (output, sizes) = match &self.outcome {
            Outcome::Compressed(output) if self.read_bytes > 0 => {
                (output, format!("{read} -> {made} ({})", percentage(self.made_bytes, self.read_bytes)))
            }
            Outcome::Compressed(output) | Outcome::Decompressed(output) => {
                (output, format!("{read} -> {made}"))
            }
            Outcome::Checked => (&None, format!("ok, {made} checked")),
        };
        let arrow = output.as_ref().map(|name| format!(" -> {name}")).unwrap_or_default();
        format!("{}{arrow}: {sizes} in {elapsed:.1?}", self.subject)
    }
}

/// The compressed size as a share of the original, or a dash if the original is empty.
pub fn percentage(compressed_bytes: u64, original_bytes: u64) -> String {
    match original_bytes {
        0 => "-".to_owned(),
        _ => format!("{:.1}%", 100.0 * compressed_bytes as f64 / original_bytes as f64),
    }
}
