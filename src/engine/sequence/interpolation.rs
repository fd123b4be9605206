//! Sums of any length, by Lagrange's interpolation through the first running totals `y_0 … y_n`.
//!
//! Each result is a fraction. Its denominator has no prime factor above n, apart from those of the
//! ratio.

use alloc::vec::Vec;

use num_bigint::BigUint;

use super::polynomial_tree::PolynomialTree;
use super::stretches::most_bundles;
use super::totals::{self, Sequence};
use super::weights::WeightFactor::{self, RatioTimesIndex};
use super::weights::{self, Weights};
use crate::arith::long::context::Context;
use crate::arith::ring::{Arithmetic, RingPrices};
use crate::error::Result;
use crate::job::meter::Cost;

/// Which formula is meant.
#[derive(Clone, Copy, PartialEq)]
pub enum Interpolation {
    /// [`Sequence::polynomial`].
    Polynomial,
    /// [`Sequence::geometric`].
    Geometric,
    /// [`Sequence::symmetric`], with whether the power is odd.
    Symmetric(bool),
}

/// A sum, before the division that its caller makes.
pub struct InterpolatedFraction<E> {
    pub numerator: E,
    pub denominator: E,
}

/// `(r−1)^n·G` at both ends of a sum, over one denominator.
pub struct AntidifferenceEnds<E> {
    /// The numerator at T.
    pub last: E,
    /// The numerator at 0.
    pub first: E,
    pub denominator: E,
}

/// `S_m` at several points, over one denominator.
pub struct PowerSumFractions<E> {
    pub numerators: Vec<E>,
    pub denominator: E,
}

/// `slope·j + offset`.
const fn plain(slope: i8, offset: i64) -> WeightFactor {
    WeightFactor::Plain { slope, offset }
}

/// `x + slope·j + offset`, where x is the point of interpolation.
const fn x_plus(slope: i8, offset: i64) -> WeightFactor {
    WeightFactor::AtPoint { slope, offset }
}

/// `j − n − 1`. Over j, it is the ratio of consecutive `(−1)^j·C(n,j)`.
fn binomial_factor(n: u64) -> WeightFactor {
    plain(1, -(n as i64) - 1)
}

impl<A: Arithmetic> Sequence<'_, A> {
    /// `a_j = (j−n−1)·(T−j+1)` and `b_j = r·j·(T−j)`. With Lagrange's basis `L_j` on the nodes 0
    /// to n, that makes `w_j = (−1)^n·n!²·r^n · L_j(T)/r^j`.
    fn lagrange(&self, n: u64, index: WeightFactor, count: &A::Element) -> Weights<A::Element> {
        let a = [binomial_factor(n), x_plus(-1, 1)];
        let b = [index, x_plus(-1, 0)];
        self.weights(&a, &b, count)
    }

    /// The sum of T = `count` values, if `r^t·f(t)` is itself a polynomial of degree below n.
    ///
    /// The sum is `Σ L_j(T)·y_j`. The `L_j` add up to 1, so the weights add up to their common
    /// factor.
    pub fn polynomial(
        &self,
        n: u64,
        count: &A::Element,
        cx: &mut Context,
    ) -> Result<InterpolatedFraction<A::Element>> {
        let lagrange = self.lagrange(n, plain(1, 0), count);
        let sums = self.weighted(n, &[lagrange], cx)?;
        Ok(InterpolatedFraction {
            numerator: sums[0].weighted.clone(),
            denominator: sums[0].weight.clone(),
        })
    }

    /// For f of degree below n, one polynomial G has `r·G(t+1) − G(t) = f(t)`. The sum of T =
    /// `count` values is `r^T·G(T) − G(0)`.
    ///
    /// At the nodes `G(j) = (y_j + G(0))/r^j`, and the n-th difference of G is 0. So
    ///
    /// ```text
    /// (r−1)^n·G(0) = −r^n · Σ_j (−1)^j·C(n,j)·y_j/r^j
    ///         G(T) = Σ_j L_j(T)·(y_j + G(0))/r^j
    /// ```
    pub fn geometric(
        &self,
        n: u64,
        count: &A::Element,
        cx: &mut Context,
    ) -> Result<AntidifferenceEnds<A::Element>> {
        let ring = self.ring;
        let all = [
            self.weights(&[binomial_factor(n)], &[RatioTimesIndex], count),
            self.lagrange(n, RatioTimesIndex, count),
        ];
        let sums = self.weighted(n, &all, cx)?;
        let binomial = &sums[0];
        let lagrange = &sums[1];

        let zero = ring.small(0);
        let one = ring.small(1);
        let r = self.ratio.as_ref().unwrap_or(&one);
        let n = BigUint::from(n);
        let r_to_n = ring.pow(r, &n, &mut cx.meter)?;
        let minus_r_to_n = ring.pow(&ring.sub_cold(&zero, r), &n, &mut cx.meter)?;
        let r_less_one_to_n = ring.pow(&ring.sub_cold(r, &one), &n, &mut cx.meter)?;

        // The binomial weights have the common factor F = n!·r^n, so `first` is over F.
        let common = &binomial.b;
        let first = ring.sub_cold(&zero, &ring.mul_cold(&binomial.weighted, &r_to_n));

        // Lagrange's have the common factor F²/(−r)^n, so `last` is over F³.
        let scale = ring.mul_cold(&r_less_one_to_n, common);
        let from_totals = ring.mul_cold(&scale, &lagrange.weighted);
        let from_first = ring.mul_cold(&first, &lagrange.weight);
        let last = ring.mul_cold(&ring.add_cold(&from_totals, &from_first), &minus_r_to_n);

        let square = ring.mul_cold(common, common);
        Ok(AntidifferenceEnds {
            last,
            first: ring.mul_cold(&first, &square),
            denominator: ring.mul_cold(&square, common),
        })
    }

    /// `S_m(x)` at each x of `ends`, by the [recurrence](crate::engine::power) in x(x+1), which
    /// takes only h = ⌈m/2⌉ values. The values must be `(t+1)^m`.
    ///
    /// With `d_j = (x − j)·(x + j + 1)`, the weights have `a_j = (j − h − 1)·d_(j−1)` and
    /// `b_j = (j + h + 1)·d_j`. For odd m, they also have the factors 2j + 1 and 2j − 1.
    pub fn symmetric(
        &self,
        m: u64,
        ends: &[A::Element],
        cx: &mut Context,
    ) -> Result<PowerSumFractions<A::Element>> {
        let ring = self.ring;
        let h = m.div_ceil(2);
        let is_odd = m % 2 == 1;
        let a = [binomial_factor(h), x_plus(-1, 1), x_plus(1, 0), plain(2, 1)];
        let b = [
            plain(1, h as i64 + 1),
            x_plus(-1, 0),
            x_plus(1, 1),
            plain(2, -1),
        ];
        let degree = if is_odd { 4 } else { 3 };
        let mut all = Vec::with_capacity(ends.len());
        for x in ends {
            all.push(self.weights(&a[..degree], &b[..degree], x));
        }
        let sums = self.weighted(h, &all, cx)?;

        // For even m, `S_m(x)` is 2x + 1 times a polynomial in x(x+1).
        let one = ring.small(1);
        let mut numerators = Vec::with_capacity(ends.len());
        for (i, x) in ends.iter().enumerate() {
            numerators.push(if is_odd {
                sums[i].weighted.clone()
            } else {
                let odd_factor = ring.add_cold(&ring.add_cold(x, x), &one);
                ring.mul_cold(&sums[i].weighted, &odd_factor)
            });
        }

        // For odd m the weights add up to the denominator. For even m it is (−1)^h·h!·(2h+1)!,
        // which is the product of −j·2j·(2j+1).
        let denominator = if is_odd {
            sums[0].weight.clone()
        } else {
            let factors = self.factors_in_ring(&[plain(-1, 0), plain(2, 0), plain(2, 1)], &one);
            self.product_of_factors(h, &factors, cx)?
        };
        Ok(PowerSumFractions {
            numerators,
            denominator,
        })
    }
}

/// A set of weights holds 16 elements for its factors, 14 while it steps, and a few to join them.
const WEIGHTS_ELEMENTS: f64 = 40.0;

/// Each bundle's result has four sums for a set of weights, and a total.
const BUNDLE_ELEMENTS: f64 = 5.0;

/// Finding the forward differences at the start of a bundle takes as long as this many steps.
const STARTING_STEPS: f64 = 12.0;

/// Joining one stretch to those before it takes as long as this many steps.
const JOINING_STEPS: f64 = 2.0;

/// The cost of a new sequence, and of interpolating through n values at so many ends.
pub fn cost(
    kind: Interpolation,
    f: &PolynomialTree,
    n: f64,
    ends: f64,
    prices: RingPrices,
) -> Cost {
    // The price of a step for weights whose a and b each have this degree.
    let weighing = |degree: f64| weights::price(2.0 * degree, prices);
    let step = match kind {
        Interpolation::Polynomial => weighing(2.0),
        Interpolation::Geometric => weighing(1.0) + weighing(2.0),
        Interpolation::Symmetric(true) => ends * weighing(4.0),
        // The denominator is a further product, of three linear factors.
        Interpolation::Symmetric(false) => {
            ends * weighing(3.0) + prices.product + 3.0 * prices.pass
        }
    };
    let sets_of_weights = match kind {
        Interpolation::Polynomial => 1.0,
        Interpolation::Geometric => 2.0,
        Interpolation::Symmetric(_) => ends,
    };
    let bundles = most_bundles(n, prices);
    let steps = n + bundles * prices.width * (STARTING_STEPS + JOINING_STEPS * prices.width);
    let elements = sets_of_weights * (WEIGHTS_ELEMENTS + BUNDLE_ELEMENTS * bundles);
    let values = totals::cost(f, kind == Interpolation::Geometric, n, prices);
    (values + Cost::work(steps * step)).holding(elements * prices.width * prices.element_bits)
}
