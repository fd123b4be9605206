//! The engine, opened to this repository's tests, benchmarks and fuzz targets. Not part of the API.

use num_bigint::{BigInt, BigUint};

use crate::arith::context::Context;
pub use crate::arith::lanes::Backend;
use crate::engine::modular;
pub use crate::engine::route::Route;
use crate::error::Result;
use crate::meter::Meter;

/// `S_m(n)` for m ≥ 1, by one route on one back end, with no limit.
pub fn sum_by(route: Route, backend: Backend, threads: usize, m: u32, n: &BigUint) -> Result<BigUint> {
    route.sum(m, n, &mut Context::new(backend, threads, Meter::default()))
}

/// The sum over a range that is not empty, for m ≥ 1, by the parts of Q even where the terms are cheaper.
pub fn sum_by_parts(m: &BigUint, from: &BigInt, to: &BigInt, q: &BigUint) -> Result<BigUint> {
    let (mut split, meter) = (modular::Split::new(m, q), &mut Meter::default());
    split.complete(meter)?;
    modular::by_parts(m, from, to, &split.parts(), meter)
}
