//! Products of series modulo a vector of primes that suit the transform.
//!
//! This serves the exact routes. Their Chinese remainder theorem may choose its moduli, so it takes
//! primes with roots of unity, and a product of series is then three transforms in each lane.

use alloc::vec::Vec;

use super::division::Series;
use crate::arith::logarithm::log2;
use crate::error::{Error, Result};
use crate::job::meter::{Cost, Meter};
use crate::tuned::arith::factor::prime::is_probable_prime;
use crate::tuned::arith::lanes::{Backend, Lanes, MODULUS_BITS, MODULUS_FLOOR};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ntt::transform::{Transform, points};
use crate::tuned::arith::ring::{Arithmetic, Moduli, Montgomery, Ring};
use crate::tuned::prices::{BUTTERFLY_PRODUCTS, TRANSFORM_PRIME};

/// One candidate in 17 is a prime on average, and at least one in this many is counted on.
const CANDIDATES_PER_PRIME: f64 = 30.0;

/// Candidates are first divided by these.
const TRIAL_DIVISORS: [u64; 8] = [3, 5, 7, 11, 13, 17, 19, 23];

/// The price of finding a prime is spread over this many candidates that pass that trial.
const TRIALS_PER_PRIME: f64 = 8.0;

/// Primes that are 1 modulo `2^order_bits`, falling, and a root of unity of that order for each.
pub struct TransformPrimes {
    pub moduli: Vec<u64>,
    roots: Vec<i64>,
    order_bits: u32,
}

impl TransformPrimes {
    /// Whether there are surely so many, for products with up to `length` coefficients.
    pub fn suffice(count: f64, length: f64) -> bool {
        // Candidates are a power of two apart, which is under twice the length.
        let span = CANDIDATES_PER_PRIME * count * 2.0 * length.max(2.0);
        span < ((1 << MODULUS_BITS) - MODULUS_FLOOR) as f64
    }

    pub(crate) fn new(count: usize, length: usize, cx: &mut Context) -> Result<Self> {
        let order_bits = length.next_power_of_two().ilog2().max(1);
        let mut primes = Self {
            moduli: Vec::with_capacity(count),
            roots: Vec::with_capacity(count),
            order_bits,
        };
        let multipliers = MODULUS_FLOOR >> order_bits..1 << (MODULUS_BITS - order_bits);
        for k in multipliers.rev() {
            if primes.moduli.len() == count {
                return Ok(primes);
            }
            let p = k << order_bits | 1;
            if TRIAL_DIVISORS.iter().any(|&d| p.is_multiple_of(d)) {
                continue;
            }
            if let Some(root) = root_of_unity(p, order_bits, &mut cx.meter)?
                && is_probable_prime(&p.into(), cx)?
            {
                primes.moduli.push(p);
                primes.roots.push(root);
            }
            cx.meter.spend(TRANSFORM_PRIME / TRIALS_PER_PRIME)?;
        }
        Err(Error::Internal {
            check: "there are too few primes for the transform",
        })
    }

    /// The ring for the lanes, which hold the primes from `first` on.
    pub(crate) fn ring<L: Lanes>(
        &self,
        lanes: L,
        first: usize,
        cx: &mut Context,
    ) -> Result<Moduli<L, Transform<L>>> {
        let mut transform = Transform::new(
            lanes,
            &self.moduli[first..],
            &self.roots[first..],
            self.order_bits,
        );
        transform.reserve(1 << self.order_bits, &mut cx.meter)?;
        Ok(Moduli(lanes, transform))
    }
}

/// A root of unity of order `2^order_bits` modulo p, if p is a prime. Most other p give `None`.
///
/// By Euler's criterion, `a^((p−1)/2)` is ±1 for a prime. Where it is −1, `a^((p−1)/2^order_bits)`
/// has the full order.
fn root_of_unity(p: u64, order_bits: u32, meter: &mut Meter) -> Result<Option<i64>> {
    let ring = Montgomery::new(p);
    for a in 3..1000 {
        let root = ring.pow(&ring.small(a), &(p >> order_bits).into(), meter)?;
        let euler = ring.value(&(1..order_bits).fold(root, |x, _| ring.mul(&x, &x)));
        if euler == (p - 1).into() {
            return Ok(ring.value(&root).try_into().ok());
        }
        if euler != 1u8.into() {
            break;
        }
    }
    Ok(None)
}

impl<L: Lanes> Series for Moduli<L, Transform<L>> {
    fn convolve(
        &self,
        a: &[L::Vector],
        b: &[L::Vector],
        length: usize,
        cx: &mut Context,
    ) -> Result<Vec<L::Vector>> {
        let Self(lanes, transform) = self;
        let meter = &mut cx.meter;
        let zero = self.small(0);
        let a = &a[..a.len().min(length)];
        let b = &b[..b.len().min(length)];

        // The product has `count` coefficients, so about that many of the points determine it.
        let count = a.len() + b.len() - 1;
        let size = count.next_power_of_two();
        let points = points(count);
        let mut evaluate = |factor: &[L::Vector]| -> Result<Vec<L::Vector>> {
            let mut values = Vec::with_capacity(size.max(length));
            values.extend_from_slice(factor);
            values.resize(size, zero);
            let filled = factor.len().next_power_of_two();
            transform.forward(&mut values, 0, filled, points, meter)?;
            Ok(values)
        };
        let mut values = evaluate(a)?;
        let mut others = evaluate(b)?;

        // The inverse transform gives `size` times each coefficient.
        let scale = self.pow(&transform.half, &size.ilog2().into(), meter)?;
        lanes.enter(
            #[inline(always)]
            || {
                // The transform's values are at most 1.9p, and it gives back at most 1.4p.
                transform.each_pair(
                    &mut values[..points],
                    &mut others,
                    meter,
                    #[inline(always)]
                    |x, y| *x = lanes.mul(*x, *y),
                )?;
                values[points..].fill(zero);
                transform.inverse(&mut values, 0, points, meter)?;
                values.truncate(count.min(length));
                transform.each_pair(
                    &mut values,
                    &mut others,
                    meter,
                    #[inline(always)]
                    |x, _| *x = lanes.reduce(lanes.mul(*x, scale)),
                )
            },
        )?;
        values.resize(length, zero);
        Ok(values)
    }

    fn reciprocal(&self, a: &L::Vector, _: &mut Context) -> Result<L::Vector> {
        Ok(self.quotient(&self.small(1), a))
    }
}

/// The vectors that a product holds for each point: its two factors, and half as many roots.
const VECTORS_PER_POINT: f64 = 2.5;

/// The vectors that it holds whatever its size.
const FIXED_VECTORS: f64 = 32.0;

/// The copying, the products of the values and the scaling cost as much as this many more levels.
const EXTRA_LEVELS: f64 = 4.0;

/// The cost of a product with so many coefficients in all the lanes, with the tables.
pub fn cost(length: f64) -> Cost {
    let width = Backend::priced_width();
    let size = (length.min(1e18) as u64).next_power_of_two() as f64;
    let levels = log2(length) + EXTRA_LEVELS;

    // `BUTTERFLY_PRODUCTS` is for a vector of four lanes.
    let products = length * levels * BUTTERFLY_PRODUCTS / 4.0 * width;
    Cost {
        work: products * Backend::product_price(),
        memory: (VECTORS_PER_POINT * size + FIXED_VECTORS) * 64.0 * width,
    }
}
