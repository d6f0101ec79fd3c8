//! Puts weights over one denominator, with numerators small enough for the tree builder.

use super::error::Mistake;
use super::number::Rational;
use crate::explain::scale::{Notation, Scale, greatest_common_divisor};
use crate::explain::weights::LimitError;
use crate::huffman::Tree;

/// Ten to this power is the last one that a `u128` holds.
const MAX_DECIMALS: u32 = u128::MAX.ilog10();

pub struct Scaled {
    pub numerators: Vec<u64>,
    pub scale: Scale,
    /// The number of decimals kept, if the exact numerators were too large.
    pub rounded_to: Option<u32>,
}

/// Exact if possible. If not, as with a spreadsheet's 0.333333333333333, it keeps as many decimals as fit.
pub fn find(numbers: &[Rational]) -> Result<Scaled, Mistake> {
    let scaled =
        exact(numbers).or_else(|| (0..=MAX_DECIMALS).rev().find_map(|decimals| rounded(numbers, decimals)));
    let scaled = scaled.ok_or(LimitError::TooHeavy)?;
    let is_lost = |(number, &numerator): (&Rational, &u64)| number.numerator > 0 && numerator == 0;
    if numbers.iter().zip(&scaled.numerators).any(is_lost) {
        return Err(Mistake::TooFarApart);
    }
    Ok(scaled)
}

fn exact(numbers: &[Rational]) -> Option<Scaled> {
    let mut denominators = numbers.iter().map(|number| number.denominator);
    let denominator = denominators.try_fold(1, least_common_multiple)?;
    let numerators =
        within_limit(numbers, |number| number.numerator.checked_mul(denominator / number.denominator))?;
    let has_fraction = numbers.iter().any(|number| number.notation == Notation::Fraction);
    let notation = if has_fraction { Notation::Fraction } else { Notation::Decimal };
    Some(Scaled { numerators, scale: Scale { denominator, notation }, rounded_to: None })
}

fn rounded(numbers: &[Rational], decimals: u32) -> Option<Scaled> {
    let denominator = 10_u128.pow(decimals);
    let numerators = within_limit(numbers, |number| {
        let scaled = number.numerator.checked_mul(denominator)?;
        Some(scaled.checked_add(number.denominator / 2)? / number.denominator)
    })?;
    Some(Scaled {
        numerators,
        scale: Scale { denominator, notation: Notation::Decimal },
        rounded_to: Some(decimals),
    })
}

/// The numerator of each number, unless one overflows or their total is too large.
fn within_limit(numbers: &[Rational], numerator: impl Fn(&Rational) -> Option<u128>) -> Option<Vec<u64>> {
    let numerators = numbers.iter().map(|number| u64::try_from(numerator(number)?).ok());
    let numerators: Vec<u64> = numerators.collect::<Option<_>>()?;
    let total = numerators.iter().copied().fold(0, u64::saturating_add);
    (total <= Tree::MAX_WEIGHT).then_some(numerators)
}

fn least_common_multiple(a: u128, b: u128) -> Option<u128> {
    (a / greatest_common_divisor(a, b)).checked_mul(b)
}
