//! The classes, and every parser on awkward data.

use super::sequence::POSITION_BITS;
use super::symbols::{self, DISTANCE_CLASSES};
use super::{Matcher, Parser, Preamble, Probe, Streams};
use crate::options::Level;
use crate::samples::{self, Rng};
use crate::simd::Tier;
use crate::transform::Effort;
use crate::wire::{Buffer, Cursor};

#[test]
fn every_length_and_distance_has_a_class() {
    for number in 1..=1 << POSITION_BITS {
        let length = symbols::classify_length(number as usize - 1);
        let class = symbols::length_class(length.class);
        assert_eq!((class.base + length.extra, class.extra_bits), (number - 1, length.extra_bits));

        let distance = symbols::classify_new_distance(number);
        let class = DISTANCE_CLASSES[usize::from(distance.class)];
        assert_eq!((class.base + distance.extra, class.extra_bits), (number, distance.extra_bits));
        assert!(length.extra >> length.extra_bits == 0 && distance.extra >> distance.extra_bits == 0);
    }
}

/// Each that some level uses.
fn parsers() -> impl Iterator<Item = Parser> {
    let of_levels =
        (1..=9).filter_map(Level::new).filter_map(|level| Effort::of(level).parsers.last().copied());
    of_levels.chain([Parser::FAST_TRIAL, Parser::THOROUGH_TRIAL])
}

/// Returns the total length of the streams.
fn round_trip(matcher: &mut Matcher, block: &[u8], parser: Parser) -> usize {
    let tier = Tier::selected().unwrap();
    let mut streams = Streams::default();
    matcher.split(block, parser, &mut streams);
    let mut payload = Buffer::default();
    let mut storage = Buffer::default();
    let mut output = Buffer::default();
    streams.write_preamble(&mut payload);
    let preamble = Preamble::read(&mut Cursor::new(&payload), block.len()).unwrap();
    for ((len, place), stream) in preamble.places(&mut storage).into_iter().zip(&streams.bytes) {
        place[..len].copy_from_slice(stream);
    }
    preamble.expand(tier, &mut storage, output.reset(block.len())).unwrap();
    assert!(*output == *block, "{} bytes", block.len());
    streams.bytes.iter().map(|stream| stream.len()).sum()
}

#[test]
fn copies_of_any_length_and_distance_round_trip() {
    let mut matcher = Matcher::new(Tier::selected().unwrap());
    for seed in 0..400 {
        let len = 1 + Rng(seed).skewed(30_000);
        let alphabet = [2, 4, 256][seed as usize % 3];
        let block = samples::generate(len, seed, |rng, bytes| {
            bytes.extend((0..rng.skewed(300)).map(|_| rng.below(alphabet) as u8));
            bytes.push(0);
            let distance = 1 + rng.skewed(bytes.len());
            for _ in 0..rng.skewed(1000) {
                bytes.push(bytes[bytes.len() - distance]);
            }
        });
        for parser in parsers() {
            round_trip(&mut matcher, &block, parser);
        }
    }
}

/// A parser that is quadratic on these would not finish.
#[test]
fn a_whole_block_of_one_period_is_a_few_matches() {
    let mut matcher = Matcher::new(Tier::selected().unwrap());
    for period in [1, 2, 3, 31, 32, 33, 257] {
        let block = samples::noise(period).repeat((4 << 20) / period);
        assert!(
            parsers().all(|parser| round_trip(&mut matcher, &block, parser) < 3 * period + 100),
            "{period}"
        );
    }
}

/// The fast parser changes its way between stretches, and the block may end in either.
#[test]
fn short_and_long_matches_in_turn_round_trip() {
    let mut matcher = Matcher::new(Tier::selected().unwrap());
    let block =
        [samples::prose(70_000), samples::log(30_000), samples::noise(20_000), samples::prose(40_000)]
            .concat();
    for len in (60_000..60_600).step_by(7).chain([100_000, 120_000, block.len()]) {
        assert!(round_trip(&mut matcher, &block[..len], Effort::FAST_PARSER[0]) < len * 2 / 3);
    }
}

#[test]
fn the_probe_measures_how_much_is_a_copy() {
    let tensor = samples::f32(300_001);
    let percent_copied = |block: &[u8]| {
        let mut probe = Probe::default();
        probe.run(Tier::selected().unwrap(), block);
        probe.copied_within(&(0..block.len()), block.len()).of(100)
    };
    assert_eq!(percent_copied(&tensor), 0);
    assert_eq!(percent_copied(&vec![0; 300_000]), 0);
    assert!(matches!(percent_copied(&tensor.repeat(2)), 40..=55));
}
