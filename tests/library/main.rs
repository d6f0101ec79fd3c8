//! The library through its public API, and the format through the library.

#[path = "../forge/mod.rs"]
mod forge;
#[path = "../reference/mod.rs"]
mod reference;
#[path = "../samples/mod.rs"]
mod samples;

mod context;
mod crafted;
mod damage;
mod golden;
mod in_place;
mod retries;
mod round_trip;
mod seeking;
mod sizes;
mod streams;

use huffpack::{Error, Level, Options};

const MIB: usize = 1 << 20;

fn at_level(level: u8) -> Options {
    Options::new().level(Level::new(level).unwrap())
}

fn compress(input: &[u8], level: u8) -> Vec<u8> {
    huffpack::compress(input, at_level(level)).unwrap()
}

fn decompress(input: &[u8]) -> Result<Vec<u8>, Error> {
    huffpack::decompress(input, Options::new())
}
