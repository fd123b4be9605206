//! The routes to `S_m(n)`, and their offers to the [chooser](crate::job::choice).

use alloc::borrow::Cow;

use num_bigint::BigUint;

use super::polynomial::{self, PowerSumPolynomial};
use super::remainders::blocks::{self, BlockedSum};
use super::remainders::ends::End;
use super::{direct, near, remainders};
use crate::arith::logarithm::{float, log2_big};
use crate::error::Result;
use crate::job::choice::Offer;
use crate::job::options::Options;
use crate::tuned::arith::long::context::Context;
use crate::tuned::numbers::small_bernoulli;

/// No job takes many fewer operations than this by the polynomial.
const CHEAPEST_POLYNOMIAL: f64 = 1000.0;

/// No job takes many fewer operations than this by near nodes.
const CHEAPEST_NEAR: f64 = 20_000.0;

/// For an n of more bits than this, adding the terms cannot beat a polynomial that is at hand.
const FEW_TERMS_BITS: f64 = 7.0;

/// A way to compute `S_m(n)` for m ≥ 1. Each has the module of its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PowerRoute {
    Direct,
    Polynomial,
    Remainders,
    Near,
}

/// A route, with all that it needs to run.
#[derive(Clone, Copy)]
pub struct PowerPlan {
    pub route: PowerRoute,
    /// The length of the recurrence's blocks. The other routes have 0.
    block_length: u32,
}

impl PowerRoute {
    /// In the order that they are priced.
    pub const ALL: [Self; 4] = [Self::Direct, Self::Polynomial, Self::Near, Self::Remainders];

    /// The name of its offers.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Direct => "direct",
            Self::Polynomial => "polynomial",
            Self::Remainders => remainders::NAME,
            Self::Near => near::NAME,
        }
    }

    /// Whether it can do `S_m(n)` on this target.
    fn serves(self, m: u32, n: &BigUint) -> bool {
        match self {
            Self::Direct | Self::Polynomial => true,
            // The sieve goes up to 2h + 1, which must fit 32 bits.
            Self::Remainders => m < u32::MAX,
            Self::Near => near::serves(m, n),
        }
    }
}

impl PowerPlan {
    /// `S_m(n)`, for an m that it serves. The polynomial is computed if it is needed and missing.
    pub(crate) fn sum(
        self,
        m: u32,
        n: &BigUint,
        polynomial: &mut Option<Cow<PowerSumPolynomial>>,
        cx: &mut Context,
    ) -> Result<BigUint> {
        match self.route {
            PowerRoute::Direct => direct::first(m, n, cx),
            PowerRoute::Polynomial if m <= polynomial::LAST_FACTORED => {
                polynomial::factored(m, n, cx)
            }
            PowerRoute::Polynomial => {
                let polynomial = match polynomial {
                    Some(known) => known,
                    None => polynomial.insert(Cow::Owned(PowerSumPolynomial::new(m, cx)?)),
                };
                polynomial.sum(n, cx)
            }
            PowerRoute::Near => near::sum(m, n, cx),
            PowerRoute::Remainders => {
                let sum = BlockedSum::new(m, &[End::plain(n)], self.block_length).sum(cx)?;
                Ok(sum.into_parts().1)
            }
        }
    }
}

/// Prices the routes for one power.
#[derive(Clone, Copy)]
pub struct PowerRouter {
    pub m: u32,
    /// Whether the polynomial's coefficients are paid for.
    pub has_polynomial: bool,
}

impl PowerRouter {
    /// The best offer for `S_m(n)`, while `held` bits are kept. If that is the polynomial, later
    /// offers find it paid for.
    ///
    /// Pricing every route would take longer than a short sum does, so one that cannot win is left
    /// out.
    pub fn best_offer(&mut self, n: &BigUint, held: f64, options: &Options) -> Offer<PowerPlan> {
        let log_n = log2_big(n);
        let offer = |route: PowerRoute| self.offer(route, n, log_n, held, options);

        let is_polynomial_at_hand = self.has_polynomial || self.m <= small_bernoulli::LARGEST;
        let skips_direct = is_polynomial_at_hand && log_n > FEW_TERMS_BITS && !options.is_forcing();
        let routes = &PowerRoute::ALL[usize::from(skips_direct)..];

        let mut best = offer(routes[0]);
        for &rival in &routes[1..] {
            if rival.serves(self.m, n) && self.could_beat(rival, &best, options) {
                best = best.or(offer(rival), options);
            }
        }
        self.has_polynomial |= best.route.route == PowerRoute::Polynomial;
        best
    }

    /// Whether `rival` has any chance against `best`.
    fn could_beat(&self, rival: PowerRoute, best: &Offer<PowerPlan>, options: &Options) -> bool {
        if options.is_forcing() {
            return true;
        }
        let least_work = match rival {
            PowerRoute::Polynomial => CHEAPEST_POLYNOMIAL,
            PowerRoute::Near => CHEAPEST_NEAR,
            _ => blocks::LEAST_WORK,
        };
        best.cost.work > least_work || options.admit(best.cost).is_err()
    }

    fn offer(
        &self,
        route: PowerRoute,
        n: &BigUint,
        log_n: f64,
        held: f64,
        options: &Options,
    ) -> Offer<PowerPlan> {
        let m = self.m;
        let plan = |block_length| PowerPlan {
            route,
            block_length,
        };
        let cost = match route {
            PowerRoute::Remainders => {
                let ends = [End::plain(n)];
                return BlockedSum::best_offer(m, &ends, route.name(), held, options).map(plan);
            }
            PowerRoute::Near => near::cost(m, n),
            PowerRoute::Direct => direct::first_cost(m, float(n), log_n),
            PowerRoute::Polynomial if self.has_polynomial => polynomial::sum_cost(m, log_n),
            PowerRoute::Polynomial => {
                let evaluating = polynomial::sum_cost(m, log_n);
                polynomial::coefficient_cost(m) + evaluating.holding(polynomial::memory(m))
            }
        };
        Offer::new(route.name(), plan(0), cost.holding(held))
    }
}

#[cfg(test)]
#[test]
fn the_cost_model_picks_the_evident_route() {
    let power = |base: u8, exponent| BigUint::from(base).pow(exponent);
    let roomy = Options::new();
    let tight = Options::new().max_memory(400 << 20);
    for (m, n, options, expected) in [
        (30_000, power(2, 1000), roomy, PowerRoute::Remainders),
        (30_000, power(2, 1000), tight, PowerRoute::Remainders),
        (100_000, power(3, 1), roomy, PowerRoute::Direct),
        (1000, power(10, 1000), roomy, PowerRoute::Polynomial),
        (30_000, power(10, 19), roomy, PowerRoute::Remainders),
    ] {
        let mut router = PowerRouter {
            m,
            has_polynomial: false,
        };
        let plan = router.best_offer(&n, 0.0, &options).route;
        assert_eq!(plan.route, expected, "{m}");
    }
}
