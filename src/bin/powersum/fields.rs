//! Cutting one line of a table into its fields.
//!
//! Spaces, tabs, commas and semicolons all separate fields, and double quotes keep a field whole.
//! So do brackets, as in `C(n, k)`. If that gives a row too many fields, some of the separators
//! may be inside them, as in `k^2 + 1;1,000`.

use crate::missing;

const BLANKS: [char; 2] = [' ', '\t'];

pub fn is_separator(c: char) -> bool {
    matches!(c, ' ' | '\t' | ',' | ';')
}

/// The line without its comment and its trailing separators. `None` if that leaves no data.
pub fn content(line: &str) -> Option<&str> {
    let line = without_comment(line).trim_end_matches(is_separator);
    let has_only_empty_fields = line.chars().all(|c| c == '"' || is_separator(c));
    // A spreadsheet may name its separator, as in `sep=;`.
    let names_separator = line.eq_ignore_ascii_case("sep=");
    (!has_only_empty_fields && !names_separator).then_some(line)
}

/// A comment runs from a `#` that is where a field could start.
fn without_comment(line: &str) -> &str {
    for (place, _) in line.match_indices('#') {
        let (before, rest) = line.split_at(place);
        let starts_field = before.chars().next_back().is_none_or(is_separator);
        if starts_field && !missing::starts_with_failed_cell(rest) {
            return before;
        }
    }
    line
}

/// The fields of a line. Blanks run together, but two commas or semicolons have an empty field
/// between them.
pub fn split(line: &str) -> Vec<&str> {
    split_at(line, is_separator)
}

/// The fields of a line in which only the strongest separators count: tabs and semicolons, or else
/// commas. With commas, it is `None` if a space comes between an operand and a number, since
/// `k 1,000` could also be the fields `k` and `1,000`.
pub fn split_sparingly(line: &str) -> Option<Vec<&str>> {
    if line.contains(['\t', ';']) {
        return Some(split_at(line, |c| matches!(c, '\t' | ';')));
    }
    let fields = split_at(line, |c| c == ',');
    let has_lone_number = |field: &&str| {
        let words = || field.split_whitespace();
        words().zip(words().skip(1)).any(|(before, word)| {
            before.ends_with(|c: char| c.is_alphanumeric() || ")]}!".contains(c))
                && word.bytes().all(|c| c.is_ascii_digit())
        })
    };
    (!fields.iter().any(has_lone_number)).then_some(fields)
}

fn split_at(mut line: &str, ends_field: fn(char) -> bool) -> Vec<&str> {
    let mut fields = Vec::new();
    while !line.is_empty() {
        let (field, rest) =
            split_quoted(line).unwrap_or_else(|| line.split_at(unquoted_length(line, ends_field)));
        fields.push(field.trim());

        // One gap is at most one comma or semicolon, and any blanks around it.
        let rest = rest.trim_start_matches(BLANKS);
        let rest = rest.strip_prefix(ends_field).unwrap_or(rest);
        line = rest.trim_start_matches(BLANKS);
    }
    fields
}

/// The length of the field that `line` starts with. It ends at the first separator that is not
/// between brackets.
fn unquoted_length(line: &str, ends_field: fn(char) -> bool) -> usize {
    let mut depth = 0;
    for (place, c) in line.char_indices() {
        match c {
            '(' | '[' => depth += 1,
            ')' | ']' if depth > 0 => depth -= 1,
            _ if depth == 0 && ends_field(c) => return place,
            _ => {}
        }
    }
    // A bracket that is never closed keeps nothing together.
    if depth == 0 {
        line.len()
    } else {
        line.find(ends_field).unwrap_or(line.len())
    }
}

/// The text inside the quotes that `line` starts with, and the text after them. `None` unless the
/// closing quote ends the field.
fn split_quoted(line: &str) -> Option<(&str, &str)> {
    let (field, rest) = line.strip_prefix('"')?.split_once('"')?;
    let ends_field = rest.chars().next().is_none_or(is_separator);
    ends_field.then_some((field, rest))
}
