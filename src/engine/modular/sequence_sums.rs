//! The sums of a [`Sequence`] modulo Q, in whichever ring is fastest.

use alloc::vec::Vec;
use core::ops::Range;

use num_bigint::{BigInt, BigUint};

use crate::arith::long::context::Context;
use crate::arith::ring::{Ring, RingPrices, RingTask, side_by_side};
use crate::engine::sequence::Sequence;
use crate::engine::sequence::polynomial_tree::PolynomialTree;
use crate::error::{Error, Result};

/// The sums of `ratio^t·f(t)` over each range, in `0..q`. The last range must end last.
pub fn totals(
    f: &PolynomialTree,
    ratio: &BigUint,
    ranges: &[Range<u64>],
    q: &BigUint,
    cx: &mut Context,
) -> Result<Vec<BigUint>> {
    side_by_side(q, Totals(f, ratio, ranges), cx)
}

/// The sum of so many values, through the first n. For a polynomial, those must be of a degree
/// below n. Otherwise f must, and r and r − 1 must be units.
pub struct Interpolated<'a> {
    pub f: &'a PolynomialTree,
    pub ratio: &'a BigUint,
    pub count: &'a BigInt,
    pub n: u64,
    pub is_polynomial: bool,
}

/// `S_m` at each end, where f is `(t+1)^m`.
pub struct Symmetric<'a>(pub &'a PolynomialTree, pub &'a BigUint, pub &'a [BigInt]);

struct Totals<'a>(&'a PolynomialTree, &'a BigUint, &'a [Range<u64>]);

fn sequence<'r, R: Ring>(
    (ring, prices): (&'r R, RingPrices),
    f: &PolynomialTree,
    ratio: &BigUint,
    count: u64,
    cx: &mut Context,
) -> Result<Sequence<'r, R>> {
    if count >> 62 > 0 {
        return Err(Error::OutOfReach { bits: count as f64 });
    }
    let ratio = (*ratio != BigUint::ONE)
        .then(|| ring.element(&ratio.clone().into(), cx))
        .transpose()?;
    Sequence::new((ring, prices), f, ratio, count, cx)
}

impl RingTask for Totals<'_> {
    type Output = Vec<BigUint>;

    fn run<R: Ring>(self, ring: &R, prices: RingPrices, cx: &mut Context) -> Result<Vec<BigUint>> {
        let (Self(f, ratio, ranges), mut totals) = (self, Vec::new());
        let sequence = sequence(
            (ring, prices),
            f,
            ratio,
            ranges.last().map_or(0, |range| range.end),
            cx,
        )?;
        for range in ranges {
            totals.push(ring.value(&sequence.total(range.clone(), cx)?));
        }
        Ok(totals)
    }
}

impl RingTask for Interpolated<'_> {
    type Output = BigUint;

    fn run<R: Ring>(self, ring: &R, prices: RingPrices, cx: &mut Context) -> Result<BigUint> {
        let Self {
            f,
            ratio,
            count,
            n,
            is_polynomial,
        } = self;
        let (sequence, end) = (
            sequence((ring, prices), f, ratio, n, cx)?,
            ring.element(count, cx)?,
        );
        let [sum, denominator] = if is_polynomial {
            sequence.polynomial(n, &end, cx)?
        } else {
            let ([last, first, denominator], r) = (
                sequence.geometric(n, &end, cx)?,
                ring.element(&ratio.clone().into(), cx)?,
            );
            let power = ring.pow(&r, count.magnitude(), &mut cx.meter)?;
            let scale = ring.pow(&ring.sub_cold(&r, &ring.small(1)), &n.into(), &mut cx.meter)?;
            [
                ring.sub_cold(&ring.mul_cold(&power, &last), &first),
                ring.mul_cold(&denominator, &scale),
            ]
        };
        Ok(ring.value(&ring.mul_cold(&sum, &ring.inverse(&denominator, cx)?)))
    }
}

impl RingTask for Symmetric<'_> {
    type Output = Vec<BigUint>;

    fn run<R: Ring>(self, ring: &R, prices: RingPrices, cx: &mut Context) -> Result<Vec<BigUint>> {
        let (Self(f, m, ends), mut elements) = (self, Vec::new());
        let m = u64::try_from(m).unwrap_or(u64::MAX);
        let sequence = sequence((ring, prices), f, &BigUint::ONE, m.div_ceil(2), cx)?;
        for n in ends {
            elements.push(ring.element(n, cx)?);
        }
        let (numerators, denominator) = sequence.symmetric(m, &elements, cx)?;
        let inverse = ring.inverse(&denominator, cx)?;
        Ok(numerators
            .iter()
            .map(|numerator| ring.value(&ring.mul_cold(numerator, &inverse)))
            .collect())
    }
}
