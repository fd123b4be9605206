//! The whole number `W = Σ_(t<T) f(t)·u^t·v^(T−1−t)`, in time that depends on T only through the
//! length of W.
//!
//! For u = v = 1 that is the sum of a polynomial. Otherwise, with the X of [`antidifference`],
//! `W = (u^T·X(T) − v^T·X(0))/(u−v)^n`.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use super::antidifference;
use crate::arith::crt::reconstruction::Reconstruction;
use crate::arith::lanes::{Cpu, LanesTask};
use crate::arith::long::context::Context;
use crate::arith::ring::{Arithmetic, Moduli, RingPrices};
use crate::arith::word::classical;
use crate::arith::word::logarithm::{float, log2_big};
use crate::engine::choice::Offer;
use crate::engine::power::remainders::progression::Progression;
use crate::engine::sequence::polynomial_tree::PolynomialTree;
use crate::engine::sequence::{Interpolation, Sequence, interpolation_cost};
use crate::error::Result;
use crate::job::meter::Cost;

/// The ratio `u/v` is in lowest terms, with u ≠ 0 and v > 0.
pub struct Geometric {
    pub f: PolynomialTree,
    pub u: BigInt,
    pub v: BigInt,
    pub count: BigInt,
}

pub enum Route {
    /// Differences of big integers.
    Newton,
    /// Interpolation modulo many words.
    Remainders(Reconstruction),
    /// The plain sum's kernel, for a power of a line with a ratio of ±1.
    Progression(Progression),
}

impl Geometric {
    /// More than the degree.
    fn nodes(&self) -> f64 {
        self.f.rough_degree() + 1.0
    }

    fn is_polynomial(&self) -> bool {
        self.u == self.v
    }

    /// The length of `u^T` or `v^T`.
    fn growth(&self) -> f64 {
        log2_big(self.u.magnitude().max(self.v.magnitude())) * float(&self.count).min(f64::MAX)
    }

    /// About the length of W.
    pub(crate) fn bits(&self, cx: &mut Context) -> Result<f64> {
        Ok(self.f.log2_bound(&self.count, cx)?.log2()
            + self.growth()
            + log2_big(self.count.magnitude()))
    }

    /// Each route that applies, and its cost.
    pub(crate) fn routes(&self, cx: &mut Context) -> Result<Vec<Offer<Route>>> {
        let Self { f, u, v, count } = self;
        let (n, backend, log_count) = (self.nodes(), cx.backend, log2_big(count.magnitude()));
        let nodes = BigInt::from(n.min(1e18) as u64);
        let spread = if self.is_polynomial() {
            0.0
        } else {
            n * log2_big(&(2u8 * u.magnitude() + (u - v).magnitude()))
        };
        let newton = antidifference::cost(
            f,
            n,
            [f.log2_bound(&nodes, cx)?.log2(), spread, log_count],
            backend,
        );

        // A sum of T values is at most T times the largest. X at T has the differences of f as far
        // as T + n, each at most 2^j times the largest value. So by the binomial theorem, |X| ≤
        // max|f|·(2|u| + |u−v|)^(n−1). That holds at 0 too, and `spread` has one factor to spare.
        // The last 3 bits cover the rounding of these sums, and the step from a logarithm to a
        // length.
        let largest = f.log2_bound(&(count + &nodes), cx)?.log2();
        let bits = largest
            + if self.is_polynomial() {
                log_count
            } else {
                spread * (1.0 + 1e-9)
            }
            + 3.0;
        let (kind, reconstruction) = if self.is_polynomial() {
            (Interpolation::Polynomial, 1)
        } else {
            (Interpolation::Geometric, 2)
        };
        let prices = RingPrices::moduli(backend);
        let constants = Cost::work(prices.product * (f.memory() + log_count + spread / n) / 16.0);
        let (kernel, avoided) = (
            interpolation_cost(kind, f, n, 1.0, prices) + constants,
            self.avoided(cx)?,
        );
        let reconstruction = Reconstruction {
            count: reconstruction,
            bits,
            rough: n.min(1e18) as u64,
            avoided,
            kernel,
        };

        let (product, long) = (
            |a, b| Context::product_price(backend, a, b),
            self.growth() + bits,
        );
        let powers = 2.0 * classical::power(self.growth() / 2.0, 2.0, product)
            + 2.0 * product(self.growth(), bits);
        let work = powers + Context::division_price(backend, long, spread);
        let last = Cost {
            work,
            memory: 8.0 * long + Context::product_memory(backend, long),
        };
        let finish = |cost: Cost| {
            if self.is_polynomial() {
                cost
            } else {
                cost + last
            }
        };

        let mut routes = vec![Offer::new("differences", Route::Newton, finish(newton))];
        // The nodes must stay below the moduli's factors.
        if n < 1e9 {
            let cost = finish(reconstruction.cost(0.0, backend));
            routes.push(Offer::new(
                "interpolation",
                Route::Remainders(reconstruction),
                cost,
            ));
            if let Some((base, _)) = f
                .as_power()
                .filter(|_| u.abs() == BigInt::ONE && *v == BigInt::ONE)
            {
                let progression = Progression::new(base, n as u32 - 1, count, u != v, cx)?;
                let cost = progression.cost(backend);
                routes.push(Offer::new(
                    "progression",
                    Route::Progression(progression),
                    cost,
                ));
            }
        }
        Ok(routes)
    }

    /// The interpolation divides by u, and the ratio by v.
    fn avoided(&self, cx: &mut Context) -> Result<BigUint> {
        cx.mul(self.u.magnitude(), self.v.magnitude())
    }

    pub(crate) fn sum(&self, route: &Route, cx: &mut Context) -> Result<BigInt> {
        let (Self { f, u, v, count }, n) = (self, self.f.nodes());
        let scale = |cx: &mut Context| cx.pow_signed(&(u - v), &n.into());
        let mut ends = match route {
            Route::Progression(progression) => return progression.sum(cx),
            Route::Remainders(reconstruction) => {
                reconstruction.run(cx.backend, Job(self, reconstruction, cx))?
            }
            Route::Newton => {
                let mut x = antidifference::differences(f, n, cx)?;
                if self.is_polynomial() {
                    x.insert(0, BigInt::ZERO);
                } else {
                    x = antidifference::solve(&x, u, v, &scale(cx)?, cx)?;
                }
                vec![antidifference::evaluate(&x, count, cx)?, x.swap_remove(0)]
            }
        };
        if self.is_polynomial() {
            return Ok(ends.swap_remove(0));
        }
        let mut times_power = |x, base| {
            cx.pow_signed(base, count.magnitude())
                .and_then(|power| cx.mul_signed(&power, x))
        };
        let (difference, scale) = (
            times_power(&ends[0], u)? - times_power(&ends[1], v)?,
            scale(cx)?,
        );
        cx.divide_exactly(&difference, &scale)
    }
}

struct Job<'a, 'b>(&'a Geometric, &'a Reconstruction, &'a mut Context<'b>);

impl LanesTask for Job<'_, '_> {
    /// W for a polynomial, and otherwise X at T and at 0.
    type Output = Result<Vec<BigInt>>;

    fn run<C: Cpu>(self, cpu: C) -> Self::Output {
        let Self(job, reconstruction, cx) = self;
        let (n, prices) = (job.f.nodes(), RingPrices::moduli(cx.backend));
        let kernel = |lanes: &C::Wide, _: &mut _, cx: &mut Context| {
            let ring = &Moduli(*lanes, ());
            let count = ring.element(&job.count, cx)?;
            if job.is_polynomial() {
                let [sum, denominator] = Sequence::new((ring, prices), &job.f, None, n, cx)?
                    .polynomial(n, &count, cx)?;
                return Ok((vec![sum], denominator));
            }
            let (u, v) = (ring.element(&job.u, cx)?, ring.element(&job.v, cx)?);
            let sequence =
                Sequence::new((ring, prices), &job.f, Some(ring.quotient(&u, &v)), n, cx)?;
            let [last, first, denominator] = sequence.geometric(n, &count, cx)?;
            // X = (r−1)^n·G·v^(n−1).
            let scale = ring.pow(&v, &(n - 1).into(), &mut cx.meter)?;
            Ok((
                vec![ring.mul_cold(&last, &scale), ring.mul_cold(&first, &scale)],
                denominator,
            ))
        };
        reconstruction.find(cpu, &kernel, cx)
    }
}
