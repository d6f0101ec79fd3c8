//! The table of what each code costs, and what there is to say about it.

use std::io::{self, Write};

use crate::explain::cost::Costs;
use crate::explain::render::figures::{counted, percent, rounded, scaled};
use crate::explain::render::table::{self, Heading::*};
use crate::explain::scale::Scale;
use crate::explain::weights::{Origin, Weights};

pub fn write(out: &mut impl Write, costs: &Costs, weights: &Weights) -> io::Result<()> {
    writeln!(out)?;
    write_table(out, costs, weights)?;
    if let Some(custom) = costs.custom {
        write_comparison(out, custom, costs.huffman, weights.scale())?;
    }
    if weights.iter().len() == 1 {
        writeln!(
            out,
            "\nA code needs one bit even for a lone symbol. A .huf file stores it once, as a repeat."
        )?;
    }
    Ok(())
}

fn write_table(out: &mut impl Write, costs: &Costs, weights: &Weights) -> io::Result<()> {
    let scale = weights.scale();
    let row = |name: &str, total: String, bits: f64, efficiency: String| {
        let per_symbol = bits / weights.total() as f64;
        [name.to_owned(), total, rounded(per_symbol, 3), percent(bits, costs.raw), efficiency]
    };
    let exact_row =
        |name, bits| row(name, scaled(bits, scale), bits as f64, percent(costs.efficiency(bits), 1));
    let raw_name = match weights.origin() {
        Origin::CountedBytes => "8-bit bytes",
        Origin::CountedCharacters => "UTF-8",
        Origin::Given(_) => "8-bit code",
    };
    let entropy_decimals = if scale.is_whole() { 1 } else { 3 };

    let mut rows = vec![exact_row(raw_name, costs.raw), exact_row("fixed-length code", costs.fixed)];
    if let Some(custom) = costs.custom {
        rows.push(exact_row("your code", custom));
    }
    rows.push(exact_row("Shannon-Fano", costs.shannon_fano));
    rows.push(exact_row("Huffman", costs.huffman));
    let entropy = rounded(scale.value(costs.entropy), entropy_decimals);
    rows.push(row("entropy bound", entropy, costs.entropy, String::new()));
    let headings =
        [Left("coding"), Right("total bits"), Right("per symbol"), Right("size"), Right("efficiency")];
    table::write(out, headings, rows)
}

fn write_comparison(out: &mut impl Write, custom: u64, optimum: u64, scale: Scale) -> io::Result<()> {
    let excess = custom - optimum;
    if excess == 0 {
        return writeln!(out, "\nYour code is optimal for this input.");
    }
    let bits =
        if scale.is_whole() { counted(excess, "bit") } else { format!("{} bits", scaled(excess, scale)) };
    writeln!(out, "\nYour code takes {bits} ({}) more than the optimum.", percent(excess as f64, optimum))
}
