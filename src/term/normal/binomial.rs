//! The normal form of `C(a,b) = a(a−1)…(a−b+1)/b!`.
//!
//! | Where | It is |
//! |---|---|
//! | b < 0, or 0 ≤ a < b | 0 |
//! | b is a small constant | A polynomial in a |
//! | 0 ≤ b ≤ a | `a!/(b!·(a−b)!)` |
//! | a < 0 ≤ b | `(−1)^b·(b−a−1)!/(b!·(−a−1)!)` |
//! | a = m − 1/2 for a whole m, and 0 ≤ b | `G(m)/(b!·G(m−b))`, where `G(x) = Γ(x + 1/2)/√π` |

use alloc::{vec, vec::Vec};

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::affine::Affine;
use super::expansion::{Factors, MOST_FACTORS};
use super::normaliser::{MOST_BITS, MaybeSum, Normaliser, Normalising, has_trees, memory};
use super::numbers::NumberPowers;
use super::product::{NEAR_FACTORIALS, Product};
use crate::term::parse::Tree;

/// A normal form with more than so many times the bits of its tree is swollen.
const SWOLLEN: f64 = 64.0;

impl Normaliser<'_, '_, '_> {
    pub fn binomial(&mut self, top: &Tree, bottom: &Tree) -> Normalising<MaybeSum> {
        let a = self.normal_form(top)?;
        let b = self.normal_form(bottom)?;
        let Some(b) = self.as_affine(&b)?.filter(|_| !has_trees(&a)) else {
            return Ok(None);
        };
        if let Some(a) = self.as_affine(&a)? {
            return self.binomial_of_affine(&a, b).map(Some);
        }
        if b.is_constant() && b.offset.is_negative() {
            return Ok(Some(Vec::new()));
        }
        match constant_up_to(&b, MOST_FACTORS) {
            Some(count) if self.is_better_as_written(&a, top, count) => Ok(None),
            Some(count) => self.binomial_as_polynomial(&a, count),
            None => self.binomial_of_half(a, &b),
        }
    }

    /// Each factor of `C(a, count)` holds a copy of a, so nested binomials grow exponentially. A
    /// polynomial is summed from as many values as its degree, where a tree needs every term.
    fn is_better_as_written(&self, a: &[Product], tree: &Tree, count: u64) -> bool {
        let swelling = memory(a) / tree.memory();
        let degree = count as f64 * a.iter().map(Product::degree).fold(1.0, f64::max);
        count as f64 * memory(a) > MOST_BITS
            || (swelling > SWOLLEN && degree * swelling > self.domain.rough_count())
    }

    /// `None` unless a is half of a linear polynomial that is always odd.
    fn binomial_of_half(&mut self, mut a: Vec<Product>, b: &Affine) -> Normalising<MaybeSum> {
        a.push(NumberPowers::of(&2.into()).inverse().into());
        let m = self.add_similar(a)?;
        let Some(m) = self.as_affine(&m)? else {
            return Ok(None);
        };
        if self.is_negative(b)? {
            return Ok(Some(Vec::new()));
        }
        let above = self.gamma_of_half(&m)?;
        let below = self.gamma_of_half(&m.minus(b))?;
        let product = Product::of_factorials(&[(b, -1)], self.guard)?
            .times(&above, self.guard)?
            .over(&below, self.guard)?;
        Ok(Some(vec![product]))
    }

    /// `G(x)` is `(2x)!/(4^x·x!)` for x ≥ 0, and `G(−x) = (−1)^x/G(x)`. Both serve for x = 0, so the
    /// domain is not cut where x only starts from there.
    fn gamma_of_half(&mut self, x: &Affine) -> Normalising<Product> {
        let is_reflected = if x.slope.is_negative() {
            !self.is_negative(&x.negated())?
        } else {
            self.is_negative(x)?
        };
        let (magnitude, base, exponent) = if is_reflected {
            (x.negated(), -4, -1)
        } else {
            (x.clone(), 4, 1)
        };
        let double = magnitude.plus(&magnitude);
        let power = NumberPowers::of(&base.into()).power(&x.negated(), self.guard)?;
        let factorials = [(&double, exponent), (&magnitude, -exponent)];
        Ok(Product::of_factorials(&factorials, self.guard)?.times(&power.into(), self.guard)?)
    }

    fn binomial_of_affine(&mut self, a: &Affine, mut b: Affine) -> Normalising<Vec<Product>> {
        // A polynomial holds for every k, so a range with no end is better not cut.
        let most_factors = match self.domain.span.last {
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
        // Where n is a letter, the range cannot be cut near its end. But `1/x!`, which counts as 0
        // for a negative x, is `(x + 1)…(x + s)/(x + s)!`.
        let overhang = constant_up_to(&Affine::new(-1, 1, 0).minus(&rest), NEAR_FACTORIALS);
        if let Some(s @ 1..) = overhang.filter(|_| !is_reflected) {
            let factorials = [(&top, 1), (&b, -1), (&rest.plus_constant(s), -1)];
            let mut product = Product::of_factorials(&factorials, self.guard)?;
            product.multiply_by_rising(&rest, s, &BigInt::ONE, self.guard)?;
            return Ok(vec![product]);
        }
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
        if let Some(falling) = self.expanded(a, &count.into(), Factors::Falling)? {
            return self.multiply(falling, &product);
        }
        for i in 0..count {
            if self.is_over_budget() {
                return Ok(None);
            }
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
