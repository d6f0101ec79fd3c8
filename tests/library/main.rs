//! The library through its public API, and the format through the library.

#[path = "../forge/mod.rs"]
mod forge;
#[path = "../reference/mod.rs"]
mod reference;
#[path = "../samples/mod.rs"]
mod samples;

mod arrays;
mod auto_traits;
mod base;
mod calls;
mod context;
mod copies;
mod crafted;
mod damage;
mod filters;
mod golden;
mod in_place;
mod regular_text;
mod retries;
mod round_trip;
mod seeking;
mod sizes;
mod slow_text;
mod steadiness;
mod streams;
mod tables;

use huffpack::{Error, Level, Options};

const MIB: usize = 1 << 20;

fn at_level(level: u8) -> Options {
    Options::new().level(Level::new(level).unwrap())
}

fn compress(input: &[u8], level: u8) -> Vec<u8> {
    huffpack::compress(input, at_level(level)).unwrap()
}

/// The size of `input` at `level`, once it has been seen to come back.
#[track_caller]
fn checked_size(input: &[u8], level: u8) -> usize {
    let packed = compress(input, level);
    assert!(decompress(&packed).unwrap() == input, "{} bytes at level {level}", input.len());
    packed.len()
}

/// The size at level 3, in hundredths of that at level 2, which has only matches.
fn percent_of_matches(input: &[u8]) -> usize {
    100 * checked_size(input, 3) / compress(input, 2).len()
}

/// The kind and the payload of each block of one `frame`.
fn blocks(frame: &[u8]) -> Vec<(u8, &[u8])> {
    let mut blocks = Vec::new();
    let mut rest = &frame[5..];
    while rest[0] != 0 {
        let stored_len = u32::from_le_bytes([rest[4], rest[5], rest[6], 0]) as usize;
        blocks.push((rest[0], &rest[14..][..stored_len]));
        rest = &rest[14 + stored_len..];
    }
    blocks
}

fn decompress(input: &[u8]) -> Result<Vec<u8>, Error> {
    huffpack::decompress(input, Options::new())
}
