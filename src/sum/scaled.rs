//! `S_m` as a polynomial modulo Q, for a small power or for many n.
//!
//! The coefficients of `S_m` are fractions, and may have no residues. But if D holds each prime
//! power of their denominator that shares a prime with Q, then those of `D·S_m` do, and
//!
//! ```text
//! D·S_m(n) mod Q·D  =  D·(S_m(n) mod Q)
//! ```
//!
//! For example, `6·S_2(n) = 2n³ + 3n² + n`. At n = 7 and modulo 9·6 that is 30, so `S_2(7) ≡ 5`
//! modulo 9. Since `S_m(k) − S_m(k−1) = k^m` for every integer k, a range is a difference of two
//! values, whatever its signs.
//!
//! Where `Q·D` fits a machine integer, [`scaled_words`](super::scaled_words) does the same.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use crate::arith::classical;
use crate::arith::ring_prices::RingPrices;
use crate::error::{Error, Result};
use crate::integer::Int;
use crate::job::meter::Cost;
use crate::job::prices::{CALL, GROWTH, JOB_BITS, NUMBER_BITS, RING_PRODUCT};
use crate::numbers::small_polynomials::{degrees, term_count};
use crate::numbers::{ScaledRow, bernoulli, expanded};
use crate::seam::Context;

/// `D·S_m` modulo `Q·D`.
#[derive(Clone)]
pub struct ScaledSum {
    pub m: u32,
    /// D.
    pub scale: BigUint,
    /// `Q·D`.
    pub modulus: BigUint,
    /// Those of the [`degrees`].
    pub coefficients: Vec<BigUint>,
}

impl ScaledSum {
    /// From the exact coefficients of `S_m`. D is their whole denominator.
    pub fn new(m: u32, q: &BigUint, cx: &mut Context) -> Result<Self> {
        Self::from_row(m, &expanded::row(m, cx)?, q, cx)
    }

    /// From the coefficients of `S_m`, from n^0 up. Their numerators need only be right modulo Q
    /// times their denominator.
    pub fn from_row(
        m: u32,
        row: &ScaledRow<BigInt>,
        q: &BigUint,
        cx: &mut Context,
    ) -> Result<Self> {
        let scale = row.denominator.value()?.magnitude().clone();
        let modulus = cx.mul(q, &scale)?;
        let mut coefficients = Vec::with_capacity(term_count(m));
        for degree in degrees(m) {
            let numerator = row.numerators.get(degree).map(Int::value).transpose()?;
            coefficients.push(cx.residue(numerator.unwrap_or(&BigInt::ZERO), &modulus)?);
        }
        Ok(Self {
            m,
            scale,
            modulus,
            coefficients,
        })
    }

    /// The same with the least D, which repays an inverse when there are many n. The part of the
    /// denominator that is coprime to Q is divided out.
    pub fn with_least_scale(mut self, q: &BigUint, cx: &mut Context) -> Result<Self> {
        let unit;
        (self.scale, unit) = cx.split_by(&self.scale, q)?;
        self.modulus = cx.mul(q, &self.scale)?;
        let inverse = cx.inverse(&unit, &self.modulus)?;
        let inverse = inverse.ok_or(Error::NO_INVERSE)?;
        for coefficient in &mut self.coefficients {
            *coefficient = cx.mul_modulo(coefficient, &inverse, &self.modulus)?;
        }
        Ok(self)
    }

    /// `from^m + … + to^m` in `0..Q`, for `from ≤ to`.
    pub fn sum(&self, from: &BigInt, to: &BigInt, cx: &mut Context) -> Result<BigUint> {
        let difference = self.value(to, cx)? - self.value(&(from - 1u8), cx)?;
        let scaled = cx.residue(&difference, &self.modulus)?;
        let (sum, remainder) = cx.div_rem(&scaled, &self.scale)?;
        remainder.is_zero().then_some(sum).ok_or(Error::INEXACT)
    }

    /// `D·S_m(n)`, by Horner's rule: two steps in n, and the rest in n².
    fn value(&self, n: &BigInt, cx: &mut Context) -> Result<BigInt> {
        let n = cx.residue(n, &self.modulus)?;
        if n.is_zero() {
            return Ok(BigInt::ZERO);
        }
        let square = cx.mul_modulo(&n, &n, &self.modulus)?;
        let price = step_price(self.modulus.bits());
        let mut value = BigUint::ZERO;
        for (place, coefficient) in self.coefficients.iter().enumerate() {
            cx.meter.spend(price)?;
            let x = if place <= 2 { &n } else { &square };
            value = (value * x + coefficient) % &self.modulus;
        }
        // For an even m, the last coefficient was that of n^1.
        if self.m > 0 && self.m.is_multiple_of(2) {
            value *= n;
        }
        Ok(value.into())
    }
}

/// The cost of [`ScaledSum::new`] and [`ScaledSum::with_least_scale`].
pub fn cost(m: u32, q: &BigUint) -> Cost {
    let row = expanded::cost(m.into()).holding(JOB_BITS);
    let numerator_bits = bernoulli::bits(m.into()) as u64;
    row + reduction_cost(m, numerator_bits, modulus_bits(m, q)).holding(GROWTH * row.memory)
}

/// A guess at the length of `Q·D`. The least D has only primes of Q, and is seldom longer than m
/// bits.
fn modulus_bits(m: u32, q: &BigUint) -> u64 {
    q.bits() + u64::from(m).min(q.bits())
}

/// The cost of [`ScaledSum::from_row`] and [`ScaledSum::with_least_scale`], from numerators of so
/// many bits.
pub fn reduction_cost(m: u32, numerator_bits: u64, modulus_bits: u64) -> Cost {
    /// Each coefficient goes through so many calls on big integers.
    const CALLS: f64 = 6.0;

    let count = term_count(m) as f64;
    let prices = RingPrices::new(modulus_bits);
    let product = Cost::work(prices.product + CALLS * CALL);
    let each = prices.element(numerator_bits) + product;
    let held = count * (NUMBER_BITS + modulus_bits as f64) + prices.scratch_bits;
    (each.times(count) + Cost::work(2.0 * prices.inverse)).holding(held)
}

/// The price of one step of Horner's rule in long arithmetic.
fn step_price(modulus_bits: u64) -> f64 {
    let bits = modulus_bits as f64;
    classical::product(bits, bits) + classical::division(bits, bits) + classical::pass(bits)
}

/// The cost of a sum over a range, where `Q·D` and the bounds have so many bits.
pub fn sum_cost(m: u32, modulus_bits: u64, bound_bits: u64) -> Cost {
    /// A product modulo two words, in products modulo one.
    const TWO_WORD_PRODUCTS: f64 = 3.0;

    let prices = RingPrices::new(modulus_bits);
    let step = match modulus_bits {
        ..=64 => RING_PRODUCT,
        65..=128 => TWO_WORD_PRODUCTS * RING_PRODUCT,
        _ => step_price(modulus_bits),
    };
    let each_end = prices.element(bound_bits) + Cost::work(term_count(m) as f64 * step);
    each_end
        .times(2.0)
        .holding(prices.scratch_bits + bound_bits as f64)
}
