//! A second opinion on a sum, modulo one modulus.
//!
//! It is plain on purpose. It shares no formula with the routes that it checks: no sieve, no walk,
//! no reflection of bounds, no interpolation in n(n+1), no lanes and no Montgomery products. It
//! does rely on the same factors of Q, on the period of the powers, and on the sum over one period.
//!
//! Where it adds the terms, it has its own loop and its own [`power`]. So it runs none of the code
//! of [the naive method](crate::methods::naive), which raises each base by num-bigint.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};

use crate::error::Result;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::Ring;

/// The steps that go with each power are priced as this many more bits of its exponent.
const OVERHEAD_BITS: u64 = 4;

/// The statement that the powers from `from` to `to` add up to `value`.
///
/// Each of its tests advances the meter by `price` for each power that it takes.
pub struct PowerSumClaim<'a> {
    pub m: &'a BigUint,
    pub from: &'a BigInt,
    pub to: &'a BigInt,
    pub value: &'a BigInt,
    /// What the two sides are to agree modulo.
    pub modulus: &'a BigUint,
}

/// The nodes of an interpolation. Modulo the claim's modulus, `f(T) = S_m(r + stride·T)` is a
/// polynomial in T of at most this degree, for every r.
#[derive(Clone, Copy)]
pub struct InterpolationGrid {
    pub stride: u64,
    pub degree: u64,
    /// How many powers to remember. They are then taken modulo the claim's own modulus, which is
    /// shorter than the ring's.
    pub remembered: u64,
}

impl PowerSumClaim<'_> {
    /// Whether the range has no terms.
    pub fn is_empty(&self) -> bool {
        self.from > self.to
    }

    /// The length of exponent that one term is priced as.
    pub fn priced_bits(m: &BigUint) -> u64 {
        m.bits() + OVERHEAD_BITS
    }

    /// Whether it holds in `ring`, by adding the terms.
    pub fn holds_by_terms<R: Ring>(&self, ring: &R, price: f64, cx: &mut Context) -> Result<bool> {
        let mut left = self.to - self.from + 1u8;
        let mut base = ring.element(self.from, cx)?;
        let mut total = ring.small(0);
        while left > BigInt::ZERO {
            cx.meter.advance(price)?;
            total = ring.add(&total, &power(ring, &base, self.m, cx)?);
            base = ring.add(&base, &ring.small(1));
            left -= 1u8;
        }
        let claimed = ring.element(self.value, cx)?;
        Ok(ring.value(&total) == ring.value(&claimed))
    }

    /// Whether it holds in `ring`, where one period of the terms sums to `period_sum`.
    pub fn holds_by_periods<R: Ring>(
        &self,
        ring: &R,
        period_sum: &BigInt,
        price: f64,
        cx: &mut Context,
    ) -> Result<bool> {
        let upper = self.sum_by_periods(ring, self.to, period_sum, price, cx)?;
        let lower = self.sum_by_periods(ring, &(self.from - 1u8), period_sum, price, cx)?;
        let claimed = ring.element(self.value, cx)?;
        Ok(ring.value(&ring.sub(&upper, &lower)) == ring.value(&claimed))
    }

    /// `S_m(n)`, from the multiple of the ring's modulus that is nearest to n. The terms between
    /// the two are added if n is past that multiple, and taken away if it falls short.
    fn sum_by_periods<R: Ring>(
        &self,
        ring: &R,
        n: &BigInt,
        period_sum: &BigInt,
        price: f64,
        cx: &mut Context,
    ) -> Result<R::Element> {
        let (periods, gap) = cx.nearest_multiple(n, &ring.modulus())?;
        let mut sum = ring.mul(&ring.element(&periods, cx)?, &ring.element(period_sum, cx)?);

        // Those terms have the bases from 1 to the gap, or from the one after the gap to 0.
        let is_past = gap > BigInt::ZERO;
        let mut k = gap.clone().min(BigInt::ZERO);
        let last = gap.max(BigInt::ZERO);
        while k < last {
            cx.meter.advance(price)?;
            k += 1u8;
            let term = power(ring, &ring.element(&k, cx)?, self.m, cx)?;
            sum = if is_past {
                ring.add(&sum, &term)
            } else {
                ring.sub(&sum, &term)
            };
        }
        Ok(sum)
    }

    /// Whether it holds in `ring` once both sides are multiplied by `degree!²`, which saves any
    /// division. The range must not be empty.
    pub fn holds_by_interpolation<R: Ring>(
        &self,
        ring: &R,
        grid: InterpolationGrid,
        price: f64,
        cx: &mut Context,
    ) -> Result<bool> {
        let mut total = self.interpolate(ring, grid, self.to, price, cx)?;
        if self.from != &BigInt::ONE {
            let lower = self.interpolate(ring, grid, &(self.from - 1u8), price, cx)?;
            total = ring.sub(&total, &lower);
        }

        let product_price = price / Self::priced_bits(self.m) as f64;
        let mut factorial = ring.small(1);
        for k in 1..=grid.degree {
            cx.meter.spend(product_price)?;
            factorial = ring.mul(&factorial, &ring.small(k));
        }
        let scale = ring.mul(&factorial, &factorial);
        let claimed = ring.mul(&scale, &ring.element(self.value, cx)?);
        Ok(ring.value(&total) == ring.value(&claimed))
    }

    /// `d!²·S_m(n)`, where d is the degree and `n = r + stride·T`. Lagrange's formula through the
    /// nodes 0 to d, cleared of its denominators, is
    ///
    /// ```text
    /// d!²·f(T) = Σ_j f(j) · Π_(i<j) (T − i)·(d − i) · Π_(i>j) (i − T)·i
    /// ```
    ///
    /// The first product is a running weight, and Horner's rule supplies the second.
    fn interpolate<R: Ring>(
        &self,
        ring: &R,
        grid: InterpolationGrid,
        n: &BigInt,
        price: f64,
        cx: &mut Context,
    ) -> Result<R::Element> {
        let (t, r) = cx.div_floor(n, &grid.stride.into())?;
        let t = ring.element(&t, cx)?;
        let r = u64::try_from(r).unwrap_or_default();

        let mut remembered = Vec::with_capacity(grid.remembered as usize);
        let mut k = 0;
        let mut sum_to_k = ring.small(0);
        let mut weight = ring.small(1);
        let mut total = ring.small(0);
        for j in 0..=grid.degree {
            // Adding the terms up to the node gives f(j).
            while k < r + grid.stride * j {
                k += 1;
                let term = if k <= grid.remembered {
                    self.remember_next_power(ring, &mut remembered, cx)?
                } else {
                    cx.meter.advance(price)?;
                    power(ring, &ring.small(k), self.m, cx)?
                };
                sum_to_k = ring.add(&sum_to_k, &term);
            }

            let t_less_j = ring.sub(&t, &ring.small(j));
            let earlier = ring.mul(&total, &ring.mul(&t_less_j, &ring.small(j)));
            total = ring.sub(&ring.mul(&weight, &sum_to_k), &earlier);
            weight = ring.mul(&weight, &ring.mul(&t_less_j, &ring.small(grid.degree - j)));
        }
        Ok(total)
    }

    /// Extends the powers of 1, 2, … by one more, and returns it. A composite base's power is the
    /// product of two earlier ones.
    fn remember_next_power<R: Ring>(
        &self,
        ring: &R,
        powers: &mut Vec<R::Element>,
        cx: &mut Context,
    ) -> Result<R::Element> {
        let k = powers.len() + 1;
        let power = match (2..=k.isqrt()).find(|&d| k.is_multiple_of(d)) {
            Some(d) => ring.mul(&powers[d - 1], &powers[k / d - 1]),
            None => {
                let power = cx.pow_modulo(&k.into(), &self.m.clone().into(), self.modulus)?;
                ring.element(&power.unwrap_or_default().into(), cx)?
            }
        };
        powers.push(power.clone());
        Ok(power)
    }
}

/// `base^m` by squaring, from the top bit of m down. The routes' power goes the other way.
fn power<R: Ring>(
    ring: &R,
    base: &R::Element,
    m: &BigUint,
    cx: &mut Context,
) -> Result<R::Element> {
    let mut power = ring.small(1);
    for bit in (0..m.bits()).rev() {
        // A long exponent can be cancelled between its words.
        if bit % 64 == 63 {
            ring.finish()?;
            cx.meter.advance(0.0)?;
        }
        power = ring.mul(&power, &power);
        if m.bit(bit) {
            power = ring.mul(&power, base);
        }
    }
    Ok(power)
}
