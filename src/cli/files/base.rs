//! The file that `--base` names, and the rules that keep it from harm.

use std::env;
use std::fs::{self, File, Metadata};
use std::io::{self, BufReader, Seek, SeekFrom, Write};
use std::path::Path;

use anyhow::{Result, anyhow, bail, ensure};

use super::input::Input;
use super::operand::Operand;
use super::target::Target;
use crate::block::Base;
use crate::cli::message::{codec_failure, escape, io_failure};
use crate::cli::os;
use crate::cli::reporting::progress::Progress;
use crate::error::Error;
use crate::frame;
use crate::options::Options;

const COPY_BUFFER_BYTES: usize = 128 << 10;

pub struct BaseFile {
    pub content: Base,
    name: String,
    file: File,
    /// As it was when the file was opened.
    metadata: Metadata,
}

impl BaseFile {
    /// A pipe or an archive cannot be read by position, so its content is first copied to a file that has no name.
    pub fn open(path: &Path, options: Options) -> Result<Self> {
        let operand = if path.as_os_str() == "-" { Operand::Stdin } else { Operand::Named(path.to_owned()) };
        let hidden = Progress::hidden();
        let mut input = Input::open(&operand, &hidden).map_err(|error| anyhow!("the base {error}"))?;
        input.name = format!("the base {}", input.name);
        let (name, metadata) = (input.name.clone(), input.metadata.clone());
        let failure = |error| io_failure(&name, "open", error);
        let mut file = input.file().try_clone().map_err(failure)?;
        // A disk can seek too. A file in /proc claims to be empty, whatever it holds.
        let len = if os::is_pipe(&metadata) { None } else { file.seek(SeekFrom::End(0)).ok() };
        if len.is_some() {
            file.rewind().map_err(failure)?;
        }
        let is_archive = input.peek(frame::MAGIC.len())? == frame::MAGIC;
        let content = match len {
            Some(1..) if !is_archive => file.try_clone().map_err(failure)?,
            _ => spool(input, is_archive, options)?,
        };
        let content = Base::from_file(content).map_err(|error| failure(error.into()))?;
        Ok(Self { content, name, file, metadata })
    }

    /// Refuses an `input` that is the base, if the base would be removed or has been read to its end.
    pub fn check_input(&self, input: &Input, removes_source: bool) -> Result<()> {
        if os::is_same_file(&input.metadata, &self.metadata) {
            ensure!(!removes_source, "{}: is the base, which --rm never removes", input.name);
            ensure!(
                !os::is_pipe(&self.metadata),
                "{}: one pipe cannot be both the base and the input",
                input.name
            );
        }
        Ok(())
    }

    /// Whether a write to `target` would reach the base.
    pub fn is_at(&self, target: &Target) -> bool {
        let found = match target.path() {
            Some(path) => fs::metadata(path),
            None => os::duplicate(io::stdout()).and_then(|stdout| os::metadata(&stdout)),
        };
        found.is_ok_and(|found| os::is_same_file(&found, &self.metadata) && !os::is_two_way(&found))
    }

    pub fn refusal_to_overwrite(&self) -> anyhow::Error {
        anyhow!("{} is also the output, and would be lost; write somewhere else", self.name)
    }

    /// Fails if the named file has changed. If that is an archive, the library watches only the temporary copy of its
    /// content, and so would not notice.
    pub fn check_unchanged(&self) -> Result<(), Error> {
        let is_unchanged =
            !self.metadata.is_file() || os::is_unchanged(&self.metadata, &os::metadata(&self.file)?);
        if is_unchanged { Ok(()) } else { Err(Error::BaseChanged) }
    }
}

fn spool(mut input: Input, is_archive: bool, options: Options) -> Result<File> {
    let name = input.name.clone();
    let mut copy = Spool { file: tempfile::tempfile().map_err(|error| no_room(&name, error))?, name: &name };
    if is_archive {
        let options = options.max_output(u64::MAX);
        match frame::decompress(&mut input, &mut copy, frame::WHOLE, options, drop) {
            Ok(_) => {}
            Err(Error::NoBase { .. }) => bail!("{name}: needs a base of its own; decompress it first"),
            Err(error) => return Err(codec_failure(&name, error)),
        }
    } else {
        io::copy(&mut BufReader::with_capacity(COPY_BUFFER_BYTES, input), &mut copy)?;
    }
    Ok(copy.file)
}

/// A temporary file whose errors say what it is for.
struct Spool<'a> {
    file: File,
    name: &'a str,
}

impl Write for Spool<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes).map_err(|error| no_room(self.name, error))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn no_room(name: &str, error: io::Error) -> io::Error {
    let error =
        io_failure(name, &format!("keep a copy of its content in {}", escape(env::temp_dir())), error);
    io::Error::new(error.kind(), format!("{error}; set TMPDIR to a folder with room for it"))
}
