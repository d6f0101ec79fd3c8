//! Any cut of any bytes on every tier, and the digits and numbers beneath.

use super::cut::{Cut, MAX_COLUMNS};
use super::digits::{self, Group, MAX_DIGITS};
use super::numbers::NumberCoder;
use super::streams::{PayloadDraft, PayloadReader, PayloadWriter, Pools};
use super::{Decoder, Encoder};
use crate::huffman::SpanHeaders;
use crate::options::Level;
use crate::samples::{self, Rng, text};
use crate::simd::Tier;
use crate::transform::dictionary::Dictionary;
use crate::transform::{Decode, Edition, Effort, Encode, MEDIUM_BLOCK, StreamReader, StreamWriter};
use crate::wire::{Buffer, Cursor};

/// Keeps its memory from block to block, as an encoder and a decoder do.
struct Codec {
    tier: Tier,
    writer: StreamWriter,
    encoder: Encoder,
    reader: StreamReader,
    decoder: Decoder,
}

impl Codec {
    fn new(tier: Tier) -> Self {
        Self {
            tier,
            writer: StreamWriter::new(tier, effort_of(3)),
            encoder: Encoder::new(tier),
            reader: StreamReader::new(tier),
            decoder: Decoder::new(tier),
        }
    }

    /// The payload that `cut` makes of `block`, if it can have one, once that has been seen to decode.
    fn round_trip(&mut self, block: &[u8], cut: Cut, level: u8) -> Option<Vec<u8>> {
        self.writer.set_effort(effort_of(level));
        let mut payload = Buffer::default();
        self.encoder.encode(&cut, block, 0..block.len(), &mut self.writer, &mut payload)?;
        let (input, mut output) = (&mut Cursor::new(&payload), Buffer::default());
        output.reset(block.len());
        self.reader.start_block(SpanHeaders::Wide);
        let outcome = self.decoder.decode(input, Edition::First, &mut self.reader, &mut output);
        assert_eq!((outcome, input.remaining()), (Ok(()), 0), "{cut:?}, {}", self.tier);
        assert!(output[..] == *block, "{cut:?}, {}", self.tier);
        Some(payload.to_vec())
    }
}

fn effort_of(level: u8) -> &'static Effort {
    Effort::of(Level::new(level).unwrap())
}

/// What a cut may go by. None is a digit.
const MARKS: &[u8] = b"\n\n,, \t}e:\xff\0\x01";

fn random_cut(rng: &mut Rng) -> Cut {
    let most_columns = [12, 12, MAX_COLUMNS][rng.below(3)];
    Cut {
        terminator: MARKS[rng.skewed(MARKS.len())],
        separator: MARKS[rng.below(MARKS.len())],
        quote: [None, Some(b'"'), Some(b'\'')][rng.below(3)],
        columns: 1 + rng.skewed(most_columns),
    }
}

/// Real text, noise, or a jumble of marks, digits and a few words.
fn random_block(rng: &mut Rng) -> Vec<u8> {
    let len = [rng.skewed(2000), rng.below(40_000)][rng.below(2)];
    let choices = 2 + rng.below(7);
    match rng.below(8) {
        0 => samples::noise(len),
        1..4 => text::KINDS[rng.below(text::KINDS.len())].1(len),
        _ => samples::generate(len, rng.word(), |rng, bytes| match rng.skewed(choices) {
            0 => bytes.push(MARKS[rng.skewed(MARKS.len())]),
            1 => bytes.extend((0..=rng.skewed(40)).map(|_| b'0' + rng.skewed(10) as u8)),
            2 => bytes.extend(text::word(rng.skewed(20)).bytes()),
            3 => bytes.push(b".-\"'\\\0/\xb0"[rng.below(8)]),
            4 => bytes.extend(format!("{:02}:{:02}", rng.below(24), rng.below(60)).bytes()),
            _ => bytes.push(rng.byte()),
        }),
    }
}

#[test]
fn any_cut_of_any_bytes_comes_back_and_is_the_same_on_every_tier() {
    const CASES: u64 = 600;
    let mut codecs: Vec<_> = Tier::available().map(Codec::new).collect();
    let mut written = 0;
    for seed in 0..CASES {
        let rng = &mut Rng(seed);
        let (block, cut) = (random_block(rng), random_cut(rng));
        let level = [3, 3, 4, 6, 9][rng.below(5)];
        // A new codec shows that earlier blocks leave no trace in the others.
        let expected = Codec::new(codecs[0].tier).round_trip(&block, cut, level);
        for codec in &mut codecs {
            assert!(codec.round_trip(&block, cut, level) == expected, "seed {seed}, {}", codec.tier);
        }
        written += u64::from(expected.is_some());
    }
    assert!(written > CASES / 2, "only {written} had a payload");
}

#[test]
fn more_distinct_values_than_a_dictionary_holds_come_back() {
    let mut codec = Codec::new(Tier::selected().unwrap());
    for distinct in [65_535, 65_536] {
        // Each twice in a row, so that a dictionary is worth keeping to the end.
        let line = |number: usize| [0, 5, 10, 15].map(|shift| b'A' + (number >> shift & 31) as u8);
        let lines = (0..2 * distinct).map(|index| [&line(index / 2)[..], b"\n"].concat());
        let block = [lines.collect::<Vec<_>>().concat(), vec![b'.'; 40]].concat();
        assert!(codec.round_trip(&block, Cut::single(b'\n'), 3).is_some());
    }
}

/// In worse than linear time, it would not finish.
#[test]
fn values_that_collide_in_the_hash_table_come_back() {
    let mut dictionary = Dictionary::default();
    dictionary.clear();
    // A line of eight bytes is its own key.
    let keys =
        (0_u64..).map(|number| u64::from(b'\n') << 56 | number).filter(|&key| dictionary.home(key) == 0);
    let lines = keys.map(u64::to_le_bytes).filter(|line| !line[..7].contains(&b'\n'));
    let lines: Vec<_> = lines.take(30_000).collect();
    assert!(lines[..100].iter().any(|&line| dictionary.index(u64::from_le_bytes(line)).is_none()));

    let block: Vec<u8> = lines.iter().flat_map(|line| line.repeat(4)).collect();
    let mut codec = Codec::new(Tier::selected().unwrap());
    for level in [3, 4] {
        assert!(codec.round_trip(&block, Cut::single(b'\n'), level).is_some());
    }
}

#[test]
fn digits_are_grouped_as_their_numbers_are() {
    let cases: [(&str, &[usize]); 9] = [
        ("no digits,", &[]),
        ("-007,", &[3]),
        ("12.50,", &[4]),
        ("12,50;", &[4]),
        ("1e-05,", &[1, 2]),
        ("2024-03-09T23:59:58", &[4, 2, 2, 6]),
        ("192.0.2.17 ", &[3, 1, 1, 2]),
        // A count keeps its end together, and a measurement its start.
        ("1700000000000 ", &[5, 8]),
        ("3.14159265358,", &[8, 4]),
    ];
    for (template, expected) in cases {
        let found: Vec<_> = digits::groups(template.as_bytes(), 0).map(|group| group.digits).collect();
        assert_eq!(found, expected, "{template}");
    }
}

#[test]
fn the_groups_of_any_template_take_each_digit_once() {
    for seed in 0..2000 {
        let template = samples::generate(seed as usize % 50, seed, |rng, bytes| {
            bytes.push(b"0123456789.,:x"[rng.below(14)]);
        });
        let mut end = 0;
        for group in digits::groups(&template, 0) {
            let passed = template[end..group.end()].iter().filter(|byte| byte.is_ascii_digit()).count();
            assert!(passed == group.digits && passed <= MAX_DIGITS, "seed {seed}");
            end = group.end();
        }
        assert!(!template[end..].iter().any(u8::is_ascii_digit), "seed {seed}");
    }
}

#[test]
fn digits_are_printed_and_parsed_around_other_bytes() {
    for template in
        ["0", "x000,", "00.00,", "00:00:00 ", "0000000", "00000000", "0a0b0c0d0e0f0g0h", "-0.0000000"]
    {
        let digits = template.matches('0').count();
        let group = Group::at(template.as_bytes(), 0, digits).unwrap();
        assert!(Group::at(template.as_bytes(), group.end(), 1).is_none());
        // Every value of each half of a word, the greatest number, and a few at random.
        let (limit, mut rng) = (10_u32.pow(digits as u32), Rng(1));
        let numbers = (0..10_000).map(|half| half * 10_001).chain((0..99).map(|_| rng.word() as u32));
        let numbers: Vec<u32> = numbers.map(|number| number % limit).collect();
        let mut expected = Vec::new();
        for number in &numbers {
            let mut printed = format!("{number:0digits$}").into_bytes().into_iter();
            expected.extend(
                template.bytes().map(|byte| if byte == b'0' { printed.next().unwrap() } else { byte }),
            );
        }
        assert_eq!(group.number_in(&expected[expected.len() - template.len()..]), numbers[numbers.len() - 1]);

        let starts: Vec<u32> = (0..expected.len() as u32).step_by(template.len()).collect();
        let with_slack = [&expected[..], b"99999999"].concat();
        for tier in Tier::available() {
            let (mut values, mut parsed) = (template.repeat(numbers.len()).into_bytes(), Vec::new());
            group.print(tier, &numbers, &mut Vec::new(), &mut values, template.len()).unwrap();
            assert!(values == expected, "{template}, {tier}");
            group.parse(tier, &with_slack, &starts, &mut Vec::new(), &mut parsed);
            assert!(parsed == numbers, "{template}, {tier}");
        }
    }
}

/// The greatest number of a group.
const MAX_NUMBER: u32 = 10_u32.pow(MAX_DIGITS as u32) - 1;

/// Checks that every tier writes `numbers` alike and reads them back, and returns the bytes that they take.
fn size_of_numbers(numbers: &[u32], before: u32) -> usize {
    let mut payloads = Tier::available().map(|tier| {
        let (draft, writer) = (&mut PayloadDraft::default(), &mut StreamWriter::new(tier, effort_of(3)));
        let sink = &mut PayloadWriter::new(draft, writer).unwrap();
        let (mut coder, mut payload) = (NumberCoder::new(tier), Buffer::default());
        let coding = coder.choose(numbers, before);
        coder.write(numbers, coding, sink);
        sink.finish(MEDIUM_BLOCK, &mut payload).unwrap();

        let (input, reader) = (&mut Cursor::new(&payload), &mut StreamReader::new(tier));
        reader.start_block(SpanHeaders::Wide);
        let (mut pools, mut read) = (Pools::default(), Vec::new());
        pools.read(input, MEDIUM_BLOCK, 0, reader).unwrap();
        let mut source = PayloadReader::new(&pools, input, reader);
        coder.read(&mut source, numbers.len(), before, &mut read).unwrap();
        source.finish().unwrap();
        assert!(read == numbers, "{} numbers after {before}, {tier}", numbers.len());
        payload.to_vec()
    });
    let first = payloads.next().unwrap();
    assert!(payloads.all(|other| other == first), "the tiers differ on {} numbers", numbers.len());
    first.len()
}

#[test]
fn numbers_of_any_spread_come_back() {
    for seed in 0..600 {
        let rng = &mut Rng(seed);
        let (reach, count) = (1 + rng.skewed(MAX_NUMBER as usize), 1 + rng.skewed(8000));
        let before = [0, MAX_NUMBER, rng.below(MAX_NUMBER as usize) as u32][rng.below(3)];
        let (shape, mut latest) = (rng.below(5), i64::from(before));
        let numbers: Vec<u32> = (0..count)
            .map(|_| {
                latest = match shape {
                    0 => rng.skewed(reach) as i64,
                    1 => i64::from(before) + rng.bell(reach),
                    2 => latest + rng.bell(reach),
                    3 if rng.below(100) > 0 => latest + 1,
                    _ => [0, MAX_NUMBER.into()][rng.below(2)],
                }
                .clamp(0, MAX_NUMBER.into());
                latest as u32
            })
            .collect();
        size_of_numbers(&numbers, before);
    }
}

#[test]
fn numbers_take_little_more_than_their_information() {
    const COUNT: u32 = 20_000;
    let size =
        |number: &mut dyn FnMut(u32) -> u32| size_of_numbers(&(0..COUNT).map(number).collect::<Vec<_>>(), 0);
    assert!(size(&mut |_| 12_345_678) < 20);
    assert!(size(&mut |index| 7 * (index + 1)) < 20);
    let mut rng = Rng(1);
    for bits in [3, 10, 20] {
        let most = (COUNT * bits / 8) as usize * 103 / 100;
        let level = size(&mut |_| 5_000_000 + rng.below(1 << bits) as u32);
        assert!(level <= most, "{bits} bits around a level: {level}");
    }
    let mut sum = 0;
    let rising = size(&mut |_| {
        sum += rng.below(1 << 10) as u32;
        sum
    });
    assert!(rising <= (COUNT * 10 / 8) as usize * 103 / 100, "steps of 10 bits: {rising}");
}
