//! The things that get a code, and the way to write them so that they are visible and harmless.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

const MAX_WORD_CHARACTERS: usize = 256;

/// One member of the alphabet that a code is made for.
///
/// It is displayed without any character that a terminal would obey or hide.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Symbol {
    /// An ASCII character, or a byte that is no character.
    Byte(u8),
    /// A character outside ASCII.
    Character(char),
    /// Any text but a single character.
    Word(String),
}

/// Why some text cannot be a symbol.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum SymbolError {
    #[error(r"{0:?} has an unknown escape: write a backslash as \\, and any byte as \xNN")]
    UnknownEscape(String),
    #[error("a symbol has {0} characters, and the limit is {MAX_WORD_CHARACTERS}")]
    TooLong(usize),
}

impl Symbol {
    /// The character that `text` spells out, as `space` and `\n` do, or else `text` as it stands.
    pub fn named(text: &str) -> Result<Self, SymbolError> {
        Self::spelled_out(text).map_or_else(|| Self::literal(text), Ok)
    }

    fn literal(text: &str) -> Result<Self, SymbolError> {
        match text.parse::<char>() {
            Ok(character) => Ok(character.into()),
            Err(_) => match text.chars().count() {
                0..=MAX_WORD_CHARACTERS => Ok(Self::Word(text.to_owned())),
                length => Err(SymbolError::TooLong(length)),
            },
        }
    }

    fn spelled_out(text: &str) -> Option<Self> {
        if text.eq_ignore_ascii_case("space") {
            return Some(Self::Byte(b' '));
        }
        if let [b'\\' | b'0', b'x', _, _] = text.as_bytes() {
            let byte = parse_hex(&text[2..])?;
            return u8::try_from(byte).ok().map(Self::Byte);
        }
        match split_escape(text.strip_prefix('\\')?)? {
            (character, "") => Some(character.into()),
            _ => None,
        }
    }

    pub fn byte(&self) -> Option<u8> {
        match *self {
            Self::Byte(byte) => Some(byte),
            _ => None,
        }
    }

    pub fn is_word(&self) -> bool {
        matches!(self, Self::Word(_))
    }

    /// The byte itself, or the text in UTF-8.
    pub fn to_bytes(&self) -> Cow<'_, [u8]> {
        match self {
            Self::Byte(byte) => Cow::Borrowed(std::slice::from_ref(byte)),
            Self::Character(character) => Cow::Owned(character.to_string().into_bytes()),
            Self::Word(word) => Cow::Borrowed(word.as_bytes()),
        }
    }
}

impl From<char> for Symbol {
    fn from(character: char) -> Self {
        if character.is_ascii() { Self::Byte(character as u8) } else { Self::Character(character) }
    }
}

/// Dictionary order by byte value, except that numbers go by size: `x2` comes before `x10`.
impl Ord for Symbol {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Byte(left), Self::Byte(right)) => left.cmp(right),
            (Self::Character(left), Self::Character(right)) => left.cmp(right),
            _ => sort_key(&self.to_bytes()).cmp(sort_key(&other.to_bytes())),
        }
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A run of digits sorts in the place of `0`, and among other such runs by its length first.
fn sort_key(bytes: &[u8]) -> impl Iterator<Item = (u8, usize, &[u8])> {
    let runs = bytes.chunk_by(|left, right| left.is_ascii_digit() && right.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { b'0' } else { run[0] }, run.len(), run))
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Byte(b' ') => f.write_str("space"),
            Self::Byte(quote @ (b'\'' | b'"')) => write!(f, "{}", char::from(*quote)),
            Self::Byte(byte) => write!(f, "{}", byte.escape_ascii()),
            Self::Character(character) => write!(f, "{}", character.escape_debug()),
            Self::Word(word) => {
                let escaped = word.escape_debug().to_string().replace(r"\'", "'");
                // Quotes show where such a word starts and ends.
                let needs_quotes = word.is_empty() || word.contains([' ', '"']);
                if needs_quotes { write!(f, r#""{escaped}""#) } else { f.write_str(&escaped) }
            }
        }
    }
}

/// Like [`Symbol::named`], but a backslash starts an escape inside a word too.
impl FromStr for Symbol {
    type Err = SymbolError;

    fn from_str(text: &str) -> Result<Self, SymbolError> {
        if let Some(symbol) = Self::spelled_out(text) {
            return Ok(symbol);
        }
        let unescaped = unescape(text).ok_or_else(|| SymbolError::UnknownEscape(text.to_owned()))?;
        Self::literal(&unescaped)
    }
}

fn unescape(mut text: &str) -> Option<String> {
    let mut unescaped = String::new();
    while let Some((plain, escape)) = text.split_once('\\') {
        let (character, rest) = split_escape(escape)?;
        unescaped.push_str(plain);
        unescaped.push(character);
        text = rest;
    }
    Some(unescaped + text)
}

/// Given what follows a backslash, returns the character that is meant and the text after its escape.
fn split_escape(text: &str) -> Option<(char, &str)> {
    let mut characters = text.chars();
    let first = characters.next()?;
    let rest = characters.as_str();
    match first {
        'n' => Some(('\n', rest)),
        'r' => Some(('\r', rest)),
        't' => Some(('\t', rest)),
        '0' => Some(('\0', rest)),
        'x' => {
            let (digits, rest) = rest.split_at_checked(2)?;
            let character = char::from_u32(parse_hex(digits)?)?;
            character.is_ascii().then_some((character, rest))
        }
        'u' => {
            let (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
            Some((char::from_u32(parse_hex(digits)?)?, rest))
        }
        _ if first.is_alphanumeric() => None,
        _ => Some((first, rest)),
    }
}

fn parse_hex(digits: &str) -> Option<u32> {
    // `from_str_radix` would take a sign.
    if digits.starts_with('+') { None } else { u32::from_str_radix(digits, 16).ok() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_is_displayed_visibly_and_parses_back() {
        for symbol in (0..=u8::MAX).map(Symbol::Byte) {
            let shown = symbol.to_string();
            assert!(shown.bytes().all(|byte| byte.is_ascii_graphic()), "{shown:?}");
            assert_eq!(shown.parse(), Ok(symbol));
        }
    }

    #[test]
    fn every_character_is_displayed_visibly_and_parses_back() {
        for symbol in ('\0'..='\u{ffff}').map(Symbol::from) {
            let shown = symbol.to_string();
            assert!(!shown.contains(char::is_control) && !shown.contains(char::is_whitespace), "{shown:?}");
            assert_eq!(shown.parse(), Ok(symbol));
        }
    }

    #[test]
    fn symbols_sort_as_in_a_dictionary_with_numbers_by_size() {
        let names = ["/", "2", "9", "10", ":", "a", "ab", "x2", "x10", r"\xc3", "à", "é", "été", r"\xff"];
        let symbols = names.map(|name| name.parse::<Symbol>().unwrap());
        for (index, earlier) in symbols.iter().enumerate() {
            for later in &symbols[index + 1..] {
                assert!(earlier < later, "{earlier} and {later}");
            }
        }
    }
}
