//! The first argument: a power, or a term.

use powersum::{BigInt, Error, Options, Term};

use crate::arguments::CommonOptions;
use crate::failure::Failure;
use crate::json::JsonObject;
use crate::numbers;
use crate::table::Fit;

/// The usual names of an index.
const USUAL_INDICES: [char; 5] = ['k', 'i', 'j', 'x', 'n'];

/// What is summed. A number m, whole or real, stands for the term `k^m`.
pub enum PowerOrTerm {
    Power(BigInt),
    Term(Term),
}

impl PowerOrTerm {
    pub fn read(text: &str, common: &CommonOptions) -> Result<Self, Failure> {
        match parse_if_term(text) {
            Some(Ok(term)) => Ok(Self::Term(term)),
            Some(Err(error)) => Err(numbers::blame("TERM", text, error.into())),
            None => match numbers::read("M", text, common) {
                Err(failure) if !numbers::is_number(text) => match real_power(text) {
                    Ok(power) if has_value(&power) => Ok(Self::Term(Term::index().pow(power))),
                    // Only a term's reader knows how to write a decimal that could be thousands.
                    Err(error) if text.contains('.') => {
                        Err(numbers::blame("M", text, error.into()))
                    }
                    _ => Err(failure),
                },
                power => power.map(Self::Power),
            },
        }
    }

    /// Whether `text` is written as a power or a term, of whatever size. Only a whole number, or a
    /// term with no space and no letter but one of the usual indices, could not as well be a title.
    pub fn fit(text: &str) -> Fit {
        let is_plain = |term: &Term| {
            // A term displays its index as k, so any other letter is in a name or is the bound.
            let has_name = term
                .to_string()
                .contains(|c: char| c.is_alphabetic() && c != 'k');
            text.contains(USUAL_INDICES) && !text.contains(' ') && !has_name
        };
        match parse_if_term(text) {
            None if numbers::is_number(text) => Fit::Surely,
            None if real_power(text).is_err() => Fit::No,
            Some(Err(_)) => Fit::No,
            Some(Ok(term)) if is_plain(&term) => Fit::Surely,
            _ => Fit::Perhaps,
        }
    }

    /// The power, if it is one and is 0 or more.
    pub fn plain_power(&self) -> Option<&BigInt> {
        match self {
            Self::Power(m) if *m >= BigInt::ZERO => Some(m),
            _ => None,
        }
    }

    /// Whether the term has the upper bound in it. That is the only word n in its display.
    pub fn has_bound(&self) -> bool {
        let is_gap = |c: char| !c.is_ascii_alphabetic();
        matches!(self, Self::Term(term) if term.to_string().split(is_gap).any(|word| word == "n"))
    }

    pub fn term(&self) -> Term {
        match self {
            Self::Power(m) => Term::index().pow(m.clone()),
            Self::Term(term) => term.clone(),
        }
    }

    pub fn add_to(&self, object: &mut JsonObject) {
        match self {
            Self::Power(m) => object.add_number("power", m),
            Self::Term(term) => object.add_string("term", &term.to_string()),
        }
    }
}

/// A power that is not whole. Nobody groups the thousands of a negative one, so `-1.125` is given
/// a fourth decimal, which leaves no doubt.
fn real_power(text: &str) -> Result<Term, Error> {
    let text = text.trim();
    let is_decimal = |digits: &str| {
        digits.matches('.').count() == 1 && digits.chars().all(|c| c.is_ascii_digit() || c == '.')
    };
    match text.strip_prefix(['-', '−']) {
        Some(digits) if is_decimal(digits) => format!("{text}0").parse(),
        _ => text.parse(),
    }
}

/// Whether it is one number with a suffix from C or Java, such as `5L`.
fn is_suffixed_literal(text: &str) -> bool {
    let has_operator = |c: char| !c.is_alphanumeric() && !"_,'. ".contains(c);
    let unsigned = text.trim().trim_start_matches(['+', '-', '−']);
    unsigned.ends_with(['l', 'L', 'u', 'U'])
        && !unsigned.contains(has_operator)
        && numbers::is_number(text)
}

fn has_value(constant: &Term) -> bool {
    /// Enough for any constant that could serve as a power.
    const WORK: u64 = 100_000_000;

    let value = constant
        .sum(1..=1)
        .digits(1, &Options::new().max_work(WORK));
    !matches!(value, Err(Error::Undefined { .. }))
}

/// The term, or what is wrong with it. `None` if the text has no index, and so is a power.
fn parse_if_term(text: &str) -> Option<Result<Term, Error>> {
    // Most rows of a table are plain digits, which need not be parsed twice.
    if text.is_ascii() && !text.contains(char::is_alphabetic) || is_suffixed_literal(text) {
        return None;
    }
    match text.parse::<Term>() {
        Ok(term) => term.has_index().then_some(Ok(term)),
        Err(Error::TooLong) => Some(Err(Error::TooLong)),
        Err(error) => {
            // The letters in a number such as 1e6 or 0xff are no index. A lone e may be meant as
            // one.
            let is_word = |c: char| c.is_ascii_alphabetic() && !"eE".contains(c);
            let has_prefix = ["0x", "0X", "0o", "0O", "0b", "0B"]
                .iter()
                .any(|prefix| text.starts_with(prefix));
            let starts_with_digit = text.trim_start().starts_with(|c: char| c.is_ascii_digit());
            let has_index = if starts_with_digit {
                text.contains(is_word) && !has_prefix
            } else {
                text.contains(|c: char| c.is_ascii_alphabetic())
            };
            (has_index && !numbers::is_number(text)).then_some(Err(error))
        }
    }
}
