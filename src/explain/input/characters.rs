//! Reads and counts the characters of text in UTF-8, or in UTF-16 with a byte-order mark.

use std::collections::BTreeMap;
use std::io::{self, BufRead, ErrorKind};

use encoding_rs::{Decoder, DecoderResult, UTF_8};

use super::encoding::has_utf32_mark;
use crate::explain::symbol::Symbol;
use crate::explain::weights::{LimitError, MAX_SYMBOLS, Origin, Weights};

const DECODED_BUFFER_BYTES: usize = 64 << 10;

/// The characters of some text, a buffer at a time. A byte-order mark is not one of them.
pub struct Characters<R> {
    input: R,
    /// What messages call the input.
    name: String,
    decoder: Decoder,
    bytes_read: u64,
    at_end: bool,
    decoded: String,
    /// Where the next character starts in `decoded`.
    position: usize,
}

impl<R: BufRead> Characters<R> {
    pub fn new(input: R, name: &str) -> Self {
        Self {
            input,
            name: name.to_owned(),
            // It turns to UTF-16 if it meets that encoding's mark.
            decoder: UTF_8.new_decoder(),
            bytes_read: 0,
            at_end: false,
            decoded: String::with_capacity(DECODED_BUFFER_BYTES),
            position: 0,
        }
    }

    /// Counts the characters, and stops as soon as there are too many different ones.
    pub fn weights(mut self) -> io::Result<Weights> {
        let mut ascii = [0; 128];
        let mut others = BTreeMap::new();
        while !self.at_end && others.len() <= MAX_SYMBOLS {
            self.refill()?;
            for character in self.decoded.chars() {
                match ascii.get_mut(character as usize) {
                    Some(count) => *count += 1,
                    None => *others.entry(character).or_insert(0) += 1,
                }
            }
        }
        let counts = ('\0'..).zip(ascii).chain(others);
        let counts = counts.map(|(character, count)| (Symbol::from(character), count));
        Weights::new(counts.collect(), Origin::CountedCharacters).map_err(|error| match error {
            LimitError::TooManySymbols => self.error(&format!("{error}; without --chars, bytes are counted")),
            LimitError::TooHeavy => self.error(&error.to_string()),
        })
    }

    fn refill(&mut self) -> io::Result<()> {
        self.decoded.clear();
        self.position = 0;
        let bytes = self.input.fill_buf()?;
        self.at_end = bytes.is_empty();
        if self.bytes_read == 0 && has_utf32_mark(bytes) {
            return Err(self.error("is in UTF-32, and --chars reads UTF-8 or UTF-16"));
        }
        let (result, used) =
            self.decoder.decode_to_string_without_replacement(bytes, &mut self.decoded, self.at_end);
        self.input.consume(used);
        self.bytes_read += used as u64;

        if let DecoderResult::Malformed(bad_bytes, bytes_after) = result {
            self.at_end = true;
            let offset = self.bytes_read.saturating_sub(u64::from(bad_bytes + bytes_after));
            let encoding = self.decoder.encoding().name();
            return Err(self.error(&format!(
                "is not valid {encoding} at offset {offset}; save it as UTF-8, or count its bytes without --chars"
            )));
        }
        Ok(())
    }

    fn error(&self, cause: &str) -> io::Error {
        io::Error::new(ErrorKind::InvalidData, format!("{}: {cause}", self.name))
    }
}

impl<R: BufRead> Iterator for Characters<R> {
    type Item = io::Result<Symbol>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.position == self.decoded.len() && !self.at_end {
            if let Err(error) = self.refill() {
                return Some(Err(error));
            }
        }
        let character = self.decoded[self.position..].chars().next()?;
        self.position += character.len_utf8();
        Some(Ok(character.into()))
    }
}

#[cfg(test)]
mod tests {
    use std::io::BufReader;

    use super::*;

    #[test]
    fn a_character_or_a_mark_may_be_split_between_buffers() {
        let text = "\u{feff}aé語🙂";
        let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let expected: Vec<_> = text.chars().skip(1).map(Symbol::from).collect();
        for bytes in [text.as_bytes(), &utf16] {
            for capacity in 1..=5 {
                let characters = Characters::new(BufReader::with_capacity(capacity, bytes), "text");
                assert_eq!(characters.collect::<io::Result<Vec<_>>>().unwrap(), expected);
            }
        }
    }
}
