//! The grammar of the command line. Help, completions and the man page are all made from it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueHint};
use clap_complete::Shell;

use super::explain::ExplainArgs;
use super::level::LevelArgs;
use super::part::Part;
use super::{help, size};

const WRITING_OPTIONS: [&str; 7] =
    ["output", "output_dir", "rm", "range", "recover", "rsyncable", "flush_timeout"];

/// A day. Some systems cannot wait for more than a few weeks at a time.
const MAX_TIMEOUT_MILLISECONDS: u64 = 86_400_000;

const FORCE_READING: &str = "Read compressed data even from a terminal";

/// Compress files quickly, with Huffman codes
#[derive(Parser)]
#[command(
    name = "huff",
    version,
    override_usage = "huff [COMMAND] [OPTIONS] [FILE]...",
    help_template = help::overview(),
    args_conflicts_with_subcommands = true,
    args_override_self = true
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub gzip_style: GzipStyle,
}

// Deferring builds the options of just the command that is used, which shortens every start.
#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Turn FILE into FILE.huf (the default command)
    #[command(help_template = help::command_page())]
    Compress(CompressArgs),
    /// Turn FILE.huf back into FILE
    #[command(help_template = help::command_page())]
    Decompress(DecompressArgs),
    /// Check every byte of an archive, and write nothing
    #[command(help_template = help::command_page())]
    Test(TestArgs),
    /// Show sizes, ratio and blocks, from the headers alone
    #[command(help_template = help::command_page())]
    List(ListArgs),
    /// Show the code, the tree and the bits
    Explain(ExplainArgs),
    /// Print a completion script for a shell
    Completions {
        /// The shell that will load the script
        shell: Shell,
    },
    /// Print the man page
    Man,
}

/// No subcommand: a flag says what to do.
#[derive(Args)]
#[command(about = None)]
pub struct GzipStyle {
    /// Decompress, as 'huff decompress' does
    #[arg(short, long, alias = "uncompress")]
    decompress: bool,
    /// Check, as 'huff test' does
    #[arg(short, long, conflicts_with_all = WRITING_OPTIONS)]
    test: bool,
    /// Show sizes, as 'huff list' does
    #[arg(short, long, conflicts_with_all = WRITING_OPTIONS, conflicts_with_all = ["test", "max_output"])]
    list: bool,
    /// With -l, print a JSON array
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pub decoding: DecompressArgs,
    // A level is accepted beside -d, because `tar -I 'huff -9'` extracts with `huff -9 -d`.
    #[command(flatten)]
    level: LevelArgs,
    #[command(flatten)]
    framing: FramingArgs,
}

impl GzipStyle {
    pub fn reads_archives(&self) -> bool {
        self.decompress || self.test || self.list
    }

    /// The subcommand that says the same.
    pub fn into_command(self) -> Result<Command, clap::Error> {
        let DecompressArgs { input, output, range, recover, limit, run } = self.decoding;
        if self.list {
            Ok(Command::List(ListArgs { input, json: self.json }))
        } else if self.json {
            Err(wrong_usage("--json goes with 'huff list' or -l"))
        } else if self.test {
            Ok(Command::Test(TestArgs { input, limit, run }))
        } else if self.decompress {
            // tar extracts with the flags that it packs with, but never names a file.
            if (self.framing.rsyncable || self.framing.flush_timeout.is_some()) && !input.files.is_empty() {
                return Err(wrong_usage(
                    "--rsyncable and --flush-timeout are for compressing; -d needs neither",
                ));
            }
            Ok(Command::Decompress(DecompressArgs { input, output, range, recover, limit, run }))
        } else if range.is_some() || recover || limit.max_output.is_some() {
            Err(wrong_usage("--range, --recover and --max-output go with 'huff decompress' or -d"))
        } else {
            Ok(Command::Compress(CompressArgs {
                input,
                output,
                level: self.level,
                framing: self.framing,
                run,
                stray_d: false,
            }))
        }
    }
}

#[derive(Args)]
pub struct CompressArgs {
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub output: OutputArgs,
    #[command(flatten)]
    pub level: LevelArgs,
    #[command(flatten)]
    pub framing: FramingArgs,
    #[command(flatten)]
    pub run: RunArgs,
    // What `tar -I 'huff compress'` appends in order to extract. It is parsed to be explained.
    #[arg(short = 'd', hide = true)]
    pub stray_d: bool,
}

#[derive(Args)]
#[command(mut_arg("force", |force| force.help("Replace outputs; read even from a terminal")))]
pub struct DecompressArgs {
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub output: OutputArgs,
    /// Write one part; 1M: is the rest, -1M: the last MiB
    #[arg(long, value_name = "START:LENGTH", value_parser = Part::parse)]
    #[arg(allow_hyphen_values = true, conflicts_with = "rm")]
    pub range: Option<Part>,
    /// Save all that is still sound, as FILE.recovered
    #[arg(long, conflicts_with_all = ["rm", "range"])]
    pub recover: bool,
    #[command(flatten)]
    pub limit: LimitArgs,
    #[command(flatten)]
    pub run: RunArgs,
}

#[derive(Args)]
#[command(mut_arg("force", |force| force.help(FORCE_READING)))]
pub struct TestArgs {
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub limit: LimitArgs,
    #[command(flatten)]
    pub run: RunArgs,
}

#[derive(Args)]
#[command(mut_arg("force", |force| force.help(FORCE_READING)))]
pub struct ListArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// Print a JSON array, with one object a file
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct InputArgs {
    /// What to read; none, or '-', means stdin
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub files: Vec<PathBuf>,
    /// Go through folders, without following symlinks
    #[arg(short, long)]
    pub recursive: bool,
    /// Replace outputs; allow a terminal or a second .huf
    #[arg(short, long)]
    pub force: bool,
    // Asks gzip to store no name and no time. huff never does.
    #[arg(short, long, hide = true)]
    no_name: bool,
}

impl InputArgs {
    /// The names on the command line, with `None` for stdin.
    pub fn names(&self) -> impl Iterator<Item = Option<&Path>> {
        let given = self.files.iter().map(|path| (path.as_os_str() != "-").then_some(path.as_path()));
        let implied = self.files.is_empty().then_some(None);
        given.chain(implied)
    }
}

#[derive(Args)]
pub struct OutputArgs {
    /// Write to stdout
    #[arg(short = 'c', long, alias = "to-stdout", conflicts_with_all = ["output", "output_dir", "rm"])]
    pub stdout: bool,
    /// Write to PATH; takes a single input
    #[arg(short, long, value_name = "PATH", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    /// Write into DIR; with -r, mirror the tree there
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath, conflicts_with = "output")]
    pub output_dir: Option<PathBuf>,
    /// Keep the input (the default)
    #[arg(short, long, overrides_with = "rm")]
    keep: bool,
    /// Remove the input once the output is safely on disk
    #[arg(long)]
    pub rm: bool,
    /// Write zeros out; --sparse (default) leaves holes
    #[arg(long)]
    pub no_sparse: bool,
    // The line above describes both, as the help has room for only one.
    #[arg(long, hide = true, overrides_with = "no_sparse")]
    sparse: bool,
    // As in gzip: wait until each output is on the disk.
    #[arg(long, hide = true)]
    pub synchronous: bool,
}

#[derive(Args)]
pub struct FramingArgs {
    /// Keep changes local, for rsync and backups
    #[arg(long)]
    pub rsyncable: bool,
    /// Write to stdout what has waited MS milliseconds
    #[arg(long, value_name = "MS", value_parser = parse_timeout)]
    #[arg(allow_negative_numbers = true, conflicts_with = "rsyncable")]
    pub flush_timeout: Option<Duration>,
}

fn parse_timeout(text: &str) -> Result<Duration, String> {
    match text.parse() {
        Ok(milliseconds @ 1..=MAX_TIMEOUT_MILLISECONDS) => Ok(Duration::from_millis(milliseconds)),
        _ => {
            Err(format!("a timeout is a whole number of milliseconds, from 1 to {MAX_TIMEOUT_MILLISECONDS}"))
        }
    }
}

#[derive(Args)]
pub struct LimitArgs {
    /// Fail if a file expands past SIZE (such as 2G)
    #[arg(long, value_name = "SIZE", value_parser = size::parse)]
    pub max_output: Option<u64>,
}

#[derive(Args)]
pub struct RunArgs {
    /// Store only changes from FILE, or restore from it
    #[arg(long, alias = "patch-from", value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub base: Option<PathBuf>,
    /// Use N threads; 0, the default, means all cores
    #[arg(short = 'T', long, value_name = "N", default_value = "0", hide_default_value = true)]
    pub threads: usize,
    /// Print errors only
    #[arg(short, long, alias = "silent", overrides_with = "verbose")]
    pub quiet: bool,
    /// Print a line for each file, at a terminal or not
    #[arg(short, long)]
    pub verbose: bool,
    /// Show progress always; --no-progress for never
    #[arg(long, overrides_with = "no_progress")]
    pub progress: bool,
    // The line above describes both, as the help has room for only one.
    #[arg(long, hide = true)]
    pub no_progress: bool,
}

/// A usage error that the grammar cannot express.
pub fn wrong_usage(message: &str) -> clap::Error {
    clap::Error::raw(clap::error::ErrorKind::ArgumentConflict, format!("{message}\n"))
}
