//! The calls that give one number.

use powersum::{BigInt, Decimal, Error, InfiniteSum, Method, Options, Ratio, SpecialNumber, Sum};
use powersum::{Term, TermSum, to_decimal_with};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyString, PyTuple};

use crate::errors::exception;
use crate::job::{self, Settings};
use crate::numbers::{self, Whole};
use crate::terms;

/// An `int`, a pair of them for a fraction, or the text of a decimal.
type Answer<'py> = PyResult<Bound<'py, PyAny>>;

/// With no n, the sum is infinite. With digits, m may be any constant [term](terms::term).
#[pyfunction]
#[pyo3(signature = (m, n, modulus, digits, method, settings, /))]
pub fn power_sum<'py>(
    py: Python<'py>,
    m: Bound<'py, PyAny>,
    n: Option<Whole>,
    modulus: Option<Whole>,
    digits: Option<Whole>,
    method: Bound<'py, PyString>,
    settings: Option<Settings>,
) -> Answer<'py> {
    let method: Method = method.to_cow()?.parse().map_err(exception)?;
    let is_real =
        digits.is_some() && (m.is_instance_of::<PyTuple>() || m.is_instance_of::<PyString>());
    let power = if is_real {
        terms::term(&m, None)?
    } else {
        match (m.extract()?, n.as_ref()) {
            // The commonest call needs no term.
            (Whole(m), Some(Whole(n))) if m >= BigInt::ZERO && digits.is_none() => {
                let mut sum = Sum::new(m, BigInt::ONE..=n.clone()).method(method);
                if let Some(modulus) = modulus {
                    sum = sum.modulo(modulus.0);
                }
                return numbers::int(py, &job::run(py, settings, |options| sum.compute(options))?);
            }
            (Whole(m), _) => Term::from(m),
        }
    };
    let term = Term::index().pow(power);
    let sum = match n {
        Some(n) => Quantity::Finite(term.sum(BigInt::ONE..=n.0).method(method)),
        None if method == Method::Auto => Quantity::Infinite(term.infinite_sum(1)),
        None => {
            return Err(PyValueError::new_err(
                "an infinite sum has only the method auto",
            ));
        }
    };
    sum.answer(py, modulus, digits, settings)
}

#[pyfunction]
#[pyo3(signature = (m, n, modulus, settings, /))]
pub fn power_sums(
    py: Python<'_>,
    m: Whole,
    n: Whole,
    modulus: Option<Whole>,
    settings: Option<Settings>,
) -> PyResult<Vec<Bound<'_, PyAny>>> {
    let mut sum = Sum::new(m.count::<u32>("the power", 0)?, BigInt::ONE..=n.0);
    if let Some(modulus) = modulus {
        sum = sum.modulo(modulus.0);
    }
    let sums = job::run(py, settings, |options| sum.all_powers(options))?;
    let convert = |x| py.check_signals().and_then(|()| numbers::int(py, x));
    sums.iter().map(convert).collect()
}

/// With no end, the sum is infinite.
#[pyfunction]
#[pyo3(signature = (term, index, start, end, step, fold, modulus, digits, settings, /))]
#[expect(
    clippy::too_many_arguments,
    reason = "they are those of the Python call"
)]
pub fn summation<'py>(
    term: Bound<'py, PyAny>,
    index: Option<char>,
    start: Whole,
    end: Option<Whole>,
    step: Whole,
    fold: Whole,
    modulus: Option<Whole>,
    digits: Option<Whole>,
    settings: Option<Settings>,
) -> Answer<'py> {
    let py = term.py();
    let term = terms::term(&term, index)?;
    let fold = fold.count("fold", 1)?;
    let sum = match end {
        Some(end) => Quantity::Finite(term.sum(start.0..=end.0).step(step.0).fold(fold)),
        None if fold == 1 => Quantity::Infinite(term.infinite_sum(start.0).step(step.0)),
        None => {
            return Err(PyValueError::new_err(
                "an infinite sum takes no fold above 1",
            ));
        }
    };
    sum.answer(py, modulus, digits, settings)
}

enum Quantity {
    Finite(TermSum),
    Infinite(InfiniteSum),
    Special(SpecialNumber),
}

impl Quantity {
    fn answer(
        self,
        py: Python<'_>,
        modulus: Option<Whole>,
        digits: Option<Whole>,
        settings: Option<Settings>,
    ) -> Answer<'_> {
        let sum = match (self, modulus) {
            (Self::Finite(sum), Some(q)) => Self::Finite(sum.modulo(q.0)),
            (Self::Infinite(sum), Some(q)) => Self::Infinite(sum.modulo(q.0)),
            (Self::Special(number), Some(q)) => Self::Special(number.modulo(q.0)),
            (sum, None) => sum,
        };
        let Some(digits) = digits else {
            return numbers::exact(py, &job::run(py, settings, |options| sum.compute(options))?);
        };
        let digits = digits.count("digits", 1)?;
        let decimal = job::run(py, settings, |options| sum.digits(digits, options))?;
        Ok(decimal.to_string().into_pyobject(py)?.into_any())
    }

    fn compute(&self, options: &Options) -> Result<Ratio<BigInt>, Error> {
        match self {
            Self::Finite(sum) => sum.compute(options),
            Self::Infinite(sum) => sum.compute(options),
            Self::Special(number) => number.compute(options),
        }
    }

    fn digits(&self, digits: u64, options: &Options) -> Result<Decimal, Error> {
        match self {
            Self::Finite(sum) => sum.digits(digits, options),
            Self::Infinite(sum) => sum.digits(digits, options),
            Self::Special(number) => number.digits(digits, options),
        }
    }
}

#[pyfunction]
#[pyo3(signature = (n, x, modulus, digits, settings, /))]
pub fn bernoulli(
    py: Python<'_>,
    n: Whole,
    x: (Whole, Whole),
    modulus: Option<Whole>,
    digits: Option<Whole>,
    settings: Option<Settings>,
) -> Answer<'_> {
    let (Whole(numerator), Whole(denominator)) = x;
    let number = SpecialNumber::bernoulli_at(n.0, Ratio::new_raw(numerator, denominator));
    Quantity::Special(number).answer(py, modulus, digits, settings)
}

#[pyfunction]
#[pyo3(signature = (n, k, modulus, digits, settings, /))]
pub fn stirling(
    py: Python<'_>,
    n: Whole,
    k: Whole,
    modulus: Option<Whole>,
    digits: Option<Whole>,
    settings: Option<Settings>,
) -> Answer<'_> {
    Quantity::Special(SpecialNumber::stirling(n.0, k.0)).answer(py, modulus, digits, settings)
}

#[pyfunction]
#[pyo3(signature = (n, k, modulus, digits, settings, /))]
pub fn eulerian(
    py: Python<'_>,
    n: Whole,
    k: Whole,
    modulus: Option<Whole>,
    digits: Option<Whole>,
    settings: Option<Settings>,
) -> Answer<'_> {
    Quantity::Special(SpecialNumber::eulerian(n.0, k.0)).answer(py, modulus, digits, settings)
}

#[pyfunction]
#[pyo3(signature = (x, settings, /))]
pub fn to_decimal(py: Python<'_>, x: Whole, settings: Option<Settings>) -> PyResult<String> {
    job::run(py, settings, |options| to_decimal_with(&x.0, options))
}
