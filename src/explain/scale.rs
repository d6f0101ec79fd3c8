//! Weights that are not whole numbers are held as numerators over one denominator. So sums and ties are
//! exact, and the tree builder still gets the integers that it works with.

/// What a weight, or a total made from weights, must be divided by to give its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scale {
    pub denominator: u128,
    pub notation: Notation,
}

/// How the user wrote the weights, and so how they are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Decimal,
    Fraction,
}

impl Scale {
    pub const WHOLE: Self = Self { denominator: 1, notation: Notation::Decimal };

    pub fn is_whole(self) -> bool {
        self.denominator == 1
    }

    pub fn value(self, numerator: f64) -> f64 {
        numerator / self.denominator as f64
    }
}

/// `numerator` and `denominator` without their common factors. The denominator is not zero.
pub fn lowest_terms(numerator: u128, denominator: u128) -> (u128, u128) {
    let divisor = greatest_common_divisor(numerator, denominator);
    (numerator / divisor, denominator / divisor)
}

pub fn greatest_common_divisor(a: u128, b: u128) -> u128 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
