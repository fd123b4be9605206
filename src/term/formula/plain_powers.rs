//! The formula for a polynomial with few terms, as a sum of the formulas for `S_m(n)`.
//!
//! Bernoulli numbers give the coefficients of `S_m` far sooner than differences do. A lone power of
//! `k + s`, or of the odd number `2(k + s) − 1`, counts as one term: write it as `x(k + s)^m`, where
//! x(k) is k or 2k − 1. The sum T(n) of `x(k)^m` from 1 is `S_m(n)`, or `S_m(2n) − 2^m·S_m(n)`. The
//! sum from A to n is `T(n + s) − T(A + s − 1)`, and by the binomial theorem
//!
//! ```text
//! T(n + s) = T(n) + Σ_j C(m,j)·(a·n)^j·Σ_(i=1..s) x(i)^(m−j),      where a is the slope of x
//! ```
//!
//! For a negative s, the terms from i = s + 1 to 0 are taken away instead.

use alloc::{vec, vec::Vec};

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};

use super::OpenRange;
use super::parts::{ExponentialPolynomial, add_coefficients, scaled};
use crate::arith::classical;
use crate::arith::logarithm::{exp2, float, log2, log2_big};
use crate::arith::polynomial::DensePolynomial;
use crate::error::Result;
use crate::fraction::Fraction;
use crate::job::meter::Cost;
use crate::methods::Form;
use crate::numbers::expanded;
use crate::rows::coefficients;
use crate::term::arith::guard::Guard;
use crate::term::normal::{Affine, Polynomial, Product};
use crate::tuned::arith::long::context::Context;

pub struct PlainPowers {
    /// A constant times a polynomial in x.
    product: Product,
    /// a, which is 1 or 2.
    slope: i64,
    shift: i64,
}

impl PlainPowers {
    /// For a product with no denominator in k.
    pub fn of(product: &Product, range: &OpenRange) -> Option<Self> {
        let mut powers = Self {
            product: product.clone(),
            slope: 1,
            shift: 0,
        };
        if let ([power], []) = (&product.linears[..], &product.polynomials[..])
            && let Some(slope @ 1..=2) = power.base.slope.to_i64()
            && let Some(offset) = power.base.offset.to_i32()
        {
            powers.slope = slope;
            powers.shift = (i64::from(offset) + slope - 1) / slope;
            let linears = &mut powers.product.linears;
            linears.multiply(&power.base, &-&power.exponent);
            linears.multiply(&Affine::new(1, 0, 0), &power.exponent);
        }
        let applies =
            range.fold == 1 && product.is_rational() && product.degree() < f64::from(u32::MAX);
        applies.then_some(powers)
    }

    pub fn sum(&self, range: &OpenRange, guard: &mut Guard) -> Result<ExponentialPolynomial> {
        let constant = self.product.constant_at(&BigInt::ZERO, guard.cx)?;
        let constant = constant.value(guard)?;
        let mut total = Vec::new();
        for (m, coefficient) in self.product.written_out(guard)?.terms() {
            let factor = guard.mul_fractions(&constant, &coefficient.clone().into())?;
            let sum = self.power_sum(m, &range.from, guard)?;
            add_coefficients(&mut total, scaled(sum, &factor, guard)?, guard)?;
        }
        Ok(ExponentialPolynomial {
            ratio: Fraction::one(),
            coefficients: total,
        })
    }

    /// The coefficients of the sum of `x(k + s)^m`.
    fn power_sum(&self, m: usize, from: &BigInt, guard: &mut Guard) -> Result<Vec<Fraction>> {
        let row = expanded::row(m as u32, guard.cx)?;
        let mut numerators = Vec::new();
        for (j, c) in row.numerators.into_iter().enumerate() {
            let c = c.into_value()?;
            numerators.push(match self.slope {
                1 => c,
                _ => (&c << j) - (c << m),
            });
        }
        let t = DensePolynomial::new(numerators);
        let before_first = t.at_fraction(&(from + self.shift - 1u8), &BigInt::ONE, guard)?;

        // T has no constant of its own.
        let denominator = row.denominator.value()?;
        let mut sum = vec![guard.fraction(&-before_first, denominator)?];
        for numerator in &t.coefficients()[1..] {
            sum.push(guard.fraction(numerator, denominator)?);
        }
        if self.shift != 0 {
            add_coefficients(&mut sum, self.added_by_shift(m, guard)?, guard)?;
        }
        Ok(sum)
    }

    /// The coefficients of `T(n + s) − T(n)`.
    fn added_by_shift(&self, m: usize, guard: &mut Guard) -> Result<Vec<Fraction>> {
        let mut power_sums = vec![BigInt::ZERO; m + 1];
        for i in self.shift.min(0) + 1..=self.shift.max(0) {
            let mut power = BigInt::from(self.shift.signum());
            for sum in &mut power_sums {
                let price = 2.0 * classical::pass(power.bits() as f64);
                guard.cx.meter.spend(price)?;
                *sum += &power;
                power *= self.slope * (i - 1) + 1;
            }
        }
        let mut coefficients = Vec::new();
        // This is C(m,j)·a^j.
        let mut weight = BigInt::ONE;
        for (j, power_sum) in power_sums.iter().rev().enumerate() {
            coefficients.push(guard.mul(&weight, power_sum)?.into());
            weight = guard.divide_exactly(&(weight * (m - j) * self.slope), &(j + 1).into())?;
        }
        Ok(coefficients)
    }

    pub fn cost(&self, range: &OpenRange) -> Cost {
        let m = self.product.degree();
        let row = coefficients::recurrence_cost(Form::Expanded, m as u32);
        let shift = self.shift.unsigned_abs() as f64;
        let power_bits = m * log2(2.0 * shift + self.slope as f64);
        let constant_bits = self.product.numbers.lengths().total() + self.product.memory();
        let from_bits = log2_big(range.from.magnitude());
        let bits = expanded::value_bits(m, from_bits) + power_bits + constant_bits;
        // Each coefficient is shifted and scaled, and added over its short denominator.
        let shifting =
            2.0 * shift * classical::pass(power_bits / 2.0) + Context::product_price(m, power_bits);
        let scaling = 2.0 * Context::product_price(bits, constant_bits);
        let each = row.times(2.0) + Cost::work(m * (shifting + scaling));
        each.times(term_count(&self.product))
            .holding(2.0 * row.memory + m * (2.0 * power_bits + constant_bits))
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
