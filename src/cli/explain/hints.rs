//! Recognizes the usual slips on the command line, and says what was probably meant.

use std::ffi::OsStr;
use std::path::Path;

use crate::cli::arguments::explain::ExplainArgs;
use crate::cli::message::escape;
use crate::explain::input::list;

pub const SPLIT_CHARACTERS: &str =
    "this text is not ASCII, and its bytes were counted; --chars counts its characters";

const TABLE_SUFFIXES: [&str; 7] = ["csv", "tsv", "json", "txt", "xlsx", "xls", "ods"];

/// What is wrong, if there are more words than the command has a place for. Mostly the shell has split
/// something at its spaces.
pub fn about_stray_words(args: &ExplainArgs) -> Option<String> {
    let file = args.file.as_deref()?;
    let input_option = args.input_option();
    if input_option.is_none() && args.stray_words.is_empty() {
        return None;
    }
    let words = [file.as_os_str()].into_iter().chain(args.stray_words.iter().map(AsRef::as_ref));
    let words = words.map(escape).collect::<Vec<_>>().join(" ");
    let problem = match input_option {
        Some(option) => format!("a FILE cannot be used with {option}"),
        None => "explain reads one FILE".to_owned(),
    };
    let is_meant_as_file = args.weights_file.is_none() && looks_like_path(&escape(file));
    if is_present(file) || is_meant_as_file {
        return Some(problem);
    }
    let hint = about_split_value(args, &words).unwrap_or_else(|| about_content(&words));
    Some(format!("{problem}; {hint}"))
}

/// For a FILE that does not exist, and does not look like a name.
pub fn about_missing_file(args: &ExplainArgs) -> Option<String> {
    let file = args.file.as_deref()?;
    let words = escape(file);
    if is_present(file) || looks_like_path(&words) {
        return None;
    }
    Some(about_split_value(args, &words).unwrap_or_else(|| about_content(&words)))
}

/// For a `--weights-file` that cannot be opened.
pub fn about_missing_table(path: &Path) -> Option<String> {
    let words = escape(path);
    let is_list = !is_present(path) && list::parse_weights(&words).is_ok();
    is_list.then(|| about_content(&words))
}

/// For a `--weights` that cannot be read as a list.
pub fn about_weights(list: &str) -> Option<String> {
    if list == "-" || names_file(list) {
        let path = quote(&escape(list));
        return Some(format!("--weights takes a list; to read a file, write --weights-file {path}"));
    }
    let is_text =
        list.contains(char::is_alphabetic) && !list.contains(['=', ':']) && !list.contains(char::is_numeric);
    is_text.then(|| format!("--weights takes a list such as a=45,b=13; {}", about_content(&escape(list))))
}

/// For a `--codes` that cannot be read as a list.
pub fn about_codes(list: &str) -> Option<String> {
    let path = quote(&escape(list));
    names_file(list)
        .then(|| format!(r#"--codes takes a list; to read a file, write --codes "$(cat {path})""#))
}

/// For a `--text` that is the name of a file.
pub fn about_text(text: &OsStr) -> Option<String> {
    let path = Path::new(text);
    if path.extension().is_none() || !path.is_file() {
        return None;
    }
    let path = quote(&escape(path));
    Some(format!("the name itself was counted; for what is in the file, write huff explain {path}"))
}

/// Takes `words` for the rest of an option's value, where there is an option that they suit.
fn about_split_value(args: &ExplainArgs, words: &str) -> Option<String> {
    let is_bits = words.chars().all(|character| matches!(character, '0' | '1' | ' '));
    let is_entries = words.contains(['=', ':']);
    let is_code = is_entries && !words.contains(|character| matches!(character, '2'..='9' | '.' | '/' | '%'));
    let (option, start) = match args {
        ExplainArgs { decode: Some(bits), .. } if is_bits => ("--decode", escape(bits)),
        ExplainArgs { codes: Some(list), .. } if is_code => ("--codes", escape(list)),
        ExplainArgs { weights: Some(list), .. } => ("--weights", escape(list)),
        ExplainArgs { weights_file: Some(path), .. } => ("--weights-file", escape(path)),
        ExplainArgs { text: Some(text), .. } => ("--text", escape(text)),
        _ => return None,
    };
    Some(format!("put a value with spaces in quotes: {option} {}", quote(&format!("{start} {words}"))))
}

/// Takes `words` for the thing to explain, given without its option.
fn about_content(words: &str) -> String {
    if list::parse_weights(words).is_ok() && words.contains(['=', ':', ',', ' ']) {
        format!("to explain these weights, write --weights {}", quote(words))
    } else {
        format!("to explain the text itself, write --text {}", quote(words))
    }
}

fn is_present(path: &Path) -> bool {
    path.as_os_str() == "-" || path.symlink_metadata().is_ok()
}

fn names_file(text: &str) -> bool {
    Path::new(text).is_file() || TABLE_SUFFIXES.contains(&suffix(text).to_ascii_lowercase().as_str())
}

/// Whether `text` has a suffix or a folder, and is no list of decimals or fractions.
fn looks_like_path(text: &str) -> bool {
    let suffix = suffix(text);
    let has_suffix = !suffix.is_empty() && suffix.chars().all(char::is_alphanumeric);
    (has_suffix || text.contains('/')) && list::parse_weights(text).is_err()
}

fn suffix(text: &str) -> &str {
    text.rsplit_once('.').map_or("", |(_, suffix)| suffix)
}

/// `text` as one word for a shell.
fn quote(text: &str) -> String {
    let is_plain = |character: char| character.is_alphanumeric() || "-_.,/=".contains(character);
    if text.chars().all(is_plain) { text.to_owned() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}
