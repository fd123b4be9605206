//! A [polynomial](super::polynomial) summed over a stretch modulo one word.
//!
//! Each monomial is summed by itself. On a block it is a constant times a power of x, and a
//! prepared sum gives that. Where signs alternate, the even x count twice and all are taken away
//! once:
//!
//! ```text
//! Σ (−1)^x·x^m = 2^(m+1)·Σ y^m − Σ x^m,       over the y for which 2y is in the block
//! ```

use alloc::vec::Vec;

use num_traits::ToPrimitive;

use super::polynomial::FloorPolynomial;
use super::quotient::Quotient;
use super::stretch::Stride;
use crate::arith::reciprocal::{MachineRing, OneWordModulus};
use crate::error::{Error, Result};
use crate::job::options::Options;
use crate::sum::prepared_modular::ModularSummer;
use crate::term::value::range::Interval;
use crate::tuned::arith::long::context::Context;

/// The polynomial modulo one word.
pub struct FloorKernel {
    pub modulus: u64,
    pub ring: OneWordModulus,
    monomials: Vec<WordMonomial>,
}

struct WordMonomial {
    coefficient: u64,
    /// That of x, and then that of each quotient.
    powers: Vec<u32>,
    power_sum: ModularSummer,
    /// `2^(m+1)`, if the signs alternate.
    even_weight: Option<u64>,
}

impl FloorKernel {
    pub fn new(
        polynomial: &FloorPolynomial,
        modulus: u64,
        options: &Options,
        cx: &mut Context,
    ) -> Result<Self> {
        let ring = OneWordModulus::new(modulus);
        let mut monomials = Vec::new();
        for (exponents, c) in &polynomial.monomials {
            let m = exponents.powers[0];
            monomials.push(WordMonomial {
                coefficient: cx
                    .residue(c, &modulus.into())?
                    .try_into()
                    .unwrap_or_default(),
                powers: exponents.powers.clone(),
                power_sum: ModularSummer::new(m, modulus.into(), options)?,
                even_weight: exponents
                    .alternates
                    .then(|| ring.times_power(ring.small(1), ring.small(2), m + 1)),
            });
        }
        Ok(Self {
            modulus,
            ring,
            monomials,
        })
    }

    /// The sum of P over an interval. Each step has this price.
    pub fn sum(
        &self,
        interval: &Interval,
        quotients: &[Quotient<i128>],
        stride: Stride,
        price: f64,
        cx: &mut Context,
    ) -> Result<u64> {
        let first = interval.first.to_i128().ok_or(Error::Overflow)?;
        let last = interval.last.to_i128().ok_or(Error::Overflow)?;
        let ring = &self.ring;
        let price = price / self.monomials.len() as f64;
        let mut total = 0;
        for monomial in &self.monomials {
            let sum = match stride {
                Stride::Term => monomial.by_terms(ring, first, last, quotients, price, cx)?,
                Stride::Block => monomial.by_blocks(ring, first, last, quotients, price, cx)?,
            };
            total = ring.mul_add(sum, monomial.coefficient, total);
        }
        Ok(total)
    }
}

/// Each of the sums leaves out the coefficient.
impl WordMonomial {
    fn by_terms(
        &self,
        ring: &OneWordModulus,
        first: i128,
        last: i128,
        quotients: &[Quotient<i128>],
        price: f64,
        cx: &mut Context,
    ) -> Result<u64> {
        let one = ring.small(1);
        let mut residue = ring.signed(first);
        // The even x and the odd x are added apart.
        let mut totals = [0; 2];
        for x in first..last + 1 {
            cx.meter.spend(price)?;
            let mut term = match self.powers[0] {
                0 => one,
                m => ring.times_power(residue, residue, m - 1),
            };
            residue = ring.add(residue, one);
            for (quotient, power) in self.factors(quotients) {
                term = ring.mul(loose_power(ring, quotient.at(&x), power), term);
            }
            let total = &mut totals[(x & 1) as usize];
            *total = ring.add(*total, term);
        }
        let [even, odd] = &totals;
        Ok(match self.even_weight {
            Some(_) => ring.sub(*even, *odd),
            None => ring.add(*even, *odd),
        })
    }

    fn by_blocks(
        &self,
        ring: &OneWordModulus,
        mut x: i128,
        end: i128,
        quotients: &[Quotient<i128>],
        price: f64,
        cx: &mut Context,
    ) -> Result<u64> {
        let mut total = 0;
        let mut before = self.running_total(ring, x - 1)?;
        while x <= end {
            cx.meter.spend(price)?;
            let mut last = end;
            let mut weight = None;
            for (quotient, power) in self.factors(quotients) {
                let factor = loose_power(ring, quotient.block_from(&x, &mut last), power);
                weight = Some(weight.map_or(factor, |weight| ring.mul(factor, ring.small(weight))));
            }
            let after = self.running_total(ring, last)?;
            let block = ring.sub(after, before);
            total = ring.mul_add(weight.unwrap_or(1), block, total);
            before = after;
            x = last + 1;
        }
        Ok(total)
    }

    /// The quotients that it has, each with its power.
    #[inline(always)]
    fn factors<'q>(
        &self,
        quotients: &'q [Quotient<i128>],
    ) -> impl Iterator<Item = (&'q Quotient<i128>, u32)> {
        let powers = self.powers[1..].iter().copied();
        quotients.iter().zip(powers).filter(|&(_, power)| power > 0)
    }

    /// A function whose differences are `x^m`, with the signs if they alternate.
    #[inline(always)]
    fn running_total(&self, ring: &OneWordModulus, x: i128) -> Result<u64> {
        let all = self.power_sum(ring, x)?;
        let Some(even_weight) = &self.even_weight else {
            return Ok(all);
        };
        let even = self.power_sum(ring, x >> 1)?;
        Ok(ring.sub(ring.mul(*even_weight, even), all))
    }

    /// `S_m(x)`, which is minus the sum from x + 1 to 0 if x is negative.
    #[inline(always)]
    fn power_sum(&self, ring: &OneWordModulus, x: i128) -> Result<u64> {
        if let Some(sum) = self.power_sum.sum_in_words(1, x) {
            return Ok(sum as u64);
        }
        let sum = |from, to| match self.power_sum.sum_in_words(from, to) {
            Some(sum) => Ok(sum),
            None => self
                .power_sum
                .sum(&from, &to, &Options::new().threads(1))
                .map(i128::unsigned_abs),
        };
        Ok(match x {
            ..0 => ring.sub(0, sum(x + 1, 0)? as u64),
            _ => sum(1, x)? as u64,
        })
    }
}

/// A word that has the residue of `q^power`, for a power of 1 or more. It need not be reduced to be
/// the first factor of a product.
#[inline(always)]
fn loose_power(ring: &OneWordModulus, q: i128, power: u32) -> u64 {
    match u64::try_from(q) {
        Ok(word) if power == 1 => word,
        _ => {
            let q = ring.signed(q);
            ring.times_power(q, q, power - 1)
        }
    }
}
