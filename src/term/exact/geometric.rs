//! The whole number `W = Σ_(t<T) f(t)·u^t·v^(T−1−t)`, in time that depends on T only through the
//! length of W.
//!
//! The polynomial f has a degree below n. For u = v = 1, W is the plain sum of its values.
//! Otherwise the sum telescopes, and with the X of [`antidifference`],
//!
//! ```text
//! W = (u^T·X(T) − v^T·X(0))/(u−v)^n
//! ```

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use super::antidifference::{self, NewtonSizes};
use crate::arith::classical;
use crate::arith::logarithm::{float, log2_big};
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::fraction::Fraction;
use crate::job::choice::Offer;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::term::arith::fractions::{Lengths, Unreduced};
use crate::tuned::arith::crt::reconstruction::Reconstruction;
use crate::tuned::arith::lanes::{Cpu, LanesTask};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::{Arithmetic, Moduli};
use crate::tuned::arith::word::bound::Log2Bound;
use crate::tuned::engine::power::remainders::blocks::{self, BlockedSum};
use crate::tuned::engine::power::remainders::ends::{End, alternating_ends, ends};
use crate::tuned::engine::sequence::polynomial_tree::PolynomialTree;
use crate::tuned::engine::sequence::{Interpolation, Interpolator, Sequence, interpolation_cost};

/// The routes by remainders divide by every node, so they need fewer nodes than this, which is
/// below the moduli's factors.
const MOST_NODES: u64 = 1_000_000_000;

/// The sum W. The ratio `u/v` is in lowest terms, with u ≠ 0 and v > 0.
#[derive(Clone)]
pub struct GeometricSum {
    pub f: PolynomialTree,
    pub u: BigInt,
    pub v: BigInt,
    /// The number of terms, T.
    pub count: BigInt,
}

/// A way to compute a [`GeometricSum`].
pub enum GeometricRoute {
    /// Newton's differences, on big integers.
    Differences,
    /// Interpolation modulo many words.
    Interpolation,
    /// The kernel of `S_m`, for a power of a linear polynomial with a ratio of ±1.
    /// With its ends, and the length of its blocks.
    Progression(Vec<End>, u32),
}

impl GeometricSum {
    /// W, by one of its [`routes`](Self::routes).
    pub(crate) fn sum(&self, route: &GeometricRoute, cx: &mut Context) -> Result<BigInt> {
        let mut ends = match route {
            GeometricRoute::Progression(ends, length) => {
                return BlockedSum::new(self.f.degree() as u32, ends, *length).sum(cx);
            }
            route => self.ends(route, cx)?,
        };
        if self.is_polynomial() {
            return Ok(ends.swap_remove(0));
        }
        let mut times_power = |end, base| {
            let power = cx.pow_signed(base, self.count.magnitude())?;
            cx.mul_signed(&power, end)
        };
        let numerator = times_power(&ends[0], &self.u)? - times_power(&ends[1], &self.v)?;
        let denominator = self.denominator(cx)?;
        cx.divide_exactly(&numerator, &denominator)
    }

    /// For |u| < v, the sum of `f(t)·(u/v)^t` over every t ≥ 0. It is `−v·X(0)/(u−v)^n`, whatever
    /// the count is.
    pub(crate) fn limit(&self, route: &GeometricRoute, cx: &mut Context) -> Result<Fraction> {
        let ends = self.ends(route, cx)?;
        let denominator = self.denominator(cx)?;
        let limit = Unreduced {
            numerator: cx.mul_signed(&ends[1], &(-&self.v * denominator.signum()))?,
            denominator: denominator.abs(),
        };
        limit.reduced_by((&self.u - &self.v).magnitude(), cx)
    }

    /// The *ends* that W is made from: X(T), then X(0). For a plain sum, the first is W itself.
    fn ends(&self, route: &GeometricRoute, cx: &mut Context) -> Result<Vec<BigInt>> {
        match route {
            GeometricRoute::Interpolation => cx.backend.run(self, cx),
            _ => self.ends_by_differences(cx),
        }
    }

    fn is_polynomial(&self) -> bool {
        self.u == self.v
    }

    /// `(u−v)^n`.
    fn denominator(&self, cx: &mut Context) -> Result<BigInt> {
        cx.pow_signed(&(&self.u - &self.v), &self.f.nodes().into())
    }

    fn ends_by_differences(&self, cx: &mut Context) -> Result<Vec<BigInt>> {
        let mut differences = antidifference::differences(&self.f, self.f.nodes(), cx)?;
        if self.is_polynomial() {
            // The partial sums begin at 0, and their first difference is f.
            differences.insert(0, BigInt::ZERO);
        } else {
            let scale = self.denominator(cx)?;
            differences = antidifference::solve(&differences, &self.u, &self.v, &scale, cx)?;
        }
        let last = antidifference::evaluate(&differences, &self.count, cx)?;
        let first = differences.swap_remove(0);
        Ok(vec![last, first])
    }

    /// Bounds the ends. The digits of the route by interpolation depend on this.
    ///
    /// Let F bound |f| from 0 to T + n. A plain sum has T values, so it is at most `T·F`.
    /// Otherwise `X = Σ_(j<n) (−u)^j·(u−v)^(n−1−j)·Δ^j f`. At 0 and at T, `Δ^j f` takes only values
    /// within that range, so it is at most `2^j·F`. By the binomial theorem,
    ///
    /// ```text
    /// |X| ≤ F·Σ_(j<n) (2|u|)^j·|u−v|^(n−1−j) ≤ F·(2|u| + |u−v|)^n
    /// ```
    fn ends_bound(&self, cx: &mut Context) -> Result<Log2Bound> {
        let values = self.f.log2_bound(&(&self.count + self.f.nodes()), cx)?;
        let factor = if self.is_polynomial() {
            Log2Bound::of(self.count.magnitude())
        } else {
            Log2Bound::of(&self.spread()).pow(self.f.nodes())
        };
        Ok(values.times(factor))
    }

    /// `2|u| + |u−v|`, by which X may grow with each node.
    fn spread(&self) -> BigUint {
        2u8 * self.u.magnitude() + (&self.u - &self.v).magnitude()
    }

    fn reconstruction(&self, cx: &mut Context) -> Result<Reconstruction> {
        Ok(Reconstruction {
            count: if self.is_polynomial() { 1 } else { 2 },
            bound: self.ends_bound(cx)?,
            rough: self.f.nodes(),
            // The interpolation divides by u, and the ratio by v.
            avoided: cx.mul(self.u.magnitude(), self.v.magnitude())?,
        })
    }

    /// The ends of the same sum as a progression. There are none if it is no such sum.
    fn progression(&self, cx: &mut Context) -> Result<Vec<End>> {
        let has_unit_ratio = self.u.abs() == BigInt::ONE && self.v == BigInt::ONE;
        match self.f.as_power().filter(|_| has_unit_ratio) {
            Some((base, _)) if self.u.is_negative() => alternating_ends(base, &self.count, cx),
            Some((base, _)) => ends(1, base, &self.count, cx),
            None => Ok(Vec::new()),
        }
    }
}

impl LanesTask<Context<'_>> for &GeometricSum {
    /// W for a plain sum, and otherwise X at T and at 0.
    type Output = Result<Vec<BigInt>>;

    fn run<C: Cpu>(self, cpu: C, cx: &mut Context) -> Self::Output {
        let n = self.f.nodes();
        let prices = RingPrices::moduli();
        let kernel = |lanes: &C::Wide, _, _: &mut _, cx: &mut Context| {
            let ring = &Moduli(*lanes, ());
            let count = ring.element(&self.count, cx)?;
            let v = ring.element(&self.v, cx)?;
            let mut ratio = None;
            if !self.is_polynomial() {
                ratio = Some(ring.quotient(&ring.element(&self.u, cx)?, &v));
            }
            let sequence = Sequence::new(ring, prices, &self.f, ratio, n, cx)?;
            let interpolator = Interpolator {
                ring,
                n,
                pass: &|all, cx| sequence.weighted(n, all, cx),
            };
            let Some(r) = &ratio else {
                return interpolator.polynomial(count, cx);
            };
            // This gives the ends of (r−1)^n·G, and X is v^(n−1) times that.
            let mut ends = interpolator.geometric(r, count, cx)?;
            let scale = ring.pow(&v, &(n - 1).into(), &mut cx.meter)?;
            for end in &mut ends.numerators {
                *end = ring.mul_cold(end, &scale);
            }
            Ok(ends)
        };
        self.reconstruction(cx)?
            .find(cpu, &kernel, self.kernel_cost(), cx)
    }
}

/// The prices. No digit depends on these.
impl GeometricSum {
    /// Each route that applies, and its cost.
    pub(crate) fn routes(
        &self,
        options: &Options,
        cx: &mut Context,
    ) -> Result<Vec<Offer<GeometricRoute>>> {
        let reconstruction = self.reconstruction(cx)?;
        let finishing = self.finishing_cost(reconstruction.bound);

        let cost = self.differences_cost(cx)? + finishing;
        let mut offers = vec![Offer::new("differences", GeometricRoute::Differences, cost)];
        if self.f.nodes() >= MOST_NODES {
            return Ok(offers);
        }

        let cost = reconstruction.cost(self.kernel_cost(), 0.0) + finishing;
        let route = GeometricRoute::Interpolation;
        offers.push(Offer::new("interpolation", route, cost));

        let ends = self.progression(cx)?;
        if !ends.is_empty() && (cost.work > blocks::LEAST_WORK || options.is_forcing()) {
            let m = self.f.degree() as u32;
            let offer = BlockedSum::best_offer(m, &ends, "progression", 0.0, options);
            offers.push(offer.map(|length| GeometricRoute::Progression(ends, length)));
        }
        Ok(offers)
    }

    /// About the length of W.
    pub(crate) fn bits(&self, cx: &mut Context) -> Result<f64> {
        let value_bits = self.f.log2_bound(&self.count, cx)?.log2();
        Ok(value_bits + self.power_bits() + log2_big(self.count.magnitude()))
    }

    /// About the lengths of the [limit](Self::limit).
    pub(crate) fn limit_lengths(&self, cx: &mut Context) -> Result<Lengths> {
        Ok(Lengths {
            numerator: self.ends_bound(cx)?.log2(),
            denominator: self.priced_nodes() * log2_big((&self.u - &self.v).magnitude()),
        })
    }

    /// n, however great it is.
    fn priced_nodes(&self) -> f64 {
        self.f.rough_degree() + 1.0
    }

    /// The length of `u^T` or `v^T`, whichever is longer.
    fn power_bits(&self) -> f64 {
        let base = self.u.magnitude().max(self.v.magnitude());
        log2_big(base) * float(&self.count).min(f64::MAX)
    }

    /// About how many more bits X has than f. It stands for the length of `(u−v)^n` too.
    fn scale_bits(&self) -> f64 {
        if self.is_polynomial() {
            0.0
        } else {
            self.priced_nodes() * log2_big(&self.spread())
        }
    }

    fn differences_cost(&self, cx: &mut Context) -> Result<Cost> {
        /// No job of so many nodes is ever admitted, so the values past them need not be sized.
        const HOPELESS_NODES: u64 = 10u64.pow(18);

        let last_node = self.f.nodes().min(HOPELESS_NODES);
        let sizes = NewtonSizes {
            nodes: self.priced_nodes(),
            value_bits: self.f.log2_bound(&last_node.into(), cx)?.log2(),
            scale_bits: self.scale_bits(),
            point_bits: log2_big(self.count.magnitude()),
        };
        Ok(antidifference::cost(&self.f, sizes))
    }

    /// The cost of the interpolation, for one vector of moduli.
    fn kernel_cost(&self) -> Cost {
        /// The bits of a constant that one product in lanes reduces.
        const BITS_PER_PRODUCT: f64 = 16.0;

        let n = self.priced_nodes();
        let prices = RingPrices::moduli();
        let kind = if self.is_polynomial() {
            Interpolation::Polynomial
        } else {
            Interpolation::Geometric
        };
        // The constants are f's coefficients, T, and the ratio.
        let constant_bits =
            self.f.memory() + log2_big(self.count.magnitude()) + self.scale_bits() / n;
        let reducing = Cost::work(prices.product * constant_bits / BITS_PER_PRODUCT);
        interpolation_cost(kind, &self.f, n, 1.0, prices) + reducing
    }

    /// The cost of making W from its ends: two powers, two products and one division.
    fn finishing_cost(&self, ends: Log2Bound) -> Cost {
        /// The bits by which the ends are priced over their bound.
        const END_MARGIN_BITS: f64 = 3.0;
        /// The numbers held at once, in lengths of the numerator.
        const COPIES: f64 = 8.0;

        if self.is_polynomial() {
            return Cost::default();
        }
        let product = Context::product_price;
        let end_bits = ends.log2() + END_MARGIN_BITS;
        let power_bits = self.power_bits();
        let numerator_bits = power_bits + end_bits;
        let powers = 2.0 * classical::power(power_bits / 2.0, 2.0, product);
        let products = 2.0 * product(power_bits, end_bits);
        let division = Context::division_price(numerator_bits, self.scale_bits());
        Cost {
            work: powers + products + division,
            memory: COPIES * numerator_bits + Context::product_memory(numerator_bits),
        }
    }
}
