//! The grammar of `huff explain`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{ArgGroup, Args, ValueEnum, ValueHint};

const LISTS_AND_EXAMPLES: &str = r"Symbols in a LIST: a character, a word, space, \, (comma), \n, any byte as \xNN
Weights: 45, 0.45, 9/20 or 45%

Examples:
  huff explain --text abracadabra --steps --bits
  huff explain --weights 'sun: 50%, rain: 30%, fog: 20%' -o tree.svg
  huff explain --weights-file letters.csv
  huff explain --codes a=0,b=10,c=11 --decode 01011
  huff explain notes.txt.huf";

#[derive(Args)]
#[command(
    group = ArgGroup::new("input").args(["text", "weights", "weights_file"]),
    after_help = LISTS_AND_EXAMPLES
)]
pub struct ExplainArgs {
    /// What to read; none, or '-', means stdin. A .huf file shows its blocks
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
    // The rest of a list or a text that lacks its quotes. It is parsed so that the error can say so.
    #[arg(hide = true)]
    pub stray_words: Vec<OsString>,
    /// Explain STRING
    #[arg(long, value_name = "STRING", allow_hyphen_values = true)]
    pub text: Option<OsString>,
    /// Count characters in place of bytes
    #[arg(long)]
    pub chars: bool,
    /// Explain these weights, such as a=45,b=13,c=12
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    pub weights: Option<String>,
    /// Read weights from CSV, TSV, JSON or 'uniq -c'
    #[arg(long, value_name = "PATH", value_hint = ValueHint::FilePath)]
    pub weights_file: Option<PathBuf>,
    /// Check and use your own code, such as a=0,b=10,c=11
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
    #[arg(long, value_enum, ignore_case = true)]
    pub format: Option<Format>,
    /// Write to PATH, in the format that its suffix names
    #[arg(short, long, value_name = "PATH", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    /// Replace the file that -o names
    #[arg(short, long)]
    pub force: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Dot,
    Svg,
}

impl ExplainArgs {
    /// The first option given that adds a part to the explanation.
    pub fn extra(&self) -> Option<&'static str> {
        let extras = [("--steps", self.steps), ("--bits", self.bits), ("--decode", self.decode.is_some())];
        extras.into_iter().find_map(|(option, given)| given.then_some(option))
    }

    /// The option that gives the weights or the text, if one does.
    pub fn input_option(&self) -> Option<&'static str> {
        let options = [
            ("--text", self.text.is_some()),
            ("--weights", self.weights.is_some()),
            ("--weights-file", self.weights_file.is_some()),
        ];
        options.into_iter().find_map(|(option, given)| given.then_some(option))
    }
}
