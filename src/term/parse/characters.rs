//! The many characters that people type for one symbol.

/// The ASCII character that `c` stands for, or nothing for an invisible mark.
pub fn plain(c: char) -> Option<char> {
    Some(match c {
        // The byte-order mark, characters of zero width, and marks of writing direction.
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
        // The full-width forms of ASCII are in the same order, at a fixed distance.
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(c) - 0xfee0) as u8),
        // Tabs and line breaks stand between numbers, not between groups of digits.
        '\t'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\t',
        _ if c.is_whitespace() => ' ',
        _ => c,
    })
}

/// The ordinary character of which `c` is the superscript, if it is one.
pub fn lowered(c: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵏⁱʲˣⁿᵃᵇᶜᵈᶠᵍʰᵐᵒᵖʳˢᵗᵛʷʸᶻᴺˡᵘ"
        .chars()
        .zip("0123456789+-()kijxnabcdfghmoprstvwyzNlu".chars())
        .find_map(|(raised, ordinary)| (raised == c).then_some(ordinary))
}
