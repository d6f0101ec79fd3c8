//! An open output, and the rules for what may be written to and what may be replaced.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

use super::staged::{Durability, Existing, Staged};
use crate::cli::os;
use crate::cli::reporting::message::{escape, io_failure};

/// Where the output of one input goes.
pub enum Target {
    Stdout,
    /// A path that the user typed. It may lead through a symlink to a stream, as `>(command)` does.
    Chosen(PathBuf),
    /// A path made from the name of the input. A symlink there is never written through.
    Derived(PathBuf),
}

pub struct Output {
    pub name: String,
    sink: Sink,
}

enum Sink {
    /// Stdout, a device or a FIFO: written to as it is.
    Stream(File, Metadata),
    /// A regular file, which gets its name when it is complete.
    Staged(Staged),
}

impl Output {
    /// Opens `target`, unless that would harm the input, which `source` describes, or something that
    /// is to be kept.
    pub fn open(target: &Target, source: &Metadata, existing: Existing) -> Result<Self> {
        let (path, follow) = match target {
            Target::Stdout => return Self::stream("stdout".to_owned(), os::duplicate(io::stdout()), source),
            Target::Chosen(path) => (path, true),
            Target::Derived(path) => (path, false),
        };
        let name = escape(path);
        match fs::symlink_metadata(path) {
            Ok(entry) => {
                let behind = fs::metadata(path).unwrap_or_else(|_| entry.clone());
                refuse_input(&name, &behind, source)?;
                ensure!(!behind.is_dir(), "{name}: is a directory; name an output file with -o");
                if let Some(stream) = open_stream(path, &entry, if follow { &behind } else { &entry }) {
                    return Self::stream(name, stream, source);
                }
                if existing == Existing::Keep {
                    bail!(already_exists(&name));
                }
            }
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            Err(error) => bail!(io_failure(&name, "create", error)),
        }
        let staged = Staged::create(path, existing).map_err(|error| io_failure(&name, "create", error))?;
        Ok(Self { name, sink: Sink::Staged(staged) })
    }

    fn stream(name: String, file: io::Result<File>, source: &Metadata) -> Result<Self> {
        let (metadata, file) = file
            .and_then(|file| Ok((file.metadata()?, file)))
            .map_err(|error| io_failure(&name, "open", error))?;
        refuse_input(&name, &metadata, source)?;
        os::enlarge_if_pipe(&file, &metadata);
        Ok(Self { name, sink: Sink::Stream(file, metadata) })
    }

    pub fn is_stream(&self) -> bool {
        matches!(self.sink, Sink::Stream(..))
    }

    pub fn is_terminal(&self) -> bool {
        matches!(&self.sink, Sink::Stream(file, _) if file.is_terminal())
    }

    pub fn is_pipe(&self) -> bool {
        matches!(&self.sink, Sink::Stream(_, metadata) if os::is_pipe(metadata))
    }

    /// Gives a new file the times, owner and mode of `source`, or with no source the usual mode.
    /// Call it after the last write, which would move the time again.
    pub fn inherit(&self, source: Option<&Metadata>) -> io::Result<()> {
        let Sink::Staged(staged) = &self.sink else { return Ok(()) };
        staged.inherit(source).map_err(|error| io_failure(&self.name, "set its mode or time", error))
    }

    /// Declares the output complete. A new file that is dropped without this call leaves no trace.
    pub fn finish(self, durability: Durability) -> Result<()> {
        let finished = match self.sink {
            Sink::Stream(file, _) => os::close(file),
            Sink::Staged(staged) => staged.publish(durability),
        };
        match finished {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => bail!(already_exists(&self.name)),
            other => Ok(other.map_err(|error| io_failure(&self.name, "save", error))?),
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut file = match &self.sink {
            Sink::Stream(file, _) => file,
            Sink::Staged(staged) => staged.file(),
        };
        loop {
            match file.write(bytes) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => os::wait_to_write(file),
                other => return other.map_err(|error| io_failure(&self.name, "write", error)),
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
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
    [os::duplicate(io::stdout()), os::duplicate(io::stderr())]
        .into_iter()
        .flatten()
        .find(|own| own.metadata().is_ok_and(|own| os::is_same_file(&own, behind)))
        .map(Ok)
}

fn refuse_input(name: &str, output: &Metadata, input: &Metadata) -> Result<()> {
    // A terminal or a socket has two separate directions, so it can be both.
    let collides = os::is_same_file(output, input) && !os::is_two_way(input);
    ensure!(!collides, "{name}: is the same file as the input; write somewhere else");
    Ok(())
}

fn already_exists(name: &str) -> String {
    format!("{name}: already exists; use -f to replace it")
}
