//! The first argument: a power, or a term.

use powersum::{BigInt, Error, Term, to_decimal};

use crate::arguments::Common;
use crate::failure::Failure;
use crate::numbers;
use crate::output::json_string;

#[derive(Clone)]
pub enum Summand {
    Power(BigInt),
    Term(Term),
}

impl Summand {
    pub fn read(text: &str, common: &Common) -> Result<Self, Failure> {
        match as_term(text) {
            Some(term) => term
                .map(Self::Term)
                .map_err(|error| numbers::blame("TERM", text, error.into())),
            None => numbers::read("M", text, common).map(Self::Power),
        }
    }

    /// Whether `text` is written as one, of whatever size.
    pub fn fits(text: &str) -> bool {
        as_term(text).map_or_else(|| numbers::is_number(text), |term| term.is_ok())
    }

    /// The power, if it is 0 or more.
    pub fn plain(&self) -> Option<&BigInt> {
        if let Self::Power(m) = self {
            (*m >= BigInt::ZERO).then_some(m)
        } else {
            None
        }
    }

    pub fn term(&self) -> Term {
        match self {
            Self::Power(m) => Term::index().pow(m.clone()),
            Self::Term(term) => term.clone(),
        }
    }

    pub fn json(&self) -> (&'static str, String) {
        match self {
            Self::Power(m) => ("power", json_string(&to_decimal(m))),
            Self::Term(term) => ("term", json_string(&term.to_string())),
        }
    }
}

/// `None` if the text has no index, and so is a power.
fn as_term(text: &str) -> Option<Result<Term, Error>> {
    if text.is_ascii() && !text.contains(char::is_alphabetic) {
        return None;
    }
    let has_letter =
        || text.contains(['k', 'i', 'j', 'x', 'n', 'K', 'N']) && !text.starts_with("0x");
    match text.parse::<Term>() {
        Ok(term) => term.has_index().then_some(Ok(term)),
        Err(error) => (has_letter() && !numbers::is_number(text)).then_some(Err(error)),
    }
}
