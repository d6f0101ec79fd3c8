//! Blocks of matches, whose content and payload may both be several times as long as any other block's.

use std::ops::Range;

use super::damage::{Damage, stretch_of};
use super::specimen::Specimen;
use super::{MIB, recover};
use crate::block::MAX_SHORT_LEN;
use crate::samples::{self, Rng};

/// Each part is written twice, and becomes a block whose payload is that part, nearly byte for byte.
fn doubled(parts: &[&[u8]]) -> Specimen {
    let content: Vec<u8> = parts.iter().flat_map(|part| part.repeat(2)).collect();
    let specimen = Specimen::new(&content, 4, 2 * parts[0].len());
    let is_long = |(stored, _): &(Range<usize>, _)| stored.len() > MAX_SHORT_LEN;
    assert!(
        specimen.blocks.len() == parts.len() && specimen.blocks.iter().all(is_long),
        "{:?}",
        specimen.blocks
    );
    specimen
}

#[test]
fn a_long_block_survives_its_header_and_a_swap_and_a_fault_costs_only_it() {
    let noise = samples::noise(15 * MIB);
    let specimen = doubled(&noise.chunks(5 * MIB).collect::<Vec<_>>());
    for block in 0..3 {
        let mut archive = specimen.archive.clone();
        archive[specimen.header(block)].fill(0);
        assert!(recover(&archive).0 == specimen.content, "header {block}");
    }
    assert!(recover(&specimen.in_order(&[0, 2, 1])).0 == specimen.content);
    // The block between these has no neighbour to vouch for it.
    let (output, losses) = recover(&specimen.with_headers_destroyed(&[0, 2]));
    assert_eq!(specimen.blocks_in(&output, &losses, "two headers"), [1]);

    let mut rng = Rng(8);
    for damage in Damage::ALL {
        let mut archive = specimen.archive.clone();
        let stretch = stretch_of(&specimen, 5000, &mut rng);
        let touched = damage.apply(&mut archive, stretch.clone(), &mut rng);
        specimen.assert_loses_only(&touched, &recover(&archive).0, &format!("{damage:?} at {stretch:?}"));
    }
}

#[test]
fn a_long_huf_file_in_a_long_block_is_not_taken_for_the_archive() {
    let noise = samples::noise(12 * MIB);
    let padded_archive = |part: &[u8]| {
        let mut archive = Specimen::new(&part[1000..], 1, MIB).archive;
        archive.resize(part.len(), 0);
        archive
    };
    let inner: Vec<_> = noise.chunks(6 * MIB).map(padded_archive).collect();
    let specimen = doubled(&[&inner[0], &inner[1]]);
    for block in 0..2 {
        // The damage takes the start of the inner file too.
        let mut archive = specimen.archive.clone();
        archive[specimen.header(block).start..][..4096].fill(0xee);
        assert!(recover(&archive).0 == specimen.without(&[block]), "block {block}");
    }
    let cut = specimen.blocks[1].0.end - MIB / 2;
    assert!(recover(&specimen.archive[..cut]).0 == specimen.without(&[1]));
}
