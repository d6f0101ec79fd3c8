//! What `compress`, `decompress` or `test` was asked to do, with the contradictions ruled out.

use std::path::{self, Path, PathBuf};
use std::time::Duration;

use super::grammar::{CompressArgs, DecompressArgs, InputArgs, OutputArgs, RunArgs, TestArgs, wrong_usage};
use super::part::Part;
use super::slips;
use crate::cli::message;
use crate::options::Options;

pub struct Request {
    pub work: Work,
    pub framing: Framing,
    pub input: InputArgs,
    pub base: Option<PathBuf>,
    pub destination: Destination,
    pub zeros: Zeros,
    pub durability: Durability,
    pub removes_source: bool,
    pub options: Options,
    pub verbosity: Verbosity,
    pub show_progress: ShowProgress,
}

#[derive(PartialEq)]
pub enum Work {
    Compress,
    Decompress(Part),
    Recover,
    Test,
}

/// Where compression ends its frames.
#[derive(Clone, Copy)]
pub enum Framing {
    OneFrame,
    ByContent,
    /// When a byte has waited this long.
    ByTime(Duration),
}

#[derive(PartialEq)]
pub enum Destination {
    /// Next to each file, with the suffix added or taken off. For stdin, that is stdout.
    BesideInput,
    /// Under the same names, but in this folder.
    Folder(PathBuf),
    File(PathBuf),
    Stdout,
    Nowhere,
}

/// What becomes of long runs of zeros in a new file.
#[derive(Clone, Copy, PartialEq)]
pub enum Zeros {
    Holes,
    Written,
}

/// Whether to wait for the disk. That takes longer than compressing.
#[derive(Clone, Copy, PartialEq)]
pub enum Durability {
    Cached,
    Synced,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Verbosity {
    Quiet,
    Normal,
    Verbose,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ShowProgress {
    Never,
    /// For slow work, at a terminal that nothing else is likely to write to.
    Auto,
    Always,
}

impl Request {
    pub fn compress(args: CompressArgs) -> Result<Self, clap::Error> {
        if args.stray_d {
            return Err(wrong_usage(
                "'huff compress' does not take -d; use 'huff decompress' or 'huff -d'\n\n\
                 A program that adds -d by itself needs huff without a command:\n  \
                 tar -I huff -xf src.tar.huf\n  \
                 tar -I 'huff -9' -cf src.tar.huf src",
            ));
        }
        let request = Self::new(Work::Compress, args.input, &args.run)?.writing(args.output)?;
        if request.destination == Destination::BesideInput {
            slips::refuse_archive_as_second_input(&request.input.files)?;
        }
        let framing = match args.framing.flush_timeout {
            Some(timeout) => request.refuse_unless_one_stream().map(|()| Framing::ByTime(timeout))?,
            None if args.framing.rsyncable => Framing::ByContent,
            None => Framing::OneFrame,
        };
        if let Some(warning) = args.level.warning()
            && request.verbosity != Verbosity::Quiet
        {
            message::print_warning(warning);
        }
        Ok(Self { framing, options: request.options.level(args.level.level), ..request })
    }

    pub fn decompress(args: DecompressArgs) -> Result<Self, clap::Error> {
        let is_part = args.range.is_some();
        let work =
            if args.recover { Work::Recover } else { Work::Decompress(args.range.unwrap_or(Part::WHOLE)) };
        let mut request = Self::new(work, args.input, &args.run)?.writing(args.output)?;
        match request.destination {
            // A part of a file must not be taken for the file, so it never gets that name.
            Destination::BesideInput if is_part => request.destination = Destination::Stdout,
            Destination::Folder(_) if is_part => {
                return Err(wrong_usage("--range writes to stdout or to '-o FILE', not into a folder"));
            }
            Destination::BesideInput => slips::refuse_original_as_second_input(&request.input.files)?,
            _ => {}
        }
        Ok(request.limited_to(args.limit.max_output))
    }

    pub fn test(args: TestArgs) -> Result<Self, clap::Error> {
        Ok(Self::new(Work::Test, args.input, &args.run)?.limited_to(args.limit.max_output))
    }

    /// Whether it only passes stdin on to stdout, as when tar or sort runs huff.
    pub fn is_filter(&self) -> bool {
        let is_stdout = matches!(self.destination, Destination::BesideInput | Destination::Stdout);
        is_stdout && self.input.names().all(|name| name.is_none())
    }

    /// A file that huff creates has no name until it is complete, so flushing to it would save nothing.
    fn refuse_unless_one_stream(&self) -> Result<(), clap::Error> {
        if self.input.recursive || self.input.files.len() > 1 {
            Err(wrong_usage("--flush-timeout takes a single input"))
        } else if self.destination != Destination::Stdout && !self.is_filter() {
            Err(wrong_usage(
                "--flush-timeout writes only to stdout, because a file that huff creates gets its name when it is \
                 complete; use -c and '>> FILE.huf'",
            ))
        } else {
            Ok(())
        }
    }

    fn new(work: Work, input: InputArgs, run: &RunArgs) -> Result<Self, clap::Error> {
        if run.base.as_ref().is_some_and(|base| base.as_os_str() == "-")
            && input.names().any(|name| name.is_none())
        {
            return Err(wrong_usage(
                "stdin cannot be both the base and the input; name a file for one of them",
            ));
        }
        let verbosity = match (run.quiet, run.verbose) {
            (true, _) => Verbosity::Quiet,
            (_, true) => Verbosity::Verbose,
            _ => Verbosity::Normal,
        };
        let show_progress = match (run.progress, run.no_progress || run.quiet) {
            (true, _) => ShowProgress::Always,
            (_, true) => ShowProgress::Never,
            _ => ShowProgress::Auto,
        };
        Ok(Self {
            work,
            framing: Framing::OneFrame,
            input,
            base: run.base.clone(),
            destination: Destination::Nowhere,
            zeros: Zeros::Holes,
            durability: Durability::Cached,
            removes_source: false,
            options: Options::new().threads(run.threads),
            verbosity,
            show_progress,
        })
    }

    fn writing(self, output: OutputArgs) -> Result<Self, clap::Error> {
        let zeros = if output.no_sparse { Zeros::Written } else { Zeros::Holes };
        let durability =
            if output.synchronous || output.rm { Durability::Synced } else { Durability::Cached };
        let removes_source = output.rm;
        let destination = destination(output, &self.input)?;
        if matches!(destination, Destination::Folder(_)) && self.input.names().any(|name| name.is_none()) {
            return Err(wrong_usage("stdin has no name to take into a folder; name a file with -o"));
        }
        Ok(Self { destination, zeros, durability, removes_source, ..self })
    }

    fn limited_to(self, max_output: Option<u64>) -> Self {
        Self { options: self.options.max_output(max_output.unwrap_or(u64::MAX)), ..self }
    }
}

fn destination(output: OutputArgs, input: &InputArgs) -> Result<Destination, clap::Error> {
    if let Some(folder) = output.output_dir {
        return Ok(Destination::Folder(folder));
    }
    match output.output {
        None if output.stdout => Ok(Destination::Stdout),
        None => Ok(Destination::BesideInput),
        Some(path) if names_folder(&path) => Ok(Destination::Folder(path)),
        Some(_) if input.recursive => {
            Err(wrong_usage("-o names one file; with --recursive, use --output-dir for a folder"))
        }
        Some(_) if input.files.len() > 1 => Err(wrong_usage(
            "-o takes a single input; use --output-dir for a folder, or -c and a redirection to join them",
        )),
        Some(path) if path.as_os_str() != "-" => Ok(Destination::File(path)),
        Some(_) if output.rm => Err(wrong_usage("--rm needs an output file; '-o -' is stdout")),
        Some(_) => Ok(Destination::Stdout),
    }
}

/// Whether the spelling alone says so: `out/` or `.`.
fn names_folder(path: &Path) -> bool {
    path.to_string_lossy().ends_with(path::is_separator) || path.file_name().is_none()
}
