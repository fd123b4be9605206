//! A second opinion on a sum, modulo one modulus.
//!
//! It is plain on purpose. It shares no formula with the routes that it checks: no sieve, no walk,
//! no reflection of bounds, no interpolation in n(n+1), no lanes and no Montgomery products. It
//! does rely on the same factors of Q, on the period of the powers, and on the sum over one period.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};

use crate::arith::long::context::Context;
use crate::arith::ring::Ring;
use crate::error::Result;

/// The statement that the powers from `from` to `to` add up to `value`.
pub struct Claim<'a> {
    pub m: &'a BigUint,
    pub from: &'a BigInt,
    pub to: &'a BigInt,
    pub value: &'a BigInt,
    /// What the two sides are to agree modulo.
    pub modulus: &'a BigUint,
}

/// Modulo the modulus, `f(T) = S_m(r + stride·T)` is a polynomial in T of at most this degree.
#[derive(Clone, Copy)]
pub struct Grid {
    pub stride: u64,
    pub degree: u64,
    /// How many powers to remember. They are then taken modulo the claim's own modulus, which is
    /// shorter than the ring's.
    pub remembered: u64,
}

impl Claim<'_> {
    /// Whether it holds in `ring`, by adding the terms. Each advances the meter by `price`.
    pub fn holds_by_terms<R: Ring>(&self, ring: &R, price: f64, cx: &mut Context) -> Result<bool> {
        let (mut left, mut base, mut total) = (
            self.to - self.from + 1u8,
            ring.element(self.from, cx)?,
            ring.small(0),
        );
        while left > BigInt::ZERO {
            cx.meter.advance(price)?;
            total = ring.add(&total, &power(ring, &base, self.m, cx)?);
            (left, base) = (left - 1u8, ring.add(&base, &ring.small(1)));
        }
        Ok(ring.value(&total) == ring.value(&ring.element(self.value, cx)?))
    }

    /// Whether it holds in `ring`, whose modulus is q, where one period sums to `period`.
    /// From each bound, terms are added or taken away as far as the nearest multiple of q.
    pub fn holds_by_periods<R: Ring>(
        &self,
        ring: &R,
        period: &BigInt,
        price: f64,
        cx: &mut Context,
    ) -> Result<bool> {
        let (q, mut total) = (ring.modulus(), ring.small(0));
        for (n, is_upper) in [(self.to.clone(), true), (self.from - 1u8, false)] {
            let (periods, gap) = cx.nearest_multiple(&n, &q)?;
            let (mut k, last) = (gap.clone().min(BigInt::ZERO), gap.clone().max(BigInt::ZERO));
            let mut sum = ring.mul(&ring.element(&periods, cx)?, &ring.element(period, cx)?);
            while k < last {
                cx.meter.advance(price)?;
                k += 1u8;
                let term = power(ring, &ring.element(&k, cx)?, self.m, cx)?;
                sum = if gap > BigInt::ZERO {
                    ring.add(&sum, &term)
                } else {
                    ring.sub(&sum, &term)
                };
            }
            total = if is_upper {
                ring.add(&total, &sum)
            } else {
                ring.sub(&total, &sum)
            };
        }
        Ok(ring.value(&total) == ring.value(&ring.element(self.value, cx)?))
    }

    /// Whether it holds in `ring` once both sides are multiplied by `degree!²`, for a range that
    /// is not empty. Each power advances the meter by `price`.
    pub fn holds_by_interpolation<R: Ring>(
        &self,
        ring: &R,
        f: Grid,
        price: f64,
        cx: &mut Context,
    ) -> Result<bool> {
        let mut total = self.interpolate(ring, f, self.to, price, cx)?;
        if self.from != &BigInt::ONE {
            total = ring.sub(
                &total,
                &self.interpolate(ring, f, &(self.from - 1u8), price, cx)?,
            );
        }
        let mut factorial = ring.small(1);
        for k in 1..=f.degree {
            cx.meter.spend(price / (self.m.bits() + 4) as f64)?;
            factorial = ring.mul(&factorial, &ring.small(k));
        }
        let expected = ring.mul(
            &ring.mul(&factorial, &factorial),
            &ring.element(self.value, cx)?,
        );
        Ok(ring.value(&total) == ring.value(&expected))
    }

    /// `d!²·S_m(n) = Σ_j (−1)^j · d!/(d−j)! · d!/j! · f(j) · Π_(i≠j) (i − T)`, by Horner's rule.
    fn interpolate<R: Ring>(
        &self,
        ring: &R,
        f: Grid,
        n: &BigInt,
        price: f64,
        cx: &mut Context,
    ) -> Result<R::Element> {
        let (t, r) = cx.div_floor(n, &f.stride.into())?;
        let (t, r) = (ring.element(&t, cx)?, u64::try_from(r).unwrap_or_default());
        let (mut k, mut value, mut known) = (
            0u64,
            ring.small(0),
            Vec::with_capacity(f.remembered as usize),
        );
        let (mut weight, mut total) = (ring.small(1), ring.small(0));
        for j in 0..=f.degree {
            while k < r + f.stride * j {
                k += 1;
                if k > f.remembered {
                    cx.meter.advance(price)?;
                    value = ring.add(&value, &power(ring, &ring.small(k), self.m, cx)?);
                    continue;
                }
                known.push(match (2..=k.isqrt()).find(|d| k % d == 0) {
                    Some(d) => ring.mul(&known[d as usize - 1], &known[(k / d) as usize - 1]),
                    None => {
                        let power =
                            cx.pow_modulo(&k.into(), &self.m.clone().into(), self.modulus)?;
                        ring.element(&power.unwrap_or_default().into(), cx)?
                    }
                });
                value = ring.add(&value, &known[k as usize - 1]);
            }
            let gap = ring.sub(&t, &ring.small(j));
            total = ring.sub(
                &ring.mul(&weight, &value),
                &ring.mul(&total, &ring.mul(&gap, &ring.small(j))),
            );
            weight = ring.mul(&weight, &ring.mul(&gap, &ring.small(f.degree - j)));
        }
        Ok(total)
    }
}

/// By squaring, from the top bit of m down. The routes' power goes the other way.
fn power<R: Ring>(
    ring: &R,
    base: &R::Element,
    m: &BigUint,
    cx: &mut Context,
) -> Result<R::Element> {
    (0..m.bits()).rev().try_fold(ring.small(1), |power, bit| {
        if bit % 64 == 63 {
            ring.finish().and(cx.meter.advance(0.0))?;
        }
        let square = ring.mul(&power, &power);
        Ok(if m.bit(bit) {
            ring.mul(&square, base)
        } else {
            square
        })
    })
}
