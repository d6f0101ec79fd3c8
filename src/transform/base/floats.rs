//! Finds stretches of floats: tensors that have been trained further, wherever they have moved to.
//!
//! It knows no file format. Where bytes look like floats and have no close copy, it tries the latest shift, the same
//! offset in the base, and the places that have the same signs. A shift is right if most numbers are nearer to their
//! source than to another number near that, which for unrelated data is so for half of them.

use std::ops::{Range, RangeInclusive};

use super::anchors::{Anchors, SignAnchors};
use super::pair::{NOWHERE, Shift};
use super::stretch::{Stretch, Unit};
use super::window::Window;
use crate::margins;
use crate::simd::{Kernels, Line, Tier, with_kernels};
use crate::transform::columns::lane::Lane;

/// The bytes that are judged together.
const CELL: usize = 256;
/// The layout is checked every `STEP` bytes between stretches, and every `CELLS_PER_LOOK` cells within one.
const STEP: usize = 16 * CELL;
const CELLS_PER_LOOK: usize = 4;
/// The top bytes of floats, less their signs. Integers and addresses mostly have others.
const USUAL_EXPONENTS: RangeInclusive<u8> = 0x04..=0x5f;
/// The layout of a cell is judged only from at least this many pairs of bytes in which neither is zero.
const MIN_COMPARED: u32 = 12;

/// Replaces the contents of `stretches` with those of floats, and what they leave of the `byte_stretches`. `block` starts
/// at `position` in the input.
pub fn find(
    tier: Tier,
    block: &[u8],
    position: u64,
    window: &Window,
    byte_stretches: &[Stretch],
    stretches: &mut Vec<Stretch>,
) {
    let mut finder = Finder { tier, block, position, window, shift: NOWHERE, found: Vec::new() };
    let mut start = 0;
    for copy in byte_stretches.iter().filter(|stretch| stretch.is_close_copy(block, &window.bytes)) {
        finder.search(start..copy.start);
        (start, finder.shift) = (copy.end(), copy.shift());
    }
    finder.search(start..block.len());

    stretches.clear();
    let (mut floats, mut covered) = (finder.found.into_iter().peekable(), 0);
    for bytes in byte_stretches {
        while let Some(next) = floats.next_if(|next| next.start < bytes.end()) {
            stretches.extend([bytes.within(covered..next.start), next]);
            covered = next.end();
        }
        stretches.push(bytes.within(covered..usize::MAX));
    }
    stretches.extend(floats);
}

/// How floats lie in a block.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Layout {
    unit: Unit,
    /// The remainder of their positions, when divided by their width.
    phase: usize,
}

struct Finder<'a> {
    tier: Tier,
    block: &'a [u8],
    position: u64,
    window: &'a Window,
    /// That of the latest stretch.
    shift: Shift,
    found: Vec<Stretch>,
}

impl Finder<'_> {
    fn search(&mut self, mut range: Range<usize>) {
        let mut position = range.start;
        while position + margins::MIN_FLOATS_LEN <= range.end {
            let step = position..(position + STEP).min(range.end - CELL);
            let stretch = self.layout_at(position).and_then(|layout| {
                let (seed, shift) = self.seed(layout, step)?;
                Some(self.grow(layout, seed, shift, &range))
            });
            match stretch.filter(|stretch| stretch.len >= margins::MIN_FLOATS_LEN) {
                None => position += STEP,
                Some(stretch) => {
                    (self.shift, range.start, position) = (stretch.shift(), stretch.end(), stretch.end());
                    self.found.push(stretch);
                }
            }
        }
    }

    /// The stretch around `seed`, within `range`.
    fn grow(&self, layout: Layout, seed: usize, shift: Shift, range: &Range<usize>) -> Stretch {
        let before = (range.start..seed + 1).rev().step_by(CELL).skip(1);
        let after = (seed..range.end - CELL + 1).step_by(CELL);
        let start = seed - CELL * self.cells_alike(layout, shift, before);
        let end = seed + CELL * self.cells_alike(layout, shift, after);
        // Less than a cell cannot be judged. It most likely goes with its neighbours.
        let (source, width) = (start.wrapping_add_signed(shift), layout.unit.width());
        let remnant = |len: usize| if len < CELL { len / width * width } else { 0 };
        let head = remnant((start - range.start).min(source));
        let tail = remnant((range.end - end).min(self.window.bytes.len() - (source + end - start)));
        let (start, source) = (start - head, (source - head) as u64);
        Stretch { start, len: end + tail - start, unit: layout.unit, source }
    }

    /// The top byte of a float holds most of its exponent, and so is near that of the float before. Its others are not.
    fn layout_at(&self, position: usize) -> Option<Layout> {
        const EVERY_FOURTH: u64 = 0x1111_1111_1111_1111;
        let cell = self.block.get(position..)?.first_chunk::<{ CELL + 4 }>()?;
        let (mut near, mut compared) = ([0; 4], [0; 4]);
        with_kernels!(self.tier, |kernels| for (line, later) in
            cell.as_chunks().0.iter().zip(cell[4..].as_chunks().0)
        {
            let (mut exponents, mut distances): (Line, Line) = (*line, *later);
            for (exponent, distance) in exponents.iter_mut().zip(&mut distances) {
                *exponent &= 0x7f;
                *distance = exponent.abs_diff(*distance & 0x7f);
            }
            // Pruned weights are zero.
            let are_compared = kernels.in_range(line, 1..=0xff) & kernels.in_range(later, 1..=0xff);
            let are_near = kernels.in_range(&distances, 0..=margins::EXPONENT_SPREAD)
                & kernels.in_range(&exponents, USUAL_EXPONENTS);
            for lane in 0..4 {
                compared[lane] += (are_compared & EVERY_FOURTH << lane).count_ones();
                near[lane] += (are_compared & are_near & EVERY_FOURTH << lane).count_ones();
            }
        });
        let is_top = |lane: usize| compared[lane] >= MIN_COMPARED && 4 * near[lane] >= 3 * compared[lane];
        let tops = (0..4).fold(0_u8, |tops, lane| tops | u8::from(is_top(lane)) << lane);
        let unit = match tops {
            0b0101 | 0b1010 => Unit::Float16,
            _ if tops.is_power_of_two() => Unit::Float32,
            _ => return None,
        };
        Some(Layout { unit, phase: (position + tops.trailing_zeros() as usize + 1) % unit.width() })
    }

    /// A cell that starts in `range`, and a shift under which that is like its source.
    fn seed(&self, layout: Layout, range: Range<usize>) -> Option<(usize, Shift)> {
        let width = layout.unit.width();
        let start = range.start + (layout.phase + width - range.start % width) % width;
        let is_seed = |&(position, shift): &(usize, Shift)| {
            let is_clear = |score: i32| score > (CELL / width / 4) as i32;
            position < range.end && self.score(layout.unit, position, shift).is_some_and(is_clear)
        };
        let same_offset = self.window.position_of(self.position + start as u64);
        let guesses = [self.shift, same_offset.map_or(NOWHERE, |source| source as Shift - start as Shift)];
        guesses.map(|shift| (start, shift)).into_iter().find(is_seed).or_else(|| {
            let (table, bytes, mut seed) = (self.window.by_signs(self.tier), &self.block[start..], None);
            let visit = |offset: usize, key| {
                // An anchor is the top byte of a float.
                if seed.is_none() && offset % width == width - 1 {
                    let shifts = table.find(key).map(|source| source as Shift - (start + offset) as Shift);
                    seed = shifts.map(|shift| (start + offset + 1 - width, shift)).find(is_seed);
                }
            };
            with_kernels!(self.tier, |kernels| SignAnchors.for_each(
                kernels,
                bytes,
                range.end.saturating_sub(start),
                visit
            ));
            seed
        })
    }

    /// How many of `cells`, from the first on, are like their sources and keep the layout.
    fn cells_alike(&self, layout: Layout, shift: Shift, cells: impl Iterator<Item = usize>) -> usize {
        let keeps_layout = |position: usize| {
            [position, position + CELL].iter().any(|&at| self.layout_at(at) == Some(layout))
        };
        let is_alike = |&(count, position): &(usize, usize)| {
            self.score(layout.unit, position, shift).is_some_and(|score| score >= 0)
                && (count % CELLS_PER_LOOK != 0 || keeps_layout(position))
        };
        (1..).zip(cells).take_while(is_alike).count()
    }

    /// Each float of the cell at `position` scores 1 if it is nearer to its source than to another number of the
    /// source's cell, and -2 if it is further. Unrelated data thus scores below zero.
    fn score(&self, unit: Unit, position: usize, shift: Shift) -> Option<i32> {
        let new = self.block.get(position..)?.first_chunk()?;
        let old = self.window.bytes.get(position.checked_add_signed(shift)?..)?.first_chunk()?;
        Some(with_kernels!(self.tier, |_kernels| match unit {
            Unit::Float16 => score::<u16>(new, old),
            _ => score::<u32>(new, old),
        }))
    }
}

#[inline(always)]
fn score<L: Lane + Ord>(new: &[u8; CELL], old: &[u8; CELL]) -> i32 {
    // The other number is half a cell away.
    let mut neighbours = [0; CELL];
    neighbours[..CELL / 2].copy_from_slice(&old[CELL / 2..]);
    neighbours[CELL / 2..].copy_from_slice(&old[..CELL / 2]);
    let distance = |a: L::Bytes, b: L::Bytes| L::load(a).minus(L::load(b)).min(L::load(b).minus(L::load(a)));
    let mut score = 0_i16;
    for ((&new, &old), &neighbour) in L::lanes(new).iter().zip(L::lanes(old)).zip(L::lanes(&neighbours)) {
        let (own, other) = (distance(new, old), distance(new, neighbour));
        score += i16::from(own < other) - 2 * i16::from(own > other);
    }
    score.into()
}
