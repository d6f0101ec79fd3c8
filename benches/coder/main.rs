//! The Huffman coder of each tier beside Huff0, on one core, with tables built on both sides.
//!
//! Each gets its input as its own container would give it: Huff0 in blocks of 128 KiB, and huff in blocks of
//! 1 MiB, which it cuts into spans. Both decode each block into one reused buffer.

#[path = "../harness/mod.rs"]
mod harness;
mod huff0;

// The coder is private to the library, so this compiles its own copy.
#[path = "../../src"]
#[allow(unused, reason = "this needs only part of each module")]
mod source {
    pub mod huffman;
    pub mod margins;
    pub mod sample;
    pub mod simd;
    pub mod wire;
}

use std::hint::black_box;

#[cfg(test)]
use harness::samples;
use harness::{Rows, throughputs};
use huff0::Huff0;
use source::{huffman, margins, sample, simd, wire};
use wire::Buffer;

const TITLES: [&str; 4] = ["count, MB/s", "encode with count, MB/s", "decode, MB/s", "size, % of original"];

trait Coder {
    fn block_len(&self) -> usize;
    fn count(&mut self, block: &[u8]);
    /// Appends to `coded`.
    fn encode(&mut self, block: &[u8], coded: &mut Buffer);
    /// Fills `block`, which has the right length.
    fn decode(&mut self, coded: &Buffer, block: &mut Buffer);
}

struct Huff {
    tier: simd::Tier,
    encoder: huffman::Encoder,
    decoder: huffman::Decoder,
}

impl Huff {
    /// The coder of level 1.
    fn new(tier: simd::Tier) -> Self {
        let encoder = huffman::Encoder::new(tier, huffman::Effort::FASTEST);
        Self { tier, encoder, decoder: huffman::Decoder::new(tier) }
    }
}

impl Coder for Huff {
    fn block_len(&self) -> usize {
        1 << 20
    }

    fn count(&mut self, block: &[u8]) {
        black_box(huffman::Histogram::of(self.tier, block));
    }

    fn encode(&mut self, block: &[u8], coded: &mut Buffer) {
        self.encoder.encode(block, coded);
    }

    fn decode(&mut self, coded: &Buffer, block: &mut Buffer) {
        let len = block.len();
        let input = &mut wire::Cursor::new(coded);
        let spans = &mut huffman::Spans { input, headers: huffman::SpanHeaders::Wide, report: &mut |_| {} };
        self.decoder.decode(spans, len, block.reset(len)).expect("it is sound");
    }
}

/// One coder at work on one input.
struct Trial<'a> {
    coder: Box<dyn Coder>,
    blocks: Vec<(&'a [u8], Buffer)>,
    output: Buffer,
}

impl<'a> Trial<'a> {
    fn new(coder: Box<dyn Coder>, input: &'a [u8]) -> Self {
        let blocks = input.chunks(coder.block_len()).map(|block| (block, Buffer::default())).collect();
        Self { coder, blocks, output: Buffer::default() }
    }

    fn count(&mut self) {
        self.blocks.iter().for_each(|(block, _)| self.coder.count(block));
    }

    fn encode(&mut self) {
        for (block, coded) in &mut self.blocks {
            coded.clear();
            self.coder.encode(block, coded);
        }
    }

    fn decode(&mut self, check: bool) {
        for (block, coded) in &self.blocks {
            self.output.reset(block.len());
            self.coder.decode(coded, &mut self.output);
            assert!(!check || *self.output == **block);
        }
    }
}

fn main() {
    let columns: Vec<_> =
        ["Huff0"].into_iter().chain(simd::Tier::available().map(simd::Tier::name)).collect();
    for kind in harness::kinds() {
        let mut tables: [Rows; 4] = Default::default();
        for (name, input) in kind.inputs {
            for (table, row) in tables.iter_mut().zip(measure(&input)) {
                table.push((name.clone(), row));
            }
        }
        for (title, rows) in TITLES.iter().zip(&tables) {
            let means = harness::print_table(&format!("{}: {title}", kind.name), &columns, rows);
            harness::print_row("times Huff0", &means.iter().map(|mean| mean / means[0]).collect::<Vec<_>>());
        }
    }
}

/// A row for each of the [`TITLES`].
fn measure(input: &[u8]) -> [Vec<f64>; 4] {
    let mut trials = vec![Trial::new(Box::new(Huff0::new()), input)];
    for tier in simd::Tier::available() {
        trials.push(Trial::new(Box::new(Huff::new(tier)), input));
    }
    let count = throughputs(input.len(), trials.iter_mut().map(|trial| || trial.count()));
    let encode = throughputs(input.len(), trials.iter_mut().map(|trial| || trial.encode()));
    trials.iter_mut().for_each(|trial| trial.decode(true));
    let decode = throughputs(input.len(), trials.iter_mut().map(|trial| || trial.decode(false)));
    let coded_len = |trial: &Trial| trial.blocks.iter().map(|(_, coded)| coded.len()).sum::<usize>();
    [
        count,
        encode,
        decode,
        trials.iter().map(|trial| 100.0 * coded_len(trial) as f64 / input.len() as f64).collect(),
    ]
}
