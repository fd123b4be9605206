//! The cost model: which route is cheapest.

use alloc::borrow::Cow;

use num_bigint::BigUint;

use super::polynomial::{self, Polynomial};
use super::{direct, moduli, splitting};
use crate::arith::context::Context;
use crate::arith::estimate::{float, log2_big};
use crate::arith::lanes::Backend;
use crate::error::Result;
use crate::meter::Cost;

/// A route that holds more bits than this (1 GiB) counts as that many times dearer.
const COMFORTABLE_MEMORY: f64 = (1u64 << 33) as f64;

/// A way to compute `S_m(n)` for m ≥ 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    Direct,
    Splitting,
    Polynomial,
    Moduli,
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
    /// The cheapest route. If that is the polynomial, later choices will find it paid for.
    pub fn choose(&mut self, n: &BigUint) -> (Route, Cost) {
        let rank = |cost: Cost| cost.work * (cost.memory / COMFORTABLE_MEMORY).max(1.0);
        let [first, others @ ..] = Route::ALL.map(|route| (route, self.cost(route, n)));
        let best = others.into_iter().fold(first, |best, next| if rank(next.1) < rank(best.1) { next } else { best });
        self.has_polynomial |= best.0 == Route::Polynomial;
        best
    }

    pub fn cost(&self, route: Route, n: &BigUint) -> Cost {
        let (Self { m, backend, has_polynomial }, log_n) = (*self, log2_big(n));
        match route {
            // The average base is n/e, and half of them lose a bit or more as factors of two.
            Route::Direct => direct::cost(m, float(n), (log_n - 2.0).max(log_n / 3.0), backend),
            Route::Splitting => splitting::cost(m, log_n, backend),
            Route::Polynomial if has_polynomial => polynomial::sum_cost(m, log_n, backend),
            Route::Polynomial => polynomial::coefficient_cost(m, backend) + polynomial::sum_cost(m, log_n, backend),
            // 2h + 1 must fit the sieve.
            Route::Moduli if m == u32::MAX => Cost::work(f64::INFINITY),
            Route::Moduli => moduli::cost(m, log_n, backend),
        }
    }
}

impl Route {
    pub const ALL: [Self; 4] = [Self::Direct, Self::Splitting, Self::Polynomial, Self::Moduli];

    /// `S_m(n)`. The polynomial is computed if it is needed and missing.
    pub(crate) fn sum(
        self,
        m: u32,
        n: &BigUint,
        polynomial: &mut Option<Cow<Polynomial>>,
        cx: &mut Context,
    ) -> Result<BigUint> {
        match (self, polynomial) {
            (Self::Direct, _) => direct::sum(m, &BigUint::ZERO, n, cx),
            (Self::Splitting, _) => splitting::sum(m, n, cx),
            (Self::Polynomial, Some(polynomial)) => polynomial.sum(n, cx),
            (Self::Polynomial, missing) => missing.insert(Cow::Owned(Polynomial::new(m, cx)?)).sum(n, cx),
            (Self::Moduli, _) => moduli::sum(m, n, cx),
        }
    }
}
