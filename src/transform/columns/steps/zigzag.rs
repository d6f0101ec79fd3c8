//! The zigzag code of signed values: 0, -1, 1, -2 become 0, 1, 2, 3. Small ones of either sign then have zeros on top.

use crate::transform::columns::column::Column;
use crate::transform::columns::lane::{Lane, with_lane};

/// The code of the signed value that lies under `spare_bits` of anything.
#[inline(always)]
pub fn encode<L: Lane>(value: L, spare_bits: u32) -> L {
    let top = value << spare_bits;
    (top << 1 ^ top.shift_signed(L::BITS - 1)) >> spare_bits
}

#[inline(always)]
pub fn decode<L: Lane>(code: L) -> L {
    code >> 1 ^ L::narrow(0).minus(code & L::narrow(1))
}

pub fn apply(column: &mut Column) {
    with_lane!(column, |L| {
        let spare_bits = L::spare_bits(column.width());
        L::update(column, |value| encode(value, spare_bits));
    });
}

pub fn undo(column: &mut Column) {
    with_lane!(column, |L| L::update(column, decode));
}
