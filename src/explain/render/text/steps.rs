//! Each merge of Huffman's algorithm, beside the queue that it leaves.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::LINE_COLUMNS;
use crate::explain::render::figures::scaled;
use crate::explain::render::table::{GUTTER, align_left};
use crate::explain::steps::Steps;
use crate::explain::weights::Weights;
use crate::huffman::{Node, NodeKind};

/// If a merge is wider than this, each queue goes below its merge.
const MAX_MERGE_COLUMNS: usize = LINE_COLUMNS / 2;
const INDENT: &str = "    ";

/// The two parts of a line, each in the pieces between which it may be broken.
struct MergeLine {
    merge: Vec<String>,
    queue: Vec<String>,
}

pub fn write(out: &mut impl Write, steps: &Steps, weights: &Weights) -> io::Result<()> {
    let name = |node: &Node| {
        let weight = scaled(node.weight(), weights.scale());
        match node.kind() {
            NodeKind::Leaf(leaf) => format!("{}({weight})", weights.symbol_at(leaf)),
            NodeKind::Merge(index) => format!("#{}({weight})", index + 1),
        }
    };
    let mut rows =
        vec![MergeLine { merge: vec!["start".to_owned()], queue: steps.start.iter().map(name).collect() }];
    for merge in &steps.merges {
        let [zero, one] = &merge.taken;
        rows.push(MergeLine {
            merge: vec![name(zero), format!("+ {}", name(one)), format!("= {}", name(&merge.made))],
            queue: merge.queue.iter().map(name).collect(),
        });
    }

    writeln!(out, "\nHuffman's steps: merge the two lightest nodes; the first becomes the 0 branch")?;
    let merge_columns = rows.iter().map(|row| row.merge.join(" ").width()).fold(0, usize::max);
    if merge_columns <= MAX_MERGE_COLUMNS {
        write_beside(out, &rows, merge_columns)
    } else {
        write_below(out, &rows)
    }
}

fn write_beside(out: &mut impl Write, rows: &[MergeLine], merge_columns: usize) -> io::Result<()> {
    let margin = |text: &str| align_left(text, merge_columns) + GUTTER;
    writeln!(out, "{}queue", margin("merge"))?;
    for row in rows {
        write_wrapped(out, &row.queue, &margin(&row.merge.join(" ")), &margin(""))?;
    }
    Ok(())
}

fn write_below(out: &mut impl Write, rows: &[MergeLine]) -> io::Result<()> {
    let label = format!("{INDENT}queue: ");
    for row in rows {
        write_wrapped(out, &row.merge, "", GUTTER)?;
        write_wrapped(out, &row.queue, &label, &" ".repeat(label.len()))?;
    }
    Ok(())
}

/// Fills lines with `pieces`. The first line starts with `first_margin`, and the others with `margin`.
fn write_wrapped(
    out: &mut impl Write,
    pieces: &[String],
    first_margin: &str,
    margin: &str,
) -> io::Result<()> {
    let mut line = first_margin.to_owned();
    for (index, piece) in pieces.iter().enumerate() {
        if index > 0 && line.width() + piece.width() > LINE_COLUMNS {
            writeln!(out, "{}", line.trim_end())?;
            line = margin.to_owned();
        }
        line.push_str(piece);
        line.push(' ');
    }
    writeln!(out, "{}", line.trim_end())
}
