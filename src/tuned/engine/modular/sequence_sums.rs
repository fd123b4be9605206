//! The sums of a [`Sequence`] modulo q, in whichever ring is fastest.
//!
//! Only a pass over the values is a [`RingTask`], and so compiled for every ring. The few steps
//! before and after it are taken in [`Big`].

use alloc::{vec, vec::Vec};
use core::ops::Range;

use num_bigint::{BigInt, BigUint};

use crate::arith::ring_prices::RingPrices;
use crate::error::{Error, Result};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::{Arithmetic, Big, ResidueFractions, Ring, RingTask, side_by_side};
use crate::tuned::engine::sequence::polynomial_tree::{Linear, PolynomialTree};
use crate::tuned::engine::sequence::{
    Interpolation, Interpolator, Sequence, WeightFactor, WeightedSums, Weights, factor_product,
};

/// A sequence has fewer terms than this, so that arithmetic on its indices stays within a word.
const TOO_MANY_TERMS: u64 = 1 << 62;

/// `(start + 1 + t)^m`: the powers of the bases after `start`.
pub fn powers_after(m: &BigUint, start: &BigInt) -> PolynomialTree {
    let base = PolynomialTree::Linear(Linear::new(1, start + 1u8));
    PolynomialTree::Power(base.into(), m.clone())
}

/// The first `count` terms of `ratio^t·f(t)` in a ring.
fn sequence<'r, R: Ring>(
    ring: &'r R,
    prices: RingPrices,
    f: &PolynomialTree,
    ratio: &BigUint,
    count: u64,
    cx: &mut Context,
) -> Result<Sequence<'r, R>> {
    if count >= TOO_MANY_TERMS {
        return Err(Error::OutOfReach { bits: count as f64 });
    }
    let ratio = if *ratio == BigUint::ONE {
        None
    } else {
        Some(ring.element(&ratio.clone().into(), cx)?)
    };
    Sequence::new(ring, prices, f, ratio, count, cx)
}

/// `Σ_(t<count) ratio^t·f(t)` in `0..q`, by adding the terms.
pub fn total(
    f: &PolynomialTree,
    ratio: &BigUint,
    count: u64,
    q: &BigUint,
    cx: &mut Context,
) -> Result<BigUint> {
    let range = 0..count;
    Ok(totals(f, ratio, &[range], q, cx)?.remove(0))
}

/// The same over each of several ranges of t. The last range must end last.
pub fn totals(
    f: &PolynomialTree,
    ratio: &BigUint,
    ranges: &[Range<u64>],
    q: &BigUint,
    cx: &mut Context,
) -> Result<Vec<BigUint>> {
    side_by_side(q, RangeTotals { f, ratio, ranges }, cx)
}

struct RangeTotals<'a> {
    f: &'a PolynomialTree,
    ratio: &'a BigUint,
    ranges: &'a [Range<u64>],
}

impl RingTask<Context<'_>> for RangeTotals<'_> {
    type Output = Vec<BigUint>;

    fn run<R: Ring>(self, ring: &R, prices: RingPrices, cx: &mut Context) -> Result<Vec<BigUint>> {
        let count = self.ranges.last().map_or(0, |range| range.end);
        let sequence = sequence(ring, prices, self.f, self.ratio, count, cx)?;
        let mut totals = Vec::new();
        for range in self.ranges {
            let total = sequence.total(range.clone(), cx)?;
            totals.push(ring.value(&total));
        }
        Ok(totals)
    }
}

/// The running totals of the first n terms of `ratio^t·f(t)`.
#[derive(Clone, Copy)]
pub struct RunningTotals<'a> {
    pub f: &'a PolynomialTree,
    pub ratio: &'a BigUint,
    pub n: u64,
}

impl RunningTotals<'_> {
    /// Their sums in `0..q`, for each set of weights.
    pub(crate) fn weighted(
        self,
        all: &[Weights<BigUint>],
        q: &BigUint,
        cx: &mut Context,
    ) -> Result<Vec<WeightedSums<BigUint>>> {
        side_by_side(q, WeightedSumsTask { totals: self, all }, cx)
    }
}

struct WeightedSumsTask<'a> {
    totals: RunningTotals<'a>,
    all: &'a [Weights<'a, BigUint>],
}

impl RingTask<Context<'_>> for WeightedSumsTask<'_> {
    type Output = Vec<WeightedSums<BigUint>>;

    fn run<R: Ring>(self, ring: &R, prices: RingPrices, cx: &mut Context) -> Result<Self::Output> {
        let RunningTotals { f, ratio, n } = self.totals;
        let sequence = sequence(ring, prices, f, ratio, n, cx)?;
        let mut all = Vec::with_capacity(self.all.len());
        for Weights { a, b, x } in self.all {
            let x = ring.element(&x.clone().into(), cx)?;
            all.push(Weights { a, b, x });
        }
        let mut values = Vec::with_capacity(all.len());
        for sums in &sequence.weighted(n, &all, cx)? {
            values.push(sums.map(&|sum| ring.value(sum)));
        }
        Ok(values)
    }
}

/// The product of some plain factors over j from 1 to n.
struct FactorProduct<'a> {
    factors: &'a [WeightFactor],
    n: u64,
}

impl RingTask<Context<'_>> for FactorProduct<'_> {
    type Output = BigUint;

    fn run<R: Ring>(self, ring: &R, prices: RingPrices, cx: &mut Context) -> Result<BigUint> {
        Ok(ring.value(&factor_product(ring, prices, self.n, self.factors, cx)?))
    }
}

/// `Σ_(t<count) ratio^t·f(t)`, by interpolation through the first `nodes` terms.
pub struct InterpolatedSum<'a> {
    pub f: &'a PolynomialTree,
    pub ratio: &'a BigUint,
    pub count: &'a BigInt,
    pub shape: Interpolation,
    pub nodes: u64,
}

impl InterpolatedSum<'_> {
    /// The sum in `0..q`. The numbers up to `nodes` must be units.
    pub(crate) fn modulo(self, q: &BigUint, cx: &mut Context) -> Result<BigUint> {
        let Self {
            f,
            ratio,
            count,
            shape,
            nodes: n,
        } = self;
        let ring = &Big::new(q, cx)?;
        let interpolator = Interpolator {
            ring,
            n,
            pass: &|all, cx| RunningTotals { f, ratio, n }.weighted(all, q, cx),
        };
        let end = ring.element(count, cx)?;
        let sum = match shape {
            Interpolation::Symmetric(_) => unreachable!("only a plain power is symmetric"),
            Interpolation::Polynomial => interpolator.polynomial(end, cx)?,
            Interpolation::Geometric => {
                // The sum is `r^count·G(count) − G(0)`. The interpolation gives both values of G
                // times its denominator and `(r − 1)^nodes`.
                let r = ring.element(&ratio.clone().into(), cx)?;
                let ends = interpolator.geometric(&r, end, cx)?;
                let scale = ring.pow(&ring.sub(&r, &ring.small(1)), &n.into(), &mut cx.meter)?;
                let r_to_count = cx
                    .pow_modulo(&r.into(), count, q)?
                    .ok_or(Error::NO_INVERSE)?;
                let last = ring.mul(&r_to_count, &ends.numerators[0]);
                ResidueFractions {
                    numerators: vec![ring.sub(&last, &ends.numerators[1])],
                    denominator: ring.mul(&ends.denominator, &scale),
                }
            }
        };
        Ok(ring.quotients(sum, cx)?.remove(0))
    }
}

/// `S_m(n)` in `0..q` for each n of `ends`, by interpolation through the first ⌈m/2⌉ powers. Every
/// prime of q must be above m + 2.
pub fn power_sums(
    m: &BigUint,
    ends: &[BigInt],
    q: &BigUint,
    cx: &mut Context,
) -> Result<Vec<BigUint>> {
    let f = &powers_after(m, &BigInt::ZERO);
    let m = u64::try_from(m).unwrap_or(u64::MAX);
    let n = m.div_ceil(2);
    let totals = RunningTotals {
        f,
        ratio: &BigUint::ONE,
        n,
    };
    let ring = &Big::new(q, cx)?;
    let interpolator = Interpolator {
        ring,
        n,
        pass: &|all, cx| totals.weighted(all, q, cx),
    };
    let ends = ends.iter().map(|end| ring.element(end, cx));
    let sums = interpolator.symmetric(
        m,
        &ends.collect::<Result<Vec<_>>>()?,
        &|factors, cx| side_by_side(q, FactorProduct { factors, n }, cx),
        cx,
    )?;
    ring.quotients(sums, cx)
}
