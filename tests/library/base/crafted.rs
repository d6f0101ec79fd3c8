//! Blocks with a base whose checks are sound, and whose contents are not, or ask the most of a decoder.

use std::io;

use huffpack::{Error, Options};

use super::{base_of, in_file, unpack};
use crate::forge::base::{Delta, frame};
use crate::{MIB, reference};

const LEN: usize = 1000;
const PAGE: usize = 4096;

/// The tokens of stretches that follow on from the latest.
const BYTES: u8 = 0;
const INSERTED: u8 = 1;
const HALVES: u8 = 8;
const SINGLES: u8 = 16;

/// What both decoders make of a block that claims [`LEN`] zeros, with so many zeros as its base.
#[track_caller]
fn verdict(delta: &Delta, base_len: usize) -> Result<(), &'static str> {
    let base = vec![0; base_len];
    let file = frame(&delta.body(), base_len, &[0; LEN]);
    match (unpack(&base_of(&base), &file), reference::decode_with_base(&file, &base)) {
        (Ok(_), Ok(_)) => Ok(()),
        (Err(Error::Corrupt { cause, .. }), Err(reference::Error::Corrupt(_))) => Err(cause),
        (real, second) => panic!("{:?} and {:?}", real.err(), second.err()),
    }
}

#[track_caller]
fn refused(delta: &Delta, words: &str) {
    assert!(verdict(delta, LEN).is_err_and(|cause| cause.contains(words)), "{:?}", verdict(delta, LEN));
}

fn one_stretch(token: u8, gap: u64, step: i64, length: u64) -> Delta {
    Delta::default().with_stretch(token, gap, step, length)
}

#[test]
fn a_source_outside_the_base() {
    assert_eq!(verdict(&one_stretch(BYTES, 0, 1, 1000), LEN + 1), Ok(()));
    for step in [1, -1, 1 << 32, -1 << 32, (1 << 62) - 1, -1 << 62] {
        refused(&one_stretch(BYTES, 0, step, 1000), "outside the base");
    }
    refused(&one_stretch(BYTES, 0, i64::MIN, 1000), "too long");
}

#[test]
fn stretches_and_gaps_that_do_not_make_up_the_block() {
    for (token, gap, length) in [
        (BYTES, 0, 1001),
        (BYTES, 1, 1000),
        (BYTES, 0, 0),
        (HALVES, 0, 501),
        (SINGLES, 0, 1 << 62),
        (BYTES, 1 << 62, 1),
    ] {
        refused(&one_stretch(token, gap, 0, length), "empty or passes the end");
    }
    refused(&one_stretch(24, 0, 0, 1000), "unknown unit");
    let with_new_bytes = |count| Delta { new_bytes: vec![0; count], ..one_stretch(BYTES, 2, 0, 995) };
    assert_eq!(verdict(&with_new_bytes(5), LEN), Ok(()));
    refused(&with_new_bytes(4), "do not fill");
    refused(&with_new_bytes(6), "do not fill");
    let whole = one_stretch(BYTES, 0, 0, 1000);
    refused(&Delta { tokens: vec![], ..whole.clone() }, "differ in length");
    refused(&Delta { gaps: vec![], ..whole.clone() }, "differ in length");
    refused(&Delta { lengths: vec![], ..whole.clone() }, "differ in length");
    refused(&Delta { lengths: vec![500, 500], ..whole.clone() }, "longer than");
    refused(&Delta { planes: vec![vec![0]], ..whole }, "left over");
    refused(&one_stretch(HALVES, 0, 0, 500), "needs more bytes");
}

#[test]
fn edits_outside_their_stretches() {
    let two = one_stretch(BYTES, 0, 0, 500).with_stretch(BYTES, 0, 0, 500);
    let edited = |run| Delta { runs: vec![run], symbols: vec![2], ..two.clone() };
    for run in [0, 496, 500, 996] {
        assert_eq!(verdict(&edited(run), LEN), Ok(()));
    }
    for run in [497, 499, 997, 1000, 1 << 32, 1 << 62] {
        refused(&edited(run), "does not lie within");
    }
    refused(&Delta { symbols: vec![], ..edited(0) }, "differ in length");
    refused(&Delta { symbols: vec![0], ..edited(0) }, "differ in length");
    refused(&Delta { runs: vec![0; 251], symbols: vec![2; 251], ..two }, "longer than");
}

#[test]
fn too_many_stretches_or_pages() {
    let scattered = |count: u64, step: i64| {
        let first = one_stretch(BYTES, 0, 0, LEN as u64 + 1 - count);
        (1..count).fold(first, |delta, _| delta.with_stretch(INSERTED, 0, step, 1))
    };
    assert_eq!(verdict(&scattered(63, 0), LEN), Ok(()));
    refused(&scattered(64, 0), "longer than");
    assert_eq!(verdict(&scattered(23, PAGE as i64), MIB), Ok(()));
    assert!(verdict(&scattered(24, PAGE as i64), MIB).is_err_and(|cause| cause.contains("scattered")));
}

/// With a read for each stretch, or a long one for each, they would not finish.
#[test]
fn the_most_stretches_edits_and_pages_take_linear_time() {
    let (len, base_len) = (8 * MIB, 64 * MIB);
    let (file, _) = in_file(&[]);
    file.set_len(base_len as u64).unwrap();
    let base = huffpack::Base::from_file(file).unwrap();
    // The sources sweep back and forth over every second page.
    let step = |index: usize| (if (index / 8000).is_multiple_of(2) { 2 } else { -2 }) * PAGE as i64 - 16;
    let delta = (0..len / 16).fold(Delta::default(), |delta, index| {
        delta.with_stretch(INSERTED, 0, step(index) + 16 * i64::from(index == 0), 16)
    });
    let delta = Delta { runs: vec![0; len / 4], symbols: vec![2; len / 4], ..delta };
    let blocks = frame(&delta.body(), base_len, &vec![0; len]).repeat(4);
    assert_eq!(
        base.decompress_stream(&blocks[..], io::sink(), Options::new().threads(1)).unwrap(),
        4 * len as u64
    );
}
