//! The first argument: a power, or a term.

use powersum::{BigInt, Error, Term};

use crate::arguments::CommonOptions;
use crate::failure::Failure;
use crate::json::JsonObject;
use crate::numbers;

/// The letters that show a text to be meant as a term, even if it does not parse as one.
const INDEX_LETTERS: [char; 7] = ['k', 'i', 'j', 'x', 'n', 'K', 'N'];

/// What is summed. A number m stands for the term `k^m`.
pub enum PowerOrTerm {
    Power(BigInt),
    Term(Term),
}

impl PowerOrTerm {
    pub fn read(text: &str, common: &CommonOptions) -> Result<Self, Failure> {
        match parse_if_term(text) {
            Some(Ok(term)) => Ok(Self::Term(term)),
            Some(Err(error)) => Err(numbers::blame("TERM", text, error.into())),
            None => numbers::read("M", text, common).map(Self::Power),
        }
    }

    /// Whether `text` is written as a power or a term, of whatever size.
    pub fn is_well_formed(text: &str) -> bool {
        match parse_if_term(text) {
            Some(term) => term.is_ok(),
            None => numbers::is_number(text),
        }
    }

    /// The power, if it is one and is 0 or more.
    pub fn plain_power(&self) -> Option<&BigInt> {
        match self {
            Self::Power(m) if *m >= BigInt::ZERO => Some(m),
            _ => None,
        }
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

/// The term, or what is wrong with it. `None` if the text has no index, and so is a power.
fn parse_if_term(text: &str) -> Option<Result<Term, Error>> {
    // Most rows of a table are plain digits, which need not be parsed twice.
    if text.is_ascii() && !text.contains(char::is_alphabetic) {
        return None;
    }
    match text.parse::<Term>() {
        Ok(term) => term.has_index().then_some(Ok(term)),
        Err(error) => {
            // The x of a hexadecimal number is no index.
            let has_index = text.contains(INDEX_LETTERS) && !text.starts_with("0x");
            (has_index && !numbers::is_number(text)).then_some(Err(error))
        }
    }
}
