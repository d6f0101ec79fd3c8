//! An open output, and the rules for what may be written to and what may be replaced.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::pipe::Traffic;
use super::saving::{Existing, SaveRules, Staged, Unsynced};
use super::target::Target;
use crate::cli::message::{escape, io_failure};
use crate::cli::os::{self, Patient};

pub struct Output {
    pub name: String,
    kind: OutputKind,
}

enum OutputKind {
    /// Stdout, a device or a FIFO: written to as it is.
    Stream(Stream),
    /// A regular file, which gets its name when it is complete.
    Staged(Staged),
}

struct Stream {
    file: File,
    metadata: Metadata,
    traffic: Traffic,
}

impl Output {
    /// Opens `target`, unless that would harm the input, which `source` describes, or something that
    /// is to be kept.
    pub fn open(target: &Target, source: Option<&Metadata>, rules: SaveRules) -> Result<Self> {
        let (path, follows_symlink) = match target {
            Target::Stdout => return Self::stream("stdout".to_owned(), os::duplicate(io::stdout()), source),
            Target::Chosen(path) => (path, true),
            Target::Derived(path) => (path, false),
        };
        let name = escape(path);
        if os::is_device_name(path) {
            return Self::stream(name, File::options().write(true).open(path), source);
        }
        match fs::symlink_metadata(path) {
            Ok(entry) => {
                let behind = fs::metadata(path).unwrap_or_else(|_| entry.clone());
                refuse_input(&name, &behind, source)?;
                ensure!(
                    !behind.is_dir(),
                    "{name}: is a directory; name a file with -o, or a folder with --output-dir"
                );
                let reached = if follows_symlink { &behind } else { &entry };
                if let Some(stream) = open_stream(path, &entry, reached) {
                    return Self::stream(name, stream, source);
                }
                if rules.existing == Existing::Keep {
                    bail!(already_exists(&name));
                }
            }
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            Err(error) => bail!(io_failure(&name, "create", error)),
        }
        let staged = Staged::create(path, rules).map_err(|error| io_failure(&name, "create", error))?;
        Ok(Self { name, kind: OutputKind::Staged(staged) })
    }

    fn stream(name: String, file: io::Result<File>, source: Option<&Metadata>) -> Result<Self> {
        let failure = |error| io_failure(&name, "open", error);
        let file = file.map_err(failure)?;
        let metadata = os::metadata(&file).map_err(failure)?;
        refuse_input(&name, &metadata, source)?;
        Ok(Self { name, kind: OutputKind::Stream(Stream { file, metadata, traffic: Traffic::default() }) })
    }

    pub fn is_stream(&self) -> bool {
        matches!(self.kind, OutputKind::Stream(..))
    }

    pub fn is_terminal(&self) -> bool {
        matches!(&self.kind, OutputKind::Stream(stream) if stream.file.is_terminal())
    }

    pub fn is_pipe(&self) -> bool {
        matches!(&self.kind, OutputKind::Stream(stream) if os::is_pipe(&stream.metadata))
    }

    /// Gives a new file the times, owner and mode of `source`, or with no source the usual mode.
    /// Call it after the last write and flush, which would move the time again.
    pub fn inherit(&self, source: Option<&Metadata>) -> io::Result<()> {
        let OutputKind::Staged(staged) = &self.kind else { return Ok(()) };
        staged.inherit(source).map_err(|error| io_failure(&self.name, "set its mode or time", error))
    }

    /// Declares the output complete. A new file that is dropped without this call leaves no trace. One that is
    /// to be synced comes back.
    pub fn finish(self) -> Result<Option<Unsynced>> {
        let finished = match self.kind {
            OutputKind::Stream(stream) => os::close(stream.file).map(|()| None),
            OutputKind::Staged(staged) => staged.publish(),
        };
        match finished {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => bail!(already_exists(&self.name)),
            other => Ok(other.map_err(|error| io_failure(&self.name, "save", error))?),
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = match &mut self.kind {
            OutputKind::Stream(stream) => stream.write(bytes),
            OutputKind::Staged(staged) => staged.write(bytes),
        };
        written.map_err(|error| io_failure(&self.name, "write", error))
    }

    fn flush(&mut self) -> io::Result<()> {
        let OutputKind::Staged(staged) = &mut self.kind else { return Ok(()) };
        staged.flush().map_err(|error| io_failure(&self.name, "write", error))
    }
}

impl Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Patient(&self.file).write(bytes).inspect(|&count| self.traffic.add(&self.file, count))
    }
}

/// Opens `path` if it is something to write to rather than to replace. `entry` describes the name
/// itself, and `behind` what it leads to.
fn open_stream(path: &Path, entry: &Metadata, behind: &Metadata) -> Option<io::Result<File>> {
    if !behind.is_file() && !behind.is_symlink() {
        return Some(File::options().write(true).open(path));
    }
    if !entry.is_symlink() {
        return None;
    }
    // With stdout redirected, /dev/stdout is a symlink to a regular file, and must survive -f.
    let standard_streams = [os::duplicate(io::stdout()), os::duplicate(io::stderr())];
    let is_behind =
        |stream: &File| os::metadata(stream).is_ok_and(|stream| os::is_same_file(&stream, behind));
    standard_streams.into_iter().flatten().find(is_behind).map(Ok)
}

fn refuse_input(name: &str, output: &Metadata, input: Option<&Metadata>) -> Result<()> {
    // A terminal or a socket has two separate directions, so it can be both.
    let collides = input.is_some_and(|input| os::is_same_file(output, input) && !os::is_two_way(input));
    ensure!(!collides, "{name}: is the same file as the input; write somewhere else");
    Ok(())
}

fn already_exists(name: &str) -> String {
    format!("{name}: already exists; use -f to replace it")
}
