//! Fields with a sentinel, and the marks of their missing values.

use super::columns::{IMPOSSIBLE, random_plan, random_plane, zeros};
use super::{accepted, agreed, decoded_as, refused};
use crate::forge::columns::{Field, Plan, Plane};
use crate::forge::spans::{self, REST};
use crate::forge::{COLUMNS, EXTENDED, WIDE};
use crate::samples::Rng;

const KIND: u8 = EXTENDED | WIDE | COLUMNS;
const COUNT: usize = 256;
const LEN: usize = 2 * COUNT;

fn plan(sentinel: u64) -> Plan {
    Plan::new(&[Field { sentinel: Some(sentinel), ..Field::integer(2) }], COUNT)
}

/// Residuals of 0, and then these marks.
fn marked(sentinel: u64, marks: Plane) -> Vec<u8> {
    let residuals = [(); 2].map(|()| Plane::Stream(spans::repeat(REST, 0)));
    let mut planes = residuals.into_iter().chain([marks]);
    plan(sentinel).payload(|_| planes.next().unwrap())
}

#[test]
fn a_sentinel_needs_an_extended_block() {
    accepted(KIND, &zeros(&plan(7)), LEN);
    refused(KIND & !EXTENDED, &zeros(&plan(7)), LEN, IMPOSSIBLE);
}

#[test]
fn the_spare_bits_must_be_0_in_an_extended_block_too() {
    for spare in [1, 2] {
        refused(KIND, &zeros(&Plan::new(&[Field { spare, ..Field::integer(2) }], COUNT)), LEN, IMPOSSIBLE);
    }
}

#[test]
fn every_mark_but_0_stands_for_the_sentinel() {
    let marks: Vec<u8> = (0..=255).collect();
    let content = [vec![0, 0], [0x34, 0x12].repeat(255)].concat();
    decoded_as(KIND, &marked(0x1234, Plane::Stream(spans::raw(&marks))), &content);
}

#[test]
fn there_must_be_one_mark_for_each_record() {
    let plain = |len| marked(0, Plane::Stream(spans::repeat(len, 1)));
    accepted(KIND, &plain(COUNT), LEN);
    refused(KIND, &plain(COUNT - 1), LEN, "needs more bytes");
    refused(KIND, &plain(COUNT + 1), LEN, "span is longer");
    refused(KIND, &marked(0, Plane::Stream(Vec::new())), LEN, "needs more bytes");

    let matched = |len| marked(0, Plane::Matched(spans::periodic(&[1, 0], len)));
    accepted(KIND, &matched(COUNT), LEN);
    for len in [COUNT - 1, COUNT + 1] {
        refused(KIND, &matched(len), LEN, "disagree");
    }
}

#[test]
fn a_bitmap_of_marks_must_have_a_bit_for_each_record_and_a_mark_for_each_one() {
    let sparse = |bitmap_len, others| {
        let marks = spans::sparse(REST, 0, &spans::repeat(bitmap_len, 1), &spans::raw(&vec![1; others]));
        marked(0, Plane::Stream(marks))
    };
    let ones = COUNT / 8;
    accepted(KIND, &sparse(COUNT / 8, ones), LEN);
    refused(KIND, &sparse(COUNT / 8 + 1, ones), LEN, "span is longer");
    refused(KIND, &sparse(COUNT / 8, ones - 1), LEN, "needs more bytes");
    refused(KIND, &sparse(COUNT / 8, ones + 1), LEN, "left over");
}

#[test]
fn both_decoders_make_the_same_of_any_sound_plan_with_sentinels() {
    let mut rng = Rng(2);
    for _ in 0..500 {
        let mut plan = random_plan(&mut rng);
        for field in &mut plan.fields {
            field.sentinel = (rng.below(3) > 0).then(|| rng.word());
        }
        let payload = plan.payload(|_| random_plane(&mut rng, plan.count));
        assert!(agreed(KIND, &payload, plan.original_len(), &format!("{plan:?}")), "{plan:?}");
    }
}
