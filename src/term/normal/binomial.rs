//! The normal form of `C(a,b) = a(a−1)…(a−b+1)/b!`.
//!
//! | Where | It is |
//! |---|---|
//! | b < 0, or 0 ≤ a < b | 0 |
//! | b is a small constant | A polynomial in a |
//! | 0 ≤ b ≤ a | `a!/(b!·(a−b)!)` |
//! | a < 0 ≤ b | `(−1)^b·(b−a−1)!/(b!·(−a−1)!)` |

use alloc::{vec, vec::Vec};

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::affine::Affine;
use super::normaliser::{MaybeSum, Normaliser, Normalising, has_trees};
use super::product::{NEAR_FACTORIALS, Product};
use crate::parse::Tree;

/// Where factorials cannot serve, a binomial is written as up to so many factors.
const MOST_FACTORS: u64 = 4096;

impl Normaliser<'_, '_, '_> {
    pub fn binomial(&mut self, a: &Tree, b: &Tree) -> Normalising<MaybeSum> {
        let a = self.normal_form(a)?;
        let b = self.normal_form(b)?;
        let Some(b) = self.as_affine(&b)?.filter(|_| !has_trees(&a)) else {
            return Ok(None);
        };
        match self.as_affine(&a)? {
            Some(a) => self.binomial_of_affine(&a, b).map(Some),
            None if b.is_constant() && b.offset.is_negative() => Ok(Some(Vec::new())),
            None => match constant_up_to(&b, MOST_FACTORS) {
                Some(count) => self.binomial_as_polynomial(&a, count),
                None => Ok(None),
            },
        }
    }

    fn binomial_of_affine(&mut self, a: &Affine, mut b: Affine) -> Normalising<Vec<Product>> {
        // A polynomial holds for every k, so a range with no end is better not cut.
        let most_factors = match self.domain.last {
            Some(_) => NEAR_FACTORIALS,
            None => MOST_FACTORS,
        };
        // For a ≥ 0, C(a,b) = C(a, a−b).
        if constant_up_to(&a.minus(&b), most_factors).is_some() && !self.is_negative(a)? {
            b = a.minus(&b);
        }
        if let Some(count) = constant_up_to(&b, most_factors).filter(|_| !a.is_constant()) {
            let mut product = Product::of_factorials(&[(&b, -1)], self.guard)?;
            product.multiply_by_rising(&a.minus(&b), count, &BigInt::ONE, self.guard)?;
            return Ok(vec![product]);
        }

        if self.is_negative(&b)? {
            return Ok(Vec::new());
        }
        let is_reflected = self.is_negative(a)?;
        let top = if is_reflected {
            b.minus(a).plus_constant(-1)
        } else {
            a.clone()
        };
        let rest = top.minus(&b);
        if self.is_negative(&rest)? {
            return Ok(Vec::new());
        }
        let mut product = Product::of_factorials(&[(&top, 1), (&b, -1), (&rest, -1)], self.guard)?;
        if is_reflected {
            product.numbers.sign = product.numbers.sign.plus(&b).parity();
        }
        Ok(vec![product])
    }

    /// `a(a−1)…(a−count+1)/count!`, for any sum a.
    fn binomial_as_polynomial(&mut self, a: &[Product], count: u64) -> Normalising<MaybeSum> {
        let divisor = Affine::constant(count);
        let mut product = vec![Product::of_factorials(&[(&divisor, -1)], self.guard)?];
        for i in 0..count {
            let constant = self.of_affine(&Affine::constant(-BigInt::from(i)))?;
            let factor = self.add_similar([a, &constant].concat())?;
            let Some(longer) = self.multiply(product, &factor)? else {
                return Ok(None);
            };
            product = longer;
        }
        Ok(Some(product))
    }
}

/// x, if it is a constant from 0 to `most`.
fn constant_up_to(x: &Affine, most: u64) -> Option<u64> {
    let value = x.offset.to_u64()?;
    (x.is_constant() && value <= most).then_some(value)
}
