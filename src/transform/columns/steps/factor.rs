//! Divides out a factor that signed values share, as times in whole minutes do, and folds the quotients.
//!
//! Nothing is divided. The factor is an odd number times 2^t. Multiplying by the inverse of the odd number is
//! one-to-one, and gives the quotient of any multiple of it. The low t bits, which are then zero in a multiple, move
//! to the top. So a value that is no multiple comes out large, but it needs no remainder to restore it.

use super::zigzag;
use crate::transform::columns::column::Column;
use crate::transform::columns::lane::{Lane, with_lane};

/// Values that must agree on a factor.
const VALUES_TO_AGREE: usize = 12;

/// `factor` must fit the column's width, and not be zero.
pub fn apply(column: &mut Column, factor: u64) {
    let twos = factor.trailing_zeros();
    let inverse = inverse_of_odd(factor >> twos);
    with_lane!(column, |L| {
        let spare_bits = L::spare_bits(column.width());
        let top_bit = L::BITS - spare_bits - 1;
        let low_bits = L::narrow((1 << twos) - 1);
        L::update(column, |value| {
            let scaled = value.times(L::narrow(inverse));
            let quotient = (scaled << spare_bits).shift_signed(spare_bits + twos);
            zigzag::fold(quotient, 0) | (scaled & low_bits) << (top_bit - twos) << 1
        });
    });
}

pub fn undo(column: &mut Column, factor: u64) {
    let twos = factor.trailing_zeros();
    with_lane!(column, |L| {
        let spare_bits = L::spare_bits(column.width());
        let top_bit = L::BITS - spare_bits - 1;
        let quotient_bits = L::MAX >> (spare_bits + twos);
        L::update(column, |folded| {
            let scaled = zigzag::unfold(folded & quotient_bits) << twos | folded >> (top_bit - twos) >> 1;
            scaled.times(L::narrow(factor >> twos))
        });
    });
}

/// The number that gives 1 when multiplied by `odd`, in wrapping arithmetic of any width.
fn inverse_of_odd(odd: u64) -> u64 {
    // An odd number is its own inverse in three bits, and each step of Newton's method doubles that.
    (0..5).fold(odd, |inverse, _| inverse.wrapping_mul(2_u64.wrapping_sub(odd.wrapping_mul(inverse))))
}

/// A factor of most of the signed values of `column` from index `first`, or 1.
pub fn find(column: &Column, first: usize) -> u64 {
    let spare_bits = 64 - 8 * column.width() as u32;
    let magnitude = |index| ((column.value(index) << spare_bits).cast_signed() >> spare_bits).unsigned_abs();
    // Each half has its say, so that one stray value cannot hide the factor.
    let middle = column.lane_count() / 2;
    let [early, late] = [first..middle, middle..column.lane_count()].map(|half| {
        let mut common = 0;
        let mut agreed = 0;
        let mut latest = 0;
        for value in half.map(magnitude) {
            if value != 0 && value != latest {
                latest = value;
                common = greatest_common_divisor(value, common);
                agreed += 1;
                if common == 1 || agreed == VALUES_TO_AGREE {
                    break;
                }
            }
        }
        common
    });
    match greatest_common_divisor(early, late) {
        0 | 1 => early.max(late).max(1),
        shared => shared,
    }
}

fn greatest_common_divisor(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
