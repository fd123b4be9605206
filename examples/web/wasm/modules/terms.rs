//! The module that the page loads when it first meets a term, a negative power, a modulus, an
//! infinite or rounded sum, or a formula with a start of its own.

use powersum::{BigInt, ClosedForm, Error, Form, InfiniteSum, Term, TermSum, to_decimal};
use powersum_wasm::{Answer, Printed, blame, digits, read, read_start, read_unless_blank, watched};
use wasm_bindgen::prelude::*;

/// Whether a text that is no whole number may be meant as a term. Nearly any letter can be an
/// index, and the reader of terms says why the others cannot.
fn could_be_term(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_alphabetic())
}

/// A text with no index is a power m, whole or real, and stands for `k^m`.
fn read_term(text: &str) -> Result<Term, String> {
    // Only a lone number has a suffix. So `5L` is a power, and `2l+1` is a term.
    let is_one_word = text.trim().chars().all(char::is_alphanumeric);
    let is_negative_decimal = text.starts_with(['-', '−']) && text.contains('.');
    match (text.parse::<Term>(), read("power", text)) {
        (Ok(term), _) if term.has_index() && !is_one_word => Ok(term),
        (_, Ok(m)) => Ok(Term::index().pow(m)),
        (Ok(term), _) if term.has_index() => Ok(term),
        (Ok(power), _) => Ok(Term::index().pow(power)),
        (Err(error), _) if could_be_term(text) => Err(blame("power", &error)),
        // In an exponent, the point of `-1.125` does not mark thousands.
        (_, Err(message)) if is_negative_decimal => format!("k^({text})").parse().or(Err(message)),
        (_, Err(message)) => {
            Err(message + ". The field takes a whole number, a decimal such as 0.5, or a term in k")
        }
    }
}

/// Whether a term's index is n, which the page calls the upper bound. Beside a k, it would be that.
#[wasm_bindgen(js_name = hasIndexN)]
pub fn has_index_n(text: &str) -> bool {
    let has_bound = |term: Term| {
        term.to_string()
            .split(|c: char| !c.is_alphabetic())
            .any(|word| word == "n")
    };
    let beside_k = format!("({text}) + 0*k").parse();
    read("power", text).is_err()
        && beside_k.is_ok_and(has_bound)
        && !read_term(text).is_ok_and(has_bound)
}

fn is_infinite(text: &str) -> bool {
    let name = text.trim().trim_start_matches(['+', '-', '−']);
    ["inf", "infinity", "oo", "∞"]
        .iter()
        .any(|known| known.eq_ignore_ascii_case(name))
}

/// The last value of the index, or `None` for an infinite sum.
fn read_end(n: &str) -> Result<Option<BigInt>, String> {
    if !is_infinite(n) {
        read("n", n).map(Some)
    } else if n.contains(['-', '−']) {
        Err("n: a sum cannot run down to -inf; put -k for k in the term".into())
    } else {
        Ok(None)
    }
}

/// The number of significant digits, or `None` for the exact sum.
fn read_rounding(text: &str) -> Result<Option<u64>, String> {
    let Some(count) = read_unless_blank("digits", text)? else {
        return Ok(None);
    };
    match u64::try_from(&count) {
        Ok(count) if count > 0 => Ok(Some(count)),
        _ if count < BigInt::ONE => Err("digits: the number of digits must be 1 or more".into()),
        _ => Err("digits: so many digits are too large to hold".into()),
    }
}

#[wasm_bindgen]
pub fn sum(
    term: &str,
    n: &str,
    from: &str,
    modulus: &str,
    rounding: &str,
) -> Result<Answer, String> {
    let term = read_term(term)?;
    let n = read_end(n)?;
    if is_infinite(from) {
        return Err("from: the start cannot be infinite".into());
    }
    let from = read_start(from)?;
    let modulus = read_unless_blank("modulus", modulus)?;
    let rounding = read_rounding(rounding)?;
    if modulus.is_some() && rounding.is_some() {
        return Err("digits: a residue is exact, so leave out the digits or the modulus".into());
    }

    let empty = n.as_ref().is_some_and(|n| from > *n);
    let text = match n {
        Some(n) => finite(
            modulus
                .into_iter()
                .fold(term.sum(from..=n), TermSum::modulo),
            rounding,
        ),
        None => infinite(
            modulus
                .into_iter()
                .fold(term.infinite_sum(from), InfiniteSum::modulo),
            rounding,
        ),
    };
    let digits = text.map_err(|error| match error {
        _ if error.needs_digits() => blame("digits", &error),
        Error::InvalidRequest { .. }
        | Error::Undefined { .. }
        | Error::Diverges { .. }
        | Error::NoLimitFound => blame("power", &error),
        Error::InvalidModulus => blame("modulus", &error),
        _ => blame("", &error),
    })?;
    Ok(Answer { digits, empty })
}

fn finite(sum: TermSum, rounding: Option<u64>) -> Result<String, Error> {
    Ok(match rounding {
        Some(count) => sum.digits(count, &watched())?.to_string(),
        None => digits(&sum.compute(&watched())?),
    })
}

fn infinite(sum: InfiniteSum, rounding: Option<u64>) -> Result<String, Error> {
    Ok(match rounding {
        Some(count) => sum.digits(count, &watched())?.to_string(),
        None => digits(&sum.compute(&watched())?),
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
pub fn formula(term: &str, form: &str, from: &str, modulus: &str) -> Result<Printed, String> {
    let term = read_term(term)?;
    let from = read_start(from)?;
    let modulus = read_unless_blank("modulus", modulus)?;
    let shown_modulus = modulus.as_ref().map(to_decimal).unwrap_or_default();
    let formula = match form.parse().map_err(|error| blame("", &error))? {
        Form::Expanded => expanded(&term, from, modulus),
        Form::Factored => factored(&term, from, modulus),
        _ => return Err(": this form is only for a plain power, with no start or modulus".into()),
    };
    let formula = formula.map_err(|error| match error {
        Error::InvalidModulus => blame("modulus", &error),
        Error::NoSingleFormula { .. } => blame("from", &error),
        Error::NoClosedForm => {
            blame("power", &error) + ". The Sum panel can still add the terms for a given n"
        }
        _ => blame("power", &error),
    })?;
    Ok(Printed {
        text: formula.to_string(),
        latex: formula.to_latex(),
        modulus: shown_modulus,
    })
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
