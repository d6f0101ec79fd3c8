//! The steps from a field's residuals to its numbers.
//!
//! All arithmetic is in 64 bits. Sums and products carry only upwards, so cutting a result to the field's
//! width afterwards is the same as wrapping at each step.

use std::collections::BTreeSet;

use super::field::{Field, Number};
use super::{Error, Feature};

/// Steps 1 to 4. `before` is what this function returned for the field before.
pub fn restore(field: &Field, residuals: &[u64], row: usize, before: &[u64]) -> Vec<u64> {
    let mut values: Vec<u64> = residuals.iter().map(|&residual| unfold(field, residual)).collect();
    for _ in 0..field.order {
        add_earlier(&mut values, 1);
    }
    if field.above {
        add_earlier(&mut values, row);
    }
    if field.previous {
        for i in 0..values.len() {
            values[i] = values[i].wrapping_add(before[i]);
        }
    }
    values.into_iter().map(|value| low_bits(value, 8 * field.width)).collect()
}

fn unfold(field: &Field, residual: u64) -> u64 {
    match field.folding {
        0 => residual,
        1 => step(residual),
        _ => {
            let t = field.factor.trailing_zeros() as usize;
            let odd = field.factor >> t;
            let z_bits = 8 * field.width - t;
            let low = if t == 0 { 0 } else { residual >> z_bits };
            let z = low_bits(residual, z_bits);
            ((step(z) << t) + low).wrapping_mul(odd)
        }
    }
}

/// 0, 1, 2, 3, 4 and so on stand for 0, -1, 1, -2, 2.
pub fn step(z: u64) -> u64 {
    if z.is_multiple_of(2) { z / 2 } else { (z / 2).wrapping_neg().wrapping_sub(1) }
}

fn add_earlier(values: &mut [u64], distance: usize) {
    for i in distance..values.len() {
        values[i] = values[i].wrapping_add(values[i - distance]);
    }
}

/// Step 5. Only a decimal has a use for `error`, and only a rank for `dictionary`.
pub fn make_number(
    field: &Field,
    value: u64,
    error: u64,
    dictionary: &[u64],
    features: &mut BTreeSet<Feature>,
) -> Result<u64, Error> {
    let bits = 8 * field.width;
    let number = match field.number {
        Number::Integer => value,
        Number::Rotated => (value >> 1) | ((value & 1) << (bits - 1)),
        Number::Decimal => {
            if error != 0 {
                features.insert(Feature::DecimalError(field.width));
            }
            let half = low_bits(0x8080_8080_8080_8080, bits);
            let correction = (error ^ half).wrapping_sub(half);
            low_bits(quotient(field, value, features).wrapping_add(correction), bits)
        }
        Number::Rank => {
            let entry = usize::try_from(value).ok().and_then(|rank| dictionary.get(rank));
            *entry.ok_or(Error::Corrupt("a rank is past the end of its dictionary"))?
        }
    };
    Ok(number)
}

/// Step 6.
pub fn put_in_sentinel(field: &Field, number: u64, mark: u64, features: &mut BTreeSet<Feature>) -> u64 {
    let Some(sentinel) = field.sentinel.filter(|_| mark != 0) else { return number };
    features.insert(Feature::Sentinel {
        number: field.number,
        width: field.width,
        big_endian: field.big_endian,
    });
    if mark > 1 {
        features.insert(Feature::MarkOverOne);
    }
    sentinel
}

/// The bits of the float that is nearest to a decimal.
fn quotient(field: &Field, value: u64, features: &mut BTreeSet<Feature>) -> u64 {
    let integer = twos_complement(value, if field.width == 4 { 32 } else { 52 });
    if integer < 0 {
        features.insert(Feature::NegativeDecimal(field.width));
    }
    if field.width == 4 {
        return u64::from((integer as f32 / field.divisor as f32).to_bits());
    }
    if integer != value.cast_signed() {
        features.insert(Feature::IgnoredDecimalBits);
    }
    (integer as f64 / field.divisor as f64).to_bits()
}

/// What the low `bits` of `value` stand for, if the highest of them is a sign.
fn twos_complement(value: u64, bits: usize) -> i64 {
    let unsigned = low_bits(value, bits).cast_signed();
    if unsigned < 1 << (bits - 1) { unsigned } else { unsigned - (1 << bits) }
}

/// `bits` is from 1 to 64.
fn low_bits(value: u64, bits: usize) -> u64 {
    value & (u64::MAX >> (64 - bits))
}
