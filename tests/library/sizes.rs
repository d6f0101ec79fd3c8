//! How small things get.

use std::ops::Range;

use huffpack::Level;

use crate::samples::{self, Generator, Rng, arrays, text};
use crate::{MIB, blocks, compress};

#[test]
fn an_empty_input_takes_18_bytes() {
    assert!((1..=9).all(|level| compress(&[], level).len() == 18));
}

#[test]
fn noise_grows_only_by_its_headers() {
    for len in [1, 300, 100_000, MIB, 3 * MIB + 1] {
        for level in [1, 9] {
            assert_eq!(compress(&samples::noise(len), level).len(), len + 18 + 14 * len.div_ceil(MIB));
        }
    }
}

#[test]
fn arrays_shrink_behind_a_header_of_any_length() {
    // Thousandths of the original.
    let arrays: [(Generator, usize); 7] = [
        (samples::bf16, 665),
        (samples::f16, 837),
        (samples::f32, 831),
        (samples::f64, 877),
        (samples::mono, 572),
        (samples::stereo, 572),
        (samples::timestamps, 224),
    ];
    for (generate, limit) in arrays {
        let array = generate(400_000);
        for header in 0..8 {
            let size =
                compress(&[&samples::prose(header)[..], &array].concat(), 1).len() * 1000 / array.len();
            assert!(size <= limit, "{size} behind {header} bytes, against {limit}");
        }
    }
}

#[test]
fn each_kind_of_array_shrinks_at_the_default_of_the_command() {
    // Thousandths of the original.
    let limits = [
        ("audio24", 520),
        ("photo", 355),
        ("grid", 205),
        ("prices", 95),
        ("orbit", 170),
        ("minutes", 103),
        ("table", 155),
        ("quantised", 800),
        ("scattered", 21),
    ];
    assert_eq!(limits.map(|(name, _)| name), arrays::KINDS.map(|(name, _)| name));
    for ((name, generate), (_, limit)) in arrays::KINDS.into_iter().zip(limits) {
        let array = generate(400_000);
        let size = compress(&array, Level::BALANCED.get()).len() * 1000 / array.len();
        assert!(size <= limit, "{name}: {size}, against {limit}");
    }
}

/// The search for columns has least to go on at the fewest records that it will look at.
#[test]
fn short_arrays_grow_by_no_more_than_their_headers() {
    for (name, generate) in arrays::KINDS {
        let array = generate(600);
        for len in 1..=array.len() {
            for level in [1, 3] {
                assert!(compress(&array[..len], level).len() <= len + 18 + 14, "{len} bytes of {name}");
            }
        }
    }
}

/// 500,000 integers 0, 7, 14 and so on, each cut to its low `width` bytes.
fn multiples_of_seven(width: usize, big_endian: bool) -> Vec<u8> {
    let mut bytes = Vec::new();
    for number in (0..500_000_u64).map(|index| 7 * index) {
        if big_endian {
            bytes.extend(&number.to_be_bytes()[8 - width..]);
        } else {
            bytes.extend(&number.to_le_bytes()[..width]);
        }
    }
    bytes
}

#[test]
fn a_progression_takes_under_2_percent_at_any_width_and_in_either_byte_order() {
    let mut too_large = Vec::new();
    for width in 1..=8 {
        for big_endian in [false, true] {
            let input = multiples_of_seven(width, big_endian);
            for level in [1, 3, 9] {
                let size = compress(&input, level).len();
                if 50 * size >= input.len() {
                    too_large.push(format!("width {width}, big-endian {big_endian}, level {level}: {size}"));
                }
            }
        }
    }
    assert!(too_large.is_empty(), "{too_large:#?}");
}

#[test]
fn zeros_with_one_random_byte_in_a_hundred_take_about_2_percent_at_level_1() {
    let size = compress(&arrays::scattered(3_000_000), 1).len();
    assert!(size <= 63_000, "{size}");
}

/// Checks that no level is over 0.5% larger than a lower one.
fn assert_levels_do_not_grow(kinds: &[(&str, Generator)], len: usize, levels: &[u8]) {
    let mut growing = Vec::new();
    for (name, generate) in kinds {
        let input = generate(len);
        let sizes: Vec<_> = levels.iter().map(|&level| compress(&input, level).len()).collect();
        let grows = |index: usize| sizes[..index].iter().any(|&lower| sizes[index] > lower + lower / 200);
        if (1..sizes.len()).any(grows) {
            growing.push(format!("{name}: {sizes:?}"));
        }
    }
    assert!(growing.is_empty(), "{len} bytes at levels {levels:?}: {growing:#?}");
}

const ALL_LEVELS: [u8; 9] = [1, 2, 3, 4, 5, 6, 7, 8, 9];

#[test]
fn no_level_is_noticeably_larger_than_a_lower_one() {
    assert_levels_do_not_grow(&samples::KINDS, 200_000, &ALL_LEVELS);
}

#[test]
fn no_level_is_noticeably_larger_than_a_lower_one_on_arrays() {
    assert_levels_do_not_grow(&[&arrays::KINDS[..], &arrays::EXTENDED_KINDS].concat(), 200_000, &ALL_LEVELS);
}

#[test]
fn no_level_is_noticeably_larger_than_a_lower_one_on_tables_and_logs() {
    assert_levels_do_not_grow(&text::KINDS, 100_000, &ALL_LEVELS);
    assert_levels_do_not_grow(&text::KINDS, 400_000, &[3, 6]);
}

/// The samples of a long piece are a smaller share of it, and it may be several blocks.
#[test]
fn no_level_is_noticeably_larger_than_a_lower_one_on_long_inputs() {
    let mostly_zeros = |len| arrays::with_gaps(samples::f32(len), &[0; 4], 95);
    let kinds: [(&str, Generator); 7] = [
        ("mostly zeros", mostly_zeros),
        ("bf16", samples::bf16),
        ("quantised", arrays::quantised),
        ("photo", arrays::photo),
        ("grid", arrays::grid),
        ("scaled", arrays::scaled),
        ("commas", text::commas),
    ];
    assert_levels_do_not_grow(&kinds, 3 * MIB / 2, &[1, 3, 6, 9]);
}

#[test]
fn more_effort_pays_on_text() {
    // A log that is too short for templates is left to the parsers, as prose is.
    for input in [samples::prose(300_000), samples::log(16_000)] {
        let sizes = [1, 3, 6, 9].map(|level| compress(&input, level).len());
        assert!(sizes.windows(2).all(|pair| pair[1] < pair[0] - pair[0] / 100), "{sizes:?}");
    }
}

/// Words drawn evenly from so many, each of `lens` letters of `alphabet`, with a space after it.
fn drawn_words(len: usize, alphabet: &[u8], words: usize, lens: Range<usize>) -> Vec<u8> {
    samples::generate(len, 1, |rng, bytes| {
        let mut word = Rng(rng.below(words) as u64);
        bytes.extend((0..lens.start + word.below(lens.len())).map(|_| alphabet[word.below(alphabet.len())]));
        bytes.push(b' ');
    })
}

#[test]
fn thorough_levels_find_repeats_among_cheap_literals() {
    let text = drawn_words(MIB, b"abcdef", 3000, 2..8);
    let [plain, matched] = [1, 7].map(|level| compress(&text, level).len());
    assert!(matched < plain - plain / 20, "{matched} against {plain}");
}

/// No sample shows these repeats, so matches first win as a challenger.
#[test]
fn repeats_that_are_all_far_apart_still_share_one_long_block() {
    let keys = drawn_words(5 * MIB, b"0123456789uvwxyz", 30_000, 16..17);
    for level in [3, 4] {
        let packed = compress(&keys, level);
        assert_eq!(blocks(&packed).len(), 1, "level {level}");
        assert!(packed.len() < keys.len() / 3, "level {level}: {}", packed.len());
    }
}

#[test]
fn thorough_levels_pay_nothing_for_what_is_fixed_in_random_keys() {
    let keys = samples::generate(MIB, 1, |rng, bytes| {
        let [a, b, c, d] = [(); 4].map(|()| rng.word() as u16);
        bytes.extend(format!("{a:04x}{b:04x}-{c:04x}-{d:04x}\n").bytes());
    });
    // Each line of 19 bytes holds 8 of noise.
    let size = compress(&keys, 6).len();
    assert!(size < keys.len() / 19 * 8 * 102 / 100, "{size}");
}
