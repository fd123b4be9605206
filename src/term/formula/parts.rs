//! A formula as it is put together.

use alloc::{vec, vec::Vec};

use num_bigint::BigInt;
use num_traits::Zero;

use super::OpenRange;
use crate::error::Result;
use crate::formula::expression::FormulaTerm;
use crate::fraction::Fraction;
use crate::term::arith::guard::Guard;
use crate::term::formula::forms::ExponentialPolynomial;
use crate::tuned::ClosedForm;

/// Whether two fractions in lowest terms are equal. `==` would run Euclid's algorithm on them.
pub fn are_equal(a: &Fraction, b: &Fraction) -> bool {
    a.numer() == b.numer() && a.denom() == b.denom()
}

/// The part times `factor·n^shift·ratio^n`.
pub fn multiplied(
    part: ExponentialPolynomial,
    factor: &Fraction,
    shift: usize,
    ratio: &Fraction,
    guard: &mut Guard,
) -> Result<ExponentialPolynomial> {
    let mut coefficients = vec![Fraction::zero(); shift];
    let is_factor_one = factor.numer() == factor.denom();
    for coefficient in part.coefficients {
        coefficients.push(if is_factor_one || coefficient.is_zero() {
            coefficient
        } else {
            guard.mul_fractions(&coefficient, factor)?
        });
    }
    Ok(ExponentialPolynomial {
        ratio: guard.mul_fractions(&part.ratio, ratio)?,
        coefficients,
    })
}

/// Adds the coefficients of one polynomial to those of another.
pub fn add_coefficients(
    total: &mut Vec<Fraction>,
    addend: Vec<Fraction>,
    guard: &mut Guard,
) -> Result<()> {
    for (i, coefficient) in addend.into_iter().enumerate() {
        match total.get_mut(i) {
            Some(own) => *own = guard.add_fractions(own, &coefficient)?,
            None => total.push(coefficient),
        }
    }
    Ok(())
}

/// The parts print in this order, and each ratio where it was first met.
pub struct FormulaParts {
    products: Vec<FormulaTerm>,
    exponentials: Vec<ExponentialPolynomial>,
    polynomial: Vec<Fraction>,
    /// Whether parts with one ratio are added. Without n in the term, they come apart only where
    /// the normal form found a constant between them too long to build.
    adds_equal_ratios: bool,
}

impl FormulaParts {
    pub fn new(adds_equal_ratios: bool) -> Self {
        Self {
            products: Vec::new(),
            exponentials: Vec::new(),
            polynomial: Vec::new(),
            adds_equal_ratios,
        }
    }

    pub fn add_products(&mut self, products: impl IntoIterator<Item = FormulaTerm>) {
        self.products.extend(products);
    }

    pub fn add(&mut self, part: ExponentialPolynomial, guard: &mut Guard) -> Result<()> {
        if part.ratio.numer() == part.ratio.denom() {
            return add_coefficients(&mut self.polynomial, part.coefficients, guard);
        }
        let mut earlier = self
            .exponentials
            .iter_mut()
            .filter(|_| self.adds_equal_ratios);
        match earlier.find(|earlier| are_equal(&earlier.ratio, &part.ratio)) {
            Some(earlier) => add_coefficients(&mut earlier.coefficients, part.coefficients, guard)?,
            None => self.exponentials.push(part),
        }
        Ok(())
    }

    pub fn into_formula(self, range: &OpenRange, guard: &mut Guard) -> Result<ClosedForm> {
        // Polynomials and powers are added as they come, so only a product can have a like term.
        if self.products.is_empty() {
            return Ok(self.into_uncollected(range));
        }
        self.into_uncollected(range).collected(guard)
    }

    pub fn into_uncollected(mut self, range: &OpenRange) -> ClosedForm {
        self.exponentials.push(ExponentialPolynomial {
            ratio: BigInt::ONE.into(),
            coefficients: self.polynomial,
        });
        ClosedForm::new(self.products, &self.exponentials, range.from.clone())
    }
}
