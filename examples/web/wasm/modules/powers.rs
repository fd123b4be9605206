//! The module that the page starts with: exact sums of whole powers, their formulas and their
//! coefficients.

mod stirling;

use powersum::{BigInt, Error, Formula, Sum, to_decimal};
use powersum_wasm::{Answer, Printed, blame, digits, read, read_start, watched};
use wasm_bindgen::prelude::*;

use crate::stirling::Steps;

/// Whether the field of the power holds a job for the other module: a term, or a power that is
/// negative or not whole.
#[wasm_bindgen(js_name = isTerm)]
pub fn is_term(power: &str) -> bool {
    // In a number, l and u are suffixes. The other module knows where they are an index.
    power.contains(['l', 'L', 'u', 'U']) || !read("power", power).is_ok_and(|m| m >= BigInt::ZERO)
}

#[wasm_bindgen]
pub fn sum(power: &str, n: &str, from: &str) -> Result<Answer, String> {
    let power = read("power", power)?;
    let n = read("n", n)?;
    let from = read_start(from)?;
    let empty = from > n;
    let value = Sum::new(power, from..=n)
        .compute(&watched())
        .map_err(|error| blame("", &error))?;
    Ok(Answer {
        digits: to_decimal(&value),
        empty,
    })
}

fn build(power: &str, form: &str) -> Result<Formula, String> {
    let power = read("power", power)?;
    if power < BigInt::ZERO {
        return Err(blame("power", &Error::NegativePower));
    }
    let form = form.parse().map_err(|error| blame("", &error))?;
    let power = power
        .try_into()
        .map_err(|_| blame("power", &Error::PowerTooHigh))?;
    Formula::new_with(form, power, &watched()).map_err(|error| blame("power", &error))
}

#[wasm_bindgen]
pub fn formula(power: &str, form: &str) -> Result<Printed, String> {
    let formula = build(power, form)?;
    Ok(Printed {
        text: formula.to_string(),
        latex: formula.to_latex(),
        modulus: String::new(),
    })
}

/// A formula's coefficients, kept so that the steps of a sum need not compute them again.
#[wasm_bindgen]
pub struct Row(Formula);

#[wasm_bindgen]
impl Row {
    #[wasm_bindgen(constructor)]
    pub fn new(power: &str, form: &str) -> Result<Row, String> {
        build(power, form).map(Self)
    }

    pub fn numbers(&self) -> Vec<String> {
        self.0.coefficients().iter().map(digits).collect()
    }

    /// How this row, which must be of Stirling numbers, makes the sum up to n.
    #[wasm_bindgen(js_name = stirlingSteps)]
    pub fn stirling_steps(&self, n: &str) -> Result<Steps, String> {
        stirling::steps(self.0.coefficients(), &read("n", n)?)
    }
}
