//! The `a=45,b=13` lists in which people type weights and codes.
//!
//! A list cannot simply be split at its commas, since a comma may be a symbol. It is read from left to
//! right instead, and the first character of an entry always belongs to the symbol.

use std::collections::BTreeMap;

use super::entries::{self, Entry, GivenWeights, Points, QUOTES, unquote};
use super::error::{InputError, Mistake};
use super::number::{is_digits, is_number};
use super::prose;
use crate::explain::bits::Bits;
use crate::explain::code::PrefixCode;
use crate::explain::symbol::Symbol;
use crate::explain::weights::{LimitError, MAX_SYMBOLS};

/// What stands between a symbol and its value.
const ASSIGNMENTS: [char; 2] = ['=', ':'];
/// What stands between two entries, unless white space alone does.
const SEPARATORS: [char; 2] = [',', ';'];
/// What may stand around a whole list. Quotes are left there by the Windows command prompt.
const BRACKETS: [(char, char); 4] = [('{', '}'), ('[', ']'), ('(', ')'), ('\'', '\'')];
const BYTE_ORDER_MARK: char = '\u{feff}';

/// Reads a list such as `a=45,b=13`, or `45,13` without symbols.
pub fn parse_weights(list: &str) -> Result<GivenWeights, InputError> {
    entries::to_weights(weight_entries(list)?, Points::Decimal)
}

/// The entries of such a list, each with a sound weight.
pub fn weight_entries(list: &str) -> Result<Vec<Entry>, InputError> {
    as_typed_or_respelled(list, read_weights)
}

/// Reads a list such as `a=11,b=0`. Whether it is a prefix code is for [`PrefixCode::new`] to say.
pub fn parse_codes(list: &str) -> Result<BTreeMap<Symbol, Bits>, InputError> {
    as_typed_or_respelled(list, read_codes)
}

/// An error is about what the user typed.
fn as_typed_or_respelled<T>(list: &str, read: fn(&str) -> Result<T, InputError>) -> Result<T, InputError> {
    let list = contents(list);
    read(list).or_else(|error| read(&prose::respell(list)).or(Err(error)))
}

fn read_weights(list: &str) -> Result<Vec<Entry>, InputError> {
    let entries = if has_symbols(list) { named_entries(list)? } else { unnamed_entries(list)? };
    let has_comma = |entry: &&Entry| entry.value.contains(',');
    if let Some(entry) = entries.iter().find(has_comma)
        && !list.contains(';')
    {
        return Err(Mistake::CommaInNumber(entry.value.as_str().into()).into());
    }
    entries::check(&entries)?;
    entries::numbers(&entries, Points::Decimal)?;
    Ok(entries)
}

fn read_codes(list: &str) -> Result<BTreeMap<Symbol, Bits>, InputError> {
    let entries =
        if has_symbols(list) { named_entries(list)? } else { unnamed_entries(&list.replace(',', " "))? };
    entries::check(&entries)?;
    let mut codewords = BTreeMap::new();
    for Entry { symbol, value, .. } in entries {
        let codeword: Bits = value.parse().map_err(|cause| Mistake::NotACode(symbol.clone(), cause))?;
        match codeword.len() {
            0 => return Err(Mistake::NoValue(symbol).into()),
            1..=PrefixCode::MAX_BITS => codewords.insert(symbol, codeword),
            length => return Err(Mistake::CodeTooLong(symbol, length).into()),
        };
    }
    Ok(codewords)
}

/// False for a list of values alone.
pub fn has_symbols(list: &str) -> bool {
    let first = contents(list).split(ends_entry).next().unwrap_or_default();
    list.contains(ASSIGNMENTS) || !is_number(first)
}

/// `list` without whatever surrounds it.
fn contents(list: &str) -> &str {
    let list = list.trim_start_matches(BYTE_ORDER_MARK).trim();
    let inside = |&(opening, closing): &(char, char)| list.strip_prefix(opening)?.strip_suffix(closing);
    BRACKETS.iter().find_map(inside).map_or(list, str::trim)
}

fn named_entries(list: &str) -> Result<Vec<Entry>, Mistake> {
    let mut entries = Vec::new();
    let mut rest = list;
    while !rest.is_empty() {
        if entries.len() == MAX_SYMBOLS {
            return Err(LimitError::TooManySymbols.into());
        }
        let (name, after_name) = split_name(rest);
        let Some(after_sign) = after_name.trim_start().strip_prefix(ASSIGNMENTS) else {
            return Err(if is_digits(name) {
                Mistake::StrayDigits(name.into())
            } else {
                Mistake::NotAnEntry(name.into())
            });
        };
        let (value, after_value) = split_value(after_sign.trim_start());
        entries.push(Entry { symbol: name.parse()?, value: unquote(value).to_owned(), line: None });
        rest = after_value.trim_start();
        rest = rest.strip_prefix(SEPARATORS).unwrap_or(rest).trim_start();
    }
    if entries.is_empty() { Err(Mistake::EmptyList) } else { Ok(entries) }
}

fn unnamed_entries(list: &str) -> Result<Vec<Entry>, Mistake> {
    let list = list.replace(" %", "%");
    let mut values: Vec<_> = list
        .split(|character: char| character.is_whitespace() || character == ';')
        .map(|value| value.trim_matches(','))
        .filter(|value| !value.is_empty())
        .collect();
    // Commas between digits separate the values only if nothing else does: `0,4 0,6` is not four weights.
    if let [only] = values[..] {
        values = only.split(',').collect();
        // Such zeros show that numbers like 0,4 or 45,000 have fallen apart.
        let has_leading_zero = |value: &&str| value.len() > 1 && value.starts_with('0') && is_digits(value);
        if only.starts_with("0,") || values.iter().any(has_leading_zero) {
            return Err(Mistake::CommaInNumber(only.into()));
        }
    }
    Ok(values.iter().enumerate().map(|(index, value)| Entry::unnamed(index, value, None)).collect())
}

/// Splits `x=1` or `'x'=1` into `x` and `=1`.
fn split_name(entry: &str) -> (&str, &str) {
    let ends_name = |character| ends_entry(character) || ASSIGNMENTS.contains(&character);
    if entry.starts_with(SEPARATORS) || entry.starts_with(ASSIGNMENTS) {
        return entry.split_at(1);
    }
    split_quoted_name(entry).unwrap_or_else(|| split_at_unescaped(entry, ends_name))
}

fn split_quoted_name(entry: &str) -> Option<(&str, &str)> {
    let (after_quote, closing) =
        QUOTES.iter().find_map(|&(opening, closing)| Some((entry.strip_prefix(opening)?, closing)))?;
    let (name, rest) = split_at_unescaped(after_quote, |character| character == closing);
    // In `'=1,'a'=2`, the first quote is itself a symbol.
    if name.chars().count() > 1 && name.trim_start().starts_with(ASSIGNMENTS) {
        return None;
    }
    Some((name, rest.strip_prefix(closing)?))
}

/// Splits before the first character that `is_end`, other than the very first and any after a backslash.
fn split_at_unescaped(text: &str, is_end: impl Fn(char) -> bool) -> (&str, &str) {
    let mut is_escaped = false;
    for (index, character) in text.char_indices() {
        if index > 0 && !is_escaped && is_end(character) {
            return text.split_at(index);
        }
        is_escaped = character == '\\' && !is_escaped;
    }
    (text, "")
}

/// Splits off a value. It goes on after the comma of `0,4` and the space of `40 %`, unless an entry starts
/// there.
fn split_value(text: &str) -> (&str, &str) {
    let mut end = text.find(ends_entry).unwrap_or(text.len());
    loop {
        let rest = &text[end..];
        let next = match rest.strip_prefix(',') {
            Some(next) if next.starts_with(|character: char| character.is_ascii_digit()) => next,
            _ if rest.trim_start().starts_with('%') => rest.trim_start(),
            _ => break,
        };
        let (_, after_next) = split_name(next);
        let starts_entry = after_next.trim_start().starts_with(ASSIGNMENTS);
        if starts_entry {
            break;
        }
        end = text.len() - after_next.len();
    }
    text.split_at(end)
}

fn ends_entry(character: char) -> bool {
    character.is_whitespace() || SEPARATORS.contains(&character)
}
