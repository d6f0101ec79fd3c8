//! Random plans on every tier, and the plans that the search finds.

use super::plan::{Differences, Field, MAX_ORDER, Number, Plan, WIDTHS};
use super::search::Search;
use super::splitter::Splitter;
use super::steps::ranks::{Dictionaries, Ranker};
use super::steps::records::Place;
use crate::samples::{self, Generator, Rng, arrays};
use crate::simd::Tier;
use crate::transform::Edition;
use crate::transform::effort::ColumnEffort;
use crate::wire::{Buffer, Cursor, Malformed};

fn random_plan(rng: &mut Rng) -> Plan {
    let mut plan = Plan { row: rng.skewed(700), ..Plan::default() };
    for _ in 0..=rng.skewed(20) {
        let width = WIDTHS[rng.below(WIDTHS.len())];
        let mut positive = || (rng.word() >> rng.below(64) << rng.below(64) >> (64 - 8 * width)).max(1);
        let [divisor, factor] = [positive(), positive()];
        let follows_its_like = plan.fields.last().is_some_and(|last| last.place.width == width);
        plan.fields.push(Field {
            place: Place { offset: plan.record_len(), width, big_endian: rng.below(2) == 0 },
            // Zeros are common in the samples.
            sentinel: [None, None, Some(0), Some(factor)][rng.below(4)],
            number: match (rng.below(3), width) {
                (0, 2 | 4 | 8) => Number::Rotated,
                (1, 4 | 8) => Number::Decimal { divisor },
                _ => Number::Integer,
            },
            differences: Differences {
                previous: follows_its_like && rng.below(2) == 0,
                above: plan.row > 0 && rng.below(2) == 0,
                order: rng.below(MAX_ORDER + 1),
            },
            factor: [None, Some(1), Some(factor)][rng.below(3)],
        });
    }
    plan.head = rng.below(plan.record_len());
    plan
}

/// Checks that every tier makes the same planes of `block` and restores it from them, and returns the planes.
fn round_trip(plan: &Plan, block: &[u8]) -> Vec<Vec<u8>> {
    let mut results = Tier::available().map(|tier| {
        let mut split = Buffer::default();
        let planes = Splitter::new(tier).split(plan, block, &[], &mut split);
        let mut storage = Buffer::default();
        for (plane, place) in planes.iter(&split).zip(planes.places(&mut storage)) {
            place.fill(0xee);
            place[..plane.len()].copy_from_slice(plane);
        }
        let mut joined = block.to_vec();
        joined[plan.records(block.len())].fill(0x55);
        Splitter::new(tier).join(plan, &storage, &Dictionaries::default(), &mut joined).unwrap();
        assert!(joined == block, "{plan:?}, {tier}, {} bytes", block.len());
        planes.iter(&split).map(<[u8]>::to_vec).collect::<Vec<_>>()
    });
    let first = results.next().unwrap();
    assert!(results.all(|other| other == first), "the tiers differ on {plan:?}");
    first
}

fn read(
    bytes: &[u8],
    read: impl Fn(&mut Plan, &mut Cursor) -> Result<(), Malformed>,
) -> Result<Plan, Malformed> {
    let mut payload = Buffer::default();
    payload.extend(bytes);
    let mut plan = Plan::default();
    read(&mut plan, &mut Cursor::new(&payload)).map(|()| plan)
}

#[test]
fn any_plan_reads_back_and_restores_any_bytes() {
    for seed in 0..1000 {
        let rng = &mut Rng(seed);
        let plan = random_plan(rng);
        let len = plan.head + plan.record_len() * (plan.row + 1) + rng.skewed(30_000);
        round_trip(&plan, &[samples::noise, arrays::prices, arrays::grid][rng.below(3)](len));

        let mut stored = Buffer::default();
        plan.write(&mut stored);
        assert_eq!(read(&stored, |plan, input| plan.read(input, Edition::Extended, len)), Ok(plan));
    }
}

#[test]
fn every_shape_byte_of_the_first_release_is_a_plan() {
    let shapes = |len| {
        (0..=u8::MAX).filter_map(move |byte| read(&[byte], |plan, input| plan.read_shape(input, len)).ok())
    };
    assert_eq!(shapes(100).count(), (2 + 4 + 8) * 4);
    for len in (2..40).chain([20_001]) {
        for plan in shapes(len) {
            round_trip(&plan, &samples::noise(len));
        }
    }
}

fn one_field(width: usize, number: Number, factor: Option<u64>) -> Plan {
    Plan { fields: vec![Field { number, factor, ..Field::plain(0, width) }], ..Plan::default() }
}

#[test]
fn a_decimal_is_an_integer_and_anything_else_an_error() {
    let floats = [12.34, -0.01, 0.1 + 0.2, -0.0, f64::NAN, f64::INFINITY, 5e-324, f64::MAX];
    let plan = one_field(8, Number::Decimal { divisor: 100 }, Some(1));
    let planes = round_trip(&plan, floats.map(f64::to_le_bytes).as_flattened());
    let value = |planes: &[Vec<u8>], index: usize| {
        u64::from_le_bytes(std::array::from_fn(|plane| planes[plane][index]))
    };
    assert_eq!([0, 1, 2, 3, 4, 5, 6, 7].map(|index| value(&planes, index)), [2468, 1, 60, 0, 0, 0, 0, 0]);
    assert_eq!([0, 1, 2, 3, 6].map(|index| value(&planes[8..], index)), [0, 0, 1, 1 << 63, 1]);

    let singles = [f32::NAN, -f32::NAN, f32::NEG_INFINITY, -0.0, 1e-45, f32::MAX, 2_147_483_648.0, 0.7];
    round_trip(
        &one_field(4, Number::Decimal { divisor: 10 }, None),
        singles.map(f32::to_le_bytes).as_flattened(),
    );
}

#[test]
fn a_factor_is_divided_out_at_every_width() {
    for width in WIDTHS {
        let values = [0, -12, 12, -120, 60].map(|value: i64| value.to_le_bytes()[..width].to_vec());
        let planes = round_trip(&one_field(width, Number::Integer, Some(12)), &values.concat());
        assert_eq!(planes[0], [0, 1, 2, 19, 10]);
        assert!(planes[1..].iter().all(|plane| *plane == [0; 5]));
    }
}

fn search(block: &[u8]) -> Option<Plan> {
    let (tier, mut plan) = (Tier::selected().unwrap(), Plan::default());
    let (ranker, dictionaries) = (&mut Ranker::new(tier), &mut Dictionaries::default());
    Search::new(tier).plan(block, ColumnEffort::FAST, ranker, dictionaries, &mut plan)?;
    Some(plan)
}

#[test]
fn arrays_are_understood_behind_a_header_of_any_length() {
    let arrays: [(Generator, &str); 10] = [
        (samples::bf16, "records of 2 bytes: one 16-bit float, exponents apart"),
        (samples::mono, "records of 2 bytes: one 16-bit integer, second differences"),
        (samples::stereo, "records of 4 bytes: two 16-bit integers, second differences"),
        (arrays::audio24, "records of 6 bytes: two 24-bit integers, second differences"),
        (arrays::photo, "records of 3 bytes, 500 to a row: "),
        (
            arrays::grid,
            "records of 4 bytes, 720 to a row: one big-endian 32-bit float with 1 decimal place, less the row",
        ),
        (arrays::prices, "records of 8 bytes: one 64-bit float with 2 decimal places, first differences"),
        (arrays::minutes, "records of 8 bytes: one 64-bit integer, first differences, multiples of "),
        (arrays::table, "64-bit float with 3 decimal places, second differences"),
        (arrays::quantised, "records of 18 bytes: "),
    ];
    for (generate, words) in arrays {
        let array = generate(400_000);
        for header in 40..48 {
            let plan = search(&[&samples::prose(header)[..], &array].concat()).unwrap();
            assert!(plan.to_string().contains(words), "behind {header} bytes, {plan}");
        }
    }
}

#[test]
fn text_and_noise_end_at_the_first_test() {
    for generate in [samples::prose, samples::noise] {
        for len in [300, 4000, 9000, 500_000] {
            assert_eq!(search(&generate(len)), None, "{len} bytes");
        }
    }
}
