//! The coder alone: its codes, its tables and its streams, on every tier.

use super::layout::{Layout, Part};
use super::table::{self, CodeLengths};
use super::tree::Tree;
use super::{Decoder, Effort, Encoder, LOG2_ONE, SpanHeaders, SpanKind, Spans, log2, sequential, tree_order};
use crate::samples::{self, Rng};
use crate::simd::{Tier, with_kernels};
use crate::wire::{Buffer, Cursor, Malformed};

/// From 2 to 256 symbols, with weights from all equal to wildly skewed.
fn random_weights(rng: &mut Rng) -> [u64; 256] {
    let mut weights = [0; 256];
    let heaviest = 1 << rng.below(15);
    for weight in &mut weights[..2 + rng.below(255)] {
        *weight = 1 + rng.skewed(heaviest) as u64;
    }
    rng.shuffle(&mut weights);
    weights
}

/// The cost of an optimal code is the sum of all its merges, found here by sorting.
fn optimal_bits(weights: &[u64]) -> u64 {
    let (mut nodes, mut bits): (Vec<u64>, _) =
        (weights.iter().copied().filter(|&weight| weight > 0).collect(), 0);
    while nodes.len() > 1 {
        nodes.sort_unstable();
        let merged = nodes.drain(..2).sum();
        nodes.push(merged);
        bits += merged;
    }
    bits
}

fn layout_of(lengths: &CodeLengths) -> Result<Layout, Malformed> {
    let mut layout = Layout::default();
    layout.rebuild(lengths).map(|()| layout)
}

/// The symbols under `node` with their codes, as text.
fn codes(layout: &Layout, node: usize, path: &str) -> Vec<(String, u8)> {
    match layout.nodes()[node] {
        Part::Branch { right, .. } => {
            [codes(layout, node + 1, &format!("{path}0")), codes(layout, right.into(), &format!("{path}1"))]
                .concat()
        }
        Part::Group { first, bits } => {
            let index =
                |index: usize| (0..bits).map(|place| ['0', '1'][index >> place & 1]).collect::<String>();
            (0..1 << bits).map(|at| (path.to_owned() + &index(at), layout.symbols_from(first)[at])).collect()
        }
    }
}

fn buffer_of(bytes: &[u8]) -> Buffer {
    let mut buffer = Buffer::default();
    buffer.extend(bytes);
    buffer
}

/// Returns the `len` symbols that `coded` holds, and the kinds of their spans.
fn decode(tier: Tier, coded: &Buffer, len: usize) -> Result<(Vec<u8>, Vec<SpanKind>), Malformed> {
    let mut output = Buffer::default();
    let mut kinds = Vec::new();
    let input = &mut Cursor::new(coded);
    let spans = &mut Spans { input, headers: SpanHeaders::Wide, report: &mut |span| kinds.push(span.kind) };
    Decoder::new(tier).decode(spans, len, output.reset(len))?;
    if input.remaining() > 0 { Err(Malformed("bytes are left over")) } else { Ok((output.to_vec(), kinds)) }
}

/// Round-trips `stream` on every tier, checks that all write the same, and returns that and its spans.
fn round_trip_with(effort: Effort, stream: &[u8]) -> (Vec<u8>, Vec<SpanKind>) {
    let mut results = Tier::available().zip([0x00, 0xff, 0xa5]).map(|(tier, litter)| {
        // What a buffer held before must not show.
        let mut coded = Buffer::default();
        coded.reset(stream.len() + 1000).fill(!litter);
        coded.clear();
        Encoder::new(tier, effort).encode(stream, &mut coded);
        let (output, kinds) = decode(tier, &coded, stream.len()).unwrap();
        assert!(output == stream, "{tier}, {} bytes", stream.len());
        (coded.to_vec(), kinds)
    });
    let first = results.next().unwrap();
    assert!(results.all(|other| other == first), "the tiers differ on {} bytes", stream.len());
    first
}

fn round_trip(stream: &[u8]) -> (Vec<u8>, Vec<SpanKind>) {
    round_trip_with(Effort::FASTEST, stream)
}

/// Bytes that are `common`, but for one in `rarity`.
fn sparse(len: usize, common: u8, rarity: usize) -> Vec<u8> {
    samples::generate(len, len as u64, |rng, bytes| {
        bytes.push(if rng.below(rarity) == 0 { rng.byte() } else { common })
    })
}

#[test]
fn codes_are_optimal_and_prefix_free() {
    for seed in 0..300 {
        let weights = random_weights(&mut Rng(seed));
        let mut codes = codes(&layout_of(&Tree::build(weights).code_lengths()).unwrap(), 0, "");
        let bits: u64 =
            codes.iter().map(|(code, symbol)| code.len() as u64 * weights[usize::from(*symbol)]).sum();
        assert_eq!(bits, optimal_bits(&weights), "seed {seed}");

        // A prefix sorts right before something that starts with it.
        codes.sort();
        assert!(codes.is_sorted_by(|a, b| !b.0.starts_with(&a.0)), "seed {seed}");
        codes.sort_by_key(|(_, symbol)| *symbol);
        let in_use = (0..=255).filter(|&symbol| weights[usize::from(symbol)] > 0);
        assert!(codes.iter().map(|(_, symbol)| *symbol).eq(in_use), "seed {seed}");
    }
}

#[test]
fn tables_read_back() {
    for seed in 0..300 {
        let lengths = Tree::build(random_weights(&mut Rng(seed))).code_lengths();
        let mut bytes = Buffer::default();
        table::write(&lengths, &mut bytes);
        let mut input = Cursor::new(&bytes);
        assert_eq!((table::read(&mut input), input.remaining()), (Ok(lengths), 0), "seed {seed}");
    }
}

#[test]
fn only_a_complete_code_has_a_layout() {
    for some in [&[][..], &[1], &[1, 2], &[1, 1, 1], &[1, 1, 32], &[1; 256], &[32; 256]] {
        let mut lengths = [0; 256];
        lengths[..some.len()].copy_from_slice(some);
        assert!(layout_of(&lengths).is_err(), "{some:?}");
    }
}

#[test]
fn both_orders_serve_the_extreme_codes() {
    let deepest: CodeLengths =
        std::array::from_fn(|symbol| if symbol <= 32 { (symbol as u8 + 1).min(32) } else { 0 });
    for (lengths, tier) in
        [deepest, [8; 256]].into_iter().flat_map(|code| Tier::available().map(move |tier| (code, tier)))
    {
        let layout = layout_of(&lengths).unwrap();
        let symbols = samples::generate(40_000, 1, |rng, bytes| {
            bytes.push(layout.symbols()[rng.below(layout.symbols().len())])
        });
        let mut coded = Buffer::default();
        let mut output = Buffer::default();
        sequential::write(&layout, &symbols, &mut coded);
        let bits: usize = symbols.iter().map(|&symbol| usize::from(lengths[usize::from(symbol)])).sum();
        assert_eq!(coded.len(), bits.div_ceil(8));
        with_kernels!(tier, |kernels| tree_order::Writer::default()
            .write(kernels, &layout, &symbols, &mut coded));

        let mut input = Cursor::new(&coded);
        sequential::read(&layout, &mut input, &mut output.reset(symbols.len())[..symbols.len()]).unwrap();
        assert!(*output == *symbols);
        output.fill(0);
        let mut reader = tree_order::Reader::default();
        let room = output.reset(symbols.len());
        with_kernels!(tier, |kernels| reader.read(kernels, &layout, &mut input, symbols.len(), room))
            .unwrap();
        assert!(*output == *symbols && input.remaining() == 0, "{tier}");
    }
}

#[test]
fn streams_round_trip_around_every_boundary() {
    let around = |len: usize| [len - 65, len - 64, len - 1, len, len + 1, len + 63, len + 64];
    for len in (0..=400).chain([16 << 10, 32 << 10, 64 << 10].into_iter().flat_map(around)) {
        for distinct in [1, 2, 5, 64, 256] {
            round_trip(&samples::generate(len, len as u64, |rng, bytes| {
                bytes.push(rng.skewed(distinct) as u8)
            }));
        }
    }
}

#[test]
fn fibonacci_frequencies_get_the_deepest_optimal_tree() {
    for symbols in [12, 20, 28] {
        let stream = samples::fibonacci(symbols);
        let mut weights = [0; 256];
        stream.iter().for_each(|&byte| weights[usize::from(byte)] += 1);
        assert_eq!(Tree::build(weights).code_lengths().into_iter().max(), Some(symbols - 1));
        let optimal = optimal_bits(&weights) as usize / 8;
        assert!(round_trip(&stream).0.len() <= optimal + optimal / 500 + 64);
    }
}

#[test]
fn spans_follow_the_data() {
    use SpanKind::*;
    const PART: usize = 64 << 10;
    let stream =
        [samples::prose(PART), vec![9; PART], samples::noise(PART), samples::genome(PART), b"xy".repeat(100)];
    assert_eq!(round_trip(&stream.concat()).1, [TreeOrder, Repeat, Raw, TreeOrder, Sequential]);
    assert_eq!(round_trip(&samples::genome(8 * PART)).1, [TreeOrder]);
}

#[test]
fn a_common_symbol_costs_far_less_than_a_bit() {
    for (rarity, thousandths) in [(10, 165), (100, 22), (10_000, 1)] {
        let (coded, kinds) = round_trip(&sparse(1 << 20, 7, rarity));
        assert!(
            kinds[0] == SpanKind::Sparse && coded.len() < thousandths * 1049,
            "{rarity}: {}",
            coded.len()
        );
    }
}

#[test]
fn sparse_streams_round_trip_at_every_length() {
    for len in (60..300).chain(8190..8200).chain([40_000, 300_001]) {
        for effort in [Effort::FAST, Effort::THOROUGH] {
            for rarity in [2, 20, 3000] {
                round_trip_with(effort, &sparse(len, len as u8, rarity));
            }
        }
    }
}

#[test]
fn sparse_spans_nest_only_so_deep() {
    // Each span's bitmap is all ones, and its others are the next span.
    let nest = |depth| buffer_of(&[[4, 0, 1, 0xff].repeat(depth), vec![1, 9]].concat());
    for tier in Tier::available() {
        assert_eq!(decode(tier, &nest(4), 1001).unwrap().0, [9; 1001]);
        assert_eq!(decode(tier, &nest(5), 1001), Err(Malformed("sparse spans are nested too deeply")));
    }
}

#[test]
fn a_code_from_a_sample_has_the_symbols_that_the_sample_missed() {
    let mut stream = samples::genome(1 << 20);
    let mut rng = Rng(1);
    for rare in 128..=255 {
        stream[rng.below(1 << 20)] = rare;
    }
    stream.extend([1, 2]);
    let exact = round_trip_with(Effort::THOROUGH, &stream).0.len();
    assert!(round_trip(&stream).0.len() < exact + exact / 200);
}

#[test]
fn every_tier_makes_the_same_of_a_damaged_stream() {
    let mut rng = Rng(1);
    for stream in [samples::program(3000), samples::prose(250), sparse(3000, 0, 200)] {
        let coded = round_trip(&stream).0;
        for _ in 0..1000 {
            let mut damaged = buffer_of(&coded);
            damaged[rng.skewed(coded.len())] = rng.byte();
            let mut results = Tier::available().map(|tier| decode(tier, &damaged, stream.len()));
            let first = results.next().unwrap();
            assert!(results.all(|other| other == first));
        }
    }
}

#[test]
fn log2_is_within_a_thousandth() {
    for value in (1..70_000).chain((1..=1 << 24).step_by(997)) {
        assert!(
            (f64::from(log2(value)) / f64::from(LOG2_ONE) - f64::from(value).log2()).abs() < 0.001,
            "{value}"
        );
    }
}
