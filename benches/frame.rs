//! Whole frames through the public API, in memory, on one core and on all: transforms and checksums included.
//! `HUFF_SIMD` chooses the tier.

mod harness;

use std::hint::black_box;
use std::io::{self, BufRead};

use harness::{Rows, throughputs};
use huffpack::{Decoder, Level, Options};

fn main() {
    let columns = ["size, %", "pack, 1", "pack, all", "undo, 1", "undo, all"];
    for kind in harness::kinds() {
        for level in [1, 3, 6, 9].into_iter().filter_map(Level::new) {
            let rows: Rows =
                kind.inputs.iter().map(|(name, input)| (name.clone(), measure(input, level))).collect();
            harness::print_table(&format!("{}: level {}, MB/s", kind.name, level.get()), &columns, &rows);
        }
    }
}

fn measure(input: &[u8], level: Level) -> Vec<f64> {
    let options = [1, 0].map(|threads| Options::new().level(level).threads(threads));
    let packed = huffpack::compress(input, options[1]).expect("it should compress");
    assert!(huffpack::decompress(&packed, options[1]).is_ok_and(|output| output == input));

    let mut figures = vec![100.0 * packed.len() as f64 / input.len() as f64];
    let pack = |options| move || drop(black_box(huffpack::compress(input, options)));
    figures.extend(throughputs(input.len(), options.map(pack)));
    let packed = &packed;
    let unpack = |options| move || drain(packed, options).expect("it was checked");
    figures.extend(throughputs(input.len(), options.map(unpack)));
    figures
}

/// Decodes without keeping the output, as filling a fresh vector would mostly measure page faults.
fn drain(packed: &[u8], options: Options) -> io::Result<()> {
    let mut decoder = Decoder::new(packed, options)?;
    while let len @ 1.. = decoder.fill_buf()?.len() {
        decoder.consume(len);
    }
    Ok(())
}
