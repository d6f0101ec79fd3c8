//! Everything that is known about one input, ready to be rendered.

use std::io::{self, Write};

use super::code::PrefixCode;
use super::cost::{Costs, Uncoded};
use super::steps::Steps;
use super::symbol::Symbol;
use super::tree::CodeTree;
use super::weights::Weights;

/// What every explanation shows.
#[derive(Debug)]
pub struct Analysis {
    pub weights: Weights,
    /// The user's code if there is one, and otherwise Huffman's.
    pub code: PrefixCode,
    pub tree: CodeTree,
    pub costs: Costs,
}

/// What an explanation shows on request.
pub struct Extras<'a> {
    pub steps: Option<Steps>,
    pub to_encode: Option<Message<'a>>,
    pub decoded: Option<Vec<&'a Symbol>>,
}

/// A second reading of the input that was counted. It may be too long for memory.
pub type Message<'a> = Box<dyn Iterator<Item = io::Result<Symbol>> + 'a>;

impl Analysis {
    pub fn new(weights: Weights, custom: Option<PrefixCode>) -> Result<Self, Uncoded> {
        let huffman = PrefixCode::huffman(&weights);
        let costs = Costs::new(&weights, &huffman, custom.as_ref())?;
        let code = custom.unwrap_or(huffman);
        let tree = CodeTree::new(&code, &weights);
        Ok(Self { weights, code, tree, costs })
    }

    /// False when there is only a code to show, and no input to measure it by.
    pub fn has_weights(&self) -> bool {
        self.weights.total() > 0
    }

    /// The length of the input in [`Self::code`].
    pub fn encoded_bits(&self) -> u64 {
        self.costs.custom.unwrap_or(self.costs.huffman)
    }

    /// Writes the codeword of each symbol of `message`, one after another.
    pub fn encode(
        &self,
        message: impl Iterator<Item = io::Result<Symbol>>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let changed = || io::Error::other("the input changed while it was read");
        // A table spares a large file a search for each byte.
        let by_byte: Vec<_> = (0..=u8::MAX).map(|byte| self.code.codeword(&Symbol::Byte(byte))).collect();
        let mut written_bits = 0;
        for symbol in message {
            let codeword = match symbol? {
                Symbol::Byte(byte) => by_byte[usize::from(byte)],
                other => self.code.codeword(&other),
            };
            let codeword = codeword.ok_or_else(changed)?;
            out.write_all(codeword.as_str().as_bytes())?;
            written_bits += codeword.len() as u64;
        }
        if written_bits == self.encoded_bits() { Ok(()) } else { Err(changed()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::explain::input::list::parse_weights;

    #[test]
    fn a_second_reading_that_does_not_fit_the_counts_is_an_error() {
        let analysis = Analysis::new(parse_weights("a=2,b=1").unwrap().weights, None).unwrap();
        let encode = |text: &str| analysis.encode(text.chars().map(Symbol::from).map(Ok), &mut io::sink());
        assert!(encode("aba").is_ok());
        assert!(encode("ab").is_err());
        assert!(encode("abc").is_err());
    }
}
