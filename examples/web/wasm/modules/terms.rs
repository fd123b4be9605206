//! The module that the page loads when it first meets a term, a negative power or a modulus.

use powersum::{Term, TermSum};
use powersum_wasm::{Answer, answer, blame, could_be_term, read, read_unless_blank, watched};
use wasm_bindgen::prelude::*;

/// A number m stands for `k^m`. A text with no index is a power, and so must be whole.
fn read_term(text: &str) -> Result<Term, String> {
    let bad_power = match read("power", text) {
        Ok(m) => return Ok(Term::index().pow(m)),
        Err(message) => message,
    };
    match text.parse::<Term>() {
        Ok(term) if term.has_index() => Ok(term),
        Err(error) if could_be_term(text) => Err(blame("power", &error)),
        _ => Err(bad_power),
    }
}

#[wasm_bindgen]
pub fn sum(term: &str, n: &str, from: &str, modulus: &str) -> Result<Answer, String> {
    let (term, modulus) = (read_term(term)?, read_unless_blank("modulus", modulus)?);
    answer(n, from, |range| {
        modulus
            .into_iter()
            .fold(term.sum(range), TermSum::modulo)
            .compute(&watched())
    })
}

/// A term has only one form.
#[wasm_bindgen]
pub fn formula(term: &str) -> Result<String, String> {
    Ok(read_term(term)?
        .closed_form(1, &watched())
        .map_err(|error| blame("power", &error))?
        .to_string())
}
