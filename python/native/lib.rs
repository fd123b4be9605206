//! The private extension module of the Python package. It holds no mathematics: each function
//! turns its arguments into a call of the Rust library, and turns the result back.

#![forbid(unsafe_code)]

mod errors;
mod formulas;
mod job;
mod numbers;
mod prepared;
mod sums;
mod terms;

/// The calls under the typed layer in `powersum/__init__.py`.
#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::errors::LimitError;
    #[pymodule_export]
    use crate::formulas::{coefficients, formula};
    #[pymodule_export]
    use crate::prepared::Prepared;
    #[pymodule_export]
    use crate::sums::{
        bernoulli, eulerian, power_sum, power_sums, stirling, summation, to_decimal,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
