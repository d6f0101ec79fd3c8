//! Folds signed values, so that 0, -1, 1, -2 become 0, 1, 2, 3. Small ones of either sign then have zeros on top.

use crate::transform::columns::column::Column;
use crate::transform::columns::lane::{Lane, with_lane};

/// Folds the signed value that lies under `spare_bits` of anything.
#[inline(always)]
pub fn fold<L: Lane>(value: L, spare_bits: u32) -> L {
    let top = value << spare_bits;
    (top << 1 ^ top.shift_signed(L::BITS - 1)) >> spare_bits
}

#[inline(always)]
pub fn unfold<L: Lane>(folded: L) -> L {
    folded >> 1 ^ L::narrow(0).minus(folded & L::narrow(1))
}

pub fn apply(column: &mut Column) {
    with_lane!(column, |L| {
        let spare_bits = L::spare_bits(column.width());
        L::update(column, |value| fold(value, spare_bits));
    });
}

pub fn undo(column: &mut Column) {
    with_lane!(column, |L| L::update(column, unfold));
}
