//! Zero, which is no product, and the proof that a bracket is not zero.
//!
//! A bracket is not written out, so its summands could cancel unseen, as those of
//! `(k^13 + 1)·(k^13 − 1) − (k^26 − 1)` do. A polynomial that is zero is so at every point and modulo
//! every prime. So one residue other than 0 proves that a bracket is not. Only where that residue
//! is 0 must the bracket be written out.

use alloc::{vec, vec::Vec};

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::affine::Affine;
use super::product::{Polynomial, Product};
use crate::error::{Error, Result};
use crate::term::arith::guard::Guard;

/// A product of two residues fits a word.
const PRIME: u64 = 4_294_967_291;

/// The point. Any would do, but these are unlikely to be a root.
const T: u64 = 2_718_281_828;
const N: u64 = 3_141_592_653;

/// For a polynomial that was proved not to be zero, and then comes out as zero.
pub const HIDDEN_ZERO: Error = Error::Internal {
    check: "a factor of a product is zero",
};

/// It has no default, since that of a product is 1.
#[must_use]
#[allow(
    clippy::large_enum_variant,
    reason = "it is nearly always a product, and is never kept"
)]
pub enum ProductOrZero {
    Zero,
    Product(Product),
}

impl ProductOrZero {
    pub fn of_affine(x: &Affine, guard: &mut Guard) -> Result<Self> {
        if x.is_zero() {
            return Ok(Self::Zero);
        }
        let mut product = Product::default();
        product.multiply_by_affine(x, &BigInt::ONE, guard)?;
        Ok(Self::Product(product))
    }

    /// A sum of one product, or of none.
    pub fn into_sum(self) -> Vec<Product> {
        match self {
            Self::Zero => Vec::new(),
            Self::Product(product) => vec![product],
        }
    }

    /// The product, where it is known not to be zero.
    pub fn nonzero(self) -> Result<Product> {
        match self {
            Self::Zero => Err(HIDDEN_ZERO),
            Self::Product(product) => Ok(product),
        }
    }
}

/// Whether its residue at the point proves that a bracket with these summands is not zero.
pub fn is_proved_nonzero(summands: &[Product; 2], guard: &mut Guard) -> Result<bool> {
    Ok(bracket_residue(summands, guard)? != 0)
}

fn bracket_residue([a, b]: &[Product; 2], guard: &mut Guard) -> Result<u64> {
    Ok((summand_residue(a, guard)? + summand_residue(b, guard)?) % PRIME)
}

/// A summand is a whole number times polynomials, so every exponent is a positive constant.
fn summand_residue(summand: &Product, guard: &mut Guard) -> Result<u64> {
    let is_negative = summand.numbers.sign.offset.bit(0);
    let mut product = if is_negative { PRIME - 1 } else { 1 };
    let mut multiply = |base: u64, exponent: &BigInt, guard: &mut Guard| {
        product = product * power_residue(base, exponent, guard)? % PRIME;
        Ok::<_, Error>(())
    };
    for power in &summand.numbers.powers {
        let base = remainder(&power.base.clone().into(), PRIME, guard)?;
        multiply(base, &power.exponent.offset, guard)?;
    }
    for power in summand.linears.iter() {
        let x = &power.base;
        let mut base = 0;
        for (coefficient, value) in [(&x.slope, T), (&x.bound, N), (&x.offset, 1)] {
            base = (base + remainder(coefficient, PRIME, guard)? * value) % PRIME;
        }
        multiply(base, &power.exponent, guard)?;
    }
    for power in summand.polynomials.iter() {
        let base = match &power.base {
            Polynomial::Bracket(summands) => bracket_residue(summands, guard)?,
            Polynomial::WrittenOut(f) => {
                let mut value = 0;
                for coefficient in f.coefficients().iter().rev() {
                    value = (value * T + remainder(coefficient, PRIME, guard)?) % PRIME;
                }
                value
            }
        };
        multiply(base, &power.exponent, guard)?;
    }
    Ok(product)
}

/// By Fermat's theorem, the exponent of a unit counts only modulo p − 1.
fn power_residue(base: u64, exponent: &BigInt, guard: &mut Guard) -> Result<u64> {
    if base == 0 {
        return Ok(0);
    }
    let exponent = remainder(exponent, PRIME - 1, guard)?;
    let mut power = 1;
    for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
        power = power * power % PRIME;
        if exponent >> bit & 1 == 1 {
            power = power * base % PRIME;
        }
    }
    Ok(power)
}

fn remainder(x: &BigInt, modulus: u64, guard: &mut Guard) -> Result<u64> {
    if let Some(word) = x.to_u64() {
        return Ok(word % modulus);
    }
    let (_, remainder) = guard.div_floor(x, &modulus.into())?;
    Ok(remainder.iter_u64_digits().next().unwrap_or(0))
}
