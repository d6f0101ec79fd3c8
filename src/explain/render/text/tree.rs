//! The tree, a node to a line.

use std::io::{self, Write};

use crate::explain::analysis::Analysis;
use crate::explain::render::figures::{counted, scaled};
use crate::explain::scale::Scale;
use crate::explain::tree::CodeTree;

pub fn write(out: &mut impl Write, analysis: &Analysis) -> io::Result<()> {
    writeln!(out, "\nTree of {}", counted(analysis.tree.nodes().count() as u64, "node"))?;
    let scale = analysis.has_weights().then(|| analysis.weights.scale());
    write_subtree(out, &analysis.tree, "", scale)
}

/// Ends the current line with `node`, and draws its children below it, after `margin`. A code without
/// weights has no `scale`.
fn write_subtree(
    out: &mut impl Write,
    node: &CodeTree,
    margin: &str,
    scale: Option<Scale>,
) -> io::Result<()> {
    let weight = scale.map(|scale| scaled(node.weight, scale));
    match (&node.symbol, weight) {
        (Some(symbol), Some(weight)) => writeln!(out, "{symbol} ({weight})")?,
        (Some(symbol), None) => writeln!(out, "{symbol}")?,
        (None, Some(weight)) => writeln!(out, "({weight})")?,
        (None, None) => writeln!(out, "( )")?,
    }
    let mut children = node.children().peekable();
    while let Some((bit, child)) = children.next() {
        let is_last = children.peek().is_none();
        let fork = if is_last { '└' } else { '├' };
        let trunk = if is_last { ' ' } else { '│' };
        write!(out, "{margin} {fork}─{bit}─ ")?;
        write_subtree(out, child, &format!("{margin} {trunk}    "), scale)?;
    }
    Ok(())
}
