//! Compresses any bytes, or arrays, tables, text and machine code built from them, at any level, and expects them back.
#![no_main]

mod arrays;
mod code;
mod filtered;
mod recipe;
#[path = "../samples/mod.rs"]
mod samples;
mod tables;

use huffpack::{Level, Options};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let &[level, shape, ref bytes @ ..] = data else { return };
    let most_copies = if level % 9 < 3 { 1000 } else { 100 };
    let input = match shape {
        0..32 => bytes.to_vec(),
        32..104 => arrays::build(bytes),
        104..176 => tables::build(bytes),
        176..192 => filtered::with_ids(bytes),
        192..208 => filtered::in_utf16(bytes),
        208..224 => code::build(bytes),
        224..255 => stretch(bytes, usize::from(shape - 222), level),
        255 => stretch(bytes, (1_100_000 / bytes.len().max(1)).min(most_copies), level),
    };

    let options = Options::new().level(Level::new(1 + level % 9).unwrap()).threads(2);
    let packed = huffpack::compress(&input, options).unwrap();
    assert!(packed.len() <= input.len() + 18 + 14 * input.len().div_ceil(1 << 20));
    assert!(huffpack::decompress(&packed, options).unwrap() == input);
});

/// Copies, each a little different, take a short input past the lengths at which the encoder changes its ways.
fn stretch(bytes: &[u8], copies: usize, spacing: u8) -> Vec<u8> {
    let mut input = bytes.repeat(copies);
    for (index, byte) in input.iter_mut().enumerate().skip(bytes.len()).step_by(2 + usize::from(spacing)) {
        *byte = byte.wrapping_add((index >> 9) as u8);
    }
    input
}
