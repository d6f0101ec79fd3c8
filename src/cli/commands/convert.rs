//! Takes one input through the codec.

use std::io::{self, Read, Write};
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::{Result, bail, ensure};

use crate::cli::arguments::part::Part;
use crate::cli::arguments::request::{Framing, Request, Verbosity, Work};
use crate::cli::files::base::BaseFile;
use crate::cli::files::input::Input;
use crate::cli::files::live::LiveInput;
use crate::cli::message::{self, codec_failure, recovery_failure};
use crate::cli::reporting::progress::Progress;
use crate::error::Error;
use crate::frame::{self, Rsyncable, Settings, Source, foreign};
use crate::options::Options;
use crate::recover::{Loss, Recovered, recover};
use crate::simd::Tier;

const COPY_BUFFER_BYTES: usize = 128 << 10;

type AnyWriter<'a> = &'a mut (dyn Write + Send);

pub struct Converted {
    pub read_bytes: u64,
    pub made_bytes: u64,
    /// How much was saved, if recovery met any damage.
    pub salvage: Option<Recovered>,
}

impl Converted {
    fn sound(read_bytes: u64, made_bytes: u64) -> Self {
        Self { read_bytes, made_bytes, salvage: None }
    }
}

pub struct Converter<'a> {
    pub request: &'a Request,
    pub options: Options,
    pub base: Option<&'a BaseFile>,
    pub progress: &'a Progress,
    /// Whether to decompress data that is not huff's by copying it, so that `huff -dcf` can read any file.
    pub copies_other_data: bool,
}

impl Converter<'_> {
    /// Leaves `output` flushed.
    pub fn convert(&self, input: &mut Input, output: AnyWriter) -> Result<Converted> {
        match self.request.work {
            Work::Compress => self.compress(input, output),
            Work::Decompress(part) => self.decompress(input, output, part),
            Work::Test => self.decompress(input, output, Part::WHOLE),
            Work::Recover => self.recover(input, output),
        }
    }

    fn settings(&self) -> Settings {
        Settings { options: self.options, base: self.base.map(|base| base.content.clone()) }
    }

    fn compress(&self, input: &mut Input, output: AnyWriter) -> Result<Converted> {
        let settings = self.settings();
        let totals = self.progress.count_finished(|finished| match self.request.framing {
            Framing::OneFrame => frame::compress(&mut *input, output, settings, finished),
            Framing::ByContent => frame::compress_feed(
                Rsyncable::new(&mut *input, Tier::selected()?),
                output,
                settings,
                finished,
            ),
            Framing::ByTime(timeout) => {
                let written_bytes = AtomicU64::new(0);
                frame::compress_feed(
                    LiveInput::new(input, timeout, &written_bytes)?,
                    output,
                    settings,
                    |bytes| {
                        written_bytes.store(bytes, Ordering::Relaxed);
                        finished(bytes);
                    },
                )
            }
        });
        let totals =
            totals.and_then(|totals| self.base.map_or(Ok(()), BaseFile::check_unchanged).map(|()| totals));
        let totals = totals.map_err(|error| codec_failure(&input.name, error))?;
        Ok(Converted::sound(totals.original_bytes, totals.compressed_bytes))
    }

    fn decompress(&self, input: &mut Input, output: AnyWriter, part: Part) -> Result<Converted> {
        let is_copied = self.is_to_be_copied(input)?;
        let range = part.locate(|| content_len(input, is_copied))?;
        let passed = if is_copied {
            copy_through(input, output, &range, self.options.max_output).map(|bytes| (bytes, bytes))
        } else {
            self.progress
                .count_finished(|finished| {
                    frame::decompress(&mut *input, output, range.clone(), self.settings(), finished)
                })
                .map(|totals| (totals.compressed_bytes, totals.original_bytes))
        };
        let name = &input.name;
        let (read_bytes, original_bytes) = passed.map_err(|error| codec_failure(name, error))?;
        let Range { start, end } = range;
        if original_bytes < start {
            bail!("{name}: the range starts at byte {start}, but the data has only {original_bytes} bytes");
        }
        Ok(Converted::sound(read_bytes, original_bytes.min(end) - start))
    }

    /// Whether `input` is not huff's and is to pass unchanged. If another program has compressed it, the user is
    /// warned, because a search through it would find nothing.
    fn is_to_be_copied(&self, input: &mut Input) -> io::Result<bool> {
        if !self.copies_other_data {
            return Ok(false);
        }
        let start = input.peek(foreign::SIGNATURE_LEN)?;
        if let Some(format) = foreign::compressor_of(&start)
            && self.request.verbosity != Verbosity::Quiet
        {
            let warning = format!("{}: this is {format} data, and is passed on still compressed", input.name);
            self.progress.make_room(|| message::print_warning(warning));
        }
        Ok(!start.starts_with(&frame::MAGIC))
    }

    fn recover(&self, input: &mut Input, output: AnyWriter) -> Result<Converted> {
        let name = input.name.clone();
        let mut is_damaged = false;
        let report = |loss: Loss| {
            is_damaged = true;
            self.progress.make_room(|| message::print_note(format_args!("huff: {name}: {loss}")));
        };
        let recovered = recover(input, output, self.settings(), report);
        let recovered = recovered.map_err(|error| recovery_failure(&name, error))?;
        ensure!(!recovered.is_all_lost(), "{name}: nothing could be recovered");
        Ok(Converted {
            read_bytes: recovered.archive_len,
            made_bytes: recovered.output_len(),
            salvage: is_damaged.then_some(recovered),
        })
    }
}

/// How long the content of `input` is, from its headers alone. It leaves `input` where it was.
fn content_len(input: &mut Input, is_copied: bool) -> Result<u64> {
    ensure!(
        input.metadata.is_file(),
        "{}: a range from the end needs a regular file, because a pipe cannot go back once its end is found; \
         use 'huff -dc | tail -c SIZE'",
        input.name
    );
    let len = input.look_ahead(|rest| match is_copied {
        // A file may hold more than it claims.
        true => Ok(rest.skip(rest.metadata.len())? + rest.skip(u64::MAX)?),
        false => frame::list(rest).map(|totals| totals.original_bytes),
    })?;
    len.map_err(|error| codec_failure(&input.name, error))
}

/// Treats data that is not compressed as if it had just been decompressed. Returns how far into it it got.
fn copy_through(
    input: &mut Input,
    output: AnyWriter,
    range: &Range<u64>,
    max_output: u64,
) -> Result<u64, Error> {
    let skipped = input.skip(range.start)?;
    let mut part = io::BufReader::with_capacity(COPY_BUFFER_BYTES, input.take(range.end - range.start));
    let copied = io::copy(&mut part.by_ref().take(max_output), output)?;
    if copied == max_output && part.read(&mut [0])? > 0 {
        return Err(Error::Limit { max_output });
    }
    output.flush()?;
    Ok(skipped + copied)
}
