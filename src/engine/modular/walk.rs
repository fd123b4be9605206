//! `S_m(s)` modulo an odd prime p, for any m and `s ≤ (p−1)/2`, with no table and no
//! exponentiation.
//!
//! Let g generate the units. For i from 0 to (p−3)/2, keep `x = g^i` as a signed residue, and
//! `y = (g^m)^i`. Then |x| takes each value from 1 to (p−1)/2 once, so
//!
//! ```text
//! S_m(s) ≡ Σ_(|x| ≤ s) sign(x)^m · y
//! ```
//!
//! That is two products a step. Any stretch of i stands alone, so the stretches fill the lanes and
//! the threads.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use num_bigint::BigUint;

use super::powers::powers;
use super::sequence_sums;
use crate::arith::lanes::{Backend, Cpu, Lanes, LanesTask};
use crate::arith::long::context::Context;
use crate::arith::long::parallel;
use crate::arith::ring::{Arithmetic, RingPrices, Word};
use crate::engine::sequence::{self, Stretches};
use crate::error::Result;
use crate::job::meter::{Cost, Meter};
use crate::job::prices::{WALK_PRODUCTS, WORD_DIVISION};

/// The primes that it serves. A longer walk would never end.
pub const PRIMES: Range<u64> = 5..1 << 46;

/// The sum is reduced once in this many steps, and so stays below 0.81p + 8·0.54p, whose product
/// with 0.51p is allowed.
const LAZY_STEPS: usize = 8;

pub fn sum(p: u64, m: &BigUint, s: u64, cx: &mut Context) -> Result<BigUint> {
    // A product in lanes is within `p/2 + |a·b|/2^51`, with factors under 0.54p, and so may miss
    // the residue nearest to zero. Both are then beyond `reach`, so no x within it is mistaken. The
    // few terms past it are added.
    let reach = s.min(p / 2 - margin(p));
    let (g, ring) = (generator(p, &mut cx.meter)?, Word(p));
    let factors = [g, ring.pow(&g, m, &mut cx.meter)?];
    let walked = cx.backend.run(Walk {
        p,
        factors,
        reach,
        is_odd: m.bit(0),
        cx,
    })?;
    let rest = sequence_sums::totals(
        &powers(m, &reach.into()),
        &BigUint::ONE,
        &[Range {
            start: 0,
            end: s - reach,
        }],
        &p.into(),
        cx,
    )?;
    Ok((&rest[0] + walked) % p)
}

/// The least g whose power `(p−1)/q` is not 1 for any prime q of p − 1.
fn generator(p: u64, meter: &mut Meter) -> Result<u64> {
    let (mut rest, mut primes, mut d) = (p - 1, Vec::new(), 2);
    while rest > 1 {
        meter.spend(WORD_DIVISION)?;
        if rest.is_multiple_of(d) {
            primes.push(d);
            rest /= d;
        } else {
            d = if d * d > rest { rest } else { d + 1 };
        }
    }
    let is_one =
        |g: u64, q: u64| Word(p).pow(&g, &((p - 1) / q).into(), &mut Meter::default()) == Ok(1);
    Ok((2..p)
        .find(|&g| !primes.iter().any(|&q: &u64| is_one(g, q)))
        .unwrap_or(1))
}

struct Walk<'c, 'a> {
    p: u64,
    /// g and `g^m`.
    factors: [u64; 2],
    reach: u64,
    is_odd: bool,
    cx: &'c mut Context<'a>,
}

impl LanesTask for Walk<'_, '_> {
    type Output = Result<u64>;

    fn run<C: Cpu>(self, cpu: C) -> Result<u64> {
        let Self {
            p,
            factors,
            reach,
            is_odd,
            cx,
        } = self;
        let (lanes, ring, width) = (cpu.wide(&vec![p; C::Wide::WIDTH]), Word(p), C::Wide::WIDTH);
        let (pieces, signed) = (Stretches::covering(0..p / 2, width), |x: u64| {
            x as i64 - if x > p / 2 { p as i64 } else { 0 }
        });
        let each = walking(p, cx.backend).times(1.0 / pieces.len() as f64);
        let sums = parallel::map(cx, pieces.len(), each, |i, (): &mut (), cx| {
            let mut starts = Vec::with_capacity(2 * width);
            for (factor, place) in factors
                .iter()
                .flat_map(|factor| (0..width).map(move |place| (factor, place)))
            {
                starts.push(signed(ring.pow(
                    factor,
                    &pieces[i].start(place).into(),
                    &mut cx.meter,
                )?));
            }
            let job = (
                &starts[..],
                factors.map(signed),
                reach as i64,
                pieces[i].length,
            );
            let sum = if is_odd {
                steps::<_, true>(&lanes, job, &mut cx.meter)
            } else {
                steps::<_, false>(&lanes, job, &mut cx.meter)
            }?;
            Ok(pieces[i]
                .places(width)
                .map(|place| lanes.lane(&sum, place).rem_euclid(p as i64) as u64)
                .sum::<u64>()
                % p)
        })?;
        Ok(sums.into_iter().sum::<u64>() % p)
    }
}

/// From the first x of each lane, and then the first y of each. They stay plain, since their
/// factors are lifted.
fn steps<L: Lanes, const ODD: bool>(
    lanes: &L,
    (starts, factors, reach, mut left): (&[i64], [i64; 2], i64, u64),
    meter: &mut Meter,
) -> Result<L::Vector> {
    lanes.enter(
        #[inline(always)]
        || {
            let (mut x, mut y) = (
                lanes.gather(|i| starts[i]),
                lanes.gather(|i| starts[L::WIDTH + i]),
            );
            let (g, g_m, one) = (
                lanes.lifted(factors[0]),
                lanes.lifted(factors[1]),
                lanes.lifted(1),
            );
            let (reach, mut sum) = (lanes.splat(reach), lanes.splat(0));
            while left > 0 {
                let count = left.min(LAZY_STEPS as u64);
                for _ in 0..count {
                    sum = lanes.add(sum, lanes.where_within::<ODD>(x, reach, y));
                    (x, y) = (lanes.mul(x, g), lanes.mul(y, g_m));
                }
                (sum, left) = (lanes.mul(sum, one), left - count);
                meter.spend(L::price(WALK_PRODUCTS * LAZY_STEPS as f64))?;
            }
            Ok(sum)
        },
    )
}

/// The terms below p/2 that the walk leaves out.
fn margin(p: u64) -> u64 {
    1 + ((u128::from(p) * u128::from(p)) >> 52) as u64
}

fn walking(p: u64, backend: Backend) -> Cost {
    let (p, width) = (p as f64, backend.width() as f64);
    let pieces = (p / width / 4096.0).min(256.0) + 2.0;
    let work = p / 2.0 * WALK_PRODUCTS * backend.product_price()
        + pieces * width * RingPrices::new(64).power(46);
    Cost {
        work,
        memory: pieces * 512.0 + width * 256.0,
    }
}

pub fn cost(p: u64, m: &BigUint, backend: Backend) -> Cost {
    let prices = RingPrices::side_by_side(&p.into(), backend);
    walking(p, backend)
        + sequence::cost(&powers(m, &(p / 2).into()), false, margin(p) as f64, prices)
}
