//! A formula as it is put together.

use alloc::vec::Vec;

use num_traits::{One, Zero};

use super::{OpenRange, collected};
use crate::error::Result;
use crate::formula::expression::{Base, FormulaTerm};
use crate::formula::layout;
use crate::fraction::Fraction;
use crate::term::arith::guard::Guard;
use crate::tuned::ClosedForm;

/// `P(n)·ratio^n`.
pub struct ExponentialPolynomial {
    pub ratio: Fraction,
    /// Those of P, from `n^0` up.
    pub coefficients: Vec<Fraction>,
}

/// Whether two fractions in lowest terms are equal. `==` would run Euclid's algorithm on them.
fn are_equal(a: &Fraction, b: &Fraction) -> bool {
    a.numer() == b.numer() && a.denom() == b.denom()
}

/// The coefficients of a polynomial times a factor.
pub fn scaled(
    mut coefficients: Vec<Fraction>,
    factor: &Fraction,
    guard: &mut Guard,
) -> Result<Vec<Fraction>> {
    if factor.numer() != factor.denom() {
        for coefficient in coefficients.iter_mut().filter(|c| !c.is_zero()) {
            *coefficient = guard.mul_fractions(coefficient, factor)?;
        }
    }
    Ok(coefficients)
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
#[derive(Default)]
pub struct FormulaParts {
    pub products: Vec<FormulaTerm>,
    exponentials: Vec<ExponentialPolynomial>,
    polynomial: Vec<Fraction>,
}

impl FormulaParts {
    pub fn add(
        &mut self,
        parts: impl IntoIterator<Item = ExponentialPolynomial>,
        guard: &mut Guard,
    ) -> Result<()> {
        for part in parts {
            let earlier = self.exponentials.iter_mut();
            let mut alike = earlier.filter(|earlier| are_equal(&earlier.ratio, &part.ratio));
            if part.ratio.is_one() {
                add_coefficients(&mut self.polynomial, part.coefficients, guard)?;
            } else if let Some(earlier) = alike.next() {
                add_coefficients(&mut earlier.coefficients, part.coefficients, guard)?;
            } else {
                self.exponentials.push(part);
            }
        }
        Ok(())
    }

    pub fn into_formula(self, range: &OpenRange, guard: &mut Guard) -> Result<ClosedForm> {
        // Polynomials and powers are added as they come, so only a product can have a like term.
        let terms = match self.products.is_empty() {
            true => self.into_terms(),
            false => collected::expanded(&self.into_terms(), guard)?,
        };
        Ok(ClosedForm::of_terms(terms, range.from.clone()))
    }

    /// Its terms, with like ones not yet collected.
    pub fn into_terms(self) -> Vec<FormulaTerm> {
        let mut terms = self.products;
        for part in self.exponentials {
            let mut polynomial = layout::polynomial(&part.coefficients, layout::N, 0);
            let factor = match polynomial.len() {
                0 => continue,
                // A polynomial of one term needs no brackets.
                1 => polynomial.remove(0),
                _ => FormulaTerm::new(One::one()).times(Base::Group(polynomial), 1),
            };
            terms.push(factor.times(Base::exponential(part.ratio), 1));
        }
        terms.extend(layout::polynomial(&self.polynomial, layout::N, 0));
        terms
    }
}
