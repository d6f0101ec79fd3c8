//! Blocks that are sound, but not where they belong.

use super::specimen::Specimen;
use super::{MIB, extents, mixed_content, recover};
use crate::recover::loss::Extent;
use crate::samples::{self, Rng};

fn swapped(specimen: &Specimen, first: usize, second: usize) -> Vec<u8> {
    let mut order: Vec<usize> = (0..specimen.blocks.len()).collect();
    order.swap(first, second);
    specimen.in_order(&order)
}

#[track_caller]
fn assert_nothing_is_lost(specimen: &Specimen, archive: &[u8], case: &str) {
    let (output, losses) = recover(archive);
    assert!(output == specimen.content, "{case}: {losses:?}");
    assert!(extents(&losses).iter().all(|&extent| extent == Extent::Nothing), "{case}: {losses:?}");
    assert!(!losses.is_empty(), "{case}");
}

#[test]
fn any_two_blocks_are_swapped_back() {
    let specimen = Specimen::new(&mixed_content(36_000), 3, 3000);
    for second in 0..specimen.blocks.len() {
        for first in 0..second {
            assert_nothing_is_lost(
                &specimen,
                &swapped(&specimen, first, second),
                &format!("{first}, {second}"),
            );
        }
    }
}

#[test]
fn blocks_are_swapped_back_across_more_than_any_payload_could_hold() {
    let specimen = Specimen::new(&samples::noise(24 * MIB), 1, MIB);
    for (first, second) in [(2, 9), (2, 21), (0, 20), (2, 23), (0, 23)] {
        assert_nothing_is_lost(&specimen, &swapped(&specimen, first, second), &format!("{first}, {second}"));
    }
}

#[test]
fn stretches_that_are_moved_or_repeated_lose_nothing() {
    let specimen = Specimen::new(&samples::noise(12_000), 1, 1000);
    let orders: [&[usize]; 3] = [
        &[0, 1, 4, 5, 6, 7, 8, 9, 2, 3, 10, 11],
        &[0, 9, 10, 6, 7, 8, 3, 4, 5, 1, 2, 11],
        &[0, 1, 2, 3, 4, 5, 6, 7, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11],
    ];
    for order in orders {
        assert_nothing_is_lost(&specimen, &specimen.in_order(order), &format!("{order:?}"));
    }
}

#[test]
fn shuffled_blocks_are_put_in_order() {
    let specimen = Specimen::new(&mixed_content(20 << 10), 3, 1 << 10);
    let mut order: Vec<usize> = (0..specimen.blocks.len()).collect();
    let mut rng = Rng(7);
    for _ in 0..200 {
        rng.shuffle(&mut order);
        assert_nothing_is_lost(&specimen, &specimen.in_order(&order), &format!("{order:?}"));
    }
}

#[test]
fn a_block_that_is_written_over_another_costs_only_that() {
    let specimen = Specimen::new(&samples::prose(12 << 10), 1, 1 << 10);
    for (place, copy) in [(2, 9), (9, 2), (2, 3), (2, 4), (2, 11), (11, 2)] {
        let mut order: Vec<usize> = (0..12).collect();
        order[place] = copy;
        let (output, losses) = recover(&specimen.in_order(&order));
        assert!(output == specimen.without(&[place]), "{order:?}: {losses:?}");
    }
}

#[test]
fn a_swap_beside_a_lost_block_costs_only_that() {
    let specimen = Specimen::new(&samples::prose(12 << 10), 1, 1 << 10);
    for (order, lost) in [([0, 1, 9, 3, 4, 6, 7, 8, 2, 10, 11], 5), ([0, 1, 9, 3, 4, 5, 6, 7, 8, 10, 11], 2)]
    {
        let (output, losses) = recover(&specimen.in_order(&order));
        assert!(output == specimen.without(&[lost]), "{order:?}: {losses:?}");
    }
}
