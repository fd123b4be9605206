//! The named methods, one to a file, generic over the integer type.
//!
//! To add one, write a file with the three functions below, and list it at the end of this one. The
//! command line, `compare`, the tests, the fuzz targets and the benchmarks all take it from
//! [`Method::ALL`].
//!
//! ```text
//! /// What does not depend on n. It need only serve n ≤ largest_n.
//! pub fn coefficients<T: Integer>(m: u32, largest_n: u32, meter: &mut Meter)
//!     -> Result<ScaledRow<T>>
//! /// S_m(n), for m ≥ 1 and n ≥ 1.
//! pub fn sum<T: Integer>(m: u32, row: &ScaledRow<T>, n: &Int<T>, meter: &mut Meter)
//!     -> Result<Int<T>>
//! pub fn cost(size: SumSize) -> MethodCosts
//! ```

mod bernoulli;
pub mod central_factorial;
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

pub use self::prelude::{MethodCosts, SumSize};
pub use self::registry::Recipe;

registry::methods! {
    /// Faulhaber's polynomial in n(n+1), with coefficients from A. W. F. Edwards's triangular
    /// system.
    Faulhaber = "faulhaber" in faulhaber, form "A polynomial in n(n+1). Faulhaber's f₁ to f_h.";
    /// Faulhaber's own form: a polynomial in the triangular number n(n+1)/2.
    Triangular = "triangular" in triangular, form "A polynomial in n(n+1)/2. Faulhaber's F₁ to F_h.";
    /// Jacob Bernoulli's polynomial in n + 1, with B₁ = −1/2.
    Bernoulli = "bernoulli" in bernoulli, form "A polynomial in n + 1. The Bernoulli numbers B₀ to B_m, with B₁ = −1/2.";
    /// Stirling numbers of the second kind times falling factorials.
    Stirling = "stirling" in stirling,
        form "A sum of C(n+1, k+1). The Stirling numbers of the second kind s(m,0) to s(m,m).";
    /// Stirling numbers of the second kind, with alternating signs, times rising factorials.
    StirlingRising = "stirling-rising" in stirling_rising,
        form "An alternating sum of C(n+k, k+1). The same Stirling numbers, without signs.";
    /// Eulerian numbers times binomial coefficients.
    Eulerian = "eulerian" in eulerian,
        form "A sum of C(n+k+1, m+1). The Eulerian numbers a(m,0) to a(m,m−1), or a single 1 for m = 0.";
    /// Central factorial numbers times falling factorials centred on n.
    CentralFactorial = "central-factorial" in central_factorial,
        form "A sum of C(n+k, 2k). The central factorial numbers T(2h,0), T(2h,2), …, T(2h,2h).";
    /// The n-th power of a matrix of binomial coefficients.
    Matrix = "matrix" in matrix;
    /// Divide and conquer along the bits of n.
    Halving = "halving" in halving;
    /// Lagrange interpolation through the first m + 2 sums.
    Lagrange = "lagrange" in lagrange;
}
