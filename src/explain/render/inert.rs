//! Keeps text that came from the user's data from steering a terminal.

use serde_json::Value;

/// `text` with an escape for each character that a terminal would obey or hide.
pub fn visible(text: &str) -> String {
    text.escape_debug().to_string().replace(r"\'", "'").replace(r#"\""#, "\"")
}

/// JSON lets DEL and everything above it stand unescaped, but a terminal may act on some of that.
pub fn to_ascii(value: &Value) -> String {
    let mut ascii = String::new();
    for unit in value.to_string().encode_utf16() {
        match u8::try_from(unit) {
            Ok(printable @ b' '..=b'~') => ascii.push(printable.into()),
            _ => ascii.push_str(&format!("\\u{unit:04x}")),
        }
    }
    ascii
}
