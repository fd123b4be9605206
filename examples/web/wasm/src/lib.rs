//! What the page's two modules share. Numbers cross as text, both ways.
//!
//! An error is thrown as the string `field: message`, where the field may be empty.

use powersum::{BigInt, Error, Options, Ratio, parse_integer, to_decimal};
use wasm_bindgen::prelude::*;

/// About 20 million digits, which is as much as a tab comfortably holds.
pub const MAX_BITS: u64 = 1 << 26;

const LIMITS: Options = Options::new().max_bits(MAX_BITS);

#[wasm_bindgen]
extern "C" {
    /// The worker defines it.
    #[wasm_bindgen(js_name = reportProgress)]
    fn report_progress(done: f64);
}

pub fn watched() -> Options<'static> {
    LIMITS.on_progress(&|done| report_progress(done))
}

pub fn blame(field: &str, error: &Error) -> String {
    let advice = if error.to_string().contains("no_limit") {
        "; the command line can go further"
    } else {
        ""
    };
    // The page has no Q.
    let cause = format!("{error:#}").replace("modulo Q", "for this modulus");
    format!("{field}: {cause}{advice}")
}

pub fn read(field: &str, text: &str) -> Result<BigInt, String> {
    parse_integer(text, &LIMITS).map_err(|error| blame(field, &error))
}

pub fn read_unless_blank(field: &str, text: &str) -> Result<Option<BigInt>, String> {
    (!text.trim().is_empty())
        .then(|| read(field, text))
        .transpose()
}

/// The first value of the index, which is 1 unless the field says otherwise.
pub fn read_start(from: &str) -> Result<BigInt, String> {
    Ok(read_unless_blank("from", from)?.unwrap_or(BigInt::ONE))
}

pub fn digits(x: &Ratio<BigInt>) -> String {
    if x.is_integer() {
        to_decimal(x.numer())
    } else {
        to_decimal(x.numer()) + "/" + &to_decimal(x.denom())
    }
}

#[wasm_bindgen(getter_with_clone)]
pub struct Answer {
    pub digits: String,
    pub empty: bool,
}

/// A formula in both formats. A browser may refuse a copy that comes long after the click, so the
/// LaTeX is ready before it is asked for.
#[wasm_bindgen(getter_with_clone)]
pub struct Printed {
    pub text: String,
    pub latex: String,
    /// Empty if there is none.
    pub modulus: String,
}
