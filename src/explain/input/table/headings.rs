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
const CAPTION_WORDS: [&str; 10] =
    ["table", "figure", "fig", "exercise", "example", "problem", "question", "task", "part", "run"];

/// The ways in which the words of a header may form headings: between wide gaps, from one capital to the next, or
/// up to each word that is known here.
pub fn groupings(header: &str) -> [Vec<String>; 3] {
    let between_gaps = header.split('\t').flat_map(|part| part.split("  ")).map(str::trim);
    let words: Vec<_> = header.split_whitespace().collect();
    let joined =
        |is_same: fn(&&str, &&str) -> bool| words.chunk_by(is_same).map(|words| words.join(" ")).collect();
    [
        between_gaps.filter(|heading| !heading.is_empty()).map(str::to_owned).collect(),
        joined(|_, next| !next.starts_with(char::is_uppercase)),
        joined(|last, next| next.starts_with('(') || !ends_heading(last)),
    ]
}

fn ends_heading(word: &str) -> bool {
    names_symbols(word) || names_weights(word) || word.ends_with(')')
}

pub fn names_caption(name: &str) -> bool {
    has_word(name, &CAPTION_WORDS)
}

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
