//! From the bytes of a small file to its text, in the encodings that editors and spreadsheets save in.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{InputError, Mistake};
use super::lines::Lines;

/// Zip files, which .xlsx and .ods files are, and the container of .xls files.
const WORKBOOK_SIGNATURES: [&[u8]; 2] = [b"PK\x03\x04", b"\xd0\xcf\x11\xe0"];

/// If the encoding is a guess that may be wrong, `notes` says so.
pub fn decode(bytes: &[u8], notes: &mut Vec<String>) -> Result<String, InputError> {
    if WORKBOOK_SIGNATURES.iter().any(|signature| bytes.starts_with(signature)) {
        return Err(Mistake::Workbook.into());
    }
    if has_utf32_mark(bytes) {
        return Err(Mistake::NotText.into());
    }
    let (encoding, mark_len) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let (text, is_malformed) = encoding.decode_without_bom_handling(&bytes[mark_len..]);
    if text.contains('\0') {
        return Err(Mistake::NotText.into());
    }
    if is_malformed {
        let offset = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
        return Err(Mistake::Malformed(encoding.name()).on_line(Lines::new(&text).number_at(offset)));
    }
    if encoding == WINDOWS_1252 && !text.is_ascii() {
        notes.push("the file is not UTF-8, and is read as Windows-1252".to_owned());
    }
    Ok(text.into_owned())
}

/// The little-endian one starts like the mark of UTF-16, and must not be taken for it.
pub fn has_utf32_mark(bytes: &[u8]) -> bool {
    matches!(bytes, [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..])
}

/// The encoding of a file without a byte-order mark.
fn guess(bytes: &[u8]) -> &'static Encoding {
    // In UTF-16, every digit and line end has a zero as its high byte.
    let zeros_from = |start| bytes.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    let even_zeros = zeros_from(0);
    let odd_zeros = zeros_from(1);
    if even_zeros.max(odd_zeros) > bytes.len() / 8 {
        return if odd_zeros > even_zeros { UTF_16LE } else { UTF_16BE };
    }
    // Text in Windows-1252 hardly ever forms a character of UTF-8 by chance.
    let has_utf8_character = bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    if has_utf8_character { UTF_8 } else { WINDOWS_1252 }
}
