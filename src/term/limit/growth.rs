//! How a product behaves as t grows, which decides whether its sum converges.
//!
//! By Stirling's formula, `(a·t + b)!` is a constant times `(t/e)^(a·t)·a^(a·t)·t^(b + 1/2)`, up to
//! a factor that tends to 1. So a product with no tree is, up to such a factor, a constant times
//!
//! ```text
//! (t/e)^(d·t)·r^t·t^α
//! ```
//!
//! That factor has an expansion in powers of 1/t, so the magnitude of the product is monotone from
//! some t on, as Leibniz's test needs.

use core::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::Signed;

use crate::error::Result;
use crate::term::arith::guard::Guard;
use crate::term::normal::{Affine, HIDDEN_ZERO, NumberPowers, Polynomial, Power, Product};

/// Far more than the relative error in the logarithm of a ratio.
const RATIO_TOLERANCE: f64 = 1e-6;

/// The d and the r of a product. The ratio of one term to the last is asymptotic to `r·t^d`.
pub struct LimitingRatio {
    order: BigInt,
    ratio: NumberPowers,
}

impl LimitingRatio {
    /// `None` if the product has a tree, or a factorial of a number that falls.
    pub fn of(product: &Product, guard: &mut Guard) -> Result<Option<Self>> {
        if !product.trees.is_empty() {
            return Ok(None);
        }
        let mut order = BigInt::ZERO;
        let mut ratio = product.numbers.ratio();
        for Power { base, exponent } in product.varying_factorials() {
            if base.slope.is_negative() {
                return Ok(None);
            }
            let share = guard.mul(&base.slope, exponent)?;
            order += &share;
            let power = NumberPowers::of(&base.slope).power(&Affine::constant(share), guard)?;
            ratio.multiply(&power, guard)?;
        }
        Ok(Some(Self { order, ratio }))
    }

    /// How the magnitude of the ratio compares with 1, in the limit.
    pub fn compared_with_one(&self, guard: &mut Guard) -> Result<Ordering> {
        let one = Self {
            order: BigInt::ZERO,
            ratio: NumberPowers::default(),
        };
        self.compared_with(&one, guard)
    }

    /// How the magnitudes of the two compare, in the limit.
    fn compared_with(&self, other: &Self, guard: &mut Guard) -> Result<Ordering> {
        if self.order != other.order {
            return Ok(self.order.cmp(&other.order));
        }
        let mut quotient = other.ratio.inverse();
        quotient.multiply(&self.ratio, guard)?;

        // The quotient is built only if the lengths of its two parts are too near to tell.
        let lengths = quotient.lengths();
        let gap = lengths.numerator - lengths.denominator;
        if gap.abs() > RATIO_TOLERANCE * lengths.total() {
            return Ok(gap.total_cmp(&0.0));
        }
        let quotient = quotient.value(guard)?;
        Ok(quotient
            .numer()
            .magnitude()
            .cmp(quotient.denom().magnitude()))
    }
}

/// The d, the r and the α of a product.
pub struct Growth {
    ratio: LimitingRatio,
    /// 2α.
    doubled_exponent: BigInt,
}

impl Growth {
    /// From a product and its limiting ratio.
    pub fn of(product: &Product, ratio: LimitingRatio, guard: &mut Guard) -> Result<Self> {
        let leading = LeadingTerm::of(product, guard)?;
        let mut doubled_exponent = leading.degree * 2u8;
        for Power { base, exponent } in product.varying_factorials() {
            doubled_exponent += guard.mul(&(&base.offset * 2u8 + 1u8), exponent)?;
        }
        Ok(Self {
            ratio,
            doubled_exponent,
        })
    }

    pub fn tends_to_zero(&self, guard: &mut Guard) -> Result<bool> {
        let by_ratio = self.ratio.compared_with_one(guard)?;
        Ok(by_ratio
            .then(self.doubled_exponent.cmp(&BigInt::ZERO))
            .is_lt())
    }

    pub fn alternates(&self) -> bool {
        !self.ratio.ratio.sign.is_zero()
    }

    /// Whether `Σ t^α` converges.
    pub fn is_below_harmonic(&self) -> bool {
        self.doubled_exponent < BigInt::from(-2)
    }

    /// The two are equal if the quotient of their magnitudes tends to a limit that is not zero.
    pub fn compared_with(&self, other: &Self, guard: &mut Guard) -> Result<Ordering> {
        let by_ratio = self.ratio.compared_with(&other.ratio, guard)?;
        Ok(by_ratio.then(self.doubled_exponent.cmp(&other.doubled_exponent)))
    }
}

/// The degree of a rational function, and its sign for large t.
struct LeadingTerm {
    degree: BigInt,
    is_negative: bool,
}

impl LeadingTerm {
    /// That of a product's sign at t = 0 times its polynomial factors.
    fn of(product: &Product, guard: &mut Guard) -> Result<Self> {
        // Each linear factor has a positive slope.
        let mut leading = Self {
            degree: product.linears.iter().map(|power| &power.exponent).sum(),
            is_negative: product.numbers.sign.offset.bit(0),
        };
        for Power { base, exponent } in product.polynomials.iter() {
            let factor = Self::of_polynomial(base, guard)?;
            leading.degree += guard.mul(&factor.degree, exponent)?;
            leading.is_negative ^= factor.is_negative && exponent.bit(0);
        }
        Ok(leading)
    }

    fn of_polynomial(f: &Polynomial, guard: &mut Guard) -> Result<Self> {
        // A bracket is written out only if the leading terms of its summands could cancel.
        if let Polynomial::Bracket(summands) = f {
            let a = Self::of(&summands[0], guard)?;
            let b = Self::of(&summands[1], guard)?;
            if a.degree != b.degree || a.is_negative == b.is_negative {
                return Ok(if a.degree > b.degree { a } else { b });
            }
        }
        let written_out = f.written_out(1, guard)?;
        if written_out.is_zero() {
            return Err(HIDDEN_ZERO);
        }
        Ok(Self {
            degree: written_out.degree().into(),
            is_negative: written_out.leading().is_negative(),
        })
    }
}
