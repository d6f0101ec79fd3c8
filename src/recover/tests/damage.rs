//! The kinds of damage, and where to do it.

use std::ops::Range;

use super::specimen::Specimen;
use crate::frame::header::{END_LEN, START};
use crate::samples::Rng;

#[derive(Clone, Copy, Debug)]
pub enum Damage {
    Flip,
    Zero,
    Overwrite,
    Delete,
    Insert,
    Repeat,
}

impl Damage {
    pub const ALL: [Self; 6] =
        [Self::Flip, Self::Zero, Self::Overwrite, Self::Delete, Self::Insert, Self::Repeat];

    /// Damages `archive` at `stretch`, and returns the part of it that was touched.
    pub fn apply(self, archive: &mut Vec<u8>, stretch: Range<usize>, rng: &mut Rng) -> Range<usize> {
        let Range { start, end } = stretch;
        let noise: Vec<u8> = stretch.clone().map(|_| rng.byte()).collect();
        let (replaced, replacement) = match self {
            Self::Flip => (start..start + 1, vec![archive[start] ^ 1 << rng.below(8)]),
            Self::Zero => (stretch, vec![0; noise.len()]),
            Self::Overwrite => (stretch, noise),
            Self::Delete => (stretch, Vec::new()),
            Self::Insert => (start..start, noise),
            Self::Repeat => (end..end, archive[stretch].to_vec()),
        };
        archive.splice(replaced.clone(), replacement);
        replaced
    }
}

/// A stretch between the start and the end marker. Half begin near a header, as few would by chance.
pub fn stretch_of(specimen: &Specimen, longest: usize, rng: &mut Rng) -> Range<usize> {
    let end = specimen.archive.len() - END_LEN;
    let near_header =
        (specimen.header(rng.below(specimen.blocks.len())).start + rng.below(24)).saturating_sub(8);
    let start = [near_header, rng.below(end)][rng.below(2)].clamp(START.len(), end - 1);
    start..end.min(start + 1 + rng.skewed(longest))
}
