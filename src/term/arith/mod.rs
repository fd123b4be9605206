//! Arithmetic that only terms need. Their sizes are known only as the work goes, so most of it
//! runs under a [`Guard`](guard::Guard).

pub mod differences;
pub mod factorial_quotient;
pub mod fractions;
pub mod guard;
pub mod polynomial;
