//! The wording that all messages share, and their way to the user.

use std::ffi::OsStr;
use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use anyhow::anyhow;

use crate::cli::os::Patient;
use crate::cli::suffix;
use crate::error::Error;
use crate::frame::foreign;

/// Ends a run over several files whose failures were each printed as they happened.
#[derive(Debug, thiserror::Error)]
#[error("some files failed")]
pub struct AlreadyReported;

/// Whether a terminal would obey this character, or reorder the line for it, instead of showing it.
pub fn steers_terminal(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// A file name as one line of inert text.
pub fn escape(name: impl AsRef<OsStr>) -> String {
    let mut text = String::new();
    for chunk in name.as_ref().as_encoded_bytes().utf8_chunks() {
        for character in chunk.valid().chars() {
            if !steers_terminal(character) {
                text.push(character);
            } else if character.is_ascii() {
                text.extend((character as u8).escape_ascii().map(char::from));
            } else {
                text.extend(character.escape_unicode());
            }
        }
        text.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    text
}

/// Rewords an error of the system as `NAME: cannot ACTION: CAUSE`.
pub fn io_failure(name: &str, action: &str, error: io::Error) -> io::Error {
    let text = error.to_string();
    let cause = text.split_once(" (os error").map_or(text.as_str(), |(cause, _)| cause);
    io::Error::new(error.kind(), format!("{name}: cannot {action}: {cause}"))
}

fn stdout_failure(error: io::Error) -> io::Error {
    io_failure("stdout", "write", error)
}

/// Rewords an error of the library about the input called `name`.
pub fn codec_failure(name: &str, error: Error) -> anyhow::Error {
    const RECOVER: &str = "'huff -d --recover' saves what is still sound";
    match error {
        Error::Corrupt { .. } | Error::Truncated { offset: 1.., .. } => anyhow!("{name}: {error}; {RECOVER}"),
        Error::NotHuff { format: None } if suffix::is_on(Path::new(name)) => {
            anyhow!("{name}: {error}; if only its start is damaged, {RECOVER}")
        }
        _ => recovery_failure(name, error),
    }
}

/// Like [`codec_failure`], but for a user who has tried `--recover` already.
pub fn recovery_failure(name: &str, error: Error) -> anyhow::Error {
    match error {
        // The reader or writer that failed has put its own name in.
        Error::Io(error) => error.into(),
        Error::NoBase { .. } => anyhow!("{name}: {error}; name it with --base"),
        Error::Limit { .. } => anyhow!("{name}: {error}; raise --max-output if you trust the file"),
        Error::NotHuff { format: Some(foreign::TAR) } => {
            anyhow!("{name}: {error}; plain tar reads it, and tar compresses only if given '-I huff'")
        }
        _ => anyhow!("{name}: {error}"),
    }
}

/// Prints to stdout. Unlike `print!`, it returns a failure to write.
pub fn print(text: impl AsRef<[u8]>) -> io::Result<()> {
    let mut stdout = Patient(io::stdout().lock());
    stdout.write_all(text.as_ref()).map_err(stdout_failure)?;
    stdout.flush().map_err(stdout_failure)
}

/// Prints a line to stderr in one write, so that the lines of parallel runs do not mix. A broken
/// stderr is no reason to stop work.
pub fn print_note(line: impl Display) {
    let _ = Patient(io::stderr().lock()).write_all(format!("{line}\n").as_bytes());
}

pub fn print_warning(warning: impl Display) {
    print_note(format_args!("huff: warning: {warning}"));
}

pub fn print_error(error: &anyhow::Error) {
    print_note(format_args!("huff: {error:#}"));
}
