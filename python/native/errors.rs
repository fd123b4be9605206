//! The library's errors, as Python's exceptions.

use powersum::Error;
use pyo3::PyErr;
use pyo3::exceptions::{PyException, PyRuntimeError, PyValueError, PyZeroDivisionError};

pyo3::create_exception!(
    powersum,
    LimitError,
    PyException,
    "A job was refused for its size. The message says so if `options` can lift the limit."
);

/// The exception for an error. Advice that names a Rust call is put in Python's terms.
pub fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        _ if error.is_over_limit() => LimitError::new_err(message.replace(
            "Options::no_limit",
            "`with powersum.options(no_limit=True):`",
        )),
        Error::OutOfReach { .. } | Error::PowerTooHigh => LimitError::new_err(message),
        Error::Undefined { .. } | Error::NoInverse { .. } => PyZeroDivisionError::new_err(message),
        Error::NeedsDigits => PyValueError::new_err(format!("{message}, as with digits=20")),
        Error::NoClosedForm | Error::FormulaTooLong => {
            PyValueError::new_err(format!("{message}; `summation` needs no formula"))
        }
        Error::Internal { .. } => PyRuntimeError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}
