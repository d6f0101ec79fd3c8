//! The three kinds of difference: from the field before, from the row above, and along the column.
//!
//! Each is linear in wrapping integers, so an addition or a running sum undoes it, and both vectorise.

use std::ops::Range;

use crate::simd::Kernels;
use crate::transform::columns::column::Column;
use crate::transform::columns::lane::{Lane, with_lane};
use crate::wire::Buffer;

pub fn subtract(column: &mut Column, other: &Column) {
    with_lane!(column, |L| L::combine(column, other, L::minus));
}

pub fn add(column: &mut Column, other: &Column) {
    with_lane!(column, |L| L::combine(column, other, L::plus));
}

/// Fills `steps` with each value of `column` less the one before it. The first follows `before`.
pub fn along(column: &mut Column, before: u64, steps: &mut Column) {
    steps.reset_like(column);
    with_lane!(steps, |L| {
        let earlier = L::lanes(column.preceded_by(before));
        for ((step, value), earlier) in L::lanes_mut(steps).iter_mut().zip(&earlier[1..]).zip(earlier) {
            *step = L::load(*value).minus(L::load(*earlier)).store();
        }
    });
}

pub fn undo_along(column: &mut Column, before: u64) {
    with_lane!(column, |kernels, L| kernels.running_sum::<{ L::BYTES }>(column.as_chunks_mut().0, before));
}

/// The latest row of one field's values, as a ring. The row above the first is all zeros.
#[derive(Default)]
pub struct RowAbove {
    /// Where the ring is in the memory that all the fields share.
    lanes: Range<usize>,
    /// Where the value above the next one is in the ring.
    next: usize,
}

impl RowAbove {
    /// Adds a ring to `rings`.
    pub fn new(row_bytes: usize, rings: &mut Buffer) -> Self {
        let start = rings.len();
        rings.advance(row_bytes);
        rings[start..].fill(0);
        Self { lanes: start..rings.len(), next: 0 }
    }

    pub fn subtract_from(&mut self, rings: &mut [u8], column: &mut Column) {
        with_lane!(column, |L| self.pass::<L>(rings, column, |value, above| (value.minus(above), value)));
    }

    pub fn add_to(&mut self, rings: &mut [u8], column: &mut Column) {
        with_lane!(column, |L| self
            .pass::<L>(rings, column, |step, above| (step.plus(above), step.plus(above))));
    }

    /// Makes it as if value `index` had been greater by `change`, before [`Self::subtract_from`] left these `steps`.
    #[inline(always)]
    pub fn amend<L: Lane>(&self, rings: &mut [u8], steps: &mut [L::Bytes], index: usize, change: L) {
        let ring = L::lanes_mut(&mut rings[self.lanes.clone()]);
        let below = index + ring.len();
        if let Some(step) = steps.get_mut(below) {
            *step = L::load(*step).minus(change).store();
        } else {
            let value = &mut ring[(self.next + below - steps.len()) % ring.len()];
            *value = L::load(*value).plus(change).store();
        }
    }

    /// Shows `change` each lane and the value above it. It returns the new lane, and the value to remember.
    #[inline(always)]
    fn pass<L: Lane>(&mut self, rings: &mut [u8], column: &mut [u8], change: impl Fn(L, L) -> (L, L)) {
        let ring = L::lanes_mut(&mut rings[self.lanes.clone()]);
        let exchange = |lanes: &mut [L::Bytes], ring: &mut [L::Bytes]| {
            for (lane, above) in lanes.iter_mut().zip(ring) {
                let (changed, remembered) = change(L::load(*lane), L::load(*above));
                *lane = changed.store();
                *above = remembered.store();
            }
        };
        let mut rest = L::lanes_mut(column);
        // Release 1.0.0 stored stereo as rows of two, which are quick only if they stay in registers.
        if let Ok(pair) = <&mut [_; 2]>::try_from(&mut *ring) {
            let mut above = *pair;
            for lanes in rest.as_chunks_mut::<2>().0 {
                exchange(lanes, &mut above);
            }
            *pair = above;
            return;
        }
        while !rest.is_empty() {
            let (lanes, later) = rest.split_at_mut(rest.len().min(ring.len() - self.next));
            exchange(lanes, &mut ring[self.next..]);
            self.next = (self.next + lanes.len()) % ring.len();
            rest = later;
        }
    }
}
