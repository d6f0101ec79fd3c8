//! The explanation for programs: one object, on one line of ASCII.

use std::io::{self, Write};

use serde_json::{Map, Value, json};

use super::inert::to_ascii;
use crate::explain::analysis::{Analysis, Extras};
use crate::explain::steps::Steps;
use crate::explain::symbol::Symbol;
use crate::explain::weights::Origin;
use crate::huffman::{Node, NodeKind};

pub fn write(out: &mut impl Write, analysis: &Analysis, extras: Extras) -> io::Result<()> {
    let members = Members::new(analysis);
    // The object is written a member at a time, because `encoded` may be too long for memory.
    write!(out, r#"{{"symbols":{}"#, to_ascii(&members.symbols()))?;
    write_member(out, "bits", &members.bits())?;
    if analysis.has_weights() {
        write_member(out, "efficiency", &analysis.costs.efficiency(analysis.encoded_bits()).into())?;
    }
    if let Some(steps) = extras.steps {
        write_member(out, "steps", &members.steps(&steps))?;
    }
    if let Some(message) = extras.to_encode {
        write!(out, r#","encoded":""#)?;
        analysis.encode(message, out)?;
        write!(out, r#"""#)?;
    }
    if let Some(decoded) = extras.decoded {
        let separator: &[u8] = if analysis.code.has_words() { b" " } else { b"" };
        let bytes = decoded.iter().map(|symbol| symbol.to_bytes()).collect::<Vec<_>>().join(separator);
        write_member(out, "decoded", &String::from_utf8_lossy(&bytes).into())?;
        write_member(out, "decoded_bytes", &bytes.into())?;
        if members.names_symbols {
            write_member(out, "decoded_symbols", &decoded.into_iter().map(text_of).collect())?;
        }
    }
    writeln!(out, "}}")
}

fn write_member(out: &mut impl Write, name: &str, value: &Value) -> io::Result<()> {
    write!(out, r#","{name}":{}"#, to_ascii(value))
}

/// Makes the values of the object's members.
struct Members<'a> {
    analysis: &'a Analysis,
    /// Whether each symbol is given as text. Where all are bytes, their numbers are enough.
    names_symbols: bool,
}

impl<'a> Members<'a> {
    fn new(analysis: &'a Analysis) -> Self {
        let all_are_bytes = analysis.code.iter().all(|(symbol, _)| symbol.byte().is_some());
        let names_symbols = !all_are_bytes || analysis.weights.origin() == Origin::CountedCharacters;
        Self { analysis, names_symbols }
    }

    fn symbols(&self) -> Value {
        let mut symbols = Vec::new();
        for (symbol, codeword) in self.analysis.code.iter() {
            let mut object = self.identify(symbol);
            object["count"] = self.number(self.analysis.weights.of(symbol));
            object["code"] = codeword.as_str().into();
            symbols.push(object);
        }
        symbols.into()
    }

    fn bits(&self) -> Value {
        let Analysis { costs, weights, .. } = self.analysis;
        let mut bits = json!({
            "raw": self.number(costs.raw),
            "fixed": self.number(costs.fixed),
            "shannon_fano": self.number(costs.shannon_fano),
            "huffman": self.number(costs.huffman),
            "entropy": weights.scale().value(costs.entropy),
        });
        if let Some(custom) = costs.custom {
            bits["custom"] = self.number(custom);
        }
        bits
    }

    fn steps(&self, steps: &Steps) -> Value {
        let nodes = |nodes: &[Node]| nodes.iter().map(|&node| self.node(node)).collect::<Value>();
        let merges = steps.merges.iter();
        merges.map(|merge| json!({ "merged": nodes(&merge.taken), "queue": nodes(&merge.queue) })).collect()
    }

    fn node(&self, node: Node) -> Value {
        let mut object = match node.kind() {
            NodeKind::Leaf(leaf) => self.identify(self.analysis.weights.symbol_at(leaf)),
            NodeKind::Merge(index) => json!({ "step": index }),
        };
        object["weight"] = self.number(node.weight());
        object
    }

    /// An object with the members that say which symbol it is about.
    fn identify(&self, symbol: &Symbol) -> Value {
        let mut object = Map::new();
        if self.names_symbols {
            object.insert("symbol".to_owned(), text_of(symbol));
        }
        if let Some(byte) = symbol.byte() {
            object.insert("byte".to_owned(), byte.into());
        }
        object.into()
    }

    /// A weight or a total. It is an integer if all the weights are.
    fn number(&self, numerator: u64) -> Value {
        let scale = self.analysis.weights.scale();
        if scale.is_whole() { numerator.into() } else { scale.value(numerator as f64).into() }
    }
}

fn text_of(symbol: &Symbol) -> Value {
    String::from_utf8_lossy(&symbol.to_bytes()).into()
}
