//! The inverse of a normal form. It needs every zero of the divisor to be known.

use alloc::{vec, vec::Vec};

use num_traits::Zero;

use super::normaliser::{MaybeSum, Normaliser, Normalising};
use super::polynomial::try_writing_out;
use super::powers::Power;
use super::product::{Polynomial, Product};
use super::zero::ProductOrZero;
use crate::arith::polynomial::roots;
use crate::error::Error;
use crate::term::undefined::DIVISION_BY_ZERO;

/// A bracket in a divisor is written out to find its roots, up to this degree.
pub const MOST_FACTORED: usize = 1000;

/// That is done only for a range of so many terms. A bracket's value is quicker to find as it was
/// written, so it gains nothing where the terms can be added one by one.
const LEAST_TERMS: f64 = 1e10;

impl Normaliser<'_, '_, '_> {
    /// Only a single product has an inverse of the same kind.
    pub fn inverse(&mut self, sum: &[Product]) -> Normalising<MaybeSum> {
        let product = match sum {
            [] => return self.undefined_at(&self.domain.first, DIVISION_BY_ZERO),
            [product] => product,
            _ => return Ok(None),
        };
        let factored = self.without_brackets(product)?;
        let product = factored.as_ref().unwrap_or(product);

        for power in product.linears.numerator().iter() {
            if !power.base.bound.is_zero() {
                // With n in it, it must keep to one side of zero.
                let base = &power.base;
                if !self.is_negative(base)? && self.is_negative(&base.plus_constant(-1))? {
                    return Err(Error::NoClosedForm.into());
                }
            } else if let Some(t) = self.domain.root(&power.base) {
                return self.undefined_at(&t, DIVISION_BY_ZERO);
            }
        }
        for power in product.polynomials.numerator().iter() {
            let Polynomial::WrittenOut(f) = &power.base else {
                return Ok(None);
            };
            let split = roots::split(f.clone(), self.guard)?;
            if !split.is_complete || !split.factors.is_empty() {
                return Ok(None);
            }
        }
        Ok(Some(vec![product.power(&(-1).into(), self.guard)?]))
    }

    /// The product with each bracket written out, and its rational roots split off. `None` if it
    /// has no bracket, or is better left as it is.
    fn without_brackets(&mut self, product: &Product) -> Normalising<Option<Product>> {
        let is_bracket = |power: &&Power<_>| matches!(power.base, Polynomial::Bracket(_));
        let brackets = Vec::from_iter(product.polynomials.iter().filter(is_bracket));
        if brackets.is_empty() || !self.factors_divisors && self.domain.rough_count() < LEAST_TERMS
        {
            return Ok(None);
        }
        let is_low = |summand: &Product| summand.degree() <= MOST_FACTORED as f64;
        let mut factored = product.clone();
        for Power { base, exponent } in brackets {
            let written_out = match base {
                Polynomial::Bracket(summands)
                    if !base.has_bound() && summands.iter().all(is_low) =>
                {
                    try_writing_out(summands, self.guard)?
                }
                _ => None,
            };
            let Some(f) = written_out else {
                return Ok(None);
            };
            let factors =
                ProductOrZero::with_roots_split(f, MOST_FACTORED, self.guard)?.nonzero()?;
            factored.polynomials.multiply(base, &-exponent);
            factored = factored.times(&factors.power(exponent, self.guard)?, self.guard)?;
        }
        Ok(Some(factored))
    }
}
