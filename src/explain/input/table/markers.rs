//! The bullets and arrows that stand around the symbols of a list in a document.

use crate::explain::input::entries::unquote;
use crate::explain::input::number::is_digits;

const BULLETS: [&str; 9] = ["- ", "* ", "+ ", "– ", "— ", "· ", "•", "◦", "▪"];
const POINTERS: [&str; 9] = ["-->", "->", "=>", "→", "⇒", " -", " –", " —", "..."];

/// `- a ->` as `a`. A marker goes only if every name has one, so no symbol loses a part of itself.
pub fn strip(names: Vec<&str>) -> Vec<&str> {
    strip_all(strip_all(names, after_bullet), before_pointer)
}

fn strip_all(names: Vec<&str>, strip: fn(&str) -> Option<&str>) -> Vec<&str> {
    let stripped =
        names.iter().map(|name| Some(unquote(strip(name)?.trim())).filter(|rest| !rest.is_empty()));
    stripped.collect::<Option<_>>().unwrap_or(names)
}

fn after_bullet(name: &str) -> Option<&str> {
    let after_number = || {
        let (label, rest) = name.split_once(' ')?;
        is_digits(label.strip_suffix(['.', ')'])?).then_some(rest)
    };
    BULLETS.into_iter().find_map(|bullet| name.strip_prefix(bullet)).or_else(after_number)
}

fn before_pointer(name: &str) -> Option<&str> {
    POINTERS.into_iter().find_map(|pointer| name.strip_suffix(pointer))
}
