//! A long copy is found anywhere in a block, whatever it is a copy of.

use crate::samples::{self, Generator, text};
use crate::{checked_size, compress};

/// Checks that each kind, written twice, is within 2% of one copy.
fn assert_second_copy_is_free(kinds: &[(&str, Generator)], len: usize, level: u8) {
    let mut too_large = Vec::new();
    for (name, generate) in kinds {
        let input = generate(len);
        let (once, twice) = (compress(&input, level).len(), checked_size(&input.repeat(2), level));
        if twice > once + once / 50 {
            too_large.push(format!("{name}: {twice} against {once}"));
        }
    }
    assert!(too_large.is_empty(), "{len} bytes at level {level}: {too_large:#?}");
}

#[test]
fn noise_written_twice_takes_what_one_copy_does() {
    for (len, level) in [(1500 << 10, 3), (1500 << 10, 9), (4_000_001, 3), (7_000_000, 6)] {
        assert_second_copy_is_free(&[("noise", samples::noise)], len, level);
    }
}

#[test]
fn text_written_twice_takes_what_one_copy_does() {
    assert_second_copy_is_free(&[("prose", samples::prose)], 7_000_000, 6);
    assert_second_copy_is_free(&[("prose", samples::prose)], 1500 << 10, 3);
}

/// A block has one transform. Matches take the second copy, and so the first goes without its planes, or meets chance
/// matches.
#[test]
fn weights_and_genomes_written_twice_take_at_most_a_fifth_more_than_one_copy() {
    for generate in [samples::bf16, samples::f32, samples::genome] {
        let input = generate(1500 << 10);
        let (once, twice) = (compress(&input, 3).len(), checked_size(&input.repeat(2), 3));
        assert!(twice <= once + once / 5, "{twice} against {once}");
    }
}

#[test]
fn a_copy_is_found_across_other_data() {
    let (noise, between) = (samples::noise(1_000_001), samples::prose(3_000_000));
    let once = compress(&[&noise[..], &between].concat(), 3).len();
    let twice = checked_size(&[&noise[..], &between, &noise].concat(), 3);
    assert!(twice <= once + once / 50, "{twice} against {once}");
}

/// Templates cannot reach a copy that matches can, so either may win. The choice must not lose to level 2 on one copy.
#[test]
fn a_table_written_twice_takes_no_more_than_one_copy_with_matches() {
    let table = text::commas(1500 << 10);
    let (once, twice) = (compress(&table, 2).len(), checked_size(&table.repeat(2), 3));
    assert!(twice <= once, "{twice} against {once}");
}
