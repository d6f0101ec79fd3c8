//! Moves a float's sign to the bottom, which leaves its exponent whole in the top byte.
//!
//! It suits the weights of models, whose exponents are the only part that is not noise.

use crate::transform::columns::column::Column;
use crate::transform::columns::lane::{Lane, with_lane};

pub fn apply(column: &mut Column) {
    with_lane!(column, |L| L::update(column, |value| value.rotate_left(1)));
}

pub fn undo(column: &mut Column) {
    with_lane!(column, |L| L::update(column, |value| value.rotate_right(1)));
}
