//! The engine, opened to this repository's tests, benchmarks and fuzz targets. Not part of the API.

use num_bigint::{BigInt, BigUint};

use crate::arith::context::Context;
pub use crate::arith::decimal::to_decimal_on;
pub use crate::arith::lanes::Backend;
pub use crate::arith::ntt::price as transform_price;
use crate::arith::{decimal, ntt};
use crate::engine::modular;
pub use crate::engine::route::{Route, Router};
use crate::error::Result;
use crate::meter::Meter;
pub use crate::prices::*;

/// `S_m(n)` for m ≥ 1, by one route on one back end, with no limit.
pub fn sum_by(route: Route, backend: Backend, threads: usize, m: u32, n: &BigUint) -> Result<BigUint> {
    route.sum(m, n, &mut None, &mut Context::new(backend, threads, Meter::default()))
}

/// The sum over a range that is not empty, for m ≥ 1, by the parts of Q even where the terms are cheaper.
pub fn sum_by_parts(m: &BigUint, from: &BigInt, to: &BigInt, q: &BigUint) -> Result<BigUint> {
    let (mut split, cx) = (modular::Split::new(m, q), &mut Context::unwatched(Backend::fastest()));
    split.complete(cx)?;
    modular::by_parts(m, from, to, &split.parts(cx)?, cx)
}

/// Multiplies by the transform however short the factors, and keeps its tables between calls.
pub fn transform_multiplier(backend: Backend) -> impl FnMut(&BigUint, &BigUint) -> BigUint {
    let mut multiplier = ntt::multiplier(backend);
    move |a, b| ntt::mul(&mut *multiplier, a, b, &mut Meter::default()).unwrap_or_default()
}

pub fn from_decimal_on(backend: Backend, digits: &str) -> Result<BigUint> {
    decimal::from_digits(digits.as_bytes(), 10, &mut Context::unwatched(backend))
}

/// `S_m(n)` for m ≥ 1 by one route, within the limits.
pub fn sum_within(route: Route, m: u32, n: &BigUint, options: &crate::Options) -> Result<BigUint> {
    let cost = Router { m, backend: Backend::fastest(), has_polynomial: false }.cost(route, n);
    Context::run(options, cost.holding(JOB_BITS + 3.0 * n.bits() as f64), |cx| route.sum(m, n, &mut None, cx))
}
