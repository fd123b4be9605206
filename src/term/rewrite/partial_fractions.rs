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
//! The same step with R = 1 writes `N·L^m` in powers of L. That pays where m is huge, since each
//! power has the routes of a plain one.

use alloc::vec::Vec;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::{Rewritten, Summand, shifts};
use crate::arith::long::guard::Guard;
use crate::arith::polynomial::DensePolynomial;
use crate::arith::word::logarithm::float;
use crate::error::{Error, Result};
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
    let mut peeling = Peeling::new(product, guard)?;
    let mut others = product.polynomial_denominator();
    for Power { base, exponent } in product.linears.denominator().iter() {
        others.linears.multiply(base, &-exponent);
        let rest = others.written_out(guard)?;
        let mut power = -exponent;
        while power.is_negative() && !peeling.numerator.is_zero() {
            peeling.peel(base, &power, &rest, guard)?;
            power += 1u8;
        }
    }
    if let Some(polynomial) = Product::of_dense(peeling.numerator, guard)? {
        let inverse = guard.fraction(&BigInt::ONE, &peeling.denominator)?;
        let scale = peeling.scale.scaled(&inverse, guard)?;
        peeling.fractions.push(polynomial.times(&scale, guard)?);
    }
    Ok(peeling.fractions)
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
    let mut peeling = Peeling::new(&others, guard)?;
    let one = DensePolynomial::constant(BigInt::ONE);
    let mut power = highest.exponent.clone();
    while !peeling.numerator.is_zero() {
        peeling.peel(&highest.base, &power, &one, guard)?;
        power += 1u8;
    }
    Ok(peeling.fractions)
}

/// The fractions so far, and the N that is left, which is `numerator/denominator`.
struct Peeling {
    /// The constant and the sign, which every fraction has.
    scale: Product,
    numerator: DensePolynomial,
    denominator: BigInt,
    fractions: Vec<Product>,
}

impl Peeling {
    fn new(product: &Product, guard: &mut Guard) -> Result<Self> {
        Ok(Self {
            scale: product.without_polynomials(),
            numerator: product.written_out(guard)?,
            denominator: BigInt::ONE,
            fractions: Vec::new(),
        })
    }

    /// Takes `c·L^power` out of `N·L^power/R`.
    fn peel(
        &mut self,
        base: &Affine,
        power: &BigInt,
        rest: &DensePolynomial,
        guard: &mut Guard,
    ) -> Result<()> {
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

        if !c_numerator.is_zero() {
            let coefficient = guard.fraction(&c_numerator, &self.denominator)?;
            let mut fraction = self.scale.clone().scaled(&coefficient, guard)?;
            fraction.linears.multiply(base, power);
            self.fractions.push(fraction);
        }
        Ok(())
    }
}
