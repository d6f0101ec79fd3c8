//! Turns floats that were decimals, such as 12.34, into the integers behind them, such as 1234.
//!
//! The integer over the divisor is a float again. How far its bits are from the original's is the *error*, which is
//! zero for a true decimal and is kept beside the integer. So any bit pattern survives, NaNs and -0 included.
//!
//! Each operation here is a single IEEE one, and none that is kept can give a NaN, so every CPU agrees.

use std::hint::select_unpredictable;

use super::zigzag;
use crate::margins;
use crate::sample::Strips;
use crate::simd::with_kernels;
use crate::transform::columns::column::Column;
use crate::transform::columns::lane::Lane;

/// Adding this to a float under 2^51 rounds it to an integer, which then stands in the low bits of the sum. Unlike a
/// cast, that vectorises on every tier.
const ROUNDER: f64 = (3_u64 << 51) as f64;
const SIGN_BIT: u64 = 1 << 51;

/// The most floats that [`find`] looks at.
const MAX_PROBES: usize = 192;

/// A lane that holds the bits of a float.
trait Float: Lane {
    const FRACTION_BITS: u32;
    /// Integers are smaller than this, either way.
    const LIMIT: f64;

    fn value(self) -> f64;

    /// The bits of the integer `self` over `divisor`.
    fn over(self, divisor: u64) -> Self;

    /// The nearest integer to this float times `divisor`, or zero if that is too large or no number.
    #[inline(always)]
    fn scaled(self, divisor: u64) -> Self {
        let product = self.value() * divisor as f64;
        let product = select_unpredictable(product.abs() < Self::LIMIT, product, 0.0);
        Self::narrow((product + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()))
    }
}

impl Float for u32 {
    const FRACTION_BITS: u32 = 23;
    const LIMIT: f64 = i32::MAX as f64;

    #[inline(always)]
    fn value(self) -> f64 {
        f32::from_bits(self).into()
    }

    #[inline(always)]
    fn over(self, divisor: u64) -> Self {
        (self.cast_signed() as f32 / divisor as f32).to_bits()
    }
}

impl Float for u64 {
    const FRACTION_BITS: u32 = 52;
    const LIMIT: f64 = SIGN_BIT as f64;

    #[inline(always)]
    fn value(self) -> f64 {
        f64::from_bits(self)
    }

    /// Only the low 52 bits of the integer count.
    #[inline(always)]
    fn over(self, divisor: u64) -> Self {
        let integer = f64::from_bits((self % (2 * SIGN_BIT)) ^ ROUNDER.to_bits()) - ROUNDER;
        (integer / divisor as f64).to_bits()
    }
}

/// Evaluates `body` with the tier's instructions enabled, and with `F` as the [`Float`] of `column`.
macro_rules! with_float {
    ($column:expr, |$F:ident| $body:expr) => {
        if $column.width() == 4 {
            type $F = u32;
            with_kernels!($column.tier(), |_kernels| $body)
        } else {
            type $F = u64;
            with_kernels!($column.tier(), |_kernels| $body)
        }
    };
}

/// Errors are written in digits from -128 to 127. A small one then touches one plane, and so does that of -0.
const HALF_DIGITS: u64 = 0x8080_8080_8080_8080;

/// Leaves the integers in `column`, and fills `errors`.
pub fn apply(column: &mut Column, divisor: u64, errors: &mut Column) {
    errors.reset_like(column);
    with_float!(column, |F| {
        let half = F::narrow(HALF_DIGITS);
        for (lane, error) in F::lanes_mut(column).iter_mut().zip(F::lanes_mut(errors)) {
            let float = F::load(*lane);
            let integer = float.scaled(divisor);
            *lane = integer.store();
            *error = (float.minus(integer.over(divisor)).plus(half) ^ half).store();
        }
    });
}

pub fn undo(column: &mut Column, divisor: u64, errors: &Column) {
    with_float!(column, |F| {
        let half = F::narrow(HALF_DIGITS);
        F::combine(column, errors, |integer, error| integer.over(divisor).plus((error ^ half).minus(half)));
    });
}

/// The divisor that makes the floats of `column` cheapest, if any makes them cheaper. It looks at `probes` of them.
pub fn find(column: &Column, probes: usize) -> Option<u64> {
    match column.width() {
        4 => find_divisor::<u32>(column, probes),
        8 => find_divisor::<u64>(column, probes),
        _ => None,
    }
}

fn find_divisor<F: Float>(column: &Column, probes: usize) -> Option<u64> {
    /// Eight-bit colours are often kept as fractions of this.
    const FULL_COLOUR: u64 = 255;

    let lanes = F::lanes(column);
    let mut floats = [F::narrow(0); MAX_PROBES];
    let mut count = 0;
    let (mut strays, mut latest_stray) = (0, 0.0);
    for index in (Strips { count: probes.min(MAX_PROBES), len: 1 }).scattered(lanes.len()) {
        let float = F::load(lanes[index]);
        let size = float.value().abs();
        if (1e-12..F::LIMIT).contains(&size) {
            floats[count] = float;
            count += 1;
        } else if size != 0.0 && size.is_finite() {
            // Most fields end here, as other numbers read as floats are huge or tiny.
            // One that comes again is a fill value.
            strays += usize::from(std::mem::replace(&mut latest_stray, size) != size);
            if strays > margins::STRAY_FLOATS + count {
                return None;
            }
        }
    }
    let floats = &floats[..count];
    let binary_places = floats.iter().map(|float| places_after_point(float.value())).max()?;
    let tens = std::iter::successors(Some(1_u64), |power| power.checked_mul(10));
    let divisors = tens.chain(1_u64.checked_shl(binary_places)).chain([FULL_COLOUR]);

    let mut best_bits = count as u64 * u64::from(F::FRACTION_BITS - 1);
    let mut best = None;
    for divisor in divisors.filter(|&divisor| divisor == F::narrow(divisor).widen()) {
        let (integer_bits, error_bits) = with_kernels!(column.tier(), |_kernels| price(floats, divisor));
        if integer_bits + error_bits < best_bits {
            best_bits = integer_bits + error_bits;
            best = Some(divisor);
            if error_bits == 0 {
                break;
            }
        }
    }
    best
}

/// The significant bits of the integers, and of the errors.
#[inline(always)]
fn price<F: Float>(floats: &[F], divisor: u64) -> (u64, u64) {
    let bits = |value: F| u64::from(64 - zigzag::encode(value, 0).widen().leading_zeros());
    let mut integer_bits = 0;
    let mut error_bits = 0;
    for float in floats {
        let integer = float.scaled(divisor);
        integer_bits += bits(integer);
        error_bits += bits(float.minus(integer.over(divisor)));
    }
    (integer_bits, error_bits)
}

/// The binary digits that a normal float has after its point.
fn places_after_point(value: f64) -> u32 {
    let exponent = (value.to_bits() >> 52) as u32 % 2048;
    (1023 + 52_u32).saturating_sub(exponent + value.to_bits().trailing_zeros().min(52))
}
