//! `huff explain`: the way from its arguments and its input to [`crate::explain`].

pub mod args;

use std::fmt::Display;
use std::io::{self, BufRead, BufReader, BufWriter, IsTerminal, Read, Seek, Write};

use anyhow::{Result, bail};
use tempfile::SpooledTempFile;

use crate::cli::arguments::grammar::wrong_usage;
use crate::cli::files::input::Input;
use crate::cli::files::operand::Operand;
use crate::cli::reporting::message::{self, codec_failure, io_failure};
use crate::cli::reporting::progress::Progress;
use crate::error::Error;
use crate::explain::render::{archive_json, archive_text, dot, json, svg, text};
use crate::explain::{Analysis, Bits, Code, Extras, Steps, Weights, parse_codes, parse_weights};
use crate::frame;
use crate::simd::Tier;
use args::{ExplainArgs, Format};

const BUFFER_BYTES: usize = 128 << 10;
/// The most input that `--bits` keeps in memory for its second reading.
const MAX_KEPT_BYTES: usize = 1 << 20;

/// The input once more, for `--bits`: the code is known only when the first reading is over.
type Replay<'a> = Box<dyn BufRead + 'a>;

pub fn run(args: &ExplainArgs) -> Result<()> {
    args.refuse_conflicts()?;
    let listed_weights = parse_option("--weights", &args.weights, parse_weights)?;
    let words = parse_option("--codes", &args.codes, parse_codes)?;
    let to_decode = parse_option("--decode", &args.decode, str::parse::<Bits>)?;
    let custom = words.map(Code::new).transpose()?;

    let progress = Progress::hidden();
    let (weights, replay): (_, Replay) = if let Some(text) = &args.text {
        let bytes = text.as_encoded_bytes();
        (count(bytes, io::sink())?, Box::new(bytes))
    } else if let Some(operand) = args.operand()? {
        let mut input = Input::open(&operand, &progress)?;
        if input.starts_with(&frame::MAGIC)? {
            return explain_archive(args, input);
        }
        if args.bits {
            count_for_replay(input, &operand, &progress)?
        } else {
            (count(input, io::sink())?, Box::new(io::empty()))
        }
    } else {
        (listed_weights.unwrap_or_else(Weights::new), Box::new(io::empty()))
    };

    let analysis = Analysis::new(weights, custom)?;
    let extras = Extras {
        steps: args.steps.then(|| Steps::replay(&analysis.weights.huffman_tree())),
        to_encode: args.bits.then_some(replay),
        decoded: to_decode.map(|bits| analysis.tree.decode(&bits)).transpose()?,
    };
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, Stdout);
    match args.format {
        Format::Text => text::write(&mut out, &analysis, extras)?,
        Format::Json => json::write(&mut out, &analysis, extras)?,
        Format::Dot => dot::write(&mut out, &analysis)?,
        Format::Svg => svg::write(&mut out, &analysis)?,
    }
    Ok(out.flush()?)
}

impl ExplainArgs {
    /// The first option given that adds a part to the explanation.
    fn extra(&self) -> Option<&'static str> {
        let extras = [("--steps", self.steps), ("--bits", self.bits), ("--decode", self.decode.is_some())];
        extras.into_iter().find_map(|(option, given)| given.then_some(option))
    }

    fn refuse_conflicts(&self) -> Result<(), clap::Error> {
        if self.bits && self.weights.is_some() {
            return Err(wrong_usage(
                "--bits needs a message to encode, and --weights has none; use --text or a FILE",
            ));
        }
        match (self.format, self.extra()) {
            (Format::Dot | Format::Svg, Some(option)) => Err(wrong_usage(&format!(
                "{option} goes with --format text or json; dot and svg draw the tree alone"
            ))),
            _ => Ok(()),
        }
    }

    /// What to read, if anything. Stdin is implied only where the user can have meant it.
    fn operand(&self) -> Result<Option<Operand>, clap::Error> {
        let code_is_enough = self.codes.is_some() && !self.bits && !self.steps;
        match &self.file {
            Some(path) if path.as_os_str() == "-" => Ok(Some(Operand::Stdin)),
            Some(path) => Ok(Some(Operand::Named(path.clone()))),
            None if self.weights.is_some() => Ok(None),
            None if code_is_enough && (self.decode.is_some() || io::stdin().is_terminal()) => Ok(None),
            None if io::stdin().is_terminal() => Err(wrong_usage(
                "nothing to explain; give a FILE or --weights, or try: huff explain --text abracadabra",
            )),
            None => Ok(Some(Operand::Stdin)),
        }
    }
}

/// Parses a value here and not in clap, whose message would repeat the whole of a long list.
fn parse_option<T, E: Display>(
    option: &str,
    value: &Option<String>,
    parse: impl Fn(&str) -> Result<T, E>,
) -> Result<Option<T>, clap::Error> {
    value.as_deref().map(parse).transpose().map_err(|error| wrong_usage(&format!("{option}: {error}")))
}

/// Counts the bytes of `input` a buffer at a time, and hands them on to `copy`.
fn count(mut input: impl Read, mut copy: impl Write) -> Result<Weights> {
    let tier = Tier::selected().map_err(Error::from)?;
    let mut weights = Weights::new();
    let mut buffer = Vec::with_capacity(BUFFER_BYTES);
    while input.by_ref().take(BUFFER_BYTES as u64).read_to_end(&mut buffer)? > 0 {
        weights.count(tier, &buffer)?;
        copy.write_all(&buffer)
            .map_err(|error| io_failure("the copy of the input in TMPDIR", "write", error))?;
        // A short buffer has met the end. Reading on would make a terminal wait for a second one.
        if buffer.len() < BUFFER_BYTES {
            break;
        }
        buffer.clear();
    }
    Ok(weights)
}

/// A large file is opened again. Anything else is copied: to memory at first, then to a nameless file.
fn count_for_replay<'a>(
    input: Input,
    operand: &Operand,
    progress: &'a Progress,
) -> Result<(Weights, Replay<'a>)> {
    if operand.path().is_some() && input.metadata.is_file() && input.metadata.len() > MAX_KEPT_BYTES as u64 {
        let weights = count(input, io::sink())?;
        // The file may have grown since.
        let again = Input::open(operand, progress)?.take(weights.total());
        return Ok((weights, Box::new(BufReader::new(again))));
    }
    let mut copy = SpooledTempFile::new(MAX_KEPT_BYTES);
    let weights = count(input, &mut copy)?;
    copy.rewind()?;
    Ok((weights, Box::new(BufReader::new(copy))))
}

fn explain_archive(args: &ExplainArgs, mut input: Input) -> Result<()> {
    let mut out = BufWriter::new(Stdout);
    let needs_one_code = args.extra().is_some() || args.codes.is_some();
    let written = match args.format {
        Format::Text if !needs_one_code => archive_text::write(&mut out, &mut input),
        Format::Json if !needs_one_code => archive_json::write(&mut out, &mut input),
        _ => bail!(
            "{}: is a .huf file, which has no single code to show; use --format text or json alone for its \
             blocks, or pipe 'huff -dc' into 'huff explain' for its content",
            input.name
        ),
    };
    // The blocks before any damage are worth seeing.
    out.flush()?;
    written.map_err(|error| codec_failure(&input.name, error))
}

/// Stdout as a writer whose errors name it.
struct Stdout;

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        message::print(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
