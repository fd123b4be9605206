//! The inverse of a normal form. It needs every zero of the divisor to be known.

use alloc::{vec, vec::Vec};

use num_traits::{Signed, Zero};

use super::HIDDEN_ZERO;
use super::affine::Affine;
use super::domain::SignOnDomain;
use super::normaliser::{MaybeSum, Normaliser, Normalising};
use super::polynomial::try_writing_out;
use super::powers::Power;
use super::product::{Polynomial, Product};
use crate::error::Error;
use crate::term::arith::polynomial::roots;
use crate::term::value::undefined::DIVISION_BY_ZERO;

/// A bracket in a divisor is written out to find its roots, up to this degree.
pub const MOST_FACTORED: usize = 1000;

/// That is done only for a range of so many terms. A bracket's value is quicker to find as it was
/// written, so it gains nothing where the terms can be added one by one.
const LEAST_TERMS: f64 = 1e10;

impl Normaliser<'_, '_, '_> {
    /// Only a single product has an inverse of the same kind.
    pub fn inverse(&mut self, sum: &[Product]) -> Normalising<MaybeSum> {
        let product = match sum {
            [] => return self.undefined_at(&self.domain.span.first, DIVISION_BY_ZERO),
            [product] => product,
            _ => return Ok(None),
        };
        let factored = self.without_brackets(product)?;
        let product = factored.as_ref().unwrap_or(product);

        for power in product.linears.numerator().iter() {
            if !power.base.bound.is_zero() {
                self.require_one_side(&power.base)?;
            } else if let Some(t) = self.domain.root(&power.base) {
                return self.undefined_at(&t, DIVISION_BY_ZERO);
            }
        }
        for power in product.polynomials.numerator().iter() {
            let f = match &power.base {
                Polynomial::WrittenOut(f) => f,
                bracket if !bracket.has_index() => continue,
                Polynomial::Bracket(_) => return Ok(None),
            };
            let split = roots::split(f.clone(), self.guard)?;
            if !split.is_complete || !split.factors.is_empty() {
                return Ok(None);
            }
        }
        Ok(Some(vec![product.power(&(-1).into(), self.guard)?]))
    }

    /// Fails unless a divisor that has n keeps to one side of zero.
    ///
    /// A formula need not hold where the sum has no value. So the divisor may be zero wherever it has
    /// no t, as `n` is at 0. It may also be zero at the first n alone, as `n + k` is from k = 0.
    fn require_one_side(&mut self, x: &Affine) -> Normalising<()> {
        if x.slope.is_zero() {
            return Ok(());
        }
        for side in [x.clone(), x.negated()] {
            let moves_away = side.bound.is_positive() && (&side.slope + &side.bound).is_positive();
            let least = side.plus_constant(if moves_away { 0 } else { -1 });
            if matches!(
                self.domain.sign(&least, self.guard)?,
                SignOnDomain::NeverNegative
            ) {
                return Ok(());
            }
        }
        Err(Error::NoClosedForm.into())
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
            let factors = Product::with_roots_split(f, MOST_FACTORED, self.guard)?
                .pop()
                .ok_or(HIDDEN_ZERO)?;
            factored.polynomials.multiply(base, &-exponent);
            factored = factored.times(&factors.power(exponent, self.guard)?, self.guard)?;
        }
        Ok(Some(factored))
    }
}
