//! Command lines that the grammar accepts, but that cannot be what was meant.
//!
//! Each is known by a name that is no file, so none of them could have succeeded.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use clap::CommandFactory;

use super::grammar::{Cli, GzipStyle, wrong_usage};
use crate::cli::message::escape;
use crate::cli::suffix;

/// One slip in a word of four letters is still this alike.
const MIN_SIMILARITY: f64 = 0.75;
const SHORTEST_ABBREVIATION: usize = 3;

/// What other programs call huff's commands.
const SYNONYMS: [(&str, &[&str]); 6] = [
    ("compress", &["pack", "zip", "encode", "create"]),
    ("decompress", &["extract", "unpack", "unzip", "decode", "expand"]),
    ("test", &["check", "verify"]),
    ("list", &["ls", "info"]),
    ("-dc", &["cat"]),
    ("-d --recover", &["recover", "repair", "fix", "salvage"]),
];

/// Programs that other compressors wrap, as zgrep does, and how to do the same with huff.
const RECIPES: [(&[&str], &str); 6] = [
    (&["grep", "egrep", "fgrep", "zgrep", "rg", "search"], "huff -dcf FILE... | grep PATTERN"),
    (&["less", "more", "view"], "huff -dcf FILE | less"),
    (&["head"], "huff -dcf FILE | head"),
    (&["tail"], "huff -dcf --range=-1M: FILE | tail"),
    (&["diff", "cmp"], "diff <(huff -dcf FILE) <(huff -dcf OTHER)"),
    (&["tar"], "tar -I huff -cf FOLDER.tar.huf FOLDER"),
];

/// Catches `huff grep x app.log`. `word` is where a command would stand.
pub fn refuse_other_program(word: &str) -> Result<(), clap::Error> {
    match RECIPES.iter().find(|(programs, _)| programs.contains(&word)) {
        Some((_, recipe)) if is_missing(Path::new(word)) => {
            Err(wrong_usage(&format!("there is no command or file '{word}'; use: {recipe}")))
        }
        _ => Ok(()),
    }
}

/// Without this, `huff decompres x` would report one missing file and go on to compress `x`.
pub fn refuse_mistaken_command(args: &GzipStyle) -> Result<(), clap::Error> {
    let Some(word) = args.decoding.input.files.first().and_then(|first| first.to_str()) else {
        return Ok(());
    };
    // A dot or a slash marks a file name, and spares the usual case a look at the disk.
    if !word.bytes().all(|byte| byte.is_ascii_alphabetic()) || !is_missing(Path::new(word)) {
        return Ok(());
    }
    if args.reads_archives() && suffix::archive_beside(Path::new(word)).is_some() {
        return Ok(());
    }
    match nearest_command(&word.to_ascii_lowercase()) {
        None => refuse_other_program(word),
        Some(command) if command == word => {
            Err(wrong_usage(&format!("the command comes before the options: huff {command} [OPTIONS] ...")))
        }
        Some(command) => {
            Err(wrong_usage(&format!("there is no command or file '{word}'; did you mean 'huff {command}'?")))
        }
    }
}

/// Catches `huff a out.huf`.
pub fn refuse_archive_as_second_input(files: &[PathBuf]) -> Result<(), clap::Error> {
    match files {
        [input, output] if suffix::is_on(output) && !suffix::is_on(input) => {
            refuse_output("huff", input, output)
        }
        _ => Ok(()),
    }
}

/// Catches `huff -d a.huf out`.
pub fn refuse_original_as_second_input(files: &[PathBuf]) -> Result<(), clap::Error> {
    match files {
        [input, output] if !suffix::is_on(output) && is_missing(&suffix::add(output)) => {
            refuse_output("huff -d", input, output)
        }
        _ => Ok(()),
    }
}

fn refuse_output(command: &str, input: &Path, output: &Path) -> Result<(), clap::Error> {
    if output.as_os_str() == "-" || !is_missing(output) || !input.is_file() {
        return Ok(());
    }
    let input = escape(input);
    let output = escape(output);
    Err(wrong_usage(&format!(
        "there is no file '{output}' to read; to name the output, use -o: {command} {input} -o {output}"
    )))
}

fn is_missing(path: &Path) -> bool {
    path.symlink_metadata().is_err_and(|error| error.kind() == ErrorKind::NotFound)
}

fn nearest_command(word: &str) -> Option<String> {
    if let Some((command, _)) = SYNONYMS.iter().find(|(_, synonyms)| synonyms.contains(&word)) {
        return Some(command.to_string());
    }
    let abbreviates = |name: &str| word.len() >= SHORTEST_ABBREVIATION && name.starts_with(word);
    Cli::command()
        .get_subcommands()
        .map(clap::Command::get_name)
        .map(|name| (name, strsim::normalized_damerau_levenshtein(word, name)))
        .filter(|&(name, similarity)| similarity >= MIN_SIMILARITY || abbreviates(name))
        .max_by(|(_, a), (_, b)| a.total_cmp(b))
        .map(|(name, _)| name.to_owned())
}
