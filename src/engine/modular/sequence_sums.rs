//! The sums of a [`Sequence`] modulo q, in whichever ring is fastest.
//!
//! Each kind of sum is a [`RingTask`], which is written once for every ring.

use alloc::vec::Vec;
use core::ops::Range;

use num_bigint::{BigInt, BigUint};

use crate::arith::long::context::Context;
use crate::arith::ring::{Ring, RingPrices, RingTask, side_by_side};
use crate::engine::sequence::Sequence;
use crate::engine::sequence::polynomial_tree::{Linear, PolynomialTree};
use crate::error::{Error, Result};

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

/// What lets the first n terms of `r^t·f(t)` determine all the others.
#[derive(Clone, Copy, PartialEq)]
pub enum TermShape {
    /// The terms themselves are a polynomial of degree below n.
    Polynomial,
    /// f has a degree below n, and both r and r − 1 are units.
    Geometric,
}

/// `Σ_(t<count) ratio^t·f(t)`, by interpolation through the first `nodes` terms.
pub struct InterpolatedSum<'a> {
    pub f: &'a PolynomialTree,
    pub ratio: &'a BigUint,
    pub count: &'a BigInt,
    pub shape: TermShape,
    pub nodes: u64,
}

impl InterpolatedSum<'_> {
    /// The sum in `0..q`. The numbers up to `nodes` must be units.
    pub(crate) fn modulo(self, q: &BigUint, cx: &mut Context) -> Result<BigUint> {
        side_by_side(q, self, cx)
    }
}

impl RingTask<Context<'_>> for InterpolatedSum<'_> {
    type Output = BigUint;

    fn run<R: Ring>(self, ring: &R, prices: RingPrices, cx: &mut Context) -> Result<BigUint> {
        let sequence = sequence(ring, prices, self.f, self.ratio, self.nodes, cx)?;
        let end = ring.element(self.count, cx)?;
        match self.shape {
            TermShape::Polynomial => {
                let sum = sequence.polynomial(self.nodes, &end, cx)?;
                divide(ring, &sum.numerator, &sum.denominator, cx)
            }
            TermShape::Geometric => {
                // The sum is `r^count·F(count) − F(0)`. The interpolation gives both values of F
                // times its denominator and `(r − 1)^nodes`.
                let ends = sequence.geometric(self.nodes, &end, cx)?;
                let r = ring.element(&self.ratio.clone().into(), cx)?;
                let r_to_count = ring.pow(&r, self.count.magnitude(), &mut cx.meter)?;
                let numerator = ring.sub_cold(&ring.mul_cold(&r_to_count, &ends.last), &ends.first);

                let r_less_one = ring.sub_cold(&r, &ring.small(1));
                let scale = ring.pow(&r_less_one, &self.nodes.into(), &mut cx.meter)?;
                let denominator = ring.mul_cold(&ends.denominator, &scale);
                divide(ring, &numerator, &denominator, cx)
            }
        }
    }
}

/// The value of `numerator/denominator`, where the denominator is a unit.
fn divide<R: Ring>(
    ring: &R,
    numerator: &R::Element,
    denominator: &R::Element,
    cx: &mut Context,
) -> Result<BigUint> {
    let inverse = ring.inverse(denominator, cx)?;
    Ok(ring.value(&ring.mul_cold(numerator, &inverse)))
}

/// `S_m(n)` in `0..q` for each n of `ends`, by interpolation through the first ⌈m/2⌉ powers. Every
/// prime of q must be above m + 2.
pub fn power_sums(
    m: &BigUint,
    ends: &[BigInt],
    q: &BigUint,
    cx: &mut Context,
) -> Result<Vec<BigUint>> {
    let task = SymmetricSums {
        powers: &powers_after(m, &BigInt::ZERO),
        m: u64::try_from(m).unwrap_or(u64::MAX),
        ends,
    };
    side_by_side(q, task, cx)
}

struct SymmetricSums<'a> {
    /// `(t + 1)^m`.
    powers: &'a PolynomialTree,
    m: u64,
    ends: &'a [BigInt],
}

impl RingTask<Context<'_>> for SymmetricSums<'_> {
    type Output = Vec<BigUint>;

    fn run<R: Ring>(self, ring: &R, prices: RingPrices, cx: &mut Context) -> Result<Vec<BigUint>> {
        let nodes = self.m.div_ceil(2);
        let sequence = sequence(ring, prices, self.powers, &BigUint::ONE, nodes, cx)?;
        let mut ends = Vec::new();
        for n in self.ends {
            ends.push(ring.element(n, cx)?);
        }

        // The ends share one denominator, so one inverse serves them all.
        let fractions = sequence.symmetric(self.m, &ends, cx)?;
        let inverse = ring.inverse(&fractions.denominator, cx)?;
        let mut sums = Vec::with_capacity(ends.len());
        for numerator in &fractions.numerators {
            sums.push(ring.value(&ring.mul_cold(numerator, &inverse)));
        }
        Ok(sums)
    }
}
