//! Terms, as Python writes them.

use powersum::Term;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::errors::exception;
use crate::numbers::Whole;

/// The sizes in Rust's suffixes, such as `i32`.
const SUFFIX_SIZES: [&str; 6] = ["8", "16", "32", "64", "128", "size"];

/// The text of a term, or a constant as its numerator and its denominator.
pub fn term(object: &Bound<'_, PyAny>) -> PyResult<Term> {
    if let Ok(text) = object.cast::<PyString>() {
        return parse(object.py(), &text.to_cow()?);
    }
    let (Whole(numerator), Whole(denominator)) = object.extract()?;
    Ok(Term::from(numerator) / denominator)
}

/// The library reads `2l` as C does, and so takes it for 2. In Python it would mean 2·l.
pub fn parse(py: Python<'_>, text: &str) -> PyResult<Term> {
    let term = py.detach(|| text.parse()).map_err(exception)?;

    // In a text that has been read, these letters can only be in a function's name or in a suffix.
    let rest = text.to_ascii_lowercase();
    let rest = rest.replace("binomial", "").replace("factorial", "");
    let has_size = |size| rest.contains(&format!("i{size}"));
    if rest.contains(['l', 'u']) || SUFFIX_SIZES.iter().any(has_size) {
        return Err(PyValueError::new_err(
            "a number takes no suffix such as l, u or i32, and l and u cannot be the index",
        ));
    }
    Ok(term)
}
