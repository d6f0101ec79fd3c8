//! The table of symbols and their codewords.

use std::cmp::Reverse;
use std::io::{self, Write};

use super::unit;
use crate::explain::analysis::Analysis;
use crate::explain::code::PrefixCode;
use crate::explain::render::figures::{counted, percent, scaled};
use crate::explain::render::table::{self, Heading::*};
use crate::explain::weights::Origin;

/// The width of the heaviest symbol's bar.
const BAR_COLUMNS: u64 = 20;

pub fn write(out: &mut impl Write, analysis: &Analysis) -> io::Result<()> {
    if analysis.has_weights() {
        write_with_weights(out, analysis)
    } else {
        write_code_alone(out, &analysis.code)
    }
}

fn write_with_weights(out: &mut impl Write, analysis: &Analysis) -> io::Result<()> {
    let Analysis { weights, code, .. } = analysis;
    let distinct = weights.iter().len() as u64;
    let weight_heading = if let Origin::Given(scale) = weights.origin() {
        writeln!(out, "{}, total weight {}\n", counted(distinct, "symbol"), scaled(weights.total(), scale))?;
        "weight"
    } else {
        writeln!(
            out,
            "{}, {}\n",
            counted(weights.total(), unit(analysis)),
            counted(distinct, "distinct symbol")
        )?;
        "count"
    };

    let mut codewords: Vec<_> = code.iter().collect();
    codewords.sort_by_key(|&(symbol, _)| Reverse(weights.of(symbol)));
    let heaviest = weights.iter().map(|(_, weight)| weight).fold(1, u64::max);
    let rows = codewords.into_iter().map(|(symbol, codeword)| {
        let weight = weights.of(symbol);
        [
            symbol.to_string(),
            scaled(weight, weights.scale()),
            percent(weight as f64, weights.total()),
            bar(weight, heaviest),
            codeword.to_string(),
            codeword.len().to_string(),
        ]
    });
    let columns =
        [Left("symbol"), Right(weight_heading), Right("share"), Left(""), Left("code"), Right("length")];
    table::write(out, columns, rows)
}

/// Drawn in eighths of a column, rounded up so that the rarest symbol still shows.
fn bar(weight: u64, heaviest: u64) -> String {
    const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
    let eighths = (weight * BAR_COLUMNS * 8).div_ceil(heaviest) as usize;
    "█".repeat(eighths / 8) + EIGHTHS[eighths % 8]
}

fn write_code_alone(out: &mut impl Write, code: &PrefixCode) -> io::Result<()> {
    writeln!(out, "A prefix code for {}\n", counted(code.iter().len() as u64, "symbol"))?;
    let rows = code
        .iter()
        .map(|(symbol, codeword)| [symbol.to_string(), codeword.to_string(), codeword.len().to_string()]);
    table::write(out, [Left("symbol"), Left("code"), Right("length")], rows)
}
