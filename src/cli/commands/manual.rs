//! Shell completions and the man page, both made from the grammar in [`crate::cli::arguments::grammar`].

use std::io::{self, IsTerminal};

use anyhow::Result;
use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use crate::cli::arguments::grammar::Cli;
use crate::cli::arguments::help::EXAMPLES;
use crate::cli::message;

const DESCRIPTION: &str = "huff turns each FILE into FILE.huf, and back. The input is kept, and an output \
    gets its name only when it is complete. With no FILE, or with '-', huff reads stdin and writes stdout. \
    With no command it compresses, unless -d, -t or -l says otherwise. \
    'huff -dcf' prints any file, whether it is compressed or not.";

const BACKUPS_AND_LOGS: [(&str, &str); 4] = [
    (
        "huff --base monday.sql tuesday.sql",
        "Stores only what has changed. The archive is useless without that same base, which 'huff -d --base' takes. \
         The base may be a .huf file or a pipe, and then stands for its content. --patch-from is another spelling.",
    ),
    (
        "huff --rsyncable dump.sql",
        "Ends a frame every 1 to 2 MiB, where the content says, so that a change alters only the frames around it. \
         Repeats that lie further apart are not found.",
    ),
    (
        "server | huff --flush-timeout 5000 >> server.log.huf",
        "Ends a frame when a byte has waited 5 seconds, so that the archive is whole between writes. Short timeouts \
         cost size, and the bytes depend on timing. On SIGTERM, SIGINT or SIGHUP, huff writes what it has read, and \
         then dies by that signal.",
    ),
    ("huff -d --range=-1M: server.log.huf", "Prints the last MiB. The archive must be a regular file."),
];

const ENVIRONMENT: [(&str, &str); 2] = [
    ("HUFF_SIMD", "avx512, avx2, neon or portable: use these instructions. The output is the same."),
    ("NO_COLOR", "If set, help and messages have no colour."),
];

const EXIT_STATUS: [(&str, &str); 3] = [
    ("0", "Success."),
    ("1", "A file failed. The others were still done."),
    ("2", "Wrong usage. Nothing was done."),
];

const SOURCE_AT_TERMINAL: &str = "huff: note: that was the source of the man page. To read it:\n  \
    huff man > huff.1 && man ./huff.1";

pub fn print_completions(shell: Shell) -> Result<()> {
    // Collected first, because the generator panics if a write fails.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "huff", &mut script);
    Ok(message::print(script)?)
}

/// Prints a single page, with a section for each command.
pub fn print_man_page() -> Result<()> {
    let mut cli = Cli::command().disable_help_subcommand(true);
    cli.build();
    let man = Man::new(cli.clone());
    let mut page = rendered(|page| man.render_title(page))?;
    page += &rendered(|page| man.render_name_section(page))?;
    page += &section("SYNOPSIS", cli.render_usage().to_string().trim_start_matches("Usage: "));
    page += &section("DESCRIPTION", DESCRIPTION);
    page += &definitions("EXAMPLES", &EXAMPLES);
    page += &definitions("BACKUPS AND LIVE LOGS", &BACKUPS_AND_LOGS);
    page += &rendered(|page| man.render_options_section(page))?;
    for command in cli.get_subcommands() {
        let about = command.get_about().map(ToString::to_string).unwrap_or_default();
        page += &section(&format!("HUFF {}", command.get_name().to_uppercase()), &about);
        let options = rendered(|page| Man::new(command.clone()).render_options_section(page))?;
        page += &options.replace(".SH OPTIONS\n", "");
    }
    page += &definitions("ENVIRONMENT", &ENVIRONMENT);
    page += &definitions("EXIT STATUS", &EXIT_STATUS);
    message::print(page)?;
    if io::stdout().is_terminal() {
        message::print_note(SOURCE_AT_TERMINAL);
    }
    Ok(())
}

fn rendered(render: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> Result<String> {
    let mut roff = Vec::new();
    render(&mut roff)?;
    Ok(String::from_utf8(roff)?)
}

fn section(heading: &str, text: &str) -> String {
    Roff::new().control("SH", [heading]).text([roman(text)]).to_roff()
}

fn definitions(heading: &str, entries: &[(&str, &str)]) -> String {
    let mut roff = Roff::new();
    roff.control("SH", [heading]);
    for &(term, meaning) in entries {
        roff.control("TP", []).text([bold(term)]).text([roman(meaning)]);
    }
    roff.to_roff()
}
