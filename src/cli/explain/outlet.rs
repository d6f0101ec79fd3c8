//! Where an explanation goes: stdout, or the file that `-o` names.

use std::fs::Metadata;
use std::io::{self, Write};

use anyhow::Result;

use crate::cli::arguments::explain::ExplainArgs;
use crate::cli::arguments::request::{Durability, Zeros};
use crate::cli::files::output::Output;
use crate::cli::files::saving::{Existing, SaveRules};
use crate::cli::files::target::Target;
use crate::cli::message;

/// A writer whose errors name it.
pub enum Outlet {
    Stdout,
    File(Box<Output>),
}

impl Outlet {
    /// `source` describes the file that was read, if any. It is never written over.
    pub fn open(args: &ExplainArgs, source: Option<Metadata>) -> Result<Self> {
        let path = match &args.output {
            Some(path) if path.as_os_str() != "-" => path.clone(),
            _ => return Ok(Self::Stdout),
        };
        let existing = if args.force { Existing::Replace } else { Existing::Keep };
        let rules = SaveRules { existing, zeros: Zeros::Written, durability: Durability::Cached };
        let output = Output::open(&Target::Chosen(path), source.as_ref(), rules)?;
        Ok(Self::File(Box::new(output)))
    }

    /// Gives a new file its name. Without this call, it leaves no trace.
    pub fn finish(self) -> Result<()> {
        let Self::File(output) = self else { return Ok(()) };
        output.inherit(None)?;
        output.finish().map(drop)
    }
}

impl Write for Outlet {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Stdout => message::print(bytes).map(|()| bytes.len()),
            Self::File(output) => output.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
