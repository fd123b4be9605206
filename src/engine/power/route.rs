//! The cost model: which route is cheapest.

use alloc::borrow::Cow;

use num_bigint::BigUint;

use super::polynomial::{self, Polynomial};
use super::{direct, remainders, splitting};
use crate::arith::lanes::Backend;
use crate::arith::long::context::Context;
use crate::arith::word::logarithm::{float, log2_big};
use crate::error::Result;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::numbers::small_bernoulli;
use crate::target::SMALL;

/// A route that holds more bits than this (1 GiB) counts as that many times dearer.
const COMFORTABLE_MEMORY: f64 = (1u64 << 33) as f64;

/// No job is much cheaper than this by the polynomial, or by the two routes of the recurrence.
/// Pricing them against a cheaper rival would cost more than it could save.
const CHEAPEST_POLYNOMIAL: f64 = 1000.0;
const CHEAPEST_RECURRENCE: f64 = 6000.0;

/// A way to compute `S_m(n)` for m ≥ 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    Direct,
    Splitting,
    Polynomial,
    Remainders,
}

/// Prices the routes for one power.
#[derive(Clone, Copy)]
pub struct Router {
    pub m: u32,
    pub backend: Backend,
    /// Whether the polynomial's coefficients are paid for.
    pub has_polynomial: bool,
}

impl Router {
    /// The cheapest route within the limits, or the cheapest of all if none is. If that is the
    /// polynomial, later choices will find it paid for. `held` bits are kept meanwhile.
    pub fn choose(&mut self, n: &BigUint, held: f64, limits: &Options) -> (Route, Cost) {
        let rank = |cost: Cost| {
            (
                limits.admit(cost).is_err(),
                cost.work * (cost.memory / COMFORTABLE_MEMORY).max(1.0),
            )
        };
        let log_n = log2_big(n);
        let priced = |route| (route, self.priced(route, n, log_n).holding(held));
        // Past a hundred terms or so, adding them cannot beat a polynomial that is at hand.
        let is_polynomial_cheap = self.has_polynomial || self.m <= small_bernoulli::LARGEST;
        let routes = &Route::ALL[usize::from(is_polynomial_cheap && log_n > 7.0)..];
        let mut best = priced(routes[0]);
        for &route in &routes[1..] {
            if route == Route::Splitting && SMALL
                || route == Route::Polynomial && !polynomial::serves(self.m)
            {
                continue;
            }
            let floor = if route == Route::Polynomial {
                CHEAPEST_POLYNOMIAL
            } else {
                CHEAPEST_RECURRENCE
            };
            // Nothing beats the closed forms of the lowest powers.
            if (best.1.work > floor || limits.admit(best.1).is_err())
                && !(best.0 == Route::Polynomial && self.m <= polynomial::LOWEST)
            {
                let rival = priced(route);
                best = if rank(rival.1) < rank(best.1) {
                    rival
                } else {
                    best
                };
            }
        }
        self.has_polynomial |= best.0 == Route::Polynomial;
        best
    }

    #[cfg(feature = "__internals")]
    pub fn cost(&self, route: Route, n: &BigUint) -> Cost {
        self.priced(route, n, log2_big(n))
    }

    fn priced(&self, route: Route, n: &BigUint, log_n: f64) -> Cost {
        let Self {
            m,
            backend,
            has_polynomial,
        } = *self;
        match route {
            Route::Direct => direct::first_cost(m, float(n), log_n, backend),
            Route::Splitting if !SMALL => splitting::cost(m, log_n, backend),
            Route::Polynomial if m <= polynomial::LOWEST => {
                polynomial::lowest_cost(m, log_n, backend)
            }
            Route::Polynomial if has_polynomial => polynomial::sum_cost(m, log_n, backend),
            Route::Polynomial => {
                polynomial::coefficient_cost(m, backend)
                    + polynomial::sum_cost(m, log_n, backend).holding(polynomial::memory(m))
            }
            // 2h + 1 must fit the sieve.
            Route::Remainders if m == u32::MAX => Cost::work(f64::INFINITY),
            Route::Remainders | Route::Splitting => remainders::cost(m, n, backend),
        }
    }
}

impl Route {
    /// In the order that they are priced.
    pub const ALL: [Self; 4] = [
        Self::Direct,
        Self::Polynomial,
        Self::Remainders,
        Self::Splitting,
    ];

    /// `S_m(n)`. The polynomial is computed if it is needed and missing.
    pub(crate) fn sum(
        self,
        m: u32,
        n: &BigUint,
        polynomial: &mut Option<Cow<Polynomial>>,
        cx: &mut Context,
    ) -> Result<BigUint> {
        match (self, polynomial) {
            (Self::Direct, _) => direct::first(m, n, cx),
            (Self::Splitting, _) if !SMALL => splitting::sum(m, n, cx),
            (Self::Polynomial, _) if !polynomial::serves(m) => remainders::sum(m, n, cx),
            (Self::Polynomial, _) if m <= polynomial::LOWEST => polynomial::lowest(m, n, cx),
            (Self::Polynomial, Some(polynomial)) => polynomial.sum(n, cx),
            (Self::Polynomial, missing) => missing
                .insert(Cow::Owned(Polynomial::new(m, cx)?))
                .sum(n, cx),
            (Self::Remainders | Self::Splitting, _) => remainders::sum(m, n, cx),
        }
    }
}
