//! One product of a normal form, and the arithmetic that keeps it normal.

use alloc::{boxed::Box, vec::Vec};
use core::mem;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive, Zero};

use super::SHORT_BITS;
use super::affine::Affine;
use super::constant::Constant;
use super::numbers::NumberPowers;
use super::powers::{Power, Powers};
use crate::arith::polynomial::DensePolynomial;
use crate::error::Result;
use crate::fraction::Fraction;
use crate::job::prices::CALL;
use crate::term::arith::factorial_quotient::FactorialQuotient;
use crate::term::arith::guard::Guard;
use crate::term::parse::Tree;
use crate::tuned::arith::long::context::Context;

/// Two factorials this close together become one, and some linear factors.
pub const NEAR_FACTORIALS: u64 = 64;

/// The work of multiplying two products, apart from their factors.
const MULTIPLYING: f64 = 8.0 * CALL;

/// A product that has a value throughout its domain. No denominator in it is zero there, and no
/// factorial is of a negative number. It may be zero at some t, but none of its factors is the zero
/// polynomial. The default is 1.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Product {
    pub numbers: NumberPowers,
    /// Each base is primitive, and is not constant.
    pub linears: Powers<Affine>,
    /// The numbers of which factorials are taken. No two are near, and none is near 0.
    pub factorials: Powers<Affine>,
    /// Polynomials of higher degree. One in the denominator has no rational root.
    pub polynomials: Powers<Polynomial>,
    /// Factors with no normal form, in terms of k. They never cancel, since only computing one can
    /// show whether it has a value.
    pub trees: Vec<Tree>,
}

/// A polynomial with whole coefficients that is not known to be a product.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Polynomial {
    /// In t alone, and with content 1.
    WrittenOut(DensePolynomial),
    /// A sum of two products, each a whole number times polynomials. It stays so where writing it
    /// out would be dear, as in `k^1000000 + 1`, or where n is in it. It is
    /// [proved](super::zero) not to be zero, but its leading terms may cancel.
    Bracket(Box<[Product; 2]>),
}

impl Polynomial {
    pub fn has_bound(&self) -> bool {
        matches!(self, Self::Bracket(summands) if summands.iter().any(Product::has_bound))
    }

    pub fn has_index(&self) -> bool {
        !matches!(self, Self::Bracket(summands) if summands.iter().all(|x| x.degree() == 0.0))
    }

    pub fn memory(&self) -> f64 {
        match self {
            Self::WrittenOut(f) => f.memory(),
            Self::Bracket(summands) => summands.iter().map(Product::memory).sum(),
        }
    }
}

impl From<NumberPowers> for Product {
    fn from(numbers: NumberPowers) -> Self {
        Self {
            numbers,
            ..Self::default()
        }
    }
}

impl Product {
    pub fn of_tree(tree: Tree) -> Self {
        Self {
            trees: [tree].into(),
            ..Self::default()
        }
    }

    /// `Π x!^e`, from each x and its e.
    pub fn of_factorials(factorials: &[(&Affine, i8)], guard: &mut Guard) -> Result<Self> {
        let mut product = Self::default();
        for &(x, exponent) in factorials {
            product.factorials.multiply(x, &exponent.into());
        }
        product.align_factorials(guard)?;
        Ok(product)
    }

    /// `C(x + count, count)`, for an x that is never negative.
    pub fn multichoose(x: &Affine, count: u64, guard: &mut Guard) -> Result<Self> {
        let top = x.plus_constant(count);
        Self::of_factorials(&[(&top, 1), (x, -1), (&Affine::constant(count), -1)], guard)
    }

    pub fn negated(mut self) -> Self {
        self.numbers.negate();
        self
    }

    pub fn times(mut self, other: &Self, guard: &mut Guard) -> Result<Self> {
        guard.admit_memory(other.memory())?;
        // Each of its own factors may be looked at, or moved to make room.
        let own_factors = self.linears.len() + self.polynomials.len();
        guard.spend(MULTIPLYING + own_factors as f64 + CALL * self.factorials.len() as f64)?;
        self.numbers.multiply(&other.numbers, guard)?;
        self.linears.multiply_all(&other.linears);
        self.factorials.multiply_all(&other.factorials);
        self.polynomials.multiply_all(&other.polynomials);
        self.trees.extend_from_slice(&other.trees);
        self.align_factorials(guard)?;
        Ok(self)
    }

    /// Its quotient by a product with no tree. What does not cancel must never be zero.
    pub fn over(self, divisor: &Self, guard: &mut Guard) -> Result<Self> {
        let inverse = Self {
            numbers: divisor.numbers.inverse(),
            linears: divisor.linears.inverse(),
            factorials: divisor.factorials.inverse(),
            polynomials: divisor.polynomials.inverse(),
            trees: Vec::new(),
        };
        self.times(&inverse, guard)
    }

    /// Its m-th power, for m ≠ 0.
    pub fn power(&self, m: &BigInt, guard: &mut Guard) -> Result<Self> {
        let raised = |tree: &Tree| tree.clone().power(Tree::integer(m.clone()));
        let mut power = Self {
            numbers: self.numbers.power(&Affine::constant(m.clone()), guard)?,
            linears: self.linears.power(m, guard)?,
            factorials: self.factorials.power(m, guard)?,
            polynomials: self.polynomials.power(m, guard)?,
            trees: self.trees.iter().map(raised).collect(),
        };
        power.align_factorials(guard)?;
        Ok(power)
    }

    /// Multiplies by a fraction that is not zero.
    pub fn scaled(self, x: &Fraction, guard: &mut Guard) -> Result<Self> {
        self.times(&NumberPowers::of_fraction(x).into(), guard)
    }

    /// Multiplies by `x^exponent`, for an x that is not always zero.
    pub fn multiply_by_affine(
        &mut self,
        x: &Affine,
        exponent: &BigInt,
        guard: &mut Guard,
    ) -> Result<()> {
        let content = if x.is_constant() {
            x.offset.clone()
        } else {
            let (content, primitive) = x.split_content(guard)?;
            self.linears.multiply(&primitive, exponent);
            content
        };
        if content == BigInt::ONE {
            return guard.spend(CALL);
        }
        let power = NumberPowers::of(&content).power(&Affine::constant(exponent.clone()), guard)?;
        self.numbers.multiply(&power, guard)
    }

    /// Multiplies by `((x+1)(x+2)…(x+count))^exponent`, which is a power of `(x + count)!/x!`.
    pub fn multiply_by_rising(
        &mut self,
        x: &Affine,
        count: u64,
        exponent: &BigInt,
        guard: &mut Guard,
    ) -> Result<()> {
        if x.is_constant() && !x.offset.is_negative() {
            let product = guard.rising(&(x.offset.magnitude() + 1u8), &count.into())?;
            return self.multiply_by_affine(&Affine::constant(product), exponent, guard);
        }
        for i in 1..=count {
            self.multiply_by_affine(&x.plus_constant(i), exponent, guard)?;
        }
        Ok(())
    }

    /// Brings the factorials to their normal form.
    fn align_factorials(&mut self, guard: &mut Guard) -> Result<()> {
        // Each that is near the one below it becomes that one, times linear factors. The one below
        // a short constant is 0!.
        let zero = Affine::default();
        for Power { base, exponent } in mem::take(&mut self.factorials).iter() {
            let lower = self.factorials.last().map(|power| power.base.clone());
            let near = [Some(zero.clone()), lower]
                .into_iter()
                .flatten()
                .find_map(|lower| {
                    let gap = (&base.offset - &lower.offset).to_u64()?;
                    (base.is_parallel_to(&lower) && gap <= NEAR_FACTORIALS).then_some((lower, gap))
                });
            let Some((lower, gap)) = near else {
                self.factorials.multiply(base, exponent);
                continue;
            };
            self.multiply_by_rising(&lower, gap, exponent, guard)?;
            if lower != zero {
                self.factorials.multiply(&lower, exponent);
            }
        }
        if self.linears.has_denominator() {
            for Power { base, exponent } in self.factorials.clone().iter() {
                self.absorb_denominators(base.clone(), exponent, guard)?;
            }
        }
        Ok(())
    }

    /// Shifts one factorial for as long as that cancels a linear denominator, by
    /// `x!/x = (x−1)!` or by `1/(x!·(x+1)) = 1/(x+1)!`. A denominator is never zero, so x − 1 is
    /// never negative.
    fn absorb_denominators(
        &mut self,
        mut x: Affine,
        exponent: &BigInt,
        guard: &mut Guard,
    ) -> Result<()> {
        while !x.is_constant() {
            let shifted = x.plus_constant(-exponent.signum());
            let edge = (&x).max(&shifted);
            let (_, primitive) = edge.split_content(guard)?;
            if !self.linears.exponent_of(&primitive).is_negative() {
                break;
            }
            self.multiply_by_affine(edge, &exponent.abs(), guard)?;
            self.factorials.multiply(&x, &-exponent);
            self.factorials.multiply(&shifted, exponent);
            x = shifted;
        }
        Ok(())
    }

    /// The same product, with each linear denominator that is a little above a factorial below taken
    /// into it, by `1/(x!·(x + 2)) = (x + 1)/(x + 2)!`. It is then no longer in its normal form.
    pub fn with_poles_absorbed(&self, guard: &mut Guard) -> Result<Self> {
        let mut product = self.clone();
        for Power { base, .. } in self.factorials.denominator().iter() {
            if base.is_constant() || !product.linears.has_denominator() {
                continue;
            }
            for gap in (1..=NEAR_FACTORIALS).rev() {
                let higher = base.plus_constant(gap);
                let (_, primitive) = higher.split_content(guard)?;
                if product.linears.exponent_of(&primitive).is_negative() {
                    product.multiply_by_rising(base, gap, &BigInt::ONE, guard)?;
                    product.factorials.multiply(base, &BigInt::ONE);
                    product.factorials.multiply(&higher, &-BigInt::ONE);
                    break;
                }
            }
        }
        Ok(product)
    }

    /// Its linear and higher factors that are in the numerator.
    pub fn polynomial_numerator(&self) -> Self {
        Self {
            linears: self.linears.numerator(),
            polynomials: self.polynomials.numerator(),
            ..Self::default()
        }
    }

    /// Those that are in the denominator.
    pub fn polynomial_denominator(&self) -> Self {
        Self {
            linears: self.linears.denominator(),
            polynomials: self.polynomials.denominator(),
            ..Self::default()
        }
    }

    /// Its powers of numbers and its factorials, which are never zero.
    pub fn without_polynomials(&self) -> Self {
        Self {
            numbers: self.numbers.clone(),
            factorials: self.factorials.clone(),
            ..Self::default()
        }
    }

    pub fn has_polynomial_denominator(&self) -> bool {
        self.linears.has_denominator() || self.polynomials.has_denominator()
    }

    /// Its linear denominators that have both t and n.
    pub fn moving_poles(&self) -> impl Iterator<Item = &Affine> {
        let poles = self
            .linears
            .iter()
            .filter(|power| power.exponent.is_negative());
        poles
            .map(|power| &power.base)
            .filter(|x| !x.slope.is_zero() && !x.bound.is_zero())
    }

    pub fn varying_factorials(&self) -> impl Iterator<Item = &Power<Affine>> {
        let all = self.factorials.iter();
        all.filter(|power| !power.base.is_constant())
    }

    /// Whether it is a rational function times a power of a constant.
    pub fn is_rational_times_ratio(&self) -> bool {
        self.trees.is_empty() && self.varying_factorials().next().is_none()
    }

    /// Whether it is a polynomial times a power of a constant.
    pub fn is_polynomial_times_ratio(&self) -> bool {
        self.is_rational_times_ratio() && !self.has_polynomial_denominator()
    }

    /// Whether it is a rational function.
    pub fn is_rational(&self) -> bool {
        self.is_rational_times_ratio() && self.numbers.is_constant()
    }

    pub fn is_constant(&self) -> bool {
        self.is_rational() && self.linears.is_empty() && self.polynomials.is_empty()
    }

    /// Whether the upper bound is in it as a letter, outside its trees.
    pub fn has_bound(&self) -> bool {
        let exponents = self.numbers.powers.iter().map(|power| &power.exponent);
        let bases = self.linears.iter().chain(self.factorials.iter());
        let mut all = exponents
            .chain([&self.numbers.sign])
            .chain(bases.map(|power| &power.base));
        all.any(|x| !x.bound.is_zero())
            || self.polynomials.iter().any(|power| power.base.has_bound())
    }

    /// Its powers of numbers at one t, and its constant factorials.
    pub fn constant_part(&self, t: &BigInt, cx: &mut Context) -> Result<Self> {
        let mut constant = Self::from(self.numbers.at(t, cx)?);
        for power in self.factorials.iter().filter(|x| x.base.is_constant()) {
            constant.factorials.multiply(&power.base, &power.exponent);
        }
        Ok(constant)
    }

    /// What its powers of numbers and its factorials come to at one t.
    pub fn constant_at(&self, t: &BigInt, cx: &mut Context) -> Result<Constant> {
        let mut factorials: Vec<(BigUint, BigInt)> = Vec::new();
        for Power { base, exponent } in self.factorials.iter() {
            factorials.push((base.at(t, cx)?.into_parts().1, exponent.clone()));
        }
        Ok(Constant {
            numbers: self.numbers.at(t, cx)?,
            factorials: FactorialQuotient::new(factorials),
        })
    }

    /// The constant factor of a rational function, if it is quick to build.
    pub fn short_coefficient(&self, guard: &mut Guard) -> Result<Option<Fraction>> {
        let constant = self.constant_at(&BigInt::ZERO, guard.cx)?;
        let is_short = constant.lengths().total() <= SHORT_BITS;
        is_short.then(|| constant.value(guard)).transpose()
    }

    /// The bits that it holds.
    pub fn memory(&self) -> f64 {
        let affine_powers = self.linears.iter().chain(self.factorials.iter());
        let affine_bits = |power: &Power<Affine>| {
            (16 * size_of_val(power) as u64 + power.base.bits() + power.exponent.bits()) as f64
        };
        let polynomial_bits = |power: &Power<Polynomial>| {
            (16 * size_of_val(power) as u64 + power.exponent.bits()) as f64 + power.base.memory()
        };
        8.0 * size_of::<Self>() as f64
            + self.numbers.memory()
            + affine_powers.map(affine_bits).sum::<f64>()
            + self.polynomials.iter().map(polynomial_bits).sum::<f64>()
            + self.trees.iter().map(Tree::memory).sum::<f64>()
    }
}
