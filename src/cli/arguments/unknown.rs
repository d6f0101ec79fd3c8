//! What to say about an option that huff lacks.

use std::ffi::OsString;
use std::path::Path;

use clap::error::{ContextKind, ErrorKind};

use super::grammar::wrong_usage;

/// Options of gzip and its relatives that huff cannot honour, and why.
const FOREIGN_OPTIONS: [(&[&str], &str); 11] = [
    (&["-N", "--name"], "an archive stores no name or time; 'tar -I huff' makes one that does"),
    (&["-S", "--suffix"], "the suffix is always .huf; name the output with -o"),
    (&["-a", "--ascii"], "huff never converts line ends"),
    (&["-R"], "use --rsyncable for pigz's -R, or -r for a folder"),
    (&["--flush", "--line-buffered", "--unbuffered"], "--flush-timeout MS limits how long input waits"),
    (&["--tail"], "'huff -d --range=-1M:' gives the last MiB"),
    (&["-0"], "the levels are -1 to -9"),
    (&["-e", "--extreme", "--ultra", "--long"], "-9 is the most that huff can do"),
    (&["-p", "--processes"], "set the number of threads with -T"),
    (&["-H"], "use -h for help"),
    (&["-L", "--license"], "huff is under the MIT licence"),
];

/// Improves clap's complaint about an unknown option. Other errors pass unchanged.
pub fn explain_option(mut error: clap::Error, words: &[OsString]) -> clap::Error {
    // Clap's tip, to put `--` first, is right only if a file was meant.
    if error.kind() != ErrorKind::UnknownArgument || words.iter().any(is_file_named_like_option) {
        return error;
    }
    let option = error.get(ContextKind::InvalidArg).map(ToString::to_string).unwrap_or_default();
    if let Some((_, reason)) = FOREIGN_OPTIONS.iter().find(|(names, _)| names.contains(&option.as_str())) {
        return wrong_usage(&format!("huff has no {option}: {reason}"));
    }
    error.remove(ContextKind::Suggested);
    error
}

fn is_file_named_like_option(word: &OsString) -> bool {
    word.as_encoded_bytes().starts_with(b"-") && Path::new(word).exists()
}
