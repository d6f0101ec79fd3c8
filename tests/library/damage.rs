//! Accidents: cuts, flipped bits and blocks out of place.

use huffpack::Error;

use crate::crafted::agreed;
use crate::forge::{self, END_LEN, HEADER_LEN, START};
use crate::{MIB, compress, decompress, golden, reference, samples};

#[test]
fn every_cut_is_an_error_that_says_where() {
    // Between frames, a cut leaves a sound file.
    for case in golden::cases().iter().filter(|case| case.name != "frames") {
        let file = case.file();
        for len in 0..file.len() {
            let outcome = decompress(&file[..len]);
            assert!(
                matches!(outcome, Err(Error::Truncated { offset, .. }) if offset == len as u64),
                "{} at {len}",
                case.name
            );
        }
    }
}

#[test]
fn every_flipped_bit_is_an_error_or_changes_nothing() {
    for case in golden::cases() {
        let mut file = case.file();
        let content = case.content();
        for bit in 0..8 * file.len() {
            file[bit / 8] ^= 1 << (bit % 8);
            if let Ok(output) = decompress(&file) {
                assert!(output == content && reference::decode(&file).is_ok(), "{}, bit {bit}", case.name);
            }
            file[bit / 8] ^= 1 << (bit % 8);
        }
    }
}

/// No checksum hides what a decoder makes of the damage. The forged files are small, and hold the most variety.
#[test]
fn both_decoders_make_the_same_of_damaged_forged_blocks_with_repaired_checksums() {
    let (mut sound, mut unsound) = (0, 0);
    let prefixes = ["1.2.0-forged", "1.3.0-forged"];
    for case in
        golden::cases().iter().filter(|case| prefixes.iter().any(|prefix| case.name.starts_with(prefix)))
    {
        let file = case.file();
        let len = case.content().len();
        let (kind, original) = forge::only_block(&file);
        // The reference decoder takes a tenth of a second over a long block.
        let stride = if len > MIB { 13 } else { 1 };
        for cut in (1..original.len()).step_by(stride) {
            assert!(!agreed(kind, &original[..cut], len, &case.name), "{} at {cut}", case.name);
        }
        for bit in (0..8 * original.len()).step_by(stride) {
            let mut payload = original.to_vec();
            payload[bit / 8] ^= 1 << (bit % 8);
            let is_sound = agreed(kind, &payload, len, &format!("{}, bit {bit}", case.name));
            *if is_sound { &mut sound } else { &mut unsound } += 1;
        }
    }
    assert!(sound > 1000 && unsound > 1000, "{sound} and {unsound}");
}

#[test]
fn a_damaged_header_is_never_taken_for_a_newer_one() {
    let file = compress(&samples::prose(1000), 1);
    for bit in 0..8 * HEADER_LEN {
        let mut damaged = file.clone();
        damaged[START.len() + bit / 8] ^= 1 << (bit % 8);
        assert!(matches!(decompress(&damaged), Err(Error::Corrupt { offset: 5, .. })), "bit {bit}");
    }
}

#[test]
fn dropped_repeated_and_swapped_blocks_are_errors() {
    // Even when the blocks hold the same bytes.
    for input in [samples::genome(3 * MIB), vec![0; 3 * MIB]] {
        let file = compress(&input, 1);
        let blocks = forge::split_blocks(&file);
        let arrange = |order: &[usize]| {
            let middle = order.iter().map(|&index| blocks[index]).collect::<Vec<_>>().concat();
            decompress(&[&START, &middle[..], &file[file.len() - END_LEN..]].concat())
        };
        assert!(arrange(&[0, 1, 2]).unwrap() == input);
        let orders = [
            &[][..],
            &[1, 2],
            &[0, 2],
            &[0, 1],
            &[0, 0, 1, 2],
            &[0, 1, 2, 2],
            &[0, 1, 1],
            &[1, 0, 2],
            &[0, 2, 1],
        ];
        for order in orders {
            assert!(matches!(arrange(order), Err(Error::Corrupt { .. })), "{order:?}");
        }
    }
}

#[test]
fn only_zeros_or_a_frame_may_follow_a_frame() {
    let file = compress(b"abc", 1);
    assert_eq!(decompress(&[&file[..], &[0; 5000], &file, &[0]].concat()).unwrap(), b"abcabc");
    let junk = decompress(&[&file[..], b"\0\0junk"].concat());
    assert!(matches!(junk, Err(Error::Corrupt { offset, .. }) if offset == file.len() as u64 + 2));
    assert!(matches!(decompress(&[&file[..], &START[..2]].concat()), Err(Error::Truncated { .. })));
    assert!(matches!(decompress(&[&[0], &file[..]].concat()), Err(Error::NotHuff { format: None, .. })));
    assert!(matches!(decompress(b"\x1f\x8b\x08"), Err(Error::NotHuff { format: Some("gzip"), .. })));
}
