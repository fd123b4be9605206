//! The sums of a [`Sequence`] modulo Q, in whichever ring is fastest.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use num_bigint::{BigInt, BigUint};

use crate::arith::context::Context;
use crate::arith::estimate::float;
use crate::arith::ring::{Prices, Ring, RingTask, side_by_side};
use crate::engine::sequence::Sequence;
use crate::engine::unexpanded::Unexpanded;
use crate::error::{Error, Result};

#[derive(Clone, Copy)]
pub enum Sums<'a> {
    /// One over each range. The last must end last.
    Totals(&'a [Range<u64>]),
    /// That of so many values, which follow a polynomial of degree below n.
    Polynomial(u64, &'a BigInt),
    /// That of so many values, where f has a degree below n, and r and r − 1 are units.
    Geometric(u64, &'a BigInt),
    /// `S_m` at each end.
    Symmetric(&'a BigUint, &'a [BigInt]),
}

/// Sums of `ratio^t·f(t)`, in `0..q`.
pub fn sums(f: &Unexpanded, ratio: &BigUint, sums: Sums, q: &BigUint, cx: &mut Context) -> Result<Vec<BigUint>> {
    side_by_side(q, Job(f, ratio, sums), cx)
}

struct Job<'a>(&'a Unexpanded, &'a BigUint, Sums<'a>);

impl RingTask for Job<'_> {
    type Output = Vec<BigUint>;

    fn run<R: Ring>(self, ring: &R, prices: Prices, cx: &mut Context) -> Result<Vec<BigUint>> {
        let Self(f, ratio, sums) = self;
        let r = ring.element(&ratio.clone().into(), cx)?;
        let values = match sums {
            Sums::Totals(ranges) => ranges.last().map_or(0, |range| range.end),
            Sums::Polynomial(n, _) | Sums::Geometric(n, _) => n,
            Sums::Symmetric(m, _) => i64::try_from((m + 1u8) / 2u8).map_or(u64::MAX, i64::unsigned_abs),
        };
        if values >> 62 > 0 {
            return Err(Error::OutOfReach { bits: float(&values) });
        }
        let sequence = Sequence::new((ring, prices), f, (*ratio != BigUint::ONE).then(|| r.clone()), values, cx)?;
        let (numerators, denominator) = match sums {
            Sums::Totals(ranges) => {
                return ranges.iter().map(|range| Ok(ring.value(&sequence.total(range.clone(), cx)?))).collect();
            }
            Sums::Polynomial(n, count) => {
                let [sum, denominator] = sequence.polynomial(n, &ring.element(count, cx)?, cx)?;
                (vec![sum], denominator)
            }
            Sums::Geometric(n, count) => {
                let [last, first, denominator] = sequence.geometric(n, &ring.element(count, cx)?, cx)?;
                let power = ring.pow(&r, count.magnitude(), &mut cx.meter)?;
                let scale = ring.pow(&ring.difference(&r, &ring.small(1)), &n.into(), &mut cx.meter)?;
                (vec![ring.difference(&ring.product(&power, &last), &first)], ring.product(&denominator, &scale))
            }
            Sums::Symmetric(m, ends) => {
                let ends = ends.iter().map(|n| ring.element(n, cx)).collect::<Result<Vec<_>>>()?;
                sequence.symmetric(2 * values - u64::from(m.bit(0)), &ends, cx)?
            }
        };
        let inverse = ring.inverse(&denominator, cx)?;
        Ok(numerators.iter().map(|numerator| ring.value(&ring.product(numerator, &inverse))).collect())
    }
}
