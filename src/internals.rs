//! The engine, opened to this repository's tests, benchmarks and fuzz targets. Not part of the API.

use alloc::{string::String, vec::Vec};
use core::sync::atomic::{AtomicBool, Ordering};

use num_bigint::{BigInt, BigUint};

use crate::error::Result;
pub use crate::job::forcing::Forcing;
use crate::job::meter::{Cost, Meter};
use crate::job::options::Options;
pub use crate::job::prices::*;
#[cfg(feature = "terms")]
pub use crate::term::internals::*;
pub use crate::tuned::arith::lanes::Backend;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::long::decimal;
use crate::tuned::arith::ntt;
pub use crate::tuned::arith::ntt::price as transform_price;
pub use crate::tuned::engine::power::route::PowerRoute;
pub use crate::tuned::prices::*;

use crate::job::choice::{BY_PARTS, TERM_BY_TERM};

/// Multiplies by the transform however short the factors, and keeps its tables between calls.
pub fn transform_multiplier(backend: Backend) -> impl FnMut(&BigUint, &BigUint) -> BigUint {
    let mut multiplier = ntt::multiplier(backend);
    move |a, b| ntt::mul(&mut *multiplier, a, b, 0, &mut Meter::default()).unwrap_or_default()
}

/// `a₀·b₀ + a₁·b₁` by the transform, for pairs with no zero.
pub fn transform_dot(backend: Backend, pairs: [[&BigInt; 2]; 2]) -> Result<BigInt> {
    ntt::dot(&mut *ntt::multiplier(backend), pairs, &mut Meter::default())
}

pub fn to_decimal_on(backend: Backend, x: &BigInt) -> String {
    decimal::digits(x, &mut Context::unwatched(backend)).unwrap_or_default()
}

pub fn from_decimal_on(backend: Backend, digits: &str) -> Result<BigUint> {
    decimal::from_digits(digits.as_bytes(), 10, &mut Context::unwatched(backend))
}

/// A route is forced only where it takes fewer operations than this, so that tests stay quick.
const QUICK: f64 = 1e8;

/// Runs `job` by the route of this name wherever it is on offer, on one of [`Backend::all`]. It also
/// says whether the route was on offer, and quick enough to be put before all its rivals.
pub fn forced<T>(
    name: &str,
    backend: usize,
    options: &Options,
    job: impl FnOnce(&Options) -> T,
) -> (T, bool) {
    let has_run = AtomicBool::new(false);
    let route = |offered, cost: Cost| {
        let is_quick = cost.work < QUICK;
        if offered == name && is_quick {
            has_run.store(true, Ordering::Relaxed);
        }
        // Most routes are on offer only once the job is cut into parts.
        let is_on_the_way = offered == BY_PARTS && name != TERM_BY_TERM;
        (offered == name || is_on_the_way) && is_quick
    };
    let result = job(&Forcing::new(&route, backend).apply(*options));
    (result, has_run.into_inner())
}

/// Runs `job` by the route of this name however long that takes, on one of [`Backend::all`].
pub fn forcing_at_any_price<T>(
    name: &str,
    backend: usize,
    options: &Options,
    job: impl FnOnce(&Options) -> T,
) -> T {
    job(&Forcing::new(&|offered, _| offered == name, backend).apply(*options))
}

/// Runs `job` by the recurrence in blocks of this length, on one of [`Backend::all`].
pub fn in_blocks<T>(
    length: u32,
    backend: usize,
    options: &Options,
    job: impl FnOnce(&Options) -> T,
) -> T {
    let forcing = Forcing {
        route: &|name, _| [PowerRoute::Remainders.name(), "progression"].contains(&name),
        backend,
        block_length: Some(length),
    };
    job(&forcing.apply(*options))
}

/// The names of the routes among which `job` chooses. It is priced, and not run.
pub fn routes_offered<T>(
    options: &Options,
    job: impl FnOnce(&Options) -> Result<T>,
) -> Vec<&'static str> {
    extern crate std;
    let names = std::sync::Mutex::new(Vec::new());
    let route = |name, _| {
        names.lock().unwrap().push(name);
        name == BY_PARTS
    };
    // A job that fails may have had offers first, and they are still worth trying.
    drop(Forcing::new(&route, 0).apply(*options).estimate(job));
    let mut names = names.into_inner().unwrap();
    names.sort_unstable();
    names.dedup();
    names
}

/// What `job` gives by each route that could be made to run, on each back end, beside the route's
/// name. A route that is on offer, but too slow to force, is left out. If that leaves none,
/// the planner's own choice runs as "auto", so that there is always a result to check.
pub fn by_every_route<T>(
    options: &Options,
    job: impl Fn(&Options) -> Result<T>,
) -> Vec<(&'static str, Result<T>)> {
    let mut results = Vec::new();
    for name in routes_offered(options, &job) {
        for backend in 0..Backend::all().len() {
            let (result, has_run) = forced(name, backend, options, &job);
            if has_run {
                results.push((name, result));
            }
        }
    }
    if results.is_empty() {
        results.push(("auto", job(options)));
    }
    results
}

/// The operations that the meter counts while `job` runs, whatever its estimate was.
pub fn counted_work<T>(options: &Options, job: impl FnOnce(&Options) -> Result<T>) -> Result<f64> {
    extern crate std;
    let total = std::sync::Mutex::new(0.0);
    let count = |work| *total.lock().unwrap() += work;
    // Some stages count their work only if there is progress to report.
    let mut options = options.on_progress(&|_| {});
    options.counter = Some(&count);
    job(&options)?;
    Ok(total.into_inner().unwrap())
}
