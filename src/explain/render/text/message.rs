//! A message beside its bits: the input encoded, or the user's bits decoded.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::{LINE_COLUMNS, unit};
use crate::explain::analysis::{Analysis, Message};
use crate::explain::code::PrefixCode;
use crate::explain::render::figures::counted;
use crate::explain::render::table::align_left;
use crate::explain::symbol::Symbol;

/// How many symbols of a message are shown above their codewords.
const PREVIEW_SYMBOLS: usize = 64;

pub fn write_encoded(out: &mut impl Write, analysis: &Analysis, mut message: Message) -> io::Result<()> {
    writeln!(out, "\nEncoded in {}", counted(analysis.encoded_bits(), "bit"))?;
    // One symbol more than the preview shows tells whether the message goes on.
    let start: Vec<Symbol> = message.by_ref().take(PREVIEW_SYMBOLS + 1).collect::<io::Result<_>>()?;
    write_preview(out, &analysis.code, &Vec::from_iter(&start))?;
    analysis.encode(start.into_iter().map(Ok).chain(message), out)?;
    writeln!(out)
}

pub fn write_decoded(out: &mut impl Write, analysis: &Analysis, decoded: &[&Symbol]) -> io::Result<()> {
    let has_words = analysis.code.has_words();
    let unit = if has_words { "symbol" } else { unit(analysis) };
    writeln!(out, "\nDecoded to {}", counted(decoded.len() as u64, unit))?;
    write_preview(out, &analysis.code, decoded)?;
    for (index, symbol) in decoded.iter().enumerate() {
        match symbol {
            _ if has_words && index > 0 => write!(out, " {symbol}")?,
            Symbol::Byte(b' ') if !has_words => write!(out, " ")?,
            _ => write!(out, "{symbol}")?,
        }
    }
    writeln!(out)
}

/// Sets the first symbols of `message` above their codewords, which shows where each codeword ends.
fn write_preview(out: &mut impl Write, code: &PrefixCode, message: &[&Symbol]) -> io::Result<()> {
    let mut columns = Vec::new();
    for symbol in message.iter().take(PREVIEW_SYMBOLS) {
        if let Some(codeword) = code.codeword(symbol) {
            columns.push((symbol.to_string(), codeword.as_str()));
        }
    }
    if message.len() > PREVIEW_SYMBOLS {
        columns.push(("...".to_owned(), "..."));
    }

    let mut upper = String::new();
    let mut lower = String::new();
    for (symbol, codeword) in columns {
        let width = symbol.width().max(codeword.len());
        if lower.len() + width >= LINE_COLUMNS {
            write_and_clear(out, &mut upper, &mut lower)?;
        }
        upper += &align_left(&symbol, width + 1);
        lower += &align_left(codeword, width + 1);
    }
    write_and_clear(out, &mut upper, &mut lower)
}

fn write_and_clear(out: &mut impl Write, upper: &mut String, lower: &mut String) -> io::Result<()> {
    if !lower.is_empty() {
        writeln!(out, "{}\n{}\n", upper.trim_end(), lower.trim_end())?;
    }
    upper.clear();
    lower.clear();
    Ok(())
}
