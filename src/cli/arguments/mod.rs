//! From the words of the command line to what was asked for, or to the most useful complaint about them.

pub mod explain;
pub mod grammar;
pub mod help;
mod level;
pub mod part;
pub mod request;
mod size;
mod slips;
mod unknown;

use std::ffi::OsString;
use std::io::{self, IsTerminal};

use clap::{CommandFactory, Parser};

use crate::cli::message::escape;
use crate::cli::os;
use grammar::{Cli, Command};

/// Parses the arguments of this process. As usual with clap, a request for help is an `Err`.
pub fn parse() -> Result<Command, clap::Error> {
    let mut words: Vec<OsString> = os::arguments().collect();
    if words.len() <= 1 && io::stdin().is_terminal() {
        Cli::command().arg_required_else_help(true).try_get_matches()?;
    }
    let typed_level = if is_explain(&words) { None } else { level::join_digits(&mut words) };
    let cli = Cli::try_parse_from(&words).map_err(|error| reword(error, &words))?;
    let mut command = match cli.command {
        Some(command) => command,
        None => {
            slips::refuse_mistaken_command(&cli.gzip_style)?;
            cli.gzip_style.into_command()?
        }
    };
    if let Command::Compress(args) = &mut command {
        args.level.typed = typed_level;
    }
    Ok(command)
}

fn reword(error: clap::Error, words: &[OsString]) -> clap::Error {
    // In `huff grep -i x`, the mistake is not the option.
    if let Some(word) = words.get(1).and_then(|word| word.to_str())
        && error.use_stderr()
        && let Err(slip) = slips::refuse_other_program(word)
    {
        return slip;
    }
    // Clap quotes a bad argument as it is, and `huff *` can make any file name one. The same mistake,
    // parsed again from escaped words, gives a message that is safe to show.
    let safe = Cli::try_parse_from(words.iter().map(escape)).err().unwrap_or(error);
    if is_explain(words) { safe } else { unknown::explain_option(safe, words) }
}

/// `huff explain` has options of its own, and takes values that look like options.
fn is_explain(words: &[OsString]) -> bool {
    words.get(1).is_some_and(|word| word == "explain")
}
