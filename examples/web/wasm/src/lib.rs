//! The library's calls for the page's worker. Numbers cross as text, both ways.
//!
//! An error is thrown as the string `field: message`, where the field may be empty.

use powersum::{BigInt, Error, Formula, Options, Ratio, Term, TermSum, parse_integer, to_decimal};
use wasm_bindgen::prelude::*;

/// About 20 million digits, which is as much as a tab comfortably holds.
const MAX_BITS: u64 = 1 << 26;

const LIMITS: Options = Options::new().max_bits(MAX_BITS);

#[wasm_bindgen]
extern "C" {
    /// The worker defines it.
    #[wasm_bindgen(js_name = reportProgress)]
    fn report_progress(done: f64);
}

fn watched() -> Options<'static> {
    LIMITS.on_progress(&|done| report_progress(done))
}

fn blame(field: &str, error: &Error) -> String {
    let advice = if error.to_string().contains("no_limit") { "; the command line can go further" } else { "" };
    format!("{field}: {error:#}{advice}")
}

fn read(field: &str, text: &str) -> Result<BigInt, String> {
    parse_integer(text, &LIMITS).map_err(|error| blame(field, &error))
}

fn read_unless_blank(field: &str, text: &str) -> Result<Option<BigInt>, String> {
    (!text.trim().is_empty()).then(|| read(field, text)).transpose()
}

/// The field of the power may hold a term instead.
fn read_term(text: &str) -> Result<Option<Term>, String> {
    match text.parse::<Term>() {
        Ok(term) => Ok(term.has_index().then_some(term)),
        Err(error) if text.contains(['k', 'i', 'j', 'x', 'n']) && read("power", text).is_err() => {
            Err(blame("power", &error))
        }
        Err(_) => Ok(None),
    }
}

#[wasm_bindgen(getter_with_clone)]
pub struct Answer {
    pub digits: String,
    pub empty: bool,
}

#[wasm_bindgen]
pub fn sum(power: &str, n: &str, from: &str, modulus: &str) -> Result<Answer, String> {
    let term = read_term(power)?.map_or_else(|| read("power", power).map(|m| Term::index().pow(m)), Ok)?;
    let (n, from) = (read("n", n)?, read_unless_blank("from", from)?.unwrap_or(BigInt::ONE));
    let (empty, sum) = (from > n, term.sum(from..=n));
    let sum = read_unless_blank("modulus", modulus)?.into_iter().fold(sum, TermSum::modulo);
    let value = sum.compute(&watched()).map_err(|error| match error {
        Error::Undefined { .. } => blame("power", &error),
        Error::InvalidModulus => blame("modulus", &error),
        _ => blame("", &error),
    })?;
    Ok(Answer { digits: digits(&value), empty })
}

fn digits(x: &Ratio<BigInt>) -> String {
    if x.is_integer() { to_decimal(x.numer()) } else { to_decimal(x.numer()) + "/" + &to_decimal(x.denom()) }
}

fn build(power: &str, form: &str) -> Result<Formula, String> {
    let power = read("power", power)?;
    if power < BigInt::ZERO {
        return Err(blame("power", &Error::NegativePower));
    }
    let form = form.parse().map_err(|error| blame("", &error))?;
    let power = power.try_into().map_err(|_| blame("power", &Error::PowerTooHigh))?;
    Formula::new_with(form, power, &watched()).map_err(|error| blame("power", &error))
}

/// The formula as text. A term has only one form.
#[wasm_bindgen]
pub fn formula(power: &str, form: &str) -> Result<Vec<String>, String> {
    let text = match read_term(power)? {
        Some(term) => term.closed_form(1, &watched()).map_err(|error| blame("power", &error))?.to_string(),
        None => build(power, form)?.to_string(),
    };
    Ok(vec![text])
}

#[wasm_bindgen]
pub fn coefficients(power: &str, form: &str) -> Result<Vec<String>, String> {
    Ok(build(power, form)?.coefficients().iter().map(digits).collect())
}
