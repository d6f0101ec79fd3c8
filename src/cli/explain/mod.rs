//! `huff explain`: the way from its arguments and its input to [`crate::explain`].

mod count;
mod hints;
mod outlet;
mod rules;
mod subject;

use std::fmt::Display;
use std::io::{BufWriter, IntoInnerError, Read};
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};

use crate::cli::arguments::explain::{ExplainArgs, Format};
use crate::cli::arguments::grammar::wrong_usage;
use crate::cli::files::input::Input;
use crate::cli::message::{self, codec_failure};
use crate::cli::reporting::progress::Progress;
use crate::explain::input::{list, table};
use crate::explain::render::{archive_json, archive_text, dot, json, svg, text};
use crate::explain::{Analysis, Bits, Extras, PrefixCode, Steps, Weights};
use crate::frame;
use outlet::Outlet;
use subject::Subject;

const WRITE_BUFFER_BYTES: usize = 128 << 10;

pub fn run(args: &ExplainArgs) -> Result<()> {
    let format = rules::format(args)?;
    rules::refuse_conflicts(args, format)?;
    let listed = parse_option("--weights", &args.weights, list::parse_weights, hints::about_weights)?;
    let codewords = parse_option("--codes", &args.codes, list::parse_codes, hints::about_codes)?;
    let to_decode = parse_option("--decode", &args.decode, str::parse::<Bits>, |_| None)?;
    let custom = codewords.map(PrefixCode::new).transpose()?;

    let progress = Progress::hidden();
    let mut subject = if let Some(given) = listed {
        given.into()
    } else if let Some(path) = &args.weights_file {
        read_table(path, &progress)?
    } else if let Some(text) = &args.text {
        let mut subject = count::text(text.as_encoded_bytes(), args)?;
        subject.notes.extend(hints::about_text(text));
        subject
    } else if let Some(operand) = rules::operand(args)? {
        let opened = Input::open(&operand, &progress);
        let mut input = opened.map_err(|error| with_hint(error, hints::about_missing_file(args)))?;
        if input.peek(frame::MAGIC.len())? == frame::MAGIC {
            return explain_archive(args, format, input);
        }
        let source = Some(input.metadata.clone());
        Subject { source, ..count::file(input, &operand, args, &progress)? }
    } else {
        Subject::new(Weights::NONE)
    };

    // Notes come last, where a long explanation cannot scroll them away. They may explain a failure too.
    let notes = std::mem::take(&mut subject.notes);
    let explained = explain_code(args, format, subject, custom, to_decode);
    for note in notes {
        message::print_note(format_args!("huff: note: {note}"));
    }
    explained
}

/// Parses a value here and not in clap, whose message would repeat the whole of a long list. If `slip`
/// knows what was meant, its words take the place of the parser's.
fn parse_option<T, E: Display>(
    option: &str,
    value: &Option<String>,
    parse: impl Fn(&str) -> Result<T, E>,
    slip: impl Fn(&str) -> Option<String>,
) -> Result<Option<T>, clap::Error> {
    let Some(value) = value else { return Ok(None) };
    match parse(value) {
        Ok(parsed) => Ok(Some(parsed)),
        Err(error) => Err(wrong_usage(&slip(value).unwrap_or_else(|| format!("{option}: {error}")))),
    }
}

fn with_hint(error: anyhow::Error, hint: Option<String>) -> anyhow::Error {
    match hint {
        Some(hint) => anyhow!("{error}; {hint}"),
        None => error,
    }
}

fn read_table<'a>(path: &Path, progress: &Progress) -> Result<Subject<'a>> {
    let opened = Input::open(&rules::operand_at(path), progress);
    let mut input = opened.map_err(|error| with_hint(error, hints::about_missing_table(path)))?;
    // One byte past the limit is enough for the table to be refused.
    let mut bytes = Vec::new();
    input.by_ref().take(table::MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    let given = table::parse(&bytes).context(input.name)?;
    Ok(Subject { source: Some(input.metadata), ..given.into() })
}

fn explain_code(
    args: &ExplainArgs,
    format: Format,
    subject: Subject,
    custom: Option<PrefixCode>,
    to_decode: Option<Bits>,
) -> Result<()> {
    let analysis = Analysis::new(subject.weights, custom)?;
    let extras = Extras {
        steps: args.steps.then(|| Steps::replay(&analysis.weights.huffman_tree())),
        to_encode: subject.message,
        decoded: to_decode.map(|bits| analysis.tree.decode(&bits)).transpose()?,
    };
    let mut out = BufWriter::with_capacity(WRITE_BUFFER_BYTES, Outlet::open(args, subject.source)?);
    match format {
        Format::Text => text::write(&mut out, &analysis, extras)?,
        Format::Json => json::write(&mut out, &analysis, extras)?,
        Format::Dot => dot::write(&mut out, &analysis)?,
        Format::Svg => svg::write(&mut out, &analysis)?,
    }
    out.into_inner().map_err(IntoInnerError::into_error)?.finish()
}

fn explain_archive(args: &ExplainArgs, format: Format, mut input: Input) -> Result<()> {
    let needs_one_code = args.extra().is_some() || args.codes.is_some() || args.chars;
    if needs_one_code || matches!(format, Format::Dot | Format::Svg) {
        bail!(
            "{}: is a .huf file, which has no single code to show; use --format text or json alone for its \
             blocks, or pipe 'huff -dc' into 'huff explain' for its content",
            input.name
        );
    }
    let mut out = BufWriter::new(Outlet::open(args, Some(input.metadata.clone()))?);
    let written = match format {
        Format::Json => archive_json::write(&mut out, &mut input),
        _ => archive_text::write(&mut out, &mut input),
    };
    // On stdout, the blocks before any damage are worth seeing.
    let outlet = out.into_inner().map_err(IntoInnerError::into_error)?;
    written.map_err(|error| codec_failure(&input.name, error))?;
    outlet.finish()
}
