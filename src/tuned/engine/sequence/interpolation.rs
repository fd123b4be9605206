//! Sums of any length, by Lagrange's interpolation through the first running totals `y_0 … y_n`.
//!
//! Each result is a fraction. Its denominator has no prime factor above n, apart from those of the
//! ratio.
//!
//! The formulas here only choose the weights and combine the weighted sums. So a sum modulo Q runs
//! them in one ring for every Q, and only its pass over the totals in the fastest.

use alloc::{vec, vec::Vec};

use num_bigint::BigUint;

use super::polynomial_tree::PolynomialTree;
use super::stretches::most_bundles;
use super::totals;
use super::weights::WeightFactor::{self, RatioTimesIndex};
use super::weights::{self, WeightedSums, Weights};
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::job::meter::Cost;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::{Arithmetic, ResidueFractions};

/// Which formula is meant.
#[derive(Clone, Copy, PartialEq)]
pub enum Interpolation {
    /// [`Interpolator::polynomial`], where the terms are a polynomial of degree below n.
    Polynomial,
    /// [`Interpolator::geometric`], where f has a degree below n, and r and r − 1 are units.
    Geometric,
    /// [`Interpolator::symmetric`], with whether the power is odd.
    Symmetric(bool),
}

/// A pass over the totals `y_0 … y_n`, which gives the sums for each set of weights.
type WeightedPass<'p, E> = &'p dyn Fn(&[Weights<E>], &mut Context) -> Result<Vec<WeightedSums<E>>>;

/// Gives the product of some plain factors over j from 1 to n.
type FactorPass<'p, E> = &'p dyn Fn(&[WeightFactor], &mut Context) -> Result<E>;

/// The first n values of a sequence, from which its other sums follow.
pub(crate) struct Interpolator<'i, A: Arithmetic> {
    pub ring: &'i A,
    pub n: u64,
    pub pass: WeightedPass<'i, A::Element>,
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

/// `a_j = (j−n−1)·(T−j+1)` and `b_j = r·j·(T−j)`, where `index` is r·j. With Lagrange's basis `L_j`
/// on the nodes 0 to n, that makes `w_j = (−1)^n·n!²·r^n · L_j(T)/r^j`.
fn lagrange(n: u64, index: WeightFactor) -> [[WeightFactor; 2]; 2] {
    [[binomial_factor(n), x_plus(-1, 1)], [index, x_plus(-1, 0)]]
}

impl<A: Arithmetic> Interpolator<'_, A> {
    /// The sum of T = `count` values, if `r^t·f(t)` is itself a polynomial of degree below n.
    ///
    /// The sum is `Σ L_j(T)·y_j`. The `L_j` add up to 1, so the weights add up to their common
    /// factor.
    pub fn polynomial(
        &self,
        count: A::Element,
        cx: &mut Context,
    ) -> Result<ResidueFractions<A::Element>> {
        let [a, b] = &lagrange(self.n, plain(1, 0));
        let sums = (self.pass)(&[Weights { a, b, x: count }], cx)?.remove(0);
        Ok(ResidueFractions {
            numerators: vec![sums.weighted],
            denominator: sums.weight,
        })
    }

    /// For f of degree below n, one polynomial G has `r·G(t+1) − G(t) = f(t)`. The sum of T =
    /// `count` values is `r^T·G(T) − G(0)`. This gives `(r−1)^n·G` at T and then at 0.
    ///
    /// At the nodes `G(j) = (y_j + G(0))/r^j`, and the n-th difference of G is 0. So
    ///
    /// ```text
    /// (r−1)^n·G(0) = −r^n · Σ_j (−1)^j·C(n,j)·y_j/r^j
    ///         G(T) = Σ_j L_j(T)·(y_j + G(0))/r^j
    /// ```
    pub fn geometric(
        &self,
        r: &A::Element,
        count: A::Element,
        cx: &mut Context,
    ) -> Result<ResidueFractions<A::Element>> {
        let Self { ring, n, pass } = *self;
        let binomial = Weights {
            a: &[binomial_factor(n)],
            b: &[RatioTimesIndex],
            x: count.clone(),
        };
        let [a, b] = &lagrange(n, RatioTimesIndex);
        let sums = pass(&[binomial, Weights { a, b, x: count }], cx)?;
        let binomial = &sums[0];
        let lagrange = &sums[1];

        let zero = ring.small(0);
        let one = ring.small(1);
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
        Ok(ResidueFractions {
            numerators: vec![last, ring.mul_cold(&first, &square)],
            denominator: ring.mul_cold(&square, common),
        })
    }

    /// `S_m(x)` at each x of `ends`, by the [recurrence](crate::tuned::engine::power) in x(x+1), which
    /// takes only n = h = ⌈m/2⌉ values. The values must be `(t+1)^m`.
    ///
    /// With `d_j = (x − j)·(x + j + 1)`, the weights have `a_j = (j − h − 1)·d_(j−1)` and
    /// `b_j = (j + h + 1)·d_j`. For odd m, they also have the factors 2j + 1 and 2j − 1.
    pub fn symmetric(
        &self,
        m: u64,
        ends: &[A::Element],
        factor_product: FactorPass<A::Element>,
        cx: &mut Context,
    ) -> Result<ResidueFractions<A::Element>> {
        let Self { ring, n: h, pass } = *self;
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
            all.push(Weights {
                a: &a[..degree],
                b: &b[..degree],
                x: x.clone(),
            });
        }
        let sums = pass(&all, cx)?;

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
            factor_product(&[plain(-1, 0), plain(2, 0), plain(2, 1)], cx)?
        };
        Ok(ResidueFractions {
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
