//! Numbers to and from Python, in linear time.

use powersum::num_bigint::Sign;
use powersum::{BigInt, Ratio};
use pyo3::exceptions::{PyOverflowError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt, PyTuple};

use crate::errors::LimitError;

/// Any object with `__index__`.
pub struct Whole(pub BigInt);

impl FromPyObject<'_, '_> for Whole {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let py = object.py();
        match object.extract::<i64>() {
            Ok(short) => return Ok(Self(short.into())),
            Err(error) if !error.is_instance_of::<PyOverflowError>(py) => return Err(error),
            Err(_) => {}
        }
        // The methods are taken from `int`, since a subclass may have others.
        let int = py.get_type::<PyInt>();
        let value = py.import("operator")?.call_method1("index", (object,))?;
        let magnitude = int.call_method1("__abs__", (&value,))?;
        let bits: usize = int.call_method1("bit_length", (&magnitude,))?.extract()?;
        let bytes = int.call_method1("to_bytes", (magnitude, bits.div_ceil(8), "little"))?;
        let is_negative = int.call_method1("__lt__", (value, 0))?.is_truthy()?;
        let sign = if is_negative { Sign::Minus } else { Sign::Plus };
        let bytes = bytes.cast::<PyBytes>()?.as_bytes();
        Ok(Self(BigInt::from_bytes_le(sign, bytes)))
    }
}

impl Whole {
    /// As a count of this `name`, which must be at least `least`.
    pub fn count<T: TryFrom<BigInt>>(self, name: &str, least: u8) -> PyResult<T> {
        if self.0 < least.into() {
            let message = format!("{name} must be {least} or more");
            return Err(PyValueError::new_err(message));
        }
        let bits = 8 * size_of::<T>();
        self.0.try_into().map_err(|_| {
            LimitError::new_err(format!("{name} must be below 2**{bits}, with any limit"))
        })
    }
}

pub fn int<'py>(py: Python<'py>, x: &BigInt) -> PyResult<Bound<'py, PyAny>> {
    if let Ok(short) = i64::try_from(x) {
        return Ok(short.into_pyobject(py)?.into_any());
    }
    let words = x.iter_u64_digits();
    let bytes = PyBytes::new_with(py, 8 * words.len(), |bytes| {
        for (place, word) in bytes.chunks_exact_mut(8).zip(words) {
            place.copy_from_slice(&word.to_le_bytes());
        }
        Ok(())
    })?;
    let arguments = (bytes, intern!(py, "little"));
    let magnitude = py
        .get_type::<PyInt>()
        .call_method1(intern!(py, "from_bytes"), arguments)?;
    if x.sign() == Sign::Minus {
        magnitude.neg()
    } else {
        Ok(magnitude)
    }
}

/// An `int` if the fraction is whole, and otherwise its numerator and its denominator.
pub fn exact<'py>(py: Python<'py>, x: &Ratio<BigInt>) -> PyResult<Bound<'py, PyAny>> {
    let numerator = int(py, x.numer())?;
    if *x.denom() == BigInt::ONE {
        return Ok(numerator);
    }
    Ok(PyTuple::new(py, [numerator, int(py, x.denom())?])?.into_any())
}
