//! Malice: files whose links and checksums are sound, and whose contents are not.

mod columns;
mod demanding;
mod dictionaries;
mod extended_matches;
mod filters;
mod sentinels;
mod sparse;
mod templates;

use std::io::{self, Read, Write};

use huffpack::{Decoder, Encoder, Error, Options};

use crate::forge::{
    self, BASE, Block, EXTENDED, HEX, MATCHES, PLAIN, PLANES, STORED, TEMPLATES, UTF16, WIDE,
};
use crate::samples::Rng;
use crate::{MIB, compress, decompress, golden, reference};

/// Expects both decoders to refuse a block that claims `len` zeros, and the real one to give this cause.
#[track_caller]
fn refused(kind: u8, payload: &[u8], len: usize, words: &str) {
    let file = forge::frame(&[Block { kind, payload, content: &vec![0; len] }]);
    let verdict = reference::decode(&file).map(|_| ());
    let Err(reference::Error::Corrupt(rule)) = verdict else { panic!("{verdict:?}") };
    // A decoder that let the fault pass would still stop at the checksum.
    assert_eq!(rule.contains("checksum"), words == "checksum", "{rule}");
    let error = decompress(&file).unwrap_err();
    assert!(matches!(error, Error::Corrupt { offset: 5, cause, .. } if cause.contains(words)), "{error}");
}

/// Expects both decoders to make `len` zeros of a block. Beside a refusal, it shows which change was the fault.
#[track_caller]
fn accepted(kind: u8, payload: &[u8], len: usize) {
    decoded_as(kind, payload, &vec![0; len]);
}

/// Expects both decoders to make `content` of a block.
#[track_caller]
fn decoded_as(kind: u8, payload: &[u8], content: &[u8]) {
    let file = forge::frame(&[Block { kind, payload, content }]);
    assert!(reference::decode(&file).unwrap().content == content);
    assert!(decompress(&file).unwrap() == content);
}

/// Expects both decoders to make the same of a payload, and returns whether it is sound.
#[track_caller]
pub fn agreed(kind: u8, payload: &[u8], len: usize, case: &str) -> bool {
    let expected = reference::decode_payload(kind, len, payload).ok();
    let content = expected.clone().unwrap_or_else(|| vec![0; len]);
    match decompress(&forge::frame(&[Block { kind, payload, content: &content }])) {
        Ok(output) => assert!(Some(output) == expected, "{case}"),
        Err(error) => {
            assert!(expected.is_none() && !error.to_string().contains("checksum"), "{case}: {error}")
        }
    }
    expected.is_some()
}

#[test]
fn impossible_lengths() {
    refused(PLAIN, &[1, 0], 4 * MIB + 1, "lengths are impossible");
    refused(PLAIN, &[1, 0], 1, "lengths are impossible");
    refused(STORED, &[], 0, "lengths are impossible");
    refused(STORED, &[0; 9], 10, "needs more bytes");
    refused(PLAIN, &[1, 0, 0], 10, "left over");
    refused(PLAIN, &[11 << 2 | 1, 0], 10, "span is longer");
    refused(PLAIN, &[0xff; 5], 10, "number is too long");
    refused(PLAIN, &[1, 1], 10, "checksum");
}

#[test]
fn impossible_tables_and_shapes() {
    refused(PLAIN, &[3, 0, 0, 0], 100, "prefix code");
    // Sixteen symbols, all of length 1; and all of length 32 + 2.
    refused(PLAIN, &[3, 1, 0, 0b1, 0, 0], 100, "prefix code");
    refused(PLAIN, &[3, 1, 0, 0b0111_1111, 0xaa, 0xaa, 0xaa, 0xaa], 100, "longer than 32");
    for shape in [0x00, 0x21, 0x83, 0x73] {
        refused(PLANES, &[shape, 1, 0, 1, 0], 14, "shape");
    }
}

#[test]
fn impossible_matches() {
    // One literal, then one match of 33 with this distance class. Each stream is a repeat.
    let payload = |class| [1, 1, 0, 0, 1, 0, 1, 30 << 3 | 1, 1, class];
    let sound = forge::frame(&[Block { kind: MATCHES, payload: &payload(3), content: &[0; 34] }]);
    assert_eq!(decompress(&sound).unwrap(), [0; 34]);
    for class in [1, 2, 4, 162, 163, 178, 179, 255] {
        refused(MATCHES, &payload(class), 34, "outside its block");
    }
    for len in [33, 35] {
        refused(MATCHES, &payload(3), len, "disagree");
    }
    // No literal; a long length that is missing; one that is spare; a spare extra byte; counts past the
    // block.
    refused(MATCHES, &[0, 1, 0, 0, 1, 30 << 3 | 1, 1, 3], 34, "disagree");
    refused(MATCHES, &[1, 1, 0, 0, 1, 0, 1, 31 << 3 | 1, 1, 3], 35, "disagree");
    refused(MATCHES, &[1, 1, 1, 0, 1, 0, 1, 30 << 3 | 1, 1, 0, 1, 3], 34, "disagree");
    refused(MATCHES, &[1, 1, 0, 1, 0, 1, 0, 1, 30 << 3 | 1, 1, 3], 34, "disagree");
    refused(MATCHES, &[0, 0xff, 0xff, 0xff, 0x7f, 0, 0, 1, 0, 1, 0], 34, "disagree");
}

#[test]
fn what_is_unknown_was_made_by_a_newer_huff() {
    let with_kind = |kind| forge::frame(&[Block { kind, payload: b"x", content: b"x" }]);
    let mut version_2 = with_kind(STORED);
    version_2[4] = 2;
    let transforms = [10, 15, WIDE, WIDE | 10].map(|kind| (with_kind(kind), "transform"));
    let never_extended =
        [STORED, WIDE | STORED, PLAIN, PLANES, TEMPLATES, HEX, UTF16, BASE].map(|kind| EXTENDED | kind);
    let reserved = [0x40 | STORED, 0x80 | STORED, 0x40 | EXTENDED | MATCHES, 0x80 | TEMPLATES];
    let flags = never_extended.into_iter().chain(reserved).map(|kind| (with_kind(kind), "flags"));
    for (file, unknown) in [(version_2, "format version")].into_iter().chain(transforms).chain(flags) {
        assert_eq!(reference::decode(&file), Err(reference::Error::Newer));
        let error = decompress(&file).unwrap_err();
        assert!(matches!(error, Error::Unsupported { feature, .. } if feature == unknown));
        assert!(error.to_string().starts_with("made by a newer huff"));
    }
}

#[test]
fn both_decoders_make_the_same_of_mutated_payloads() {
    let mut rng = Rng(1);
    let mut sound = 0;
    for case in golden::cases() {
        let file = case.file();
        let len = case.content().len();
        if case.name == "frames" || !(1..=MIB).contains(&len) {
            continue;
        }
        let (kind, original) = forge::only_block(&file);
        for _ in 0..300 {
            let mut payload = original.to_vec();
            payload[rng.skewed(original.len())] ^= 1 << rng.below(8);
            sound += usize::from(agreed(kind, &payload, len, &case.name));
        }
    }
    assert!(sound > 1000);
}

/// Anything worse than linear time would not finish.
#[test]
fn floods_of_tiny_frames_blocks_and_tables() {
    const COUNT: usize = 200_000;
    assert_eq!(decompress(&compress(b"x", 1).repeat(COUNT)).unwrap().len(), COUNT);

    let mut encoder = Encoder::new(Vec::new(), Options::new()).unwrap();
    (0..COUNT).try_for_each(|_| encoder.write_all(b"x").and_then(|()| encoder.flush())).unwrap();
    let blocks = encoder.finish().unwrap();
    assert_eq!(
        io::copy(&mut Decoder::new(&blocks[..], Options::new()).unwrap(), &mut io::sink()).unwrap(),
        COUNT as u64
    );

    // Spans of sixteen zeros in tree order, each with a table of its own for the symbols 0 and 1.
    let payload = [16 << 2 | 3, 1, 0, 0b110, 0, 0, 0, 0, 0].repeat(COUNT);
    let content = vec![0; 16 * COUNT];
    assert!(
        decompress(&forge::frame(&[Block { kind: PLAIN, payload: &payload, content: &content }])).unwrap()
            == content
    );
}

#[test]
fn a_bomb_stops_at_the_limit() {
    // 400 GB.
    let bomb =
        forge::frame(&[Block { kind: PLAIN, payload: &[1, 0], content: &vec![0; 4 * MIB] }]).repeat(100_000);
    let options = Options::new().max_output(8 * MIB as u64);
    assert!(matches!(huffpack::decompress(&bomb, options), Err(Error::Limit { .. })));

    let mut output = Vec::new();
    let error = Decoder::new(&bomb[..], options).unwrap().read_to_end(&mut output).unwrap_err();
    assert!(matches!(Error::from(error), Error::Limit { .. }) && output.len() == 8 * MIB);

    let exact =
        |limit| huffpack::decompress(&compress(b"12345", 1), Options::new().max_output(limit)).is_ok();
    assert!(exact(5) && !exact(4));
}
