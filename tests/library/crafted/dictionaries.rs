//! Dictionaries of columns that break the rules, and sound ones that no encoder would choose.

use super::columns::{IMPOSSIBLE, random_plan, random_plane, zeros};
use super::{accepted, agreed, refused};
use crate::MIB;
use crate::forge::columns::{self, Field, Plan, Plane, RANK};
use crate::forge::spans::{self, REST};
use crate::forge::{COLUMNS, EXTENDED, WIDE};
use crate::samples::Rng;

const KIND: u8 = EXTENDED | WIDE | COLUMNS;
const COUNT: usize = 300;
const ENTRIES: &str = "a dictionary has more entries than it may";
const PAST_THE_END: &str = "past the end of its dictionary";

fn rank(width: usize) -> Field {
    Field { number: RANK, ..Field::integer(width) }
}

/// `count` records of one rank, whose dictionary has so many `entries` and its own plan.
fn ranks_in(own: &Plan, entries: usize, width: usize, count: usize) -> Plan {
    Plan { dictionaries: vec![columns::dictionary(entries, &zeros(own))], ..Plan::new(&[rank(width)], count) }
}

fn ranks(entries: usize, width: usize, count: usize) -> Plan {
    ranks_in(&Plan::new(&[Field::integer(width)], entries), entries, width, count)
}

#[track_caller]
fn sound(plan: Plan) {
    accepted(KIND, &zeros(&plan), plan.original_len());
}

#[track_caller]
fn unsound(plan: Plan, words: &str) {
    refused(KIND, &zeros(&plan), plan.original_len(), words);
}

#[test]
fn a_rank_needs_an_extended_block_and_one_of_its_widths() {
    for width in 1..=8 {
        let plan = ranks(10, width, COUNT);
        refused(KIND & !EXTENDED, &zeros(&plan), plan.original_len(), IMPOSSIBLE);
        if [2, 4, 8].contains(&width) { sound(plan) } else { unsound(plan, IMPOSSIBLE) }
    }
}

#[test]
fn an_extended_block_needs_no_rank_or_sentinel() {
    sound(Plan::new(&[Field::integer(4)], COUNT));
}

#[test]
fn the_entries_must_be_from_1_to_65_535_and_no_more_than_the_records() {
    for (most, count) in [(COUNT, COUNT), (65_535, 70_000)] {
        sound(ranks(1, 2, count));
        sound(ranks(most, 2, count));
        unsound(ranks(0, 2, count), IMPOSSIBLE);
        for entries in [most + 1, (1 << 28) - 1] {
            unsound(ranks(entries, 2, count), ENTRIES);
        }
    }
}

#[test]
fn a_rank_must_be_less_than_the_entries_even_where_it_is_marked() {
    for (width, sentinel) in [(2, None), (4, None), (8, None), (4, Some(0))] {
        let plan = Plan { fields: vec![Field { sentinel, ..rank(width) }], ..ranks(10, width, COUNT) };
        for record in [0, COUNT / 2, COUNT - 1] {
            let with_rank = |rank: u64| {
                plan.payload(|place| {
                    let symbol = if place < width { rank.to_le_bytes()[place] } else { 1 };
                    let bitmap: Vec<bool> = (0..COUNT).map(|other| other == record).collect();
                    let bitmap = spans::raw(&spans::pack_bits(&bitmap));
                    Plane::Stream(spans::sparse(REST, 0, &bitmap, &spans::raw(&[symbol])))
                })
            };
            accepted(KIND, &with_rank(9), plan.original_len());
            // A decoder that kept only the low bytes of a rank would let these pass.
            for rank in (1..width).map(|byte| 1 << (8 * byte)).chain([10, u64::MAX]) {
                refused(KIND, &with_rank(rank), plan.original_len(), PAST_THE_END);
            }
        }
    }
}

#[test]
fn a_dictionary_must_have_no_rank_and_no_sentinel() {
    unsound(ranks_in(&ranks(5, 4, 10), 10, 4, COUNT), IMPOSSIBLE);
    let marked = Plan::new(&[Field { sentinel: Some(0), ..Field::integer(4) }], 10);
    unsound(ranks_in(&marked, 10, 4, COUNT), IMPOSSIBLE);
}

#[test]
fn a_nest_of_half_a_million_dictionaries_does_not_overflow_the_stack() {
    // All that comes before a dictionary's own payload: the record, its field, and one entry.
    let opening = &zeros(&ranks(1, 2, 1))[..6];
    refused(KIND, &opening.repeat(1 << 19), 4 * MIB, IMPOSSIBLE);
}

#[test]
fn the_plan_of_a_dictionary_must_fit_its_entries_and_not_just_the_block() {
    let with_row = |row| ranks_in(&Plan { row, ..Plan::new(&[Field::integer(2)], 10) }, 10, 2, COUNT);
    sound(with_row(10));
    unsound(with_row(11), IMPOSSIBLE);
    let with_size = |size| ranks_in(&Plan::new(&vec![Field::integer(1); size], 1), 10, 2, COUNT);
    sound(with_size(20));
    unsound(with_size(21), IMPOSSIBLE);
}

#[test]
fn a_payload_with_a_dictionary_must_be_whole_and_no_more() {
    let plan = ranks(200, 4, COUNT);
    let payload = zeros(&plan);
    for len in 1..payload.len() {
        refused(KIND, &payload[..len], plan.original_len(), "needs more bytes");
    }
    refused(KIND, &[&payload[..], &[0]].concat(), plan.original_len(), "left over");
}

#[test]
fn both_decoders_make_the_same_of_a_dictionary_with_any_sound_plan() {
    let mut rng = Rng(1);
    for _ in 0..300 {
        let width = [2, 4, 8][rng.below(3)];
        let mut own = random_plan(&mut rng);
        own.count = own.count.min(1000);
        let entries = own.original_len() / width;
        // The plan gets what is left of the entries' bytes after its head.
        let len = entries * width - own.head.len();
        (own.count, own.tail) = (len / own.size, vec![0xa5; len % own.size]);
        own.row = own.row.min(own.count);
        let dictionary = columns::dictionary(entries, &own.payload(|_| random_plane(&mut rng, own.count)));

        // The ranks count up from 0, through every entry.
        let field = Field { order: 1, big_endian: rng.below(2) == 0, ..rank(width) };
        let plan = Plan { dictionaries: vec![dictionary], ..Plan::new(&[field], entries) };
        let payload = plan.payload(|place| {
            Plane::Stream([spans::repeat(1, 0), spans::repeat(REST, u8::from(place == 0))].concat())
        });
        assert!(agreed(KIND, &payload, plan.original_len(), &format!("{own:?}")), "{own:?}");
    }
}
