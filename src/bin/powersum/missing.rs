//! What programs and people write in a table where they have no value.

use crate::fields::is_separator;

/// Each in lower case, and without its punctuation. So `na` stands for `N/A`, `n.a.` and `<NA>`.
const NAMES: &[&str] = &[
    "",
    "na",
    "nan",
    "nat",
    "nb",
    "nd",
    "nv",
    "nil",
    "none",
    "null",
    "missing",
    "undefined",
    "unknown",
];

/// A spreadsheet's errors, likewise.
const ERRORS: &[&str] = &["div0", "name", "null", "num", "ref", "value"];

/// Whether the field stands for a missing value. Some of these would read as terms in n.
pub fn is_missing(field: &str) -> bool {
    let starts_number = field.starts_with(|c: char| c.is_ascii_digit());
    !starts_number && (field.starts_with('#') || NAMES.contains(&stem(field).as_str()))
}

fn stem(field: &str) -> String {
    let inner = field.trim_matches(|c| "#<>()[]-–—?!".contains(c));
    inner.replace(['/', '.'], "").to_lowercase()
}

/// Whether a text that starts with `#` starts with a spreadsheet's failed cell, such as `#DIV/0!`,
/// `#N/D` or `########`. If that were taken for a comment, its row would vanish.
pub fn starts_with_failed_cell(text: &str) -> bool {
    let (word, rest) = text.split_at(text.find(is_separator).unwrap_or(text.len()));
    if word.bytes().all(|c| c == b'#') {
        // The cell was too narrow for its number, unless these signs begin a heading.
        let heading = rest.strip_prefix(' ').unwrap_or_default();
        return word.len() > 2 && !heading.trim_start().starts_with(char::is_alphabetic);
    }
    let stem = stem(word);
    let is_in_capitals = !word.contains(char::is_lowercase);
    if word.ends_with(['!', '?']) {
        return is_in_capitals || ERRORS.contains(&stem.as_str());
    }
    // Each language has a few letters for "not available".
    let is_short = (2..=3).contains(&stem.chars().count());
    is_short && (NAMES.contains(&stem.as_str()) || is_in_capitals && word.contains('/'))
}
