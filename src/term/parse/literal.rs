//! One number with no arithmetic in it: its digits, their groups, its point and its exponent.

use alloc::{format, string::String, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use super::syntax::Syntax;
use crate::arith::logarithm::log2;
use crate::error::{Error, Result};
use crate::term::arith::guard::Guard;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::long::decimal::from_digits;

/// Converting digits takes about as long as this many products of their length.
const PRODUCTS_PER_CONVERSION: f64 = 2.0;

/// The number `digits` in base `radix`, times `10^power_of_ten`.
pub struct Literal {
    pub digits: String,
    pub radix: u32,
    pub power_of_ten: BigInt,
}

impl Literal {
    fn unscaled(digits: String, radix: u32) -> Self {
        Self {
            digits,
            radix,
            power_of_ten: BigInt::ZERO,
        }
    }
}

/// Takes a literal off the front of `text`, or gives `None` if it does not start with one.
pub(super) fn read(text: &mut &str, syntax: Syntax, guard: &mut Guard) -> Result<Option<Literal>> {
    let literal = match text.get(..2) {
        Some("0x" | "0X") => read_prefixed(text, 16, syntax)?,
        Some("0o" | "0O") => read_prefixed(text, 8, syntax)?,
        Some("0b" | "0B") => read_prefixed(text, 2, syntax)?,
        _ if starts_with_decimal(text) => read_decimal(text, syntax, guard)?,
        _ => return Ok(None),
    };
    Ok(Some(literal))
}

/// The number that these digits spell, within the limits. The guard is told that it is kept.
pub(super) fn value_of(digits: &str, radix: u32, guard: &mut Guard) -> Result<BigUint> {
    let significant_digits = digits.trim_start_matches('0').len();
    let bits = significant_digits.saturating_sub(1) as f64 * log2(radix.into());
    let work = PRODUCTS_PER_CONVERSION * Context::product_price(bits, bits);
    guard.admit(bits, bits, work)?;
    let value = from_digits(digits.as_bytes(), radix, guard.cx)?;
    guard.held += bits;
    Ok(value)
}

fn starts_with_decimal(text: &str) -> bool {
    let after_point = text.strip_prefix('.').unwrap_or(text);
    after_point.starts_with(|c: char| c.is_ascii_digit())
}

/// Takes a literal whose first two characters give its base, such as `0xff_ffu32`.
fn read_prefixed(text: &mut &str, radix: u32, syntax: Syntax) -> Result<Literal> {
    let (prefix, rest) = text.split_at(2);
    *text = rest;
    let mut word = take(text, |c| c.is_ascii_alphanumeric() || c == '_');

    // No suffix starts with a hexadecimal digit, so one can begin only where those end.
    if let Some(end) = word.find(|c: char| !c.is_ascii_hexdigit() && c != '_')
        && is_type_suffix(&word[end..], syntax)
    {
        word = &word[..end];
    }

    let digits = word.replace('_', "");
    if let Some(c) = digits.chars().find(|c| !c.is_digit(radix)) {
        return Err(Error::parse(format!(
            "{c:?} is not a digit in base {radix}"
        )));
    }
    if digits.is_empty() {
        return Err(Error::parse(format!("no digits follow `{prefix}`")));
    }
    Ok(Literal::unscaled(digits, radix))
}

/// Takes a literal in base ten, such as `1,000`, `2.5e3` or `12ULL`.
fn read_decimal(text: &mut &str, syntax: Syntax, guard: &mut Guard) -> Result<Literal> {
    let mut mantissa = take(text, |c| c.is_ascii_digit() || "_,' .".contains(c));

    // A type's suffix or an exponent may follow the mantissa, but not both.
    let mut after_word = *text;
    let word = take(&mut after_word, |c| c.is_ascii_alphanumeric());
    let exponent = if is_type_suffix(word, syntax) && !mantissa.ends_with(' ') {
        *text = after_word;
        // Rust allows an underscore before the suffix, as in `1_u32`.
        mantissa = mantissa.strip_suffix('_').unwrap_or(mantissa);
        None
    } else {
        read_exponent(text, guard)?
    };
    let mantissa = mantissa.trim_end();

    // Several points can only separate thousands, as in `1.000.000`.
    let has_several_points = mantissa.matches('.').nth(1).is_some();
    if has_several_points && exponent.is_none() {
        return Ok(Literal::unscaled(ungroup(mantissa)?, 10));
    }
    with_decimal_point(mantissa, exponent, syntax)
}

/// The literal `mantissa·10^exponent`, where any point in the mantissa is a decimal point. Only in
/// a term may its value be a fraction.
fn with_decimal_point(mantissa: &str, exponent: Option<BigInt>, syntax: Syntax) -> Result<Literal> {
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    if !is_all_digits(fraction) {
        return Err(Error::parse("only digits may follow a decimal point"));
    }
    if exponent.is_some() && whole.contains(',') {
        return Err(Error::parse(
            "a comma before an exponent is ambiguous; use a decimal point, as in 2.5e3",
        ));
    }
    let mut digits = ungroup(whole)?;
    if exponent.is_none()
        && fraction.len() == 3
        && is_first_group(whole)
        && syntax != Syntax::Exponent
    {
        return Err(ambiguous_point(whole, fraction, syntax));
    }

    // Move the point to the end, and cancel trailing zeros, so that `7.0` is a whole number.
    digits.push_str(fraction);
    let mut power_of_ten = exponent.unwrap_or_default() - fraction.len();
    while power_of_ten.is_negative() && digits.ends_with('0') {
        digits.pop();
        power_of_ten += 1u8;
    }

    // If no digits are left, the number is 0.
    let is_fraction = power_of_ten.is_negative() && !digits.is_empty();
    if is_fraction && !syntax.is_term() {
        return Err(Error::parse("it is a fraction, not a whole number"));
    }
    Ok(Literal {
        digits,
        radix: 10,
        power_of_ten,
    })
}

/// The error for a text like `1.000`, which is one in some countries and a thousand in others.
fn ambiguous_point(whole: &str, fraction: &str, syntax: Syntax) -> Error {
    let for_decimals = if syntax.is_term() {
        format!(", or {whole}.{fraction}0 for decimals")
    } else {
        String::new()
    };
    Error::parse(format!(
        "it is ambiguous: the point may mark decimals or thousands; write {whole}{fraction} for thousands{for_decimals}"
    ))
}

/// Whether `word` is what C, Java, JavaScript or Rust puts after an integer to give its type.
fn is_type_suffix(word: &str, syntax: Syntax) -> bool {
    let is_from_rust = word
        .strip_prefix(['u', 'i'])
        .is_some_and(|size| ["8", "16", "32", "64", "128", "size"].contains(&size));
    let is_from_c_or_java = ["l", "ll", "u", "ul", "lu", "ull", "llu"]
        .iter()
        .any(|suffix| suffix.eq_ignore_ascii_case(word));
    let is_from_javascript = word == "n";
    // In a term, `2l` and `2n` are twice the index.
    is_from_rust || !syntax.is_term() && (is_from_c_or_java || is_from_javascript)
}

/// Takes an exponent such as `e6` or `E-03`, if one comes next.
fn read_exponent(text: &mut &str, guard: &mut Guard) -> Result<Option<BigInt>> {
    let Some(signed) = text.strip_prefix(['e', 'E']) else {
        return Ok(None);
    };
    // The e may begin a word or a power instead, as in `2exp(k)` and `2e^k`.
    if signed.starts_with(|c: char| c.is_ascii_alphabetic() || c == '^') || signed.starts_with("**")
    {
        return Ok(None);
    }
    *text = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    let digits = take(text, |c| c.is_ascii_digit());
    if digits.is_empty() {
        return Err(Error::parse("the exponent after `e` has no digits"));
    }
    let magnitude = BigInt::from(value_of(digits, 10, guard)?);
    Ok(Some(if signed.starts_with('-') {
        -magnitude
    } else {
        magnitude
    }))
}

/// The digits of `whole` without their separators. Underscores may stand anywhere between digits.
/// Any other separator must mark thousands, or it might be a decimal comma or the gap between two
/// numbers.
fn ungroup(whole: &str) -> Result<String> {
    let Some(separator) = whole.chars().find(|c| !c.is_ascii_digit()) else {
        return Ok(whole.into());
    };
    let groups: Vec<&str> = whole.split(separator).collect();
    if !groups.iter().all(|group| is_all_digits(group)) {
        return Err(Error::parse(
            "it mixes different separators, or has a decimal comma",
        ));
    }
    let is_thousands = are_thousands(&groups);
    match separator {
        '_' if groups.contains(&"") => Err(Error::parse("an underscore must stand between digits")),
        ',' if !is_thousands => Err(Error::parse(
            "a comma must separate thousands; a decimal comma makes a fraction, not a whole number",
        )),
        ' ' if !is_thousands => Err(Error::parse(
            "a space must separate thousands, as in 1 000 000",
        )),
        '.' if !is_thousands => Err(Error::parse(
            "several points must separate thousands, as in 1.000.000",
        )),
        '\'' if !is_thousands => Err(Error::parse(
            "an apostrophe must separate thousands, as in 1'000'000",
        )),
        _ => Ok(groups.concat()),
    }
}

/// Whether these groups of digits are grouped as thousands are.
fn are_thousands(groups: &[&str]) -> bool {
    let [first, middle @ .., last] = groups else {
        return false;
    };
    let middle_has = |length| middle.iter().all(|group| group.len() == length);
    // India groups in twos above the first thousand, as in `10,00,000`.
    let is_indian = first.len() < 3 && middle_has(2);
    is_first_group(first) && last.len() == 3 && (middle_has(3) || is_indian)
}

/// Whether a number in groups of thousands could begin with these digits.
fn is_first_group(digits: &str) -> bool {
    (1..=3).contains(&digits.len()) && !digits.starts_with('0') && is_all_digits(digits)
}

fn is_all_digits(text: &str) -> bool {
    text.bytes().all(|c| c.is_ascii_digit())
}

/// Takes the longest run of `wanted` characters off the front of `text`.
fn take<'a>(text: &mut &'a str, wanted: impl Fn(char) -> bool) -> &'a str {
    let length = text.find(|c| !wanted(c)).unwrap_or(text.len());
    let (taken, rest) = text.split_at(length);
    *text = rest;
    taken
}
