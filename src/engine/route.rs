//! The cost model: which route is cheapest.

use num_bigint::BigUint;

use super::{direct, moduli, splitting};
use crate::arith::context::Context;
use crate::arith::estimate::{float, log2_big};
use crate::arith::lanes::Backend;
use crate::error::Result;
use crate::meter::Cost;

/// A route that holds more bits than this (1 GiB) is taken only if the others hold more too.
const COMFORTABLE_MEMORY: f64 = (1u64 << 33) as f64;

/// A way to compute `S_m(n)` for m ≥ 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    Direct,
    Splitting,
    Moduli,
}

impl Route {
    pub const ALL: [Self; 3] = [Self::Direct, Self::Splitting, Self::Moduli];

    pub fn cheapest(m: u32, n: &BigUint, backend: Backend) -> (Self, Cost) {
        let rank = |cost: Cost| cost.work * (cost.memory / COMFORTABLE_MEMORY).max(1.0);
        let [first, others @ ..] = Self::ALL.map(|route| (route, route.cost(m, n, backend)));
        others.into_iter().fold(first, |best, next| if rank(next.1) < rank(best.1) { next } else { best })
    }

    pub fn cost(self, m: u32, n: &BigUint, backend: Backend) -> Cost {
        let log_n = log2_big(n);
        match self {
            // The average base is n/e, and half of them lose a bit or more as factors of two.
            Self::Direct => direct::cost(m, float(n), (log_n - 2.0).max(log_n / 3.0), backend),
            Self::Splitting => splitting::cost(m, log_n, backend),
            // 2h + 1 must fit the sieve.
            Self::Moduli if m == u32::MAX => Cost::work(f64::INFINITY),
            Self::Moduli => moduli::cost(m, log_n, backend),
        }
    }

    pub(crate) fn sum(self, m: u32, n: &BigUint, cx: &mut Context) -> Result<BigUint> {
        match self {
            Self::Direct => direct::sum(m, &BigUint::ZERO, n, cx),
            Self::Splitting => splitting::sum(m, n, cx),
            Self::Moduli => moduli::sum(m, n, cx),
        }
    }
}
