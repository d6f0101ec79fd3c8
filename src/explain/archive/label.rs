//! What a transform calls one of its streams.

/// Such as `byte 3 (exponent)`. The name is the same in like blocks and in every release. The remark need not be.
pub struct Label<'a> {
    pub name: &'a str,
    pub remark: Option<&'a str>,
}

impl<'a> Label<'a> {
    /// A remark may quote the user's data, brackets and all. A name has none.
    pub fn of(text: &'a str) -> Self {
        match text.strip_suffix(')').and_then(|rest| rest.split_once(" (")) {
            Some((name, remark)) => Self { name, remark: Some(remark) },
            None => Self { name: text, remark: None },
        }
    }
}
