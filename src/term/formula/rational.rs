//! A rational function of n, with its denominator in factors.

use alloc::{collections::BTreeMap, vec, vec::Vec};

use num_bigint::BigInt;

use crate::arith::polynomial::DensePolynomial;
use crate::error::Result;
use crate::fraction::Fraction;
use crate::term::arith::guard::Guard;
use crate::term::arith::polynomial::roots;

/// Polynomials with content 1, each with its exponent. One that is not linear has no known root.
pub type Divisors = BTreeMap<DensePolynomial, u64>;

/// `coefficient·n^shift·numerator/divisors`. A power of n is kept apart, since a formula may have
/// thousands of them.
#[derive(Clone)]
pub struct RationalPart {
    pub coefficient: Fraction,
    pub shift: usize,
    pub numerator: DensePolynomial,
    pub divisors: Divisors,
}

impl RationalPart {
    pub fn constant(coefficient: Fraction) -> Self {
        Self {
            coefficient,
            shift: 0,
            numerator: DensePolynomial::constant(BigInt::ONE),
            divisors: Divisors::new(),
        }
    }

    pub fn multiply(
        &mut self,
        f: &DensePolynomial,
        exponent: u64,
        guard: &mut Guard,
    ) -> Result<()> {
        self.numerator = self
            .numerator
            .times(&f.power(&exponent.into(), guard)?, guard)?;
        Ok(())
    }

    /// Divides by a power of a polynomial that is not zero.
    pub fn divide(
        &mut self,
        mut f: DensePolynomial,
        exponent: u64,
        guard: &mut Guard,
    ) -> Result<()> {
        let content = f.remove_content(guard)?;
        let content = guard.pow(&content, &exponent.into())?;
        let inverse = guard.fraction(&BigInt::ONE, &content)?;
        self.coefficient = guard.mul_fractions(&self.coefficient, &inverse)?;
        for (factor, multiplicity) in factors(f, guard)? {
            *self.divisors.entry(factor).or_default() += multiplicity * exponent;
        }
        Ok(())
    }

    /// The sum of these, over their least common denominator and in lowest terms. Its shift is 0, and
    /// its numerator has content 1. `None` if it is zero.
    pub fn sum(summands: &[Self], guard: &mut Guard) -> Result<Option<Self>> {
        let mut denominator = BigInt::ONE;
        let mut divisors = Divisors::new();
        for summand in summands {
            let missing = guard.fraction(summand.coefficient.denom(), &denominator)?;
            denominator = guard.mul(&denominator, missing.numer())?;
            for (divisor, &exponent) in &summand.divisors {
                let highest = divisors.entry(divisor.clone()).or_default();
                *highest = exponent.max(*highest);
            }
        }

        // Those that have the same divisors are added first, and need only one long product.
        let mut by_divisors: BTreeMap<&Divisors, Vec<BigInt>> = BTreeMap::new();
        for summand in summands {
            let scale = guard.divide_exactly(&denominator, summand.coefficient.denom())?;
            let scale = guard.mul(summand.coefficient.numer(), &scale)?;
            let total = by_divisors.entry(&summand.divisors).or_default();
            let length = summand.shift + summand.numerator.degree() + 1;
            total.resize(total.len().max(length), BigInt::ZERO);
            for (i, c) in summand.numerator.terms() {
                total[summand.shift + i] += guard.mul(c, &scale)?;
            }
        }
        let mut numerator = DensePolynomial::default();
        for (own, total) in by_divisors {
            let mut total = DensePolynomial::new(total);
            for (divisor, exponent) in &divisors {
                let missing = exponent - own.get(divisor).unwrap_or(&0);
                total = total.times(&divisor.power(&missing.into(), guard)?, guard)?;
            }
            numerator = numerator.plus(&total);
        }
        if numerator.is_zero() {
            return Ok(None);
        }

        // Each divisor is primitive, so by Gauss's lemma a quotient has whole coefficients.
        for (divisor, exponent) in divisors.iter_mut().filter(|(f, _)| f.degree() == 1) {
            while *exponent > 0
                && let Some(quotient) =
                    numerator.over_linear(divisor.leading(), divisor.coefficient(0), guard)?
            {
                numerator = quotient;
                *exponent -= 1;
            }
        }
        divisors.retain(|_, exponent| *exponent > 0);
        let content = numerator.remove_content(guard)?;
        Ok(Some(Self {
            coefficient: guard.fraction(&content, &denominator)?,
            shift: 0,
            numerator,
            divisors,
        }))
    }
}

/// The linear factors of a polynomial with content 1, and then the rest unless that is 1.
pub fn factors(f: DensePolynomial, guard: &mut Guard) -> Result<Vec<(DensePolynomial, u64)>> {
    if f.degree() == 1 {
        return Ok(vec![(f, 1)]);
    }
    let split = roots::split(f, guard)?;
    let mut factors = split.factors;
    factors.extend((split.rest.degree() > 0).then_some((split.rest, 1)));
    Ok(factors)
}
