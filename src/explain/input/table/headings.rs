//! The words by which a header tells its columns apart.

const SYMBOL_WORDS: [&str; 9] =
    ["symbol", "char", "character", "letter", "word", "name", "token", "key", "outcome"];
const WEIGHT_WORDS: [&str; 12] = [
    "weight",
    "count",
    "frequency",
    "frequencies",
    "freq",
    "probability",
    "probabilities",
    "prob",
    "occurrence",
    "percent",
    "percentage",
    "share",
];
/// The names that formulas give to a weight, alone or as in `P(x)`.
const WEIGHT_LETTERS: [&str; 5] = ["p", "pr", "f", "n", "w"];
const TOTAL_NAMES: [&str; 6] = ["total", "totals", "grand total", "sum", "summe", "gesamt"];

pub fn names_symbols(heading: &str) -> bool {
    has_word(heading, &SYMBOL_WORDS)
}

pub fn names_weights(heading: &str) -> bool {
    has_word(heading, &WEIGHT_WORDS)
}

/// A weaker sign than [`names_weights`], because a letter may be a symbol too.
pub fn abbreviates_weights(heading: &str) -> bool {
    let letter = heading.split(['(', '_']).next().unwrap_or_default();
    heading == "%" || WEIGHT_LETTERS.contains(&letter.to_lowercase().as_str())
}

pub fn names_total(name: &str) -> bool {
    TOTAL_NAMES.contains(&name.trim_end_matches(':').to_lowercase().as_str())
}

/// Whether one of `words` is in `text`, in any case, in the singular or the plural.
fn has_word(text: &str, words: &[&str]) -> bool {
    let text = text.to_lowercase();
    text.split(|character: char| !character.is_alphabetic()).any(|word| {
        words.contains(&word) || word.strip_suffix('s').is_some_and(|singular| words.contains(&singular))
    })
}
