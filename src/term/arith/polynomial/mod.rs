//! Arithmetic on polynomials with whole coefficients.
//!
//! It is the schoolbook kind, and skips zeros. Sizes are known only as it goes, so each
//! step is admitted by a [`Guard`].

pub mod roots;

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::guard::Guard;
use crate::arith::logarithm::float;
use crate::arith::polynomial::DensePolynomial;
use crate::error::Result;
use crate::job::prices::NUMBER_BITS;

impl DensePolynomial {
    pub fn constant(c: BigInt) -> Self {
        Self::new(vec![c])
    }

    /// `c·x^i`.
    pub fn monomial(c: BigInt, i: usize) -> Self {
        let mut coefficients = vec![BigInt::ZERO; i];
        coefficients.push(c);
        Self::new(coefficients)
    }

    /// The coefficient of `x^i`.
    pub fn coefficient(&self, i: usize) -> &BigInt {
        self.0.get(i).unwrap_or(&BigInt::ZERO)
    }

    pub fn leading(&self) -> &BigInt {
        self.coefficient(self.degree())
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// That of the zero polynomial is given as 0.
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    /// The length of its longest coefficient.
    pub fn height_bits(&self) -> u64 {
        self.0.iter().map(BigInt::bits).max().unwrap_or(0)
    }

    /// The bits that it holds.
    pub fn memory(&self) -> f64 {
        self.0.iter().map(|c| c.bits() as f64 + NUMBER_BITS).sum()
    }

    pub fn plus(mut self, other: &Self) -> Self {
        if self.0.len() < other.0.len() {
            self.0.resize(other.0.len(), BigInt::ZERO);
        }
        for (own, addend) in self.0.iter_mut().zip(&other.0) {
            *own += addend;
        }
        Self::new(self.0)
    }

    pub fn derivative(&self) -> Self {
        let each = self.0.iter().enumerate().skip(1);
        Self(each.map(|(i, c)| c * i).collect())
    }

    pub(crate) fn scaled(&self, factor: &BigInt, guard: &mut Guard) -> Result<Self> {
        self.times(&Self::constant(factor.clone()), guard)
    }

    pub(crate) fn times(&self, other: &Self, guard: &mut Guard) -> Result<Self> {
        let length = self.0.len() + other.0.len();
        let other_terms: Vec<_> = other.terms().collect();
        let filled = (self.terms().count() as f64 * other_terms.len() as f64).min(length as f64);
        let height_bits = (self.height_bits() + other.height_bits()) as f64;
        guard.admit_memory(length as f64 * NUMBER_BITS + filled * height_bits)?;

        let mut product = vec![BigInt::ZERO; length];
        for (i, a) in self.terms() {
            for &(j, b) in &other_terms {
                product[i + j] += guard.mul(a, b)?;
            }
        }
        Ok(Self::new(product))
    }

    /// Its m-th power. A short base is multiplied in again and again, since a squaring would
    /// multiply long coefficients by long ones. A single term stays one.
    pub(crate) fn power(&self, m: &BigUint, guard: &mut Guard) -> Result<Self> {
        guard.admit_memory(float(m) * self.0.len() as f64 * NUMBER_BITS)?;
        if self.terms().count() <= 1 {
            let coefficient = guard.pow(self.leading(), m)?;
            return Ok(Self::monomial(
                coefficient,
                self.degree() * float(m) as usize,
            ));
        }
        let mut power = Self::constant(BigInt::ONE);
        for _ in 0..float(m) as u64 {
            power = power.times(self, guard)?;
        }
        Ok(power)
    }

    /// `f(x + shift)`, by Horner's rule.
    pub(crate) fn shifted(&self, shift: &BigInt, guard: &mut Guard) -> Result<Self> {
        let mut coefficients = self.0.clone();
        for lowest in 0..self.degree() {
            for i in (lowest..self.degree()).rev() {
                let carried = guard.mul(&coefficients[i + 1], shift)?;
                coefficients[i] += carried;
            }
        }
        Ok(Self(coefficients))
    }

    /// `b^degree·f(a/b)`, which is whole.
    pub(crate) fn at_fraction(&self, a: &BigInt, b: &BigInt, guard: &mut Guard) -> Result<BigInt> {
        let mut value = self.leading().clone();
        let mut power_of_b = BigInt::ONE;
        for coefficient in self.0.iter().rev().skip(1) {
            power_of_b = guard.mul(&power_of_b, b)?;
            value = guard.mul(&value, a)? + guard.mul(coefficient, &power_of_b)?;
        }
        Ok(value)
    }

    /// Its quotient by `slope·x + offset` with slope > 0, if that has whole coefficients and leaves
    /// no remainder.
    pub(crate) fn over_linear(
        &self,
        slope: &BigInt,
        offset: &BigInt,
        guard: &mut Guard,
    ) -> Result<Option<Self>> {
        let mut quotient = vec![BigInt::ZERO; self.degree()];
        let mut remainder = self.leading().clone();
        for i in (0..self.degree()).rev() {
            let (coefficient, left_over) = guard.div_floor(&remainder, slope.magnitude())?;
            if !left_over.is_zero() {
                return Ok(None);
            }
            remainder = &self.0[i] - guard.mul(&coefficient, offset)?;
            quotient[i] = coefficient;
        }
        Ok(remainder.is_zero().then_some(Self(quotient)))
    }

    /// Divides it by its content, and returns that. The content is the greatest common divisor of
    /// the coefficients, with the sign of the leading one. The polynomial must not be zero.
    pub(crate) fn remove_content(&mut self, guard: &mut Guard) -> Result<BigInt> {
        let mut common = BigUint::ZERO;
        for coefficient in self.0.iter().rev() {
            common = guard.gcd(&common, coefficient.magnitude())?;
        }
        let content = BigInt::from_biguint(self.leading().sign(), common);
        if content != BigInt::ONE {
            for coefficient in &mut self.0 {
                *coefficient = guard.divide_exactly(coefficient, &content)?;
            }
        }
        Ok(content)
    }
}
