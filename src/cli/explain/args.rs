//! The grammar of `huff explain`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{ArgGroup, Args, ValueEnum, ValueHint};

const LISTS_AND_EXAMPLES: &str = r"Symbols in a LIST: a character, space, \, (comma), \= (equals), \n, or any byte as \xNN

Examples:
  huff explain --text abracadabra --steps --bits
  huff explain --weights 'a=45, b=13, space=20' --format svg > tree.svg
  huff explain --codes a=0,b=10,c=11 --decode 01011
  huff explain notes.txt.huf";

#[derive(Args)]
#[command(group = ArgGroup::new("input").args(["file", "text", "weights"]), after_help = LISTS_AND_EXAMPLES)]
pub struct ExplainArgs {
    /// What to read; none, or '-', means stdin. A .huf file shows its blocks
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
    /// Explain the bytes of STRING
    #[arg(long, value_name = "STRING", allow_hyphen_values = true)]
    pub text: Option<OsString>,
    /// Explain these counts, such as a=45,b=13,c=12
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    pub weights: Option<String>,
    /// Check and use a code of your own, such as a=0,b=10,c=11
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    pub codes: Option<String>,
    /// Show the queue after each merge
    #[arg(long)]
    pub steps: bool,
    /// Show the input encoded
    #[arg(long)]
    pub bits: bool,
    /// Decode a string of 0s and 1s
    #[arg(long, value_name = "BITS")]
    pub decode: Option<String>,
    /// What to print; dot and svg draw the tree alone
    #[arg(long, value_enum, default_value_t = Format::Text, ignore_case = true)]
    pub format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Dot,
    Svg,
}
