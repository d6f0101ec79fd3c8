//! Remembers the outputs of a run, so that none is replaced by a later one, or taken for an input in a walk.
//!
//! It goes by the identity of files, because some file systems take `A` and `a` for one name.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Result, ensure};

use super::operand::Operand;
use crate::cli::message::escape;
use crate::cli::os::FileId;

/// For each output of this run, its input.
#[derive(Default)]
pub struct Claims(HashMap<FileId, Option<FileId>>);

impl Claims {
    pub fn refuse_if_taken(&self, input: &Path, output: &Path) -> Result<()> {
        let Some(owner) = FileId::of(output).and_then(|output| self.0.get(&output)) else { return Ok(()) };
        ensure!(
            owner.is_some() && *owner == FileId::of(input),
            "{}: skipped, because {} is already the output of another input",
            escape(input),
            escape(output)
        );
        Ok(())
    }

    /// Whether a walk has come upon an output of this run.
    pub fn is_own_output(&self, operand: &Operand) -> bool {
        let Operand::Found { path, .. } = operand else { return false };
        FileId::of(path).is_some_and(|found| self.0.contains_key(&found))
    }

    /// Call it once the output has its name.
    pub fn record(&mut self, input: &Path, output: &Path) {
        if let Some(output) = FileId::of(output) {
            self.0.insert(output, FileId::of(input));
        }
    }
}
