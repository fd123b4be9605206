//! Products of series modulo a vector of primes that suit the transform.

use alloc::vec::Vec;

use super::Series;
use crate::arith::factor::prime::is_probable_prime;
use crate::arith::lanes::{Backend, Lanes, MODULUS_BITS, MODULUS_FLOOR};
use crate::arith::long::context::Context;
use crate::arith::ntt::transform::Transform;
use crate::arith::ring::{Arithmetic, Moduli, Montgomery, Ring};
use crate::arith::word::logarithm::log2;
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::job::prices::{BUTTERFLY_PRODUCTS, TRANSFORM_PRIME};

/// Primes that are 1 modulo `2^order_bits`, falling, and a root of unity of that order for each.
pub struct Primes {
    pub moduli: Vec<u64>,
    roots: Vec<i64>,
    order_bits: u32,
}

/// A transform, and `1/2`, lifted.
pub struct Tables<L: Lanes>(Transform<L>, L::Vector);

impl Primes {
    /// Whether there are surely so many, for products with up to `length` coefficients. One
    /// candidate in 17 is a prime.
    pub fn suffice(count: f64, length: f64) -> bool {
        30.0 * count * 2.0 * length.max(2.0) < ((1 << MODULUS_BITS) - MODULUS_FLOOR) as f64
    }

    pub(crate) fn new(count: usize, length: usize, cx: &mut Context) -> Result<Self> {
        let order_bits = length.next_power_of_two().ilog2().max(1);
        let mut primes = Self {
            moduli: Vec::with_capacity(count),
            roots: Vec::with_capacity(count),
            order_bits,
        };
        let candidates = (MODULUS_FLOOR >> order_bits..1 << (MODULUS_BITS - order_bits))
            .rev()
            .map(|k| k << order_bits | 1);
        for p in candidates.filter(|p| [3, 5, 7, 11, 13, 17, 19, 23].iter().all(|d| p % d != 0)) {
            if primes.moduli.len() == count {
                return Ok(primes);
            }
            // By Euler, a^((p−1)/2) is ±1 for a prime. Where it is −1, a power of a is a root of
            // full order.
            let ring = Montgomery::new(p);
            for a in 3..1000 {
                let root = ring.pow(&ring.small(a), &(p >> order_bits).into(), &mut cx.meter)?;
                let sign = ring.value(&(1..order_bits).fold(root, |x, _| ring.mul(&x, &x)));
                if sign == (p - 1).into() && is_probable_prime(&p.into(), cx)? {
                    primes.moduli.push(p);
                    primes
                        .roots
                        .push(ring.value(&root).try_into().unwrap_or_default());
                }
                if sign != 1u8.into() {
                    break;
                }
            }
            cx.meter.spend(TRANSFORM_PRIME / 8.0)?;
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
    ) -> Result<Moduli<L, Tables<L>>> {
        let mut transform = Transform::new(
            lanes,
            &self.moduli[first..],
            &self.roots[first..],
            self.order_bits,
        );
        transform.reserve(1 << self.order_bits, &mut cx.meter)?;
        let plain = Moduli(lanes, ());
        Ok(Moduli(
            lanes,
            Tables(transform, plain.quotient(&plain.small(1), &plain.small(2))),
        ))
    }
}

impl<L: Lanes> Series for Moduli<L, Tables<L>> {
    fn convolve(
        &self,
        a: &[L::Vector],
        b: &[L::Vector],
        length: usize,
        cx: &mut Context,
    ) -> Result<Vec<L::Vector>> {
        let (Self(lanes, Tables(transform, half)), zero, meter) =
            (self, self.small(0), &mut cx.meter);
        let (a, b) = (&a[..a.len().min(length)], &b[..b.len().min(length)]);
        let count = a.len() + b.len() - 1;
        let size = count.next_power_of_two();
        let points = count.next_multiple_of(size.div_ceil(16));
        let [values, others] = [a, b].map(|factor| {
            let mut values = Vec::with_capacity(size.max(length));
            values.extend_from_slice(factor);
            values.resize(size, zero);
            transform
                .forward(
                    &mut values,
                    0,
                    factor.len().next_power_of_two(),
                    points,
                    meter,
                )
                .map(|()| values)
        });
        let (mut values, mut others, scale) = (
            values?,
            others?,
            self.pow(half, &size.ilog2().into(), meter)?,
        );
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

/// The cost of a product with so many coefficients in all the lanes, with the tables.
pub fn cost(length: f64, backend: Backend) -> Cost {
    let (width, size) = (
        backend.width() as f64,
        (length.min(1e18) as u64).next_power_of_two() as f64,
    );
    let work =
        length * (log2(length) + 4.0) * BUTTERFLY_PRODUCTS / 4.0 * width * backend.product_price();
    Cost {
        work,
        memory: (2.5 * size + 32.0) * 64.0 * width,
    }
}
