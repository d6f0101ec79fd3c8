//! Sets aside one bit pattern that stands for "no value", such as NaN, NaT, -9999 or 1e20.
//!
//! A plane of marks says where it was, which the coder turns into a bitmap. The other steps see a filler in its place,
//! and any will do, as the decoder overwrites it. The best is the one that their differences predict.

use super::difference::RowAbove;
use crate::margins;
use crate::simd::{Kernels, LINE};
use crate::transform::columns::column::Column;
use crate::transform::columns::lane::{Lane, with_lane};
use crate::transform::columns::plan::MAX_ORDER;

/// For each order of differences, the weights of the latest values that make the next difference zero.
const PREDICTIONS: [[i64; MAX_ORDER]; MAX_ORDER + 1] =
    [[0, 0, 0, 0], [1, 0, 0, 0], [2, -1, 0, 0], [3, -3, 1, 0], [4, -6, 4, -1]];

/// Puts a 1 in `marks` for each lane that holds `sentinel`, and makes that lane zero.
pub fn mark(column: &mut Column, sentinel: u64, marks: &mut [u8]) {
    with_lane!(column, |L| {
        let spare_bits = L::spare_bits(column.width());
        for (lane, mark) in L::lanes_mut(column).iter_mut().zip(marks) {
            let is_missing = (L::load(*lane) ^ L::narrow(sentinel)) << spare_bits == 0;
            *mark = is_missing.into();
            *lane = if is_missing { 0 } else { L::load(*lane) }.store();
        }
    });
}

/// Gives each marked lane the value that differences of this `order` predict. `latest` are the values before the
/// column, latest first, and become those at its end. If the lanes are differences from a row `above`, the next
/// row's follow suit.
pub fn fill(
    column: &mut Column,
    marks: &[u8],
    order: usize,
    latest: &mut [u64; MAX_ORDER],
    mut above: Option<(&RowAbove, &mut [u8])>,
) {
    with_lane!(column, |kernels, L| {
        let lanes = L::lanes_mut(column);
        let before =
            |lanes: &[<L as Lane>::Bytes], index: usize, back: usize| match index.checked_sub(back + 1) {
                Some(earlier) => L::load(lanes[earlier]).widen(),
                None => latest[back - index],
            };
        for (start, line) in (0..lanes.len()).step_by(LINE).zip(marks.as_chunks().0) {
            let mut marked = kernels.in_range(line, 1..=u8::MAX);
            while marked != 0 {
                let index = start + marked.trailing_zeros() as usize;
                marked &= marked - 1;
                let terms = PREDICTIONS[order][..order].iter().enumerate();
                let terms = terms
                    .map(|(back, weight)| before(lanes, index, back).wrapping_mul(weight.cast_unsigned()));
                let filler = L::narrow(terms.fold(0, u64::wrapping_add));
                if let Some((above, rings)) = &mut above {
                    above.amend(rings, lanes, index, filler.minus(L::load(lanes[index])));
                }
                lanes[index] = filler.store();
            }
        }
        *latest = std::array::from_fn(|back| before(lanes, lanes.len(), back));
    });
}

pub fn undo(column: &mut Column, sentinel: u64, marks: &[u8]) {
    with_lane!(column, |L| {
        for (lane, &mark) in L::lanes_mut(column).iter_mut().zip(marks) {
            *lane = if mark != 0 { L::narrow(sentinel) } else { L::load(*lane) }.store();
        }
    });
}

/// The value of `column` that looks most like a sentinel: an extreme, signed or not, that recurs and lies apart.
pub fn find(column: &Column) -> Option<u64> {
    let (times, sentinel) = with_lane!(column, |L| {
        let spare_bits = L::spare_bits(column.width());
        let sign = 1 << (L::BITS - 1);
        let mut best = (0, 0);
        // Each part is judged alone, so that one stray value beyond the sentinel does not hide it.
        for lanes in L::lanes(column).chunks(margins::SENTINEL_RARITY) {
            // Flipping bits makes each of the four extremes the greatest in turn.
            for flip in [0, L::MAX, sign, !sign] {
                let flipped = |lane| (L::load(lane) << spare_bits ^ flip) >> spare_bits;
                let values = || lanes.iter().map(|&lane| flipped(lane));
                let extreme = values().fold(0, L::max);
                let times = values().map(|value| u32::from(value == extreme)).sum::<u32>() as usize;
                if times > best.0.max(1 + lanes.len() / margins::SENTINEL_RARITY) {
                    let next = values().map(|value| if value == extreme { 0 } else { value }).fold(0, L::max);
                    let range = next.saturating_sub(values().fold(L::MAX, L::min)).widen();
                    let least_gap = margins::SENTINEL_GAP.max(range / margins::SENTINEL_GAP);
                    if (extreme - next).widen() > least_gap && range > 0 {
                        best = (times, (extreme ^ flip >> spare_bits).widen());
                    }
                }
            }
        }
        best
    });
    (times > 0).then_some(sentinel)
}
