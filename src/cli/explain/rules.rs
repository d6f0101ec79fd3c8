//! The rules about the options of `huff explain` that a grammar cannot express.

use std::io::{self, IsTerminal};
use std::path::Path;

use super::hints;
use crate::cli::arguments::explain::{ExplainArgs, Format};
use crate::cli::arguments::grammar::wrong_usage;
use crate::cli::files::operand::Operand;
use crate::cli::message::escape;

/// The format that `--format` names, or else the suffix of `-o`.
pub fn format(args: &ExplainArgs) -> Result<Format, clap::Error> {
    if let Some(format) = args.format {
        return Ok(format);
    }
    let Some(suffix) = args.output.as_deref().and_then(Path::extension) else {
        return Ok(Format::Text);
    };
    match suffix.to_ascii_lowercase().as_encoded_bytes() {
        b"txt" => Ok(Format::Text),
        b"json" => Ok(Format::Json),
        b"dot" | b"gv" => Ok(Format::Dot),
        b"svg" => Ok(Format::Svg),
        _ => Err(wrong_usage(&format!(
            "-o cannot write .{}; end the name in .svg, .dot, .json or .txt, or give --format",
            escape(suffix)
        ))),
    }
}

pub fn refuse_conflicts(args: &ExplainArgs, format: Format) -> Result<(), clap::Error> {
    if let Some(problem) = hints::about_stray_words(args) {
        return Err(wrong_usage(&problem));
    }
    if args.bits && (args.weights.is_some() || args.weights_file.is_some()) {
        return Err(wrong_usage(
            "--bits needs a message to encode, and weights have none; use --text or a FILE",
        ));
    }
    match (format, args.extra()) {
        (Format::Dot | Format::Svg, Some(option)) => Err(wrong_usage(&format!(
            "{option} goes with --format text or json; dot and svg draw the tree alone"
        ))),
        _ => Ok(()),
    }
}

/// What to count when no option gives the input. Stdin is implied only where the user can have meant it.
pub fn operand(args: &ExplainArgs) -> Result<Option<Operand>, clap::Error> {
    let code_is_enough = args.codes.is_some() && !args.bits && !args.steps;
    match &args.file {
        Some(path) => Ok(Some(operand_at(path))),
        None if code_is_enough && (args.decode.is_some() || io::stdin().is_terminal()) => Ok(None),
        None if io::stdin().is_terminal() => Err(wrong_usage(
            "nothing to explain; give a FILE or --weights, or try: huff explain --text abracadabra",
        )),
        None => Ok(Some(Operand::Stdin)),
    }
}

pub fn operand_at(path: &Path) -> Operand {
    if path.as_os_str() == "-" { Operand::Stdin } else { Operand::Named(path.to_owned()) }
}
