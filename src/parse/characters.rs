//! The many characters that people type for one sign.

/// The ASCII character that `c` stands for, or nothing for an invisible mark.
pub fn plain(c: char) -> Option<char> {
    Some(match c {
        '\u{feff}'
        | '\u{200b}'..='\u{200f}'
        | '\u{202a}'..='\u{202e}'
        | '\u{2060}'
        | '\u{2066}'..='\u{2069}' => {
            return None;
        }
        '−' | '–' | '‐' | '‑' => '-',
        '×' | '⋅' | '·' | '∙' | '∗' | '✕' => '*',
        '÷' | '∕' | '⁄' => '/',
        '’' => '\'',
        // Full-width forms.
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(c) - 0xfee0) as u8),
        // Tabs and line breaks stand between numbers, not between groups of digits.
        '\t'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\t',
        _ if c.is_whitespace() => ' ',
        _ => c,
    })
}

/// The character that a superscript raises.
pub fn lowered(c: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵏⁱʲˣⁿ"
        .chars()
        .zip("0123456789+-()kijxn".chars())
        .find(|pair| pair.0 == c)
        .map(|pair| pair.1)
}
