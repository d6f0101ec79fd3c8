//! Whole blocks, on every tier.

use super::{Decoder, Encoded, Encoder, Info, PIECE, Transform};
use crate::huffman;
use crate::options::Level;
use crate::samples::{self, Rng, all_kinds, arrays};
use crate::simd::{Tier, under_each_other_rounding};
use crate::wire::Buffer;

fn encode(encoder: &mut Encoder, input: &[u8]) -> Vec<(Info, Vec<u8>)> {
    let mut encoded = Encoded::default();
    encoder.encode(input, &mut encoded);
    encoded.blocks().map(|(info, payload)| (info, payload.to_vec())).collect()
}

fn encode_at(level: u8, input: &[u8]) -> Vec<(Info, Vec<u8>)> {
    encode(&mut Encoder::new(Tier::selected().unwrap(), Level::new(level).unwrap()), input)
}

fn size(blocks: &[(Info, Vec<u8>)]) -> usize {
    blocks.iter().map(|(_, payload)| payload.len()).sum()
}

fn decode(decoder: &mut Decoder, blocks: &[(Info, Vec<u8>)]) -> Vec<u8> {
    let mut content = Vec::new();
    for (info, bytes) in blocks {
        let mut payload = Buffer::default();
        let mut output = Buffer::default();
        payload.extend(bytes);
        decoder.decode(*info, &payload, None, &mut output).unwrap();
        content.extend(&output[..]);
    }
    content
}

#[test]
fn neither_the_tier_nor_earlier_blocks_change_the_bytes() {
    for level in (1..=9).filter_map(Level::new) {
        let mut reused: Vec<_> =
            Tier::available().map(|tier| (tier, Encoder::new(tier, level), Decoder::new(tier))).collect();
        for (index, (name, generate)) in all_kinds().into_iter().enumerate() {
            let input = generate([140_000, 700, 20_001][(index + usize::from(level.get())) % 3]);
            let expected = encode(&mut Encoder::new(reused[0].0, level), &input);
            for (tier, encoder, decoder) in &mut reused {
                assert!(encode(encoder, &input) == expected, "{name}, {tier}, {level:?}");
                assert!(decode(decoder, &expected) == input, "{name}, {tier}, {level:?}");
            }
        }
    }
}

#[test]
fn the_hosts_rounding_changes_neither_what_is_written_nor_what_is_read() {
    let tier = Tier::selected().unwrap();
    for (name, generate) in all_kinds() {
        // The samples are made first, as some of them are rounded too.
        let input = generate(140_000);
        for level in [1, 3] {
            let expected = encode_at(level, &input);
            under_each_other_rounding(|| {
                assert!(encode_at(level, &input) == expected, "{name} at level {level}");
                assert!(decode(&mut Decoder::new(tier), &expected) == input, "{name} at level {level}");
            });
        }
    }
}

/// Pieces that are cut, joined and replaced must still add up to the input.
#[test]
fn jumbles_of_all_kinds_round_trip() {
    let kinds = all_kinds();
    let tier = Tier::selected().unwrap();
    for seed in 0..24 {
        let level = Level::new([1, 2, 3, 4][seed as usize % 4]).unwrap();
        let len = Encoder::input_len(level) - Rng(seed).skewed(PIECE / 2);
        let input = samples::generate(len, seed, |rng, bytes| {
            bytes.extend(kinds[rng.below(kinds.len())].1(1 + rng.below(len / 3)));
        });
        let blocks = encode(&mut Encoder::new(tier, level), &input);
        assert!(decode(&mut Decoder::new(tier), &blocks) == input, "seed {seed}");
    }
}

#[test]
fn each_piece_of_a_mixed_input_gets_its_own_transform() {
    let shapes = |input: &[u8]| -> Vec<_> {
        let blocks = encode_at(5, input);
        let runs = blocks.chunk_by(|(earlier, _), (later, _)| earlier.transform == later.transform);
        let pieces = |run: &[(Info, _)]| {
            (run.iter().map(|(info, _)| info.original_len).sum::<usize>() + PIECE / 8) / PIECE
        };
        runs.map(|run| (run[0].0.transform, pieces(run))).collect()
    };
    use Transform::*;
    assert_eq!(
        shapes(&[samples::prose(2 * PIECE), samples::bf16(2 * PIECE)].concat()),
        [(Matches, 2), (Columns, 2)]
    );
    assert_eq!(
        shapes(&[samples::noise(2 * PIECE), samples::prose(2 * PIECE)].concat()),
        [(Stored, 2), (Matches, 2)]
    );
    assert_eq!(
        shapes(&[samples::log(2 * PIECE), samples::prose(2 * PIECE)].concat()),
        [(Templates, 2), (Matches, 2)]
    );
}

#[test]
fn a_block_is_cut_where_the_layout_changes() {
    let pairs = [
        [samples::f32(700_001), samples::f32(900_000)],
        [arrays::table(600_003), arrays::quantised(1_000_000)],
        [samples::prose(200_001), samples::bf16(1_500_000)],
    ];
    for (index, parts) in pairs.iter().enumerate() {
        let apart: usize = parts.iter().map(|part| size(&encode_at(3, part))).sum();
        let together = size(&encode_at(3, &parts.concat()));
        assert!(together < apart + apart / 100, "pair {index}: {together} against {apart}");
    }
}

#[test]
fn a_second_copy_of_a_tensor_is_nearly_free() {
    for tensor in [samples::bf16(600_000), samples::f32(600_000), samples::noise(600_001)] {
        let once = size(&encode_at(3, &tensor));
        let twice = size(&encode_at(3, &tensor.repeat(2)));
        assert!(twice < once + once / 25, "{twice} against {once}");
    }
}

#[test]
fn weights_of_a_few_values_are_matched() {
    let palette = samples::f32(4 * 256);
    for (values, percent) in [(16, 30), (256, 65)] {
        let input = samples::generate(2 * PIECE, 1, |rng, bytes| {
            bytes.extend(&palette[4 * rng.below(values)..][..4])
        });
        let size = size(&encode_at(3, &input));
        assert!(size < input.len() * percent / 100, "{values} values: {size}");
    }
}

/// Matches of four bytes, which the fast matcher cannot see.
#[test]
fn a_thorough_level_finds_what_the_fast_matcher_missed() {
    let values = samples::noise(4000);
    let input = samples::generate(400_000, 1, |rng, bytes| bytes.extend(&values[4 * rng.below(1000)..][..4]));
    let size = |level| size(&encode_at(level, &input));
    assert!(size(3) > input.len() * 3 / 4 && size(6) < input.len() / 2);
}

#[test]
fn a_table_among_other_data_does_not_spoil_level_1() {
    let tier = Tier::selected().unwrap();
    for table_len in [200_000, 400_000] {
        let table = samples::generate(table_len, 1, |rng, bytes| {
            bytes.extend([rng.word() >> 44, 8, rng.word() >> 40].map(u64::to_le_bytes).as_flattened());
        });
        let input = [table, samples::program(PIECE - table_len)].concat();
        let mut plain = Buffer::default();
        huffman::Encoder::new(tier, huffman::Effort::FASTEST).encode(&input, &mut plain);
        assert!(size(&encode_at(1, &input)) <= plain.len(), "a table of {table_len} bytes");
    }
}
