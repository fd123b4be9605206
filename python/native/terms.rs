//! Terms, as Python writes them.

use powersum::Term;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::errors::exception;
use crate::numbers::Whole;

/// The text of a term, or a constant as its numerator and its denominator. The letter of the index
/// may be given.
pub fn term(object: &Bound<'_, PyAny>, index: Option<char>) -> PyResult<Term> {
    let Ok(text) = object.cast::<PyString>() else {
        let (Whole(numerator), Whole(denominator)) = object.extract()?;
        return Ok(Term::from(numerator) / denominator);
    };
    match index {
        Some(index) => parse_with_index(object.py(), &text.to_cow()?, index),
        None => parse(object.py(), &text.to_cow()?),
    }
}

/// The library takes the index from the letters that a text has. So the text is read beside one
/// more use of the index: any other letter is then an error, or is the upper bound.
fn parse_with_index(py: Python<'_>, text: &str, index: char) -> PyResult<Term> {
    let alone = parse(py, text)?;
    let beside = |text: &str, letters: &str| {
        parse(py, &format!("({text}) + 0*{letters}")).map_err(|_| {
            PyValueError::new_err(
                "the term has a letter that is neither its index nor n for the upper bound",
            )
        })
    };
    if index == 'n' {
        // An n alone would let another letter be the index.
        drop(beside(text, "n*N")?);
    }
    let named = beside(text, &index.to_string())?;
    let is_same = beside(&alone.to_string(), "k").is_ok_and(|term| term == named);
    Ok(if is_same { alone } else { named })
}

pub fn parse(py: Python<'_>, text: &str) -> PyResult<Term> {
    py.detach(|| text.parse()).map_err(exception)
}
