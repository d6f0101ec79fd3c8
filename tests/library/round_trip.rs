//! What goes in comes out, by the real decoder and by the one written from the document.

use crate::samples::{self, arrays, code, text};
use crate::{MIB, at_level, compress, decompress, reference};

fn check(input: &[u8], level: u8) {
    let packed = compress(input, level);
    assert!(decompress(&packed).unwrap() == input, "{} bytes at level {level}", input.len());
    assert!(reference::decode(&packed).unwrap().content == input, "{} bytes at level {level}", input.len());
}

#[test]
fn every_kind_of_data_at_every_level() {
    for (_, generate) in samples::KINDS {
        let input = generate(100_003);
        (1..=9).for_each(|level| check(&input, level));
    }
}

#[test]
fn every_kind_that_needs_templates_or_an_extended_block() {
    let kinds = text::KINDS.into_iter().chain(arrays::EXTENDED_KINDS).map(|(_, generate)| generate);
    for generate in kinds.chain([code::x86, code::aarch64]) {
        let input = generate(200_003);
        [3, 4, 9].into_iter().for_each(|level| check(&input, level));
    }
}

/// Past 4 MiB, a block of matches must be extended.
#[test]
fn lengths_around_a_long_block() {
    let text = samples::prose(100_000).repeat(168);
    for len in [4 * MIB, 4 * MIB + 1, 8 * MIB, 8 * MIB + 1] {
        check(&text[..len], 3);
    }
    check(&text[..16 * MIB], 4);
}

#[test]
fn every_short_length() {
    let inputs = [
        vec![0; 600],
        b"ab".repeat(300),
        samples::log(600),
        samples::timestamps(600),
        (0..=255).cycle().take(600).collect(),
    ];
    for input in inputs {
        for len in 0..=input.len() {
            [1, 3, 9].into_iter().for_each(|level| check(&input[..len], level));
        }
    }
}

#[test]
fn lengths_around_a_block() {
    let text = samples::log(4 * MIB + 1);
    let audio = samples::stereo(MIB + 1);
    for len in MIB - 1..=MIB + 1 {
        check(&audio[..len], 1);
        check(&text[..len], 2);
        check(&text[..len + 3 * MIB], 4);
    }
}

#[test]
fn the_deepest_tree_that_a_block_allows() {
    check(&samples::fibonacci(28), 1);
}

#[test]
fn any_number_of_threads_gives_the_same_bytes() {
    let input = samples::KINDS.map(|(_, generate)| generate(800_000)).concat();
    for level in [1, 3, 4] {
        let expected = compress(&input, level);
        for threads in [1, 3, usize::MAX] {
            let options = at_level(level).threads(threads);
            assert!(huffpack::compress(&input, options).unwrap() == expected);
            assert!(huffpack::decompress(&expected, options).unwrap() == input);
        }
    }
}
