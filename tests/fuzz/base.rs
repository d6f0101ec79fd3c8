//! Compresses a new version of some data against the old, and expects it back. Then damages the block behind a sound
//! check, and expects both decoders to make the same of it.
#![no_main]

#[path = "../forge/mod.rs"]
mod forge;
#[allow(dead_code, reason = "the other targets use the rest")]
mod recipe;
#[path = "../reference/mod.rs"]
mod reference;
#[path = "../samples/mod.rs"]
mod samples;

use huffpack::{Base, Error, Level, Options};
use recipe::Recipe;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let recipe = &mut Recipe(data);
    let options = Options::new().level(Level::new(recipe.pick(&[1, 3, 6, 9])).unwrap());
    let (_, generate) = recipe.pick(&samples::versions::KINDS);
    let [mut old, mut new] = generate(1 + recipe.number(2) as usize % 12_000);
    for _ in 0..recipe.below(16) {
        splice(recipe, &mut old, &new);
        splice(recipe, &mut new, &old);
    }
    let (base, mut packed) = (Base::from_bytes(old.clone()), Vec::new());
    base.compress_stream(&new[..], &mut packed, options).unwrap();
    assert!(decompress(&base, &packed).unwrap() == new);

    if let [block] = forge::split_blocks(&packed)[..]
        && block[0] == forge::WIDE | forge::BASE
    {
        let mut body = block[forge::HEADER_LEN + forge::base::PREFIX_LEN..].to_vec();
        for _ in 0..recipe.below(4) {
            let position = recipe.number(2) as usize % body.len();
            body[position] = recipe.byte();
        }
        let expected = reference::decode_base_body(&body, new.len(), &old).ok();
        match decompress(&base, &forge::base::frame(&body, old.len(), expected.as_ref().unwrap_or(&new))) {
            Ok(output) => assert!(Some(output) == expected),
            Err(error) => assert!(expected.is_none() && matches!(error, Error::Corrupt { .. }), "{error}"),
        }
    }
});

/// Replaces a part of `bytes` with some of the recipe and a part of `other`.
fn splice(recipe: &mut Recipe, bytes: &mut Vec<u8>, other: &[u8]) {
    let [replaced, copied] = [bytes.len(), other.len()].map(|len| {
        let start = recipe.number(2) as usize % (len + 1);
        start..len.min(start + recipe.below(64) * recipe.below(64))
    });
    bytes.splice(replaced, [&recipe.bytes(8), &other[copied]].concat());
}

fn decompress(base: &Base, packed: &[u8]) -> Result<Vec<u8>, Error> {
    let mut output = Vec::new();
    base.decompress_stream(packed, &mut output, Options::new()).map(|_| output)
}
