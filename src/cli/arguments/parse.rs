//! From the words of the command line to a [`Command`], or to the most useful complaint about them.

use std::env;
use std::io::{self, ErrorKind, IsTerminal};
use std::path::Path;

use clap::{CommandFactory, Parser};

use super::grammar::{Cli, Command, wrong_usage};
use crate::cli::os;
use crate::cli::reporting::message::escape;

/// One slip in a word of four letters is still this alike.
const LEAST_LIKENESS: f64 = 0.75;
const SHORTEST_ABBREVIATION: usize = 3;

/// Parses the arguments of this process. As usual with clap, a request for help is an `Err`.
pub fn command_line() -> Result<Command, clap::Error> {
    if env::args_os().len() <= 1 && io::stdin().is_terminal() {
        Cli::command().arg_required_else_help(true).try_get_matches()?;
    }
    let cli = Cli::try_parse_from(os::arguments()).map_err(with_arguments_escaped)?;
    if let Some(command) = cli.command {
        return Ok(command);
    }
    if let Some(first) = cli.gzip_style.decoding.input.files.first() {
        refuse_mistaken_command(first)?;
    }
    cli.gzip_style.into_command()
}

/// Clap quotes a bad argument as it is, and `huff *` can make any file name one. The same mistake,
/// parsed again from escaped words, gives a message that is safe to show.
fn with_arguments_escaped(error: clap::Error) -> clap::Error {
    Cli::try_parse_from(os::arguments().map(escape)).err().unwrap_or(error)
}

/// Without this, `huff decompres x` would report one missing file and go on to compress `x`.
fn refuse_mistaken_command(word: &Path) -> Result<(), clap::Error> {
    // A dot or a slash marks a file name, and spares the usual case a look at the disk.
    let Some(word) = word.to_str().filter(|word| word.bytes().all(|byte| byte.is_ascii_alphabetic())) else {
        return Ok(());
    };
    if !Path::new(word).symlink_metadata().is_err_and(|error| error.kind() == ErrorKind::NotFound) {
        return Ok(());
    }
    match nearest_command(&word.to_ascii_lowercase()) {
        None => Ok(()),
        Some(command) if command == word => {
            Err(wrong_usage(&format!("the command comes before the options: huff {command} [OPTIONS] ...")))
        }
        Some(command) => {
            Err(wrong_usage(&format!("there is no command or file '{word}'; did you mean 'huff {command}'?")))
        }
    }
}

fn nearest_command(word: &str) -> Option<String> {
    let abbreviates = |name: &str| word.len() >= SHORTEST_ABBREVIATION && name.starts_with(word);
    Cli::command()
        .get_subcommands()
        .map(clap::Command::get_name)
        .map(|name| (name, strsim::normalized_damerau_levenshtein(word, name)))
        .filter(|&(name, likeness)| likeness >= LEAST_LIKENESS || abbreviates(name))
        .max_by(|(_, a), (_, b)| a.total_cmp(b))
        .map(|(name, _)| name.to_owned())
}
