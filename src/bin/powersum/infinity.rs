//! The ways to write infinity.

const NAMES: [&str; 4] = ["inf", "infinity", "oo", "∞"];

pub fn is_positive(text: &str) -> bool {
    let text = text.trim();
    is_name(text.strip_prefix('+').unwrap_or(text))
}

pub fn is_negative(text: &str) -> bool {
    text.trim().strip_prefix(['-', '−']).is_some_and(is_name)
}

fn is_name(text: &str) -> bool {
    NAMES.iter().any(|name| name.eq_ignore_ascii_case(text))
}
