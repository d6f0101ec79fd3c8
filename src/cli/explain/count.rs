//! Counts the symbols of an input, and reads it a second time for `--bits`: the code is known only when the
//! first reading is over.

use std::io::{self, BufRead, BufReader, Read, Seek, Write};

use anyhow::Result;
use tempfile::SpooledTempFile;

use super::hints;
use super::subject::Subject;
use crate::cli::arguments::explain::ExplainArgs;
use crate::cli::files::input::Input;
use crate::cli::files::operand::Operand;
use crate::cli::message::io_failure;
use crate::cli::reporting::progress::Progress;
use crate::error::Error;
use crate::explain::Message;
use crate::explain::input::bytes::{self, ByteCounts};
use crate::explain::input::characters::Characters;
use crate::simd::Tier;

const BUFFER_BYTES: usize = 128 << 10;
/// The most input that `--bits` keeps in memory for its second reading.
const MAX_KEPT_BYTES: usize = 1 << 20;

pub fn text<'a>(text: &'a [u8], args: &ExplainArgs) -> Result<Subject<'a>> {
    const NAME: &str = "--text";
    let mut subject = count(text, NAME, args)?;
    if args.bits {
        subject.message = Some(message(text, NAME, args));
    }
    Ok(subject)
}

pub fn file<'a>(
    mut input: Input,
    operand: &Operand,
    args: &ExplainArgs,
    progress: &'a Progress,
) -> Result<Subject<'a>> {
    let name = input.name.clone();
    if !args.bits {
        return count(input, &name, args);
    }
    // A large file is opened again. Anything else is copied: to memory at first, then to a nameless file.
    if operand.path().is_some() && input.metadata.is_file() && input.metadata.len() > MAX_KEPT_BYTES as u64 {
        // Both readings stop at the same place, even if the file grows.
        let length = input.metadata.len();
        let subject = count(input.by_ref().take(length), &name, args)?;
        let again = BufReader::new(Input::open(operand, progress)?.take(length));
        return Ok(Subject { message: Some(message(again, &name, args)), ..subject });
    }
    let mut copy = SpooledTempFile::new(MAX_KEPT_BYTES);
    let subject = count(Tee { input, copy: &mut copy }, &name, args)?;
    copy.rewind()?;
    Ok(Subject { message: Some(message(BufReader::new(copy), &name, args)), ..subject })
}

fn count<'a>(input: impl Read, name: &str, args: &ExplainArgs) -> Result<Subject<'a>> {
    if args.chars {
        let characters = Characters::new(BufReader::with_capacity(BUFFER_BYTES, input), name);
        return Ok(Subject::new(characters.weights()?));
    }
    let counts = count_bytes(input)?;
    let mut subject = Subject::new(counts.weights()?);
    if counts.splits_characters() {
        subject.notes.push(hints::SPLIT_CHARACTERS.to_owned());
    }
    Ok(subject)
}

fn count_bytes(mut input: impl Read) -> Result<ByteCounts> {
    let mut counts = ByteCounts::new(Tier::selected().map_err(Error::from)?);
    let mut buffer = Vec::with_capacity(BUFFER_BYTES);
    loop {
        input.by_ref().take(BUFFER_BYTES as u64).read_to_end(&mut buffer)?;
        counts.add(&buffer);
        // A short buffer has met the end. Reading on would make a terminal wait for a second one.
        if buffer.len() < BUFFER_BYTES {
            return Ok(counts);
        }
        buffer.clear();
    }
}

fn message<'a>(input: impl BufRead + 'a, name: &str, args: &ExplainArgs) -> Message<'a> {
    if args.chars { Box::new(Characters::new(input, name)) } else { Box::new(bytes::symbols(input)) }
}

/// A reader that writes a copy of all that passes through it.
struct Tee<R, W> {
    input: R,
    copy: W,
}

impl<R: Read, W: Write> Read for Tee<R, W> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.input.read(buffer)?;
        let copied = self.copy.write_all(&buffer[..length]);
        copied.map_err(|error| io_failure("the copy of the input in TMPDIR", "write", error))?;
        Ok(length)
    }
}
