//! The tree in Graphviz's language.

use std::io::{self, Write};

use super::figures::scaled;
use crate::explain::analysis::Analysis;

/// A node's name is `n` and its path, which no other node shares.
pub fn write(out: &mut impl Write, analysis: &Analysis) -> io::Result<()> {
    writeln!(out, "digraph code {{")?;
    writeln!(out, "  ordering=out;")?;
    writeln!(out, "  node [fontname=monospace];")?;
    writeln!(out, "  edge [fontname=monospace, arrowhead=none];")?;
    for node in analysis.tree.nodes() {
        let path = &node.path;
        let shape = if node.symbol.is_some() { "box" } else { "ellipse" };
        let mut lines = Vec::new();
        if analysis.has_weights() {
            lines.push(scaled(node.weight, analysis.weights.scale()));
        }
        if let Some(symbol) = &node.symbol {
            lines.insert(0, escape(&symbol.to_string()));
            lines.push(path.to_string());
        }
        let label = lines.join(r"\n");
        writeln!(out, r#"  n{path} [shape={shape}, label="{label}"];"#)?;
        for (bit, child) in node.children() {
            writeln!(out, r#"  n{path} -> n{} [label=" {bit}"];"#, child.path)?;
        }
    }
    writeln!(out, "}}")
}

/// Graphviz reads both backslash escapes and entities in a label.
fn escape(text: &str) -> String {
    text.replace('\\', r"\\").replace('"', r#"\""#).replace('&', "&amp;")
}
