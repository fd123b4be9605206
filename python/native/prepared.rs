//! One power, many n.

use powersum::{BigInt, Method, PowerSum};
use pyo3::prelude::*;

use crate::job::{self, Settings};
use crate::numbers::{self, Whole};

#[pyclass(frozen, module = "powersum._native")]
pub struct Prepared(PowerSum<BigInt>);

#[pymethods]
impl Prepared {
    #[new]
    #[pyo3(signature = (m, modulus, settings, /))]
    fn new(
        py: Python<'_>,
        m: Whole,
        modulus: Option<Whole>,
        settings: Option<Settings>,
    ) -> PyResult<Self> {
        let m = m.count("the power", 0)?;
        // Under the low limit of a first try, it would succeed by preparing nothing.
        let prepared = job::run_in_full(py, settings, |options| match &modulus {
            Some(Whole(q)) => PowerSum::modulo_with(m, q, options),
            None => PowerSum::new_with(Method::Auto, m, options),
        });
        prepared.map(Self)
    }

    #[pyo3(signature = (n, settings, /))]
    fn sum<'py>(
        &self,
        py: Python<'py>,
        n: Whole,
        settings: Option<Settings>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let sum = job::run(py, settings, |options| {
            self.0.sum_range_with(&BigInt::ONE, &n.0, options)
        });
        numbers::int(py, &sum?)
    }
}
