//! The `huff` command.
//!
//! [`arguments`] turns the command line into a request, and [`explain`] or one of the [`commands`] carries it out,
//! with [`files`] for its inputs and outputs and [`reporting`] for its progress. Whatever differs between
//! operating systems is in [`os`]. Each imports only from those to its right:
//!
//! ```text
//! commands, explain ─ files ─ reporting ─ arguments ─ message ─ suffix, os
//! ```

mod arguments;
mod commands;
mod explain;
mod files;
mod message;
mod os;
mod reporting;
mod suffix;

use std::process::ExitCode;

use arguments::grammar::Command;
use arguments::request::Request;
use commands::{batch, list, manual};
use message::AlreadyReported;

const WRONG_USAGE: u8 = 2;

/// Runs `huff` with the arguments of this process, and returns its exit status.
pub fn main() -> ExitCode {
    os::set_up_signals();
    let status = run().map_or_else(report_failure, |()| ExitCode::SUCCESS);
    os::obey_deferred_stop();
    status
}

fn report_failure(error: anyhow::Error) -> ExitCode {
    if let Some(usage) = error.downcast_ref::<clap::Error>() {
        message::print_note(rendered(usage, console::colors_enabled_stderr()).trim_end());
        return ExitCode::from(WRONG_USAGE);
    }
    if !error.is::<AlreadyReported>() {
        message::print_error(&error);
    }
    ExitCode::FAILURE
}

fn run() -> anyhow::Result<()> {
    let command = match arguments::parse() {
        Ok(command) => command,
        Err(usage) if usage.use_stderr() => return Err(usage.into()),
        Err(help) => return Ok(message::print(rendered(&help, console::colors_enabled()))?),
    };
    match command {
        Command::Compress(args) => batch::run(Request::compress(args)?),
        Command::Decompress(args) => batch::run(Request::decompress(args)?),
        Command::Test(args) => batch::run(Request::test(args)?),
        Command::List(args) => list::run(&args),
        Command::Explain(args) => explain::run(&args),
        Command::Completions { shell } => manual::print_completions(shell),
        Command::Man => manual::print_man_page(),
    }
}

/// Clap could print this itself, but would not wait for room in a pipe.
fn rendered(text: &clap::Error, has_colors: bool) -> String {
    if has_colors { text.render().ansi().to_string() } else { text.render().to_string() }
}
