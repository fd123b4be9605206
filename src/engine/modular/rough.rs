//! The [recurrence](crate::engine) in O(m), for a modulus with no prime factor up to m + 2.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::power_stream::{self, PowerStream};
use crate::arith::context::Context;
use crate::arith::estimate::float;
use crate::arith::ring::{Prices, Ring};
use crate::error::{Error, Result};
use crate::meter::Cost;

/// The recurrence for one n. P and R are kept times `(−1)^j`, so that every small factor is positive.
/// A negative one would be as long as the modulus.
struct State<E> {
    /// `d_j = N − j(j+1)`.
    d: E,
    p: E,
    r: E,
}

/// `S_m(n)` for each n of `ends`.
pub fn sums<R: Ring>(ring: &R, m: &BigUint, ends: &[BigInt], cx: &mut Context) -> Result<Vec<R::Element>> {
    let h = u64::try_from(m).map_err(|_| Error::OutOfReach { bits: float(m) })?.div_ceil(2);
    let (one, odd) = (ring.small(1), m.is_odd());
    let ends: Vec<R::Element> = ends.iter().map(|n| ring.element(n, cx)).collect::<Result<_>>()?;
    let start = |n| State { d: ring.mul(n, &ring.add(n, &one)), p: one.clone(), r: ring.small(0) };
    let mut states: Vec<State<R::Element>> = ends.iter().map(start).collect();
    let mut powers = PowerStream::new(ring, m, h, &mut cx.meter)?;
    let step = cost(m, ring.modulus().bits(), ends.len() as f64).work / h as f64;
    let (mut y, two, middle) = (ring.small(0), ring.small(2), ring.add(&ring.small(h), &one));
    // These are 2j, h − j + 1 and h + j + 1 in the ring, and the products of the last two so far.
    let (mut two_j, mut below, mut above) = (ring.small(0), middle.clone(), middle.clone());
    let (mut belows, mut aboves) = (one.clone(), one.clone());
    for _ in 0..h {
        cx.meter.spend(step)?;
        (two_j, below, above) = (ring.add(&two_j, &two), ring.sub(&below, &one), ring.add(&above, &one));
        (belows, aboves) = (ring.mul(&belows, &below), ring.mul(&aboves, &above));
        y = ring.add(&y, &powers.next_power(&mut cx.meter)?);
        let term = if odd { &ring.mul(&y, &ring.add(&two_j, &one)) } else { &y };
        for State { d, p, r } in &mut states {
            *p = ring.mul(p, &ring.mul(&below, d));
            *d = ring.sub(d, &two_j);
            *r = ring.sub(&ring.mul(p, term), &ring.mul(r, &ring.mul(&above, d)));
        }
    }
    // h!·(2h+1)! = h!·h!·(h+1)·(h+2)·…·(2h+1).
    let denominator = ring.mul(&ring.mul(&belows, &belows), &ring.mul(&middle, &aboves));
    let inverse = ring.inverse(&denominator, cx)?;
    let finish = |(n, state): (&R::Element, State<R::Element>)| {
        let g = if odd { one.clone() } else { ring.add(&ring.add(n, n), &one) };
        ring.mul(&ring.mul(&state.r, &g), &inverse)
    };
    Ok(ends.iter().zip(states).map(finish).collect())
}

pub fn cost(m: &BigUint, modulus_bits: u64, ends: f64) -> Cost {
    let (h, prices) = (float(m) / 2.0, Prices::new(modulus_bits));
    let step = ends * 3.0 * prices.product + (2.5 + 2.0 * ends) * prices.scaling + (4.5 + 2.0 * ends) * prices.pass;
    (power_stream::cost(h, m.bits(), prices) + Cost::work(h * step)).holding(12.0 * prices.element_bits)
}
