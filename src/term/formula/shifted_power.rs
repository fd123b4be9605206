//! The formula for `(k + s)^m`, and for the odd numbers `(2(k + s) − 1)^m`, from that of `S_m`.
//!
//! Write the term as `x(k + s)^m`, and let T(n) be the sum of `x(k)^m` from 1. That is `S_m(n)`, or
//! `S_m(2n) − 2^m·S_m(n)`. The shift adds s more terms, each by the binomial theorem:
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
use super::parts::multiplied;
use crate::arith::classical;
use crate::arith::logarithm::{log2, log2_big};
use crate::error::Result;
use crate::fraction::Fraction;
use crate::job::meter::Cost;
use crate::methods::Form;
use crate::numbers::expanded;
use crate::rows::coefficients;
use crate::term::arith::guard::Guard;
use crate::term::formula::forms::ExponentialPolynomial;
use crate::term::normal::Product;
use crate::tuned::arith::lanes::Backend;
use crate::tuned::arith::long::context::Context;

pub struct ShiftedPower {
    product: Product,
    m: u32,
    /// a, which is 1 or 2.
    slope: i64,
    shift: i64,
}

impl ShiftedPower {
    /// For a constant times such a power.
    pub fn of(product: &Product, range: &OpenRange) -> Option<Self> {
        let [power] = &product.linears[..] else {
            return None;
        };
        let applies = range.fold == 1 && product.is_rational() && product.polynomials.is_empty();
        let slope = power.base.slope.to_i64().filter(|&a| applies && a <= 2)?;
        let offset = i64::from(power.base.offset.to_i32()?);
        Some(Self {
            product: product.clone(),
            m: power.exponent.to_u32().filter(|&m| m < u32::MAX)?,
            slope,
            shift: (offset + slope - 1) / slope,
        })
    }

    pub fn sum(&self, range: &OpenRange, guard: &mut Guard) -> Result<ExponentialPolynomial> {
        let m = self.m as usize;
        let mut row = coefficients::by_recurrence(Form::Expanded, self.m, guard.cx)?;
        if self.slope == 2 {
            for (j, c) in row.iter_mut().enumerate().filter(|(_, c)| !c.is_zero()) {
                let weight: BigInt = (BigInt::ONE << j) - (BigInt::ONE << m);
                *c = guard.mul_fractions(c, &weight.into())?;
            }
        }

        let mut binomial = BigInt::ONE;
        for (j, power_sum) in self.power_sums(guard)?.iter().rev().enumerate() {
            let added = guard.mul(&binomial, power_sum)? << (j * (self.slope as usize - 1));
            // A fraction in lowest terms stays so when a whole number is added.
            let (numerator, denominator) = core::mem::take(&mut row[j]).into_raw();
            row[j] = Fraction::new_raw(numerator + guard.mul(&added, &denominator)?, denominator);
            binomial = guard.divide_exactly(&(binomial * (m - j)), &(j + 1).into())?;
        }
        let before_first = self.total_at(&(&range.from + self.shift - 1u8), guard)?;
        row[0] = guard.add_fractions(&row[0], &(-before_first).into())?;

        let constant = self
            .product
            .constant_at(&BigInt::ZERO, guard.cx)?
            .value(guard)?;
        let sum = ExponentialPolynomial {
            ratio: Fraction::one(),
            coefficients: row,
        };
        multiplied(sum, &constant, 0, &Fraction::one(), guard)
    }

    /// `Σ x(i)^e` over the terms that the shift adds, for each e from 0 to m.
    fn power_sums(&self, guard: &mut Guard) -> Result<Vec<BigInt>> {
        let mut sums = vec![BigInt::ZERO; self.m as usize + 1];
        for i in self.shift.min(0) + 1..=self.shift.max(0) {
            let mut power = BigInt::from(self.shift.signum());
            for sum in &mut sums {
                guard
                    .cx
                    .meter
                    .spend(2.0 * classical::pass(power.bits() as f64))?;
                *sum += &power;
                power *= self.slope * (i - 1) + 1;
            }
        }
        Ok(sums)
    }

    /// T(n).
    fn total_at(&self, n: &BigInt, guard: &mut Guard) -> Result<BigInt> {
        let mut plain = |n: BigInt| {
            // A short sum is quicker to add than its polynomial is to find again.
            if let Some(count) = n.to_u16().filter(|&count| u32::from(count) <= self.m) {
                let each = (1..=count).map(|k| guard.pow(&k.into(), &self.m.into()));
                return each.sum();
            }
            let value = expanded::value_at(self.m, &n.into(), guard.cx)?;
            guard.divide_exactly(value.numer(), value.denom())
        };
        match self.slope {
            1 => plain(n.clone()),
            _ => Ok(plain(n * 2u8)? - (plain(n.clone())? << self.m)),
        }
    }

    pub fn cost(&self, range: &OpenRange, backend: Backend) -> Cost {
        let m = f64::from(self.m);
        let terms = self.shift.unsigned_abs() as f64;
        let row = coefficients::recurrence_cost(Form::Expanded, self.m);
        let power_bits = m * log2(2.0 * terms + 2.0);
        let bits = power_bits + expanded::value_bits(m, log2_big(range.from.magnitude()));
        let constant_bits = self.product.numbers.lengths().total() + self.product.memory();
        let each = 2.0 * terms * classical::pass(power_bits / 2.0)
            + Context::product_price(backend, m, power_bits)
            + 2.0 * Context::product_price(backend, bits, constant_bits);
        (row.times(2.0) + Cost::work(m * each))
            .holding(2.0 * row.memory + m * (power_bits + constant_bits))
    }
}
