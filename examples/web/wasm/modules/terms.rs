//! The module that the page loads when it first meets a term, a negative power or a modulus.

use powersum::{Term, TermSum};
use powersum_wasm::{Answer, answer, blame, read, read_unless_blank, watched};
use wasm_bindgen::prelude::*;

fn read_term(text: &str) -> Result<Term, String> {
    read("power", text)
        .map(|m| Term::index().pow(m))
        .or_else(|_| text.parse())
        .map_err(|error| blame("power", &error))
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
