//! Divides out a factor that signed values share, as times in whole minutes do, and folds the quotients.
//!
//! Nothing is divided. The factor is an odd number times 2^t. Multiplying by the inverse of the odd number is
//! one-to-one, and gives the quotient of any multiple of it. The low t bits, which are then zero in a multiple, move
//! to the top. So a value that is no multiple comes out large, but it needs no remainder to restore it.

use super::zigzag;
use crate::transform::columns::column::Column;
use crate::transform::columns::lane::{Lane, with_lane};

/// Each of so many parts of a sample names the factor of so many of its values.
const PARTS: usize = 5;
const VALUES_PER_PART: usize = 5;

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
            zigzag::encode(quotient, 0) | (scaled & low_bits) << (top_bit - twos) << 1
        });
    });
}

pub fn undo(column: &mut Column, factor: u64) {
    let twos = factor.trailing_zeros();
    with_lane!(column, |L| {
        let spare_bits = L::spare_bits(column.width());
        let top_bit = L::BITS - spare_bits - 1;
        let quotient_bits = L::MAX >> (spare_bits + twos);
        L::update(column, |code| {
            let scaled = zigzag::decode(code & quotient_bits) << twos | code >> (top_bit - twos) >> 1;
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
    let part_len = (column.lane_count() - first) / PARTS;
    let mut factors = [0; PARTS];
    let mut without = 0;
    for (part, common) in factors.iter_mut().enumerate() {
        let mut latest = 0;
        let values = (0..part_len).map(|index| magnitude(first + part * part_len + index));
        for value in values
            .filter(|&value| value != 0 && std::mem::replace(&mut latest, value) != value)
            .take(VALUES_PER_PART)
        {
            *common = greatest_common_divisor(value, *common);
            if *common == 1 {
                break;
            }
        }
        without += usize::from(*common == 1);
        if without > PARTS / 2 {
            return 1;
        }
    }
    // A stray value makes a part's factor too small, and chance makes it too large, but the middle one stands.
    factors.sort_unstable();
    let named = &factors[factors.partition_point(|&factor| factor == 0)..];
    named.get(named.len().saturating_sub(1) / 2).copied().unwrap_or(1)
}

fn greatest_common_divisor(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
