//! Numbers for people to read.

use crate::explain::scale::{Notation, Scale, lowest_terms};

/// `1234567` as `1,234,567`.
pub fn grouped(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// A weight, or a total made from weights, in the notation that the weights were given in.
pub fn scaled(numerator: u64, scale: Scale) -> String {
    match (lowest_terms(numerator.into(), scale.denominator), scale.notation) {
        ((whole, 1), _) => grouped(whole as u64),
        ((numerator, denominator), Notation::Fraction) => format!("{numerator}/{denominator}"),
        (_, Notation::Decimal) => group_whole_part(&scale.value(numerator as f64).to_string()),
    }
}

/// `1234.56` to one decimal as `1,234.6`.
pub fn rounded(number: f64, decimals: usize) -> String {
    group_whole_part(&format!("{number:.decimals$}"))
}

fn group_whole_part(number: &str) -> String {
    let (whole, decimals) = number.split_at(number.find('.').unwrap_or(number.len()));
    whole.parse().map_or_else(|_| whole.to_owned(), grouped) + decimals
}

/// `1 bit` or `2 bits`.
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// `part` as a share of `whole`, such as `47.4%`.
pub fn percent(part: f64, whole: u64) -> String {
    match 100.0 * part / whole.max(1) as f64 {
        share if share > 0.0 && share < 0.05 => "<0.1%".to_owned(),
        share => format!("{share:.1}%"),
    }
}
