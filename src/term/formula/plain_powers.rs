//! The formula for a polynomial with few terms, as a sum of the formulas for `S_m(n)`.
//!
//! The sum of `k^m` from A to n is `S_m(n) − S_m(A − 1)`, and Bernoulli numbers give the
//! coefficients of `S_m` far sooner than differences do.

use alloc::vec::Vec;

use num_bigint::BigInt;
use num_traits::Zero;

use super::OpenRange;
use super::parts::{add_coefficients, multiplied};
use crate::arith::logarithm::{exp2, float, log2, log2_big};
use crate::error::Result;
use crate::fraction::Fraction;
use crate::job::meter::Cost;
use crate::methods::Form;
use crate::numbers::expanded;
use crate::rows::coefficients;
use crate::term::arith::guard::Guard;
use crate::term::formula::forms::ExponentialPolynomial;
use crate::term::normal::{Polynomial, Product};
use crate::tuned::arith::lanes::Backend;
use crate::tuned::arith::long::context::Context;

/// A constant times a polynomial.
pub struct PlainPowers(Product);

impl PlainPowers {
    pub fn of(product: &Product, range: &OpenRange) -> Option<Self> {
        let applies =
            range.fold == 1 && product.is_rational() && product.degree() < f64::from(u32::MAX);
        applies.then(|| Self(product.clone()))
    }

    pub fn sum(&self, range: &OpenRange, guard: &mut Guard) -> Result<ExponentialPolynomial> {
        let one = Fraction::from(BigInt::ONE);
        let constant = self.0.constant_at(&BigInt::ZERO, guard.cx)?.value(guard)?;
        let before_first = Fraction::from(&range.from - 1u8);
        let mut total = Vec::new();
        for (m, coefficient) in self.0.written_out(guard)?.terms() {
            let mut row = coefficients::by_recurrence(Form::Expanded, m as u32, guard.cx)?;
            // For m ≥ 1, S_m is zero at both 0 and −1.
            if m == 0 || !(range.from.is_zero() || range.from == BigInt::ONE) {
                let value = expanded::value_at(m as u32, &before_first, guard.cx)?;
                row[0] = guard.fraction(&-value.numer(), value.denom())?;
            }
            let sum = ExponentialPolynomial {
                ratio: one.clone(),
                coefficients: row,
            };
            let factor = guard.mul_fractions(&constant, &coefficient.clone().into())?;
            add_coefficients(
                &mut total,
                multiplied(sum, &factor, 0, &one, guard)?.coefficients,
                guard,
            )?;
        }
        Ok(ExponentialPolynomial {
            ratio: one,
            coefficients: total,
        })
    }

    pub fn cost(&self, range: &OpenRange, backend: Backend) -> Cost {
        let m = self.0.degree();
        let row = coefficients::recurrence_cost(Form::Expanded, m as u32);
        let constant_bits = self.0.numbers.lengths().total() + self.0.memory();
        let bits = expanded::value_bits(m, log2_big(range.from.magnitude())) + constant_bits;
        // Each coefficient is scaled, and added over its short denominator.
        let scaling = Cost::work(m * 2.0 * Context::product_price(backend, bits, constant_bits));
        let each = row.times(2.0) + scaling;
        each.times(term_count(&self.0))
            .holding(2.0 * row.memory + m * constant_bits)
    }
}

/// At most how many terms its polynomial has when it is written out.
fn term_count(product: &Product) -> f64 {
    let mut count = 1.0;
    for power in product
        .linears
        .iter()
        .filter(|power| !power.base.offset.is_zero())
    {
        count *= float(&power.exponent) + 1.0;
    }
    for power in product.polynomials.iter() {
        let base_count = match &power.base {
            Polynomial::WrittenOut(f) => f.terms().count() as f64,
            Polynomial::Bracket(summands) => summands.iter().map(term_count).sum(),
        };
        count *= exp2((log2(base_count) * float(&power.exponent)).min(64.0));
    }
    f64::min(count, product.degree() + 1.0)
}
