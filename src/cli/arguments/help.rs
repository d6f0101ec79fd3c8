//! The layout of `--help`. Each page fits on a screen of 80 by 24.

use clap::builder::StyledStr;
use clap::builder::styling::Style;

/// What `--help` and the man page lead with: a command, and what it does.
pub const EXAMPLES: [(&str, &str); 3] = [
    ("huff notes.txt", "write notes.txt.huf, and keep notes.txt"),
    ("huff -d notes.txt.huf", "get notes.txt back"),
    ("tar -I huff -cf src.tar.huf src", "pack a folder; with no FILE, huff is a filter"),
];

/// A line for each option would not fit beside the commands.
const OPTIONS_IN_BRIEF: &str = "  \
  -d --decompress   -c --stdout        -1..-9 --fast --best   -q --quiet
  -t --test         -o --output PATH   -T --threads N         -v --verbose
  -l --list --json  --output-dir DIR   --range START:LENGTH   --progress
  -r --recursive    -k --keep  --rm    --max-output SIZE      --no-progress
  -f --force        --recover          --sparse --no-sparse   -V --version
  --base FILE       --rsyncable        --flush-timeout MS";

const LEVELS: &str = "-1 for sheer speed, -3 (default) for everyday use, -9 for the smallest";

const HEADING: Style = Style::new().bold().underline();

/// The template of `huff --help`.
pub fn overview() -> StyledStr {
    let examples = EXAMPLES.map(|(command, effect)| format!("  {command:33}{effect}\n")).concat();
    format!(
        "{{about}}\n\
         {HEADING}Examples:{HEADING:#}\n{examples}\
         {{usage-heading}} {{usage}}\n{{subcommands}}\n\n\
         {HEADING}Options{HEADING:#} ('huff COMMAND --help' describes them):\n{OPTIONS_IN_BRIEF}\n\
         {HEADING}Levels:{HEADING:#} {LEVELS}"
    )
    .into()
}

/// The template of `huff COMMAND --help`, for the commands that take files.
pub fn command_page() -> StyledStr {
    format!(
        "{{about}}\n{{usage-heading}} {{usage}}\n{{positionals}}\n{HEADING}Options:{HEADING:#}\n{{options}}"
    )
    .into()
}
