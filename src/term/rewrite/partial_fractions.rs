//! A rational function with linear denominators, as a polynomial and negative powers.
//!
//! Let the function be `N/(L^m·R)`, where L is linear with the root ρ, and R is the rest of the
//! denominator. With `c = N(ρ)/R(ρ)`, the polynomial `N − c·R` is zero at ρ, so L divides it:
//!
//! ```text
//! N/(L^m·R) = c/L^m + ((N − c·R)/L)/(L^(m−1)·R)
//! ```
//!
//! That peels off one fraction at a time, until only a polynomial is left.
//!
//! A sum of fractions is one product in the normal form, over a common denominator. It is first
//! taken apart again, since the work grows as the square of the degree.
//!
//! The same step with R = 1 writes `N·L^m` in powers of L. That pays where m is huge, since each
//! power has the routes of a plain one.

use alloc::{collections::BTreeMap, vec, vec::Vec};

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::{Rewritten, Summand, distribution, shifts};
use crate::arith::logarithm::float;
use crate::arith::polynomial::DensePolynomial;
use crate::error::{Error, Result};
use crate::fraction::Fraction;
use crate::term::arith::guard::Guard;
use crate::term::normal::{Affine, Power, Product};

/// A polynomial is written in powers of its highest linear factor if the others have at most this
/// degree, and that factor has a higher one.
const MOST_OTHER_FACTORS: f64 = 16.0;

pub fn summands(summand: &Summand, guard: &mut Guard) -> Rewritten {
    let product = &summand.product;
    let fractions = if !applies_to(product) {
        return Ok(None);
    } else if product.linears.has_denominator() {
        expand(product, guard)?
    } else if let Some(highest) = dominant_factor(product) {
        in_powers_of(highest, product, guard)?
    } else {
        return Ok(None);
    };
    if fractions.len() == 1 {
        return Ok(None);
    }
    shifts::cancel(fractions, &summand.interval, guard).map(Some)
}

/// Whether it is a rational function with linear denominators, perhaps with alternating signs.
pub fn applies_to(product: &Product) -> bool {
    product.is_rational_times_ratio()
        && product.numbers.has_constant_magnitude()
        && !product.polynomials.has_denominator()
}

/// The partial fractions of a product that this [applies to](applies_to), and then its polynomial
/// part unless that is zero.
pub fn expand(product: &Product, guard: &mut Guard) -> Result<Vec<Product>> {
    // A lone bracket is opened if that cancels some of the denominator.
    let cancels = |part: &Product, summands: &[Product; 2]| {
        let mut factors = summands.iter().flat_map(|summand| summand.linears.iter());
        part.polynomials.len() == 1
            && factors.any(|power| part.linears.exponent_of(&power.base).is_negative())
    };
    let rational = Product {
        linears: product.linears.clone(),
        polynomials: product.polynomials.clone(),
        ..Product::default()
    };
    let parts = distribution::opened(rational.clone(), cancels, usize::MAX, guard)?;
    let mut peeling = Peeling::default();
    for part in parts.unwrap_or(vec![rational]) {
        peeling.add(&part, guard)?;
    }
    peeling.into_products(&product.without_polynomials(), guard)
}

fn dominant_factor(product: &Product) -> Option<&Power<Affine>> {
    let highest = product.linears.iter().max_by_key(|power| &power.exponent)?;
    let mut others = product.polynomial_numerator();
    others.linears.multiply(&highest.base, &-&highest.exponent);
    let is_dominant =
        others.degree() <= MOST_OTHER_FACTORS && float(&highest.exponent) > MOST_OTHER_FACTORS;
    is_dominant.then_some(highest)
}

fn in_powers_of(
    highest: &Power<Affine>,
    product: &Product,
    guard: &mut Guard,
) -> Result<Vec<Product>> {
    let mut others = product.clone();
    others.linears.multiply(&highest.base, &-&highest.exponent);
    let mut left = Unpeeled::whole(others.written_out(guard)?);
    let mut peeling = Peeling::default();
    let one = DensePolynomial::constant(BigInt::ONE);
    let mut power = highest.exponent.clone();
    while !left.numerator.is_zero() {
        let coefficient = left.peel(&highest.base, &one, guard)?;
        peeling.add_fraction(&highest.base, &power, &coefficient, guard)?;
        power += 1u8;
    }
    peeling.into_products(&product.without_polynomials(), guard)
}

/// The partial fractions so far.
#[derive(Default)]
struct Peeling {
    /// The coefficient of each power.
    fractions: BTreeMap<Power<Affine>, Fraction>,
    polynomial: Option<Unpeeled>,
}

impl Peeling {
    /// Adds those of a whole number times a rational function.
    fn add(&mut self, part: &Product, guard: &mut Guard) -> Result<()> {
        let (whole, _) = part.numbers.value(guard)?.into_raw();
        let mut left = Unpeeled::whole(part.written_out(guard)?.scaled(&whole, guard)?);

        // R starts as the whole denominator, and loses one power at a time. A lone power may be
        // too high to write out, so the first is never put in.
        let divisors = part.linears.denominator();
        let mut others = part.polynomial_denominator();
        if let Some(Power { base, exponent }) = divisors.first() {
            others.linears.multiply(base, &-exponent);
        }
        let mut rest = others.written_out(guard)?;
        for (place, Power { base, exponent }) in divisors.iter().enumerate() {
            if place > 0 {
                for _ in 0..float(exponent) as u64 {
                    let quotient = rest.over_linear(&base.slope, &base.offset, guard)?;
                    rest = quotient.ok_or(Error::INEXACT)?;
                }
            }
            let mut power = -exponent;
            while power.is_negative() && !left.numerator.is_zero() {
                let coefficient = left.peel(base, &rest, guard)?;
                self.add_fraction(base, &power, &coefficient, guard)?;
                power += 1u8;
            }
        }

        if !left.numerator.is_zero() {
            self.polynomial = Some(match self.polynomial.take() {
                Some(earlier) => earlier.plus(&left, guard)?,
                None => left,
            });
        }
        Ok(())
    }

    fn add_fraction(
        &mut self,
        base: &Affine,
        exponent: &BigInt,
        coefficient: &Fraction,
        guard: &mut Guard,
    ) -> Result<()> {
        let power = Power {
            base: base.clone(),
            exponent: exponent.clone(),
        };
        let total = self.fractions.entry(power).or_default();
        *total = guard.add_fractions(total, coefficient)?;
        Ok(())
    }

    /// Each fraction that is not zero and then the polynomial, all times `scale`.
    fn into_products(self, scale: &Product, guard: &mut Guard) -> Result<Vec<Product>> {
        let mut products = Vec::new();
        for (Power { base, exponent }, coefficient) in &self.fractions {
            if !coefficient.is_zero() {
                let mut fraction = scale.clone().scaled(coefficient, guard)?;
                fraction.linears.multiply(base, exponent);
                products.push(fraction);
            }
        }
        if let Some(left) = self.polynomial {
            let inverse = guard.fraction(&BigInt::ONE, &left.denominator)?;
            for polynomial in Product::of_dense(left.numerator, guard)? {
                products.push(polynomial.times(scale, guard)?.scaled(&inverse, guard)?);
            }
        }
        Ok(products)
    }
}

/// The N that is left, which is `numerator/denominator`.
struct Unpeeled {
    numerator: DensePolynomial,
    denominator: BigInt,
}

impl Unpeeled {
    fn whole(numerator: DensePolynomial) -> Self {
        Self {
            numerator,
            denominator: BigInt::ONE,
        }
    }

    fn plus(&self, other: &Self, guard: &mut Guard) -> Result<Self> {
        let shares = guard.fraction(&self.denominator, &other.denominator)?;
        let own = self.numerator.scaled(shares.denom(), guard)?;
        Ok(Self {
            numerator: own.plus(&other.numerator.scaled(shares.numer(), guard)?),
            denominator: guard.mul(&self.denominator, shares.denom())?,
        })
    }

    /// Takes `c·L^m` out of `N·L^m/R`, for any m, and gives c.
    fn peel(
        &mut self,
        base: &Affine,
        rest: &DensePolynomial,
        guard: &mut Guard,
    ) -> Result<Fraction> {
        // Each value at the root comes with a power of the slope, which the other must get too.
        let mut at_root = |f: &DensePolynomial, other: &DensePolynomial| {
            let value = f.at_fraction(&-&base.offset, &base.slope, guard)?;
            let missing = other.degree().saturating_sub(f.degree());
            let scale = guard.pow(&base.slope, &missing.into())?;
            guard.mul(&value, &scale)
        };
        let above = at_root(&self.numerator, rest)?;
        let below = at_root(rest, &self.numerator)?;
        let (c_numerator, c_denominator) = guard.fraction(&above, &below)?.into_raw();

        // L is primitive, so by Gauss's lemma the quotient has whole coefficients.
        let taken = rest.scaled(&-&c_numerator, guard)?;
        let difference = self.numerator.scaled(&c_denominator, guard)?.plus(&taken);
        let quotient = difference.over_linear(&base.slope, &base.offset, guard)?;
        self.numerator = quotient.ok_or(Error::INEXACT)?;
        self.denominator = guard.mul(&self.denominator, &c_denominator)?;
        guard.fraction(&c_numerator, &self.denominator)
    }
}
