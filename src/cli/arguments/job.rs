//! What `compress`, `decompress` or `test` was asked to do, with the contradictions ruled out.

use std::ops::Range;
use std::path::PathBuf;

use super::grammar::{CompressArgs, DecompressArgs, InputArgs, OutputArgs, RunArgs, TestArgs, wrong_usage};
use crate::options::Options;

/// The range that stands for all of the data.
pub const WHOLE: Range<u64> = 0..u64::MAX;

pub struct Job {
    pub work: Work,
    pub input: InputArgs,
    pub options: Options,
    pub verbosity: Verbosity,
}

pub enum Work {
    Compress(Delivery),
    Decompress(Delivery, Range<u64>),
    Test,
}

/// Where the result goes, and what then becomes of the source.
pub struct Delivery {
    pub destination: Destination,
    pub remove_source: bool,
}

pub enum Destination {
    /// Next to each file, with the suffix added or taken off. For stdin, that is stdout.
    BesideInput,
    Stdout,
    Path(PathBuf),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Verbosity {
    Quiet,
    Normal,
    Verbose,
}

impl Job {
    pub fn compress(args: CompressArgs) -> Result<Self, clap::Error> {
        if args.stray_d {
            return Err(wrong_usage(
                "'huff compress' does not take -d; use 'huff decompress' or 'huff -d'\n\n\
                 A program that adds -d by itself needs huff without a command:\n  \
                 tar -I huff -xf src.tar.huf\n  \
                 tar -I 'huff -9' -cf src.tar.huf src",
            ));
        }
        let delivery = Delivery::new(args.output, &args.input, Destination::BesideInput)?;
        let job = Self::new(Work::Compress(delivery), args.input, None, &args.run);
        Ok(Self { options: job.options.level(args.level.0), ..job })
    }

    pub fn decompress(args: DecompressArgs) -> Result<Self, clap::Error> {
        // A part of a file must not be taken for the file, so it never gets that name.
        let default = if args.range.is_some() { Destination::Stdout } else { Destination::BesideInput };
        let delivery = Delivery::new(args.output, &args.input, default)?;
        let work = Work::Decompress(delivery, args.range.unwrap_or(WHOLE));
        Ok(Self::new(work, args.input, args.limit.max_output, &args.run))
    }

    pub fn test(args: TestArgs) -> Self {
        Self::new(Work::Test, args.input, args.limit.max_output, &args.run)
    }

    fn new(work: Work, input: InputArgs, max_output: Option<u64>, run: &RunArgs) -> Self {
        let verbosity = match (run.quiet, run.verbose) {
            (true, _) => Verbosity::Quiet,
            (_, true) => Verbosity::Verbose,
            _ => Verbosity::Normal,
        };
        let options = Options::new().threads(run.threads).max_output(max_output.unwrap_or(u64::MAX));
        Self { work, input, options, verbosity }
    }
}

impl Delivery {
    fn new(output: OutputArgs, input: &InputArgs, default: Destination) -> Result<Self, clap::Error> {
        let destination = match output.output {
            Some(_) if input.files.len() > 1 => {
                return Err(wrong_usage("-o takes a single input; to join several, use -c and redirect"));
            }
            Some(path) if path.as_os_str() != "-" => Destination::Path(path),
            Some(_) if output.rm => return Err(wrong_usage("--rm needs an output file; '-o -' is stdout")),
            Some(_) => Destination::Stdout,
            None if output.stdout => Destination::Stdout,
            None => default,
        };
        Ok(Self { destination, remove_source: output.rm })
    }
}
