//! The explanation for a terminal, with a file for each of its parts.

mod costs;
mod message;
mod steps;
mod symbols;
mod tree;

use std::io::{self, Write};

use crate::explain::analysis::{Analysis, Extras};
use crate::explain::weights::Origin;

const LINE_COLUMNS: usize = 80;

pub fn write(out: &mut impl Write, analysis: &Analysis, extras: Extras) -> io::Result<()> {
    if analysis.code.iter().len() == 0 {
        return writeln!(out, "There are no symbols, so there is no code and no tree: 0 bits.");
    }
    symbols::write(out, analysis)?;
    if let Some(steps) = extras.steps
        && analysis.has_weights()
    {
        steps::write(out, &steps, &analysis.weights)?;
    }
    tree::write(out, analysis)?;
    if analysis.has_weights() {
        costs::write(out, &analysis.costs, &analysis.weights)?;
    }
    if let Some(message) = extras.to_encode {
        message::write_encoded(out, analysis, message)?;
    }
    if let Some(decoded) = extras.decoded {
        message::write_decoded(out, analysis, &decoded)?;
    }
    Ok(())
}

/// What one symbol of a message is called.
fn unit(analysis: &Analysis) -> &'static str {
    match analysis.weights.origin() {
        Origin::CountedBytes => "byte",
        Origin::CountedCharacters => "character",
        Origin::Given(_) => "symbol",
    }
}
