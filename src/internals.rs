//! The engine, opened to this repository's tests, benchmarks and fuzz targets. Not part of the API.

use num_bigint::BigUint;

use crate::arith::context::Context;
pub use crate::arith::lanes::Backend;
pub use crate::engine::route::Route;
use crate::error::Result;
use crate::meter::Meter;

/// `S_m(n)` for m ≥ 1, by one route on one back end, with no limit.
pub fn sum_by(route: Route, backend: Backend, threads: usize, m: u32, n: &BigUint) -> Result<BigUint> {
    route.sum(m, n, &mut Context::new(backend, threads, Meter::default()))
}
