//! The named methods, one to a file, generic over the integer type.
//!
//! To add one, write a file with the three functions below, and register it in this one. The command
//! line, `compare`, the tests, the fuzz targets and the benchmarks all take it from [`Method::ALL`].
//!
//! ```text
//! /// What does not depend on n. It need only serve n ≤ largest_n.
//! pub fn coefficients<T: Integer>(m: u32, largest_n: u32, meter: &mut Meter) -> Result<Row<T>>
//! /// S_m(n), for m ≥ 1 and n ≥ 1.
//! pub fn sum<T: Integer>(m: u32, row: &Row<T>, n: &Int<T>, meter: &mut Meter) -> Result<Int<T>>
//! pub fn cost(size: Size) -> Costs
//! ```

mod bernoulli;
mod central_factorial;
mod eulerian;
mod faulhaber;
mod halving;
mod lagrange;
mod matrix;
pub mod naive;
mod prelude;
mod registry;
mod stirling;
mod stirling_rising;
mod triangular;

pub use self::prelude::{Costs, Size};
pub use self::registry::{Recipe, by_name};

registry::methods! {
    /// Faulhaber's polynomial in n(n+1), with coefficients from A. W. F. Edwards's triangular system.
    Faulhaber = "faulhaber" in faulhaber,
    /// Faulhaber's own form: a polynomial in the triangular number n(n+1)/2.
    Triangular = "triangular" in triangular,
    /// Jacob Bernoulli's polynomial in n + 1, with B₁ = −1/2.
    Bernoulli = "bernoulli" in bernoulli,
    /// Stirling numbers of the second kind times falling factorials.
    Stirling = "stirling" in stirling,
    /// Stirling numbers of the second kind, with alternating signs, times rising factorials.
    StirlingRising = "stirling-rising" in stirling_rising,
    /// Eulerian numbers times binomial coefficients.
    Eulerian = "eulerian" in eulerian,
    /// Central factorial numbers times falling factorials centred on n.
    CentralFactorial = "central-factorial" in central_factorial,
    /// The n-th power of a matrix of binomial coefficients.
    Matrix = "matrix" in matrix,
    /// Divide and conquer along the bits of n.
    Halving = "halving" in halving,
    /// Lagrange interpolation through the first m + 2 sums.
    Lagrange = "lagrange" in lagrange,
}
