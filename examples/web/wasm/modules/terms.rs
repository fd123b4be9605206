//! The module that the page loads when it first meets a term, a negative power, a modulus, or a
//! formula with a start of its own.

use powersum::{BigInt, ClosedForm, Error, Form, Term, TermSum, to_decimal};
use powersum_wasm::{
    Answer, answer, blame, could_be_term, read, read_start, read_unless_blank, watched,
};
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

/// The m, if these fields ask for the exact sum of `k^m` from 1. The other module has that in every
/// form.
#[wasm_bindgen(js_name = plainPower)]
pub fn plain_power(term: &str, from: &str, modulus: &str) -> Result<Option<String>, String> {
    let term = read_term(term)?;
    if read_start(from)? != BigInt::ONE || !modulus.trim().is_empty() {
        return Ok(None);
    }
    Ok(term.as_power().as_ref().map(to_decimal))
}

#[wasm_bindgen]
pub fn formula(term: &str, form: &str, from: &str, modulus: &str) -> Result<String, String> {
    let term = read_term(term)?;
    let from = read_start(from)?;
    let modulus = read_unless_blank("modulus", modulus)?;
    let formula = match form.parse().map_err(|error| blame("", &error))? {
        Form::Expanded => expanded(&term, from, modulus),
        Form::Factored => factored(&term, from, modulus),
        _ => return Err(": this form is only for a plain power, with no start or modulus".into()),
    };
    let formula = formula.map_err(|error| match error {
        Error::InvalidModulus => blame("modulus", &error),
        Error::NoSingleFormula { .. } => blame("from", &error),
        _ => blame("power", &error),
    })?;
    Ok(formula.to_string())
}

fn expanded(term: &Term, from: BigInt, modulus: Option<BigInt>) -> Result<ClosedForm, Error> {
    match modulus {
        Some(q) => term.folded_closed_form_modulo(1, from, q, &watched()),
        None => term.closed_form(from, &watched()),
    }
}

/// The factors are those of the exact formula, so any modulus comes last.
fn factored(term: &Term, from: BigInt, modulus: Option<BigInt>) -> Result<ClosedForm, Error> {
    let options = &watched();
    let formula = term.closed_form(from, options)?.factored(options)?;
    match modulus {
        Some(q) => formula.modulo(q, options),
        None => Ok(formula),
    }
}
