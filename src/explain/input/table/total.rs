//! The row that adds up the others, wherever it stands.

use super::headings::names_total;
use crate::explain::input::entries::{self, Entry, Points};
use crate::explain::symbol::Symbol;

/// How far a total may be from the sum of its terms, which may be rounded.
const TOLERANCE: f64 = 0.01;

/// Takes out an entry that is called a total and is one, and says so in `notes`.
pub fn leave_out(entries: &mut Vec<Entry>, points: Points, notes: &mut Vec<String>) {
    let Ok(numbers) = entries::numbers(entries, points) else { return };
    let all: f64 = numbers.iter().map(|number| number.to_f64()).sum();
    let is_total = |index: &usize| {
        let claimed = numbers[*index].to_f64();
        let sum = all - claimed;
        matches!(&entries[*index].symbol, Symbol::Word(word) if names_total(word))
            && (claimed - sum).abs() <= sum * TOLERANCE
    };
    if let Some(index) = (0..entries.len()).rfind(is_total) {
        let total = entries.remove(index);
        let place = total.line.map_or_else(|| total.symbol.to_string(), |line| format!("line {line}"));
        notes.push(format!("{place} holds the total, and is left out"));
    }
}
