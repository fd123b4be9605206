//! Multiplying out many factors that are each one product x plus a whole number.
//!
//! Their product is a polynomial in x, so only its whole coefficients need be multiplied. For
//! example, `3^k·(3^k − 1)·(3^k − 2)` is `x^3 − 3·x^2 + 2·x`, which is `27^k − 3·9^k + 2·3^k`.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::normaliser::{MOST_BITS, MaybeSum, Normaliser, Normalising};
use super::numbers::NumberPowers;
use super::product::Product;
use crate::arith::polynomial::DensePolynomial;

/// No more factors than this are multiplied out.
pub const MOST_FACTORS: u64 = 4096;

/// How each factor comes from the one before.
#[derive(Clone, Copy, PartialEq)]
pub enum Factors {
    Equal,
    /// It is less by 1.
    Falling,
}

impl Normaliser<'_, '_, '_> {
    /// The product of `count` factors, from the `first`. `None` if that is of another kind, or if
    /// there are too few terms to pay for so many products.
    pub fn expanded(
        &mut self,
        first: &[Product],
        count: &BigUint,
        factors: Factors,
    ) -> Normalising<MaybeSum> {
        let terms = self.domain.rough_count();
        let pays = |&count: &u64| count <= MOST_FACTORS && (count * count) as f64 <= terms;
        let Some(count) = count.to_u64().filter(pays) else {
            return Ok(None);
        };
        // The powers of x must not be similar, so its ratio is not ±1.
        let (x, rest) = match first {
            [constant, x] if constant.is_constant() => (x, &first[..1]),
            [x, ..] => (x, &first[1..]),
            [] => return Ok(None),
        };
        if !x.trees.is_empty() || x.numbers.has_constant_magnitude() {
            return Ok(None);
        }
        let Some(mut shift) = self.as_affine(rest)?.filter(|shift| shift.is_constant()) else {
            return Ok(None);
        };
        let coefficient_bits = count * (shift.bits() + u64::from(count.max(1).ilog2()));
        if count as f64 * (coefficient_bits as f64 + x.memory()) > MOST_BITS {
            return Ok(None);
        }

        let mut polynomial = DensePolynomial::constant(BigInt::ONE);
        for _ in 0..count {
            if self.is_over_budget() {
                return Ok(None);
            }
            let factor = DensePolynomial::linear(&BigInt::ONE, &shift.offset);
            polynomial = polynomial.times(&factor, self.guard)?;
            if factors == Factors::Falling {
                shift.offset -= 1;
            }
        }

        let mut sum = Vec::new();
        for (j, coefficient) in polynomial.terms() {
            let mut product = Product::from(NumberPowers::of(coefficient));
            if j > 0 {
                product = product.times(&x.power(&j.into(), self.guard)?, self.guard)?;
            }
            sum.push(product);
        }
        Ok(Some(sum))
    }
}
