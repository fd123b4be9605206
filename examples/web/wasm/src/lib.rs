//! The library's calls for the page's worker. Numbers cross as text, both ways.
//!
//! An error is thrown as the string `field: message`, where the field may be empty.

use powersum::{BigInt, Error, Formula, Method, Options, PowerSum, Sum, parse_integer, to_decimal};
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
    let advice = if error.is_over_limit() { "; the command line can go further" } else { "" };
    format!("{field}: {error:#}{advice}")
}

fn read(field: &str, text: &str) -> Result<BigInt, String> {
    parse_integer(text, &LIMITS).map_err(|error| blame(field, &error))
}

fn read_unless_blank(field: &str, text: &str) -> Result<Option<BigInt>, String> {
    (!text.trim().is_empty()).then(|| read(field, text)).transpose()
}

#[wasm_bindgen(getter_with_clone)]
pub struct Answer {
    pub digits: String,
    /// Whether it came from coefficients that an earlier sum prepared.
    pub reused: bool,
    pub empty: bool,
}

/// Remembers the last power, and its coefficients.
#[wasm_bindgen]
#[derive(Default)]
pub struct Calculator {
    last: Option<(u32, PowerSum)>,
}

#[wasm_bindgen]
impl Calculator {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn sum(&mut self, power: &str, n: &str, from: &str, modulus: &str) -> Result<Answer, String> {
        let (power, n) = (read("power", power)?, read("n", n)?);
        let (from, modulus) =
            (read_unless_blank("from", from)?.unwrap_or(BigInt::ONE), read_unless_blank("modulus", modulus)?);
        let (small_power, empty) = (u32::try_from(&power).ok(), from > n);
        let reused = modulus.is_none() && self.last.as_ref().is_some_and(|(last, _)| Some(*last) == small_power);
        let sum = Sum::new(power, from.clone()..=n.clone());
        let value = match (modulus, small_power) {
            (Some(q), _) => sum.modulo(q).compute(&watched()),
            (None, Some(power)) => {
                self.prepared(power).and_then(|prepared| prepared.sum_range_with(&from, &n, &watched()))
            }
            (None, None) => sum.compute(&watched()),
        };
        let value = value.map_err(|error| match error {
            Error::NegativePower => blame("power", &error),
            Error::InvalidModulus => blame("modulus", &error),
            _ => blame("", &error),
        })?;
        Ok(Answer { digits: to_decimal(&value), reused, empty })
    }

    fn prepared(&mut self, power: u32) -> Result<&PowerSum, Error> {
        let kept = self.last.take().filter(|(last, _)| *last == power);
        let prepare = || PowerSum::new_with(Method::Auto, power, &watched()).map(|prepared| (power, prepared));
        Ok(&self.last.insert(kept.map_or_else(prepare, Ok)?).1)
    }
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

/// The formula as text, and as LaTeX.
#[wasm_bindgen]
pub fn formula(power: &str, form: &str) -> Result<Vec<String>, String> {
    build(power, form).map(|formula| vec![formula.to_string(), formula.to_latex()])
}

#[wasm_bindgen]
pub fn coefficients(power: &str, form: &str) -> Result<Vec<String>, String> {
    Ok(build(power, form)?.coefficients().iter().map(ToString::to_string).collect())
}
