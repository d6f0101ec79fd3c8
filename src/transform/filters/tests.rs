//! Each filter by itself, without inner blocks, on awkward input and on every tier.

use std::ops::Range;

use super::{hex, utf16};
use crate::huffman::SpanHeaders;
use crate::lz::Probe;
use crate::options::Level;
use crate::samples::utf16::{CYRILLIC, HAN, Order, SCRIPTS, encode, in_script, untidy};
use crate::samples::{self, Rng, ids, text};
use crate::simd::Tier;
use crate::transform::{Decode, Edition, Effort, Encode, Piece, StreamReader, StreamWriter};
use crate::wire::{Buffer, Cursor};

/// What a filter makes of a block.
#[derive(Debug, PartialEq)]
struct Filtered {
    text: Vec<u8>,
    payload: Vec<u8>,
}

/// Keeps its memory from block to block, as an encoder and a decoder do.
struct Codec<E, D> {
    writer: StreamWriter,
    encoder: E,
    reader: StreamReader,
    decoder: D,
}

fn writer(tier: Tier) -> StreamWriter {
    StreamWriter::new(tier, Effort::of(Level::BALANCED))
}

impl<E: Encode, D: Decode> Codec<E, D> {
    fn new(tier: Tier) -> Self {
        Self {
            writer: writer(tier),
            encoder: E::new(tier),
            reader: StreamReader::new(tier),
            decoder: D::new(tier),
        }
    }

    fn round_trip(&mut self, plan: &E::Plan, job: &[u8], block: Range<usize>) -> Option<Filtered> {
        let mut payload = Buffer::default();
        self.encoder.encode(plan, job, block.clone(), &mut self.writer, &mut payload)?;
        let text = self.writer.inner_text.to_vec();
        assert!(text.len() <= block.len());

        self.reader.inner_text.clear();
        self.reader.inner_text.extend(&text);
        self.reader.start_block(SpanHeaders::Wide);
        let (input, mut output) = (&mut Cursor::new(&payload), Buffer::default());
        output.reset(block.len());
        let outcome = self.decoder.decode(input, Edition::First, &mut self.reader, &mut output);
        assert_eq!((outcome, input.remaining()), (Ok(()), 0));
        assert!(output[..] == job[block]);
        Some(Filtered { text, payload: payload.to_vec() })
    }
}

/// A codec for each tier that the CPU has.
struct Tiers<E, D>(Vec<Codec<E, D>>);

type Hex = Tiers<hex::Encoder, hex::Decoder>;
type Utf16 = Tiers<utf16::Encoder, utf16::Decoder>;

impl<E: Encode, D: Decode> Tiers<E, D> {
    fn new() -> Self {
        Self(Tier::available().map(Codec::new).collect())
    }

    /// What all of them make of `job[block]`, if the filter can hold it, once that has been seen to decode.
    fn filter(&mut self, plan: &E::Plan, job: &[u8], block: Range<usize>) -> Option<Filtered> {
        let mut results = self.0.iter_mut().map(|codec| codec.round_trip(plan, job, block.clone()));
        let first = results.next().unwrap();
        assert!(results.all(|other| other == first));
        first
    }
}

impl Hex {
    fn text_of(&mut self, block: &[u8]) -> Option<Vec<u8>> {
        self.filter(&(), block, 0..block.len()).map(|filtered| filtered.text)
    }
}

const UUID: &str = "123e4567-e89b-12d3-a456-426614174000";

#[test]
fn each_form_of_id_leaves_its_placeholder_wherever_it_lies_in_a_line() {
    let digest = "1a".repeat(32);
    let cases: [(String, &[u8]); 9] = [
        ("0123abcd".into(), b"\xff\x87"),
        ("0123ABCDE".into(), b"\xff\xc8"),
        (digest.clone(), b"\xff\xbf"),
        (digest.clone() + "f", b"\xff\xbff"),
        (digest.repeat(2), b"\xff\xbf\xff\x81000000"),
        (UUID.into(), b"\xff\x80"),
        (UUID.to_uppercase(), b"\xff\xc0"),
        (UUID[..35].into(), b"123e4567-e89b-12d3-a456-42661417400"),
        ("0123abcd 0123ABCD 0123ABCD".into(), b"\xff\x87 \xff\xc7 \xff\x81000001"),
    ];
    let mut hex = Hex::new();
    for (id, placeholder) in cases {
        for before in 0..140 {
            for after in [&b""[..], b"g"] {
                let surrounded = |middle: &[u8]| [&vec![b'.'; before], middle, after].concat();
                assert_eq!(hex.text_of(&surrounded(id.as_bytes())), Some(surrounded(placeholder)), "{id}");
            }
        }
    }
}

#[test]
fn words_numbers_short_ids_and_mixed_case_stay_in_the_text() {
    let mut hex = Hex::new();
    for other in
        ["decade", "deadbeef", "GATTACCAACCAACCA", "1700000000000", "12345e678", "123abcd", "0123abCD"]
    {
        assert_eq!(hex.text_of(other.as_bytes()), Some(other.into()));
    }
}

#[test]
fn markers_are_escaped_unless_that_makes_the_text_longer_than_its_block() {
    let mut hex = Hex::new();
    let with_markers = |count: usize| [&b"0123abcd"[..], &vec![0xff; count]].concat();
    assert_eq!(hex.text_of(&with_markers(6)), Some([&b"\xff\x87"[..], &b"\xff\x82".repeat(6)].concat()));
    assert_eq!(hex.text_of(&with_markers(7)), None);
    assert_eq!(hex.text_of(&with_markers(100_000)), None);
}

#[test]
fn two_odd_ids_share_a_byte() {
    let block = b"11111111a 2222222b 33333333c";
    let payload = Hex::new().filter(&(), block, 0..block.len()).unwrap().payload;
    assert_eq!(payload, b"\x1a\0\x11\x11\x11\x11\xac\x22\x22\x22\x2b\x33\x33\x33\x33");
}

#[test]
fn any_part_of_a_jumble_of_ids_is_the_same_on_every_tier() {
    let (mut hex, mut rng) = (Hex::new(), Rng(1));
    let held = (0..1000).filter_map(|seed| {
        let job = ids::jumble(1 + rng.skewed(20_000), seed);
        let start = rng.below(job.len());
        hex.filter(&(), &job, start..job.len() - rng.skewed(job.len() - start))
    });
    assert!(held.count() > 900);
}

#[test]
fn every_unit_comes_back_and_is_utf8_unless_it_is_a_surrogate() {
    // The spaces make room for the characters of three bytes.
    let units: Vec<u16> = (0..=u16::MAX).flat_map(|unit| [unit, 0x20]).collect();
    let mut utf16 = Utf16::new();
    for order in Order::BOTH {
        let block: Vec<u8> = units.iter().flat_map(|&unit| order.bytes(unit)).collect();
        let text = utf16.filter(&plan(order, 0), &block, 0..block.len()).unwrap().text;
        let valid: String = text.utf8_chunks().map(|chunk| chunk.valid()).collect();
        assert!(valid.chars().eq(char::decode_utf16(units.iter().copied()).flatten()));
    }
}

fn plan(order: Order, parity: usize) -> utf16::Plan {
    utf16::Plan { is_big_endian: matches!(order, Order::Big), parity }
}

#[test]
fn any_part_of_untidy_utf16_is_the_same_on_every_tier_even_with_the_wrong_plan() {
    let (mut utf16, mut rng) = (Utf16::new(), Rng(2));
    let held = (0..2000).filter_map(|_| {
        let text = in_script(&text::syslog(1 + rng.skewed(3000)), SCRIPTS[rng.skewed(SCRIPTS.len())]);
        let job = untidy(&text, &mut rng);
        let start = rng.below(job.len());
        let block = start..job.len() - rng.skewed(job.len() - start);
        utf16.filter(&plan(Order::BOTH[rng.below(2)], rng.below(2)), &job, block)
    });
    assert!(held.count() > 500);
}

#[test]
fn utf16_whose_utf8_would_be_longer_is_declined() {
    let mut utf16 = Utf16::new();
    for (text, fits) in [("語 語 ", true), ("語 語", false), (&"語".repeat(10_000), false)] {
        let block = encode(text.as_bytes(), Order::Little);
        assert_eq!(utf16.filter(&plan(Order::Little, 0), &block, 0..block.len()).is_some(), fits);
    }
}

fn utf16_plan_for(job: &[u8], start: usize) -> Option<utf16::Plan> {
    let (tier, mut probe) = (Tier::selected().unwrap(), Probe::default());
    probe.run(tier, job);
    let piece = Piece { job, range: start..job.len(), probe: &probe, plain_bits: 8 * job.len() as u64 };
    utf16::Encoder::new(tier).bid(&piece, &mut writer(tier)).map(|bid| bid.plan)
}

#[test]
fn the_order_and_the_offset_of_utf16_are_found() {
    // FASTQ has a single word to change the script of, which is too little to tell by.
    for (name, generate) in text::KINDS.into_iter().filter(|&(name, _)| name != "fastq") {
        // ASCII reads the same in the other order, one byte on. So only its usual offset can be told.
        for (script, offsets) in [('a', 0..1), (CYRILLIC, 0..2), (HAN, 0..2)] {
            let text = in_script(&generate(20_000), script);
            for (order, offset) in offsets.flat_map(|offset| Order::BOTH.map(|order| (order, offset))) {
                let job = [vec![b'x'; offset], encode(&text, order)].concat();
                for start in [0, 1001] {
                    let found = utf16_plan_for(&job, start);
                    assert_eq!(found, Some(plan(order, offset)), "{name} in {script}, from {start}");
                }
            }
        }
    }
}

#[test]
fn other_data_is_not_taken_for_utf16() {
    for (name, generate) in samples::KINDS {
        assert_eq!(utf16_plan_for(&generate(100_000), 0), None, "{name}");
    }
}
