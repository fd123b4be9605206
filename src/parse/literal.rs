//! One number with no arithmetic in it: its digits, their groups, its point and its exponent.

use alloc::{format, string::String, vec::Vec};

use num_bigint::BigInt;
use num_traits::Signed;

use crate::error::{Error, Result};

/// The number `digits` in base `radix`, times `10^zeros`.
pub struct Literal {
    pub digits: String,
    pub radix: u32,
    pub zeros: BigInt,
}

/// Takes a literal off the front of `text`. `None` if it does not start with one.
/// In a term it may be a fraction, and `n` is no suffix.
pub fn read(text: &mut &str, is_term: bool) -> Result<Option<Literal>> {
    let radix = match text.get(..2) {
        Some("0x" | "0X") => 16,
        Some("0o" | "0O") => 8,
        Some("0b" | "0B") => 2,
        _ => return read_decimal(text, is_term),
    };
    let prefix = &text[..2];
    *text = &text[2..];
    let mut digits = take(text, |c| c.is_ascii_alphanumeric() || c == '_');
    if let Some(end) = digits
        .find(|c: char| !c.is_ascii_hexdigit() && c != '_')
        .filter(|&end| is_suffix(&digits[end..], is_term))
    {
        digits = &digits[..end];
    }
    let digits = digits.replace('_', "");
    match digits.chars().find(|c| !c.is_digit(radix)) {
        Some(c) => Err(Error::parse(format!(
            "{c:?} is not a digit in base {radix}"
        ))),
        None if digits.is_empty() => Err(Error::parse(format!("no digits follow `{prefix}`"))),
        None => Ok(Some(Literal {
            digits,
            radix,
            zeros: BigInt::ZERO,
        })),
    }
}

fn read_decimal(text: &mut &str, is_term: bool) -> Result<Option<Literal>> {
    if !text
        .strip_prefix('.')
        .unwrap_or(text)
        .starts_with(|c: char| c.is_ascii_digit())
    {
        return Ok(None);
    }
    let mut mantissa = take(text, |c| c.is_ascii_digit() || "_,' .".contains(c));
    let word = take(&mut { *text }, |c| c.is_ascii_alphanumeric());
    let exponent = if is_suffix(word, is_term) && !mantissa.ends_with(' ') {
        (mantissa, *text) = (
            mantissa.strip_suffix('_').unwrap_or(mantissa),
            &text[word.len()..],
        );
        None
    } else {
        read_exponent(text)?
    };
    let mantissa = mantissa.trim_end();
    if mantissa.matches('.').nth(1).is_some() && exponent.is_none() {
        return Ok(Some(Literal {
            digits: ungroup(mantissa)?,
            radix: 10,
            zeros: BigInt::ZERO,
        }));
    }
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    if !fraction.bytes().all(|c| c.is_ascii_digit()) {
        return Err(Error::parse("only digits may follow a decimal point"));
    }
    if exponent.is_some() && whole.contains(',') {
        return Err(Error::parse(
            "a comma before an exponent is ambiguous; use a decimal point, as in 2.5e3",
        ));
    }
    let mut digits = ungroup(whole)?;
    if exponent.is_none() && fraction.len() == 3 && is_first_group(whole) {
        let decimals = if is_term {
            format!(", or {whole}.{fraction}0 for decimals")
        } else {
            String::new()
        };
        let reason = format!(
            "it is ambiguous: the point may mark decimals or thousands; write {whole}{fraction} for thousands{decimals}"
        );
        return Err(Error::parse(reason));
    }

    digits.push_str(fraction);
    let mut zeros = exponent.unwrap_or_default() - fraction.len();
    while zeros.is_negative() && digits.ends_with('0') {
        digits.pop();
        zeros += 1u8;
    }
    if zeros.is_negative() && !digits.is_empty() && !is_term {
        return Err(Error::parse("it is a fraction, not a whole number"));
    }
    Ok(Some(Literal {
        digits,
        radix: 10,
        zeros,
    }))
}

/// Whether it is what C, Java, JavaScript or Rust puts after an integer to give its type.
fn is_suffix(word: &str, is_term: bool) -> bool {
    let sized = word
        .strip_prefix(['u', 'i'])
        .is_some_and(|size| ["8", "16", "32", "64", "128", "size"].contains(&size));
    sized
        || word == "n" && !is_term
        || ["l", "ll", "u", "ul", "lu", "ull", "llu"]
            .iter()
            .any(|c| c.eq_ignore_ascii_case(word))
}

fn read_exponent(text: &mut &str) -> Result<Option<BigInt>> {
    let Some(rest) = text.strip_prefix(['e', 'E']) else {
        return Ok(None);
    };
    *text = rest.strip_prefix(['+', '-']).unwrap_or(rest);
    let digits = take(text, |c| c.is_ascii_digit());
    if digits.is_empty() {
        return Err(Error::parse("the exponent after `e` has no digits"));
    }
    // Four hundred digits are already beyond any estimate, and more would only be slow to read.
    let digits = digits.trim_start_matches('0').as_bytes();
    let exponent = BigInt::parse_bytes(&digits[..digits.len().min(400)], 10).unwrap_or_default();
    Ok(Some(if rest.starts_with('-') {
        -exponent
    } else {
        exponent
    }))
}

/// The digits alone. Underscores may stand anywhere between digits. Any other separator must mark
/// thousands, or it might be a decimal comma or the gap between two numbers.
fn ungroup(whole: &str) -> Result<String> {
    let Some(separator) = whole.chars().find(|c| !c.is_ascii_digit()) else {
        return Ok(whole.into());
    };
    let groups: Vec<&str> = whole.split(separator).collect();
    if !groups
        .iter()
        .all(|group| group.bytes().all(|c| c.is_ascii_digit()))
    {
        return Err(Error::parse(
            "it mixes different separators, or has a decimal comma",
        ));
    }
    let (first, middle, last) = (
        groups[0],
        &groups[1..groups.len() - 1],
        groups[groups.len() - 1],
    );
    let all_of = |length| middle.iter().all(|group| group.len() == length);
    // India groups in twos above the first thousand.
    let thousands =
        is_first_group(first) && last.len() == 3 && (all_of(3) || first.len() < 3 && all_of(2));
    match separator {
        '_' if groups.contains(&"") => Err(Error::parse("an underscore must stand between digits")),
        ',' if !thousands => Err(Error::parse(
            "a comma must separate thousands; a decimal comma makes a fraction, not a whole number",
        )),
        ' ' if !thousands => Err(Error::parse(
            "a space must separate thousands, as in 1 000 000",
        )),
        '.' if !thousands => Err(Error::parse(
            "several points must separate thousands, as in 1.000.000",
        )),
        '\'' if !thousands => Err(Error::parse(
            "an apostrophe must separate thousands, as in 1'000'000",
        )),
        _ => Ok(groups.concat()),
    }
}

/// Whether a number in groups of thousands could begin with these digits.
fn is_first_group(digits: &str) -> bool {
    (1..=3).contains(&digits.len())
        && !digits.starts_with('0')
        && digits.bytes().all(|c| c.is_ascii_digit())
}

fn take<'a>(text: &mut &'a str, wanted: impl Fn(char) -> bool) -> &'a str {
    let (taken, rest) = text.split_at(text.find(|c| !wanted(c)).unwrap_or(text.len()));
    *text = rest;
    taken
}
