//! Plans of columns that break the rules, and sound ones that no encoder would choose.

use super::{accepted, agreed, refused};
use crate::forge::columns::{self, DECIMAL, FACTOR, Field, INTEGER, Plan, Plane, RANK, ROTATED, WIDTHS};
use crate::forge::spans::{self, REST};
use crate::forge::{COLUMNS, WIDE};
use crate::samples::Rng;

const KIND: u8 = WIDE | COLUMNS;
const COUNT: usize = 100;
pub const IMPOSSIBLE: &str = "the plan of a block's columns is impossible";

pub fn zeros(plan: &Plan) -> Vec<u8> {
    plan.payload(|_| Plane::Stream(spans::repeat(REST, 0)))
}

fn plan_of(fields: &[Field]) -> Plan {
    Plan::new(fields, COUNT)
}

#[track_caller]
fn sound(plan: Plan) {
    accepted(KIND, &zeros(&plan), plan.original_len());
}

#[track_caller]
fn unsound(plan: Plan) {
    refused(KIND, &zeros(&plan), plan.original_len(), IMPOSSIBLE);
}

#[test]
fn the_head_must_be_shorter_than_a_record() {
    let with_head = |len| Plan { head: vec![0; len], ..plan_of(&[Field::integer(4)]) };
    sound(with_head(3));
    unsound(with_head(4));
    unsound(with_head(255));
}

#[test]
fn there_must_be_a_record() {
    let plan = Plan { head: vec![0; 20], tail: vec![0; 30], ..Plan::new(&[Field::integer(8); 25], 0) };
    let payload = plan.payload(|_| Plane::Stream(Vec::new()));
    for len in [payload.len(), 199, 219] {
        refused(KIND, &payload, len, IMPOSSIBLE);
    }
    // A head that is longer than the block.
    let payload = Plan { head: vec![0; 150], ..plan }.payload(|_| Plane::Stream(Vec::new()));
    refused(KIND, &payload[..100], 149, IMPOSSIBLE);
}

#[test]
fn a_row_must_fit_in_the_block() {
    for above in [false, true] {
        let with_row = |row| Plan { row, ..plan_of(&[Field { above, ..Field::integer(2) }]) };
        sound(with_row(COUNT));
        unsound(with_row(COUNT + 1));
        unsound(with_row((1 << 28) - 1));
        let five_bytes = with_row(1 << 28);
        refused(KIND, &zeros(&five_bytes), five_bytes.original_len(), "number is too long");
    }
}

#[test]
fn the_fields_must_not_pass_the_end_of_the_record() {
    let with_size = |size| Plan { size, ..plan_of(&[Field::integer(4); 2]) };
    sound(with_size(8));
    for size in [1, 3, 5, 7] {
        unsound(with_size(size));
    }
    let mut fields = vec![Field::integer(1); 255];
    fields.push(Field::integer(8));
    unsound(Plan { size: 256, ..plan_of(&fields) });
}

#[test]
fn a_number_must_have_one_of_its_widths() {
    let rules: [(u8, &[usize]); 4] =
        [(INTEGER, &[1, 2, 3, 4, 8]), (ROTATED, &[2, 4, 8]), (DECIMAL, &[4, 8]), (RANK, &[])];
    for (number, widths) in rules {
        for width in 1..=8 {
            let plan = plan_of(&[Field { number, ..Field::integer(width) }]);
            if widths.contains(&width) { sound(plan) } else { unsound(plan) }
        }
    }
}

#[test]
fn a_description_must_have_no_undefined_values() {
    let field = Field::integer(4);
    sound(plan_of(&[Field { folding: 2, order: 4, ..field }]));
    unsound(plan_of(&[Field { folding: 3, ..field }]));
    for order in 5..8 {
        unsound(plan_of(&[Field { order, ..field }]));
    }
    for spare in [1, 2] {
        unsound(plan_of(&[Field { spare, ..field }]));
    }
}

#[test]
fn a_divisor_or_a_factor_must_not_be_0() {
    for width in [4, 8] {
        let with_divisor = |divisor| plan_of(&[Field { number: DECIMAL, divisor, ..Field::integer(width) }]);
        sound(with_divisor(1 << (8 * width - 1)));
        unsound(with_divisor(0));
    }
    for width in WIDTHS {
        let with_factor = |factor| plan_of(&[Field { folding: FACTOR, factor, ..Field::integer(width) }]);
        sound(with_factor(1 << (8 * width - 1)));
        unsound(with_factor(0));
    }
}

#[test]
fn above_needs_a_row() {
    let with_row =
        |row| Plan { row, ..plan_of(&[Field::integer(1), Field { above: true, ..Field::integer(2) }]) };
    sound(with_row(1));
    unsound(with_row(0));
}

#[test]
fn previous_needs_a_field_of_the_same_width_just_before() {
    let follower = Field { previous: true, ..Field::integer(4) };
    sound(plan_of(&[Field::integer(4), follower]));
    unsound(plan_of(&[follower, Field::integer(4)]));
    unsound(plan_of(&[Field::integer(3), follower]));
    unsound(plan_of(&[Field::integer(4), Field::integer(8), follower]));
}

#[test]
fn a_plane_must_have_a_symbol_for_each_record() {
    let plan = plan_of(&[Field::integer(2)]);
    let streams = |len| plan.payload(|_| Plane::Stream(spans::repeat(len, 0)));
    accepted(KIND, &streams(COUNT), 2 * COUNT);
    refused(KIND, &streams(COUNT + 1), 2 * COUNT, "span is longer");

    let matched = |len| plan.payload(|_| Plane::Matched(spans::periodic(&[0], len)));
    accepted(KIND, &matched(COUNT), 2 * COUNT);
    for len in [COUNT - 1, COUNT + 1, 2 * COUNT] {
        refused(KIND, &matched(len), 2 * COUNT, "disagree");
    }
}

#[test]
fn the_counts_of_a_matched_plane_must_fit_the_plane_and_not_just_the_block() {
    let plan = plan_of(&[Field::integer(8)]);
    for counts in [[COUNT + 1, 0, 0, 0], [2, COUNT / 3, 0, 0], [1, 1, COUNT / 7 + 1, 0]] {
        let payload = plan.payload(|_| Plane::Matched(counts.map(spans::varint).concat()));
        refused(KIND, &payload, plan.original_len(), "disagree");
    }
}

#[test]
fn a_match_must_not_reach_into_the_plane_before() {
    let plan = plan_of(&[Field::integer(2)]);
    let mut payload = plan.payload(|_| Plane::Matched(spans::periodic(&[0], COUNT)));
    // The last byte is the second plane's distance class. One more makes it two bytes back, after one literal.
    *payload.last_mut().unwrap() += 1;
    refused(KIND, &payload, plan.original_len(), "outside its block");
}

#[test]
fn a_payload_must_be_whole_and_no_more() {
    let fields = [Field { number: DECIMAL, folding: FACTOR, ..Field::integer(4) }, Field::integer(3)];
    let plan = Plan { row: 200, head: vec![0; 2], tail: vec![0; 3], ..Plan::new(&fields, 400) };
    let payload = plan.payload(|place| match place {
        5 => Plane::Matched(spans::periodic(&[0], plan.count)),
        _ => Plane::Stream(spans::repeat(REST, 0)),
    });
    accepted(KIND, &payload, plan.original_len());
    for len in 1..payload.len() {
        refused(KIND, &payload[..len], plan.original_len(), "needs more bytes");
    }
    refused(KIND, &[&payload[..], &[0]].concat(), plan.original_len(), "left over");
}

#[test]
fn both_decoders_make_the_same_of_any_sound_plan() {
    let mut rng = Rng(1);
    for _ in 0..1500 {
        let plan = random_plan(&mut rng);
        let payload = plan.payload(|_| random_plane(&mut rng, plan.count));
        assert!(agreed(KIND, &payload, plan.original_len(), &format!("{plan:?}")), "{plan:?}");
    }
}

pub fn random_plan(rng: &mut Rng) -> Plan {
    // Now and then, enough records that a decoder would take them in several batches.
    let most = if rng.below(50) == 0 { 40_000 } else { 600 };
    let count = 200 + rng.below(most);
    let row = rng.skewed(count + 1);
    let mut fields: Vec<Field> = Vec::new();
    for _ in 0..=rng.skewed(7) {
        let width_before = fields.last().map(|field| field.width);
        let width = match width_before {
            Some(width) if rng.below(3) > 0 => width,
            _ => WIDTHS[rng.below(WIDTHS.len())],
        };
        let numbers = columns::numbers(width);
        fields.push(Field {
            big_endian: rng.below(2) == 0,
            number: numbers[rng.below(numbers.len())],
            folding: rng.below(3) as u8,
            order: rng.below(5) as u8,
            above: row > 0 && rng.below(2) == 0,
            previous: width_before == Some(width) && rng.below(2) == 0,
            divisor: random_nonzero(rng, width),
            factor: random_nonzero(rng, width),
            ..Field::integer(width)
        });
    }
    let plan = Plan::new(&fields, count);
    let [head, tail] = [(); 2].map(|()| (0..rng.below(plan.size)).map(|_| rng.byte()).collect());
    Plan { row, head, tail, ..plan }
}

/// A number of `width` bytes, with any count of leading and of trailing zeros.
fn random_nonzero(rng: &mut Rng, width: usize) -> u64 {
    let bits = 1 + rng.below(8 * width);
    let odd = rng.word() >> (64 - bits) | 1;
    odd << rng.below(8 * width - bits + 1)
}

/// It takes less than a third of `count` bytes, so that even a plan of decimals shrinks its block.
pub fn random_plane(rng: &mut Rng, count: usize) -> Plane {
    let common = [0, 0, 0xff, rng.byte()][rng.below(4)];
    match rng.below(4) {
        0 => Plane::Stream(spans::repeat(REST, common)),
        1 => Plane::Matched(spans::periodic(&rng.word().to_le_bytes()[..1 + rng.below(6)], count)),
        _ => {
            let mut symbols = vec![common; count];
            for _ in 0..count / 20 {
                symbols[1 + rng.below(count - 1)] = rng.byte();
            }
            Plane::Stream(spans::nested(&symbols, 1 + rng.below(2)))
        }
    }
}
