//! The polynomial factors of a product, in the forms that the routes take.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive, Zero};

use super::affine::Affine;
use super::numbers::NumberPowers;
use super::powers::Power;
use super::product::{Polynomial, Product};
use crate::arith::logarithm::float;
use crate::arith::polynomial::DensePolynomial;
use crate::error::Result;
use crate::term::arith::guard::Guard;
use crate::term::arith::polynomial::roots;
use crate::term::plan::unless_too_big;
use crate::tuned::engine::sequence::polynomial_tree::{Linear, PolynomialTree};

/// A sum is written out, and its rational roots are split off, up to this degree.
pub const MOST_WRITTEN_OUT: usize = 24;

/// `scale(t)·f(t)`, where the scale has only powers of numbers and constant factorials.
pub struct ScaledPolynomial {
    pub scale: Product,
    pub f: PolynomialTree,
}

impl Polynomial {
    /// With n as for [`Product::written_out_with_bound`].
    pub fn written_out(&self, stride: usize, guard: &mut Guard) -> Result<DensePolynomial> {
        match self {
            Self::WrittenOut(f) => Ok(f.clone()),
            Self::Bracket(summands) => written_out_sum(summands, stride, guard),
        }
    }

    /// The polynomial in t, with n = 0.
    pub fn tree(&self, guard: &mut Guard) -> Result<PolynomialTree> {
        match self {
            Self::WrittenOut(f) => Ok(PolynomialTree::from_coefficients(f.coefficients())),
            Self::Bracket(summands) => {
                let mut trees = Vec::with_capacity(summands.len());
                for summand in summands.iter() {
                    let coefficient = summand.numbers.value(guard)?.into_raw().0;
                    let factors = summand.numerator_tree(guard)?;
                    trees.push(factors.times(PolynomialTree::constant(coefficient)));
                }
                Ok(PolynomialTree::Sum(trees))
            }
        }
    }
}

/// Each of these gives a sum of one product, or of none for zero.
impl Product {
    pub fn of_affine(x: &Affine, guard: &mut Guard) -> Result<Vec<Self>> {
        if x.is_zero() {
            return Ok(Vec::new());
        }
        let mut product = Self::default();
        product.multiply_by_affine(x, &BigInt::ONE, guard)?;
        Ok([product].into())
    }

    /// A polynomial in t.
    pub fn of_dense(f: DensePolynomial, guard: &mut Guard) -> Result<Vec<Self>> {
        Self::with_roots_split(f, MOST_WRITTEN_OUT, guard)
    }

    /// The same, where rational roots are looked for up to this degree.
    pub fn with_roots_split(
        mut f: DensePolynomial,
        most_degree: usize,
        guard: &mut Guard,
    ) -> Result<Vec<Self>> {
        let linear = |f: &DensePolynomial| {
            Affine::new(f.coefficient(1).clone(), 0, f.coefficient(0).clone())
        };
        if f.degree() <= 1 {
            return Self::of_affine(&linear(&f), guard);
        }
        let content = f.remove_content(guard)?;
        let mut product = Product::from(NumberPowers::of(&content));
        if f.degree() <= most_degree {
            let split = roots::split(f, guard)?;
            for (factor, multiplicity) in split.factors {
                product
                    .linears
                    .multiply(&linear(&factor), &multiplicity.into());
            }
            f = split.rest;
        }
        match f.degree() {
            0 => {}
            1 => product.linears.multiply(&linear(&f), &BigInt::ONE),
            _ => product
                .polynomials
                .multiply(&Polynomial::WrittenOut(f), &BigInt::ONE),
        }
        Ok([product].into())
    }
}

impl Product {
    /// About the degree of its polynomial numerator, where t counts for `t_degree` and n for
    /// `n_degree`. It is never less than the true one, up to the rounding of a double.
    pub fn degree_in(&self, t_degree: f64, n_degree: f64) -> f64 {
        let linear_degree = |x: &Affine| {
            let counted =
                |coefficient: &BigInt, degree| if coefficient.is_zero() { 0.0 } else { degree };
            f64::max(counted(&x.slope, t_degree), counted(&x.bound, n_degree))
        };
        let polynomial_degree = |f: &Polynomial| match f {
            Polynomial::WrittenOut(f) => f.degree() as f64 * t_degree,
            Polynomial::Bracket(summands) => {
                let each = summands
                    .iter()
                    .map(|summand| summand.degree_in(t_degree, n_degree));
                each.fold(0.0, f64::max)
            }
        };
        let counted = |exponent: &BigInt| float(exponent).clamp(0.0, 1e300);
        let linears = self
            .linears
            .iter()
            .map(|power| linear_degree(&power.base) * counted(&power.exponent));
        let others = self
            .polynomials
            .iter()
            .map(|power| polynomial_degree(&power.base) * counted(&power.exponent));
        linears.chain(others).sum::<f64>().min(1e300)
    }

    /// About the degree of its polynomial numerator in t.
    pub fn degree(&self) -> f64 {
        self.degree_in(1.0, 0.0)
    }

    /// Its polynomial numerator in t, not written out.
    pub fn numerator_tree(&self, guard: &mut Guard) -> Result<PolynomialTree> {
        let mut tree = PolynomialTree::constant(1);
        for Power { base, exponent } in self.linears.numerator().iter() {
            tree = tree.times(PolynomialTree::Linear(base.in_t()).power(exponent.magnitude()));
        }
        let is_above = |power: &&Power<Polynomial>| power.exponent.is_positive();
        for Power { base, exponent } in self.polynomials.iter().filter(is_above) {
            tree = tree.times(base.tree(guard)?.power(exponent.magnitude()));
        }
        Ok(tree)
    }

    /// Its polynomial numerator in t, written out.
    pub fn written_out(&self, guard: &mut Guard) -> Result<DensePolynomial> {
        self.written_out_with_bound(1, guard)
    }

    /// The same, with `t^stride` for n. If the stride is above the degree in t, the coefficient of
    /// `t^i·n^j` can be read from the place `i + stride·j`. The trick is L. Kronecker's.
    pub fn written_out_with_bound(
        &self,
        stride: usize,
        guard: &mut Guard,
    ) -> Result<DensePolynomial> {
        let mut product = DensePolynomial::constant(BigInt::ONE);
        for Power { base, exponent } in self.linears.numerator().iter() {
            let mut linear = DensePolynomial::linear(&base.slope, &base.offset);
            if !base.bound.is_zero() {
                linear = linear.plus(&DensePolynomial::monomial(base.bound.clone(), stride));
            }
            product = product.times(&linear.power(exponent.magnitude(), guard)?, guard)?;
        }
        let is_above = |power: &&Power<Polynomial>| power.exponent.is_positive();
        for Power { base, exponent } in self.polynomials.iter().filter(is_above) {
            let base = base.written_out(stride, guard)?;
            product = product.times(&base.power(exponent.magnitude(), guard)?, guard)?;
        }
        Ok(product)
    }

    /// The product as a polynomial times a ratio, if it is one.
    ///
    /// Factorials that are far apart may still cancel to a polynomial. Going down through those
    /// that differ by constants, each gap is a rising factorial to the sum of the exponents so far.
    /// That sum must never be negative, and must end at 0.
    pub fn as_scaled_polynomial(&self, guard: &mut Guard) -> Result<Option<ScaledPolynomial>> {
        if !self.trees.is_empty() || self.has_polynomial_denominator() {
            return Ok(None);
        }
        let mut scale = Self::from(self.numbers.clone());
        let mut risings = Vec::new();
        let mut exponent = BigInt::ZERO;
        let mut downwards = self.factorials.iter().rev().peekable();
        while let Some(upper) = downwards.next() {
            if upper.base.is_constant() {
                scale.factorials.multiply(&upper.base, &upper.exponent);
                continue;
            }
            exponent += &upper.exponent;
            if exponent.is_zero() {
                continue;
            }
            let lower = downwards
                .peek()
                .filter(|lower| lower.base.is_parallel_to(&upper.base));
            let gap = lower.and_then(|lower| (&upper.base.offset - &lower.base.offset).to_u64());
            let Some(gap) = gap.filter(|_| exponent.is_positive()) else {
                return Ok(None);
            };
            let lowest = Linear::new(upper.base.slope.clone(), &upper.base.offset - gap + 1u8);
            risings.push(PolynomialTree::Rising(lowest, gap).power(exponent.magnitude()));
        }
        let f = risings
            .into_iter()
            .fold(self.numerator_tree(guard)?, PolynomialTree::times);
        Ok(Some(ScaledPolynomial { scale, f }))
    }

    /// The value at t of each polynomial factor, with its exponent. `None` if one is zero, or is a
    /// bracket, whose value may be very long.
    pub fn polynomial_values(
        &self,
        t: &BigInt,
        guard: &mut Guard,
    ) -> Result<Option<Vec<Power<BigInt>>>> {
        let mut values = Vec::new();
        for Power { base, exponent } in self.linears.iter() {
            values.push(Power {
                base: base.at(t, guard.cx)?,
                exponent: exponent.clone(),
            });
        }
        for Power { base, exponent } in self.polynomials.iter() {
            let Polynomial::WrittenOut(f) = base else {
                return Ok(None);
            };
            values.push(Power {
                base: f.at_fraction(t, &BigInt::ONE, guard)?,
                exponent: exponent.clone(),
            });
        }
        Ok(values
            .iter()
            .all(|power| !power.base.is_zero())
            .then_some(values))
    }

    /// Each base of its polynomial denominator, with its exponent there.
    pub fn divisor_trees(&self, guard: &mut Guard) -> Result<Vec<(PolynomialTree, BigUint)>> {
        let mut divisors = Vec::new();
        for Power { base, exponent } in self.linears.denominator().iter() {
            divisors.push((
                PolynomialTree::Linear(base.in_t()),
                exponent.magnitude().clone(),
            ));
        }
        for Power { base, exponent } in self
            .polynomials
            .iter()
            .filter(|power| power.exponent.is_negative())
        {
            divisors.push((base.tree(guard)?, exponent.magnitude().clone()));
        }
        Ok(divisors)
    }
}

/// The sum of two products that are each a whole number times polynomials, written out.
pub fn written_out_sum(
    summands: &[Product; 2],
    stride: usize,
    guard: &mut Guard,
) -> Result<DensePolynomial> {
    let mut sum = DensePolynomial::default();
    for summand in summands {
        let coefficient = summand.numbers.value(guard)?;
        let factors = summand.written_out_with_bound(stride, guard)?;
        sum = sum.plus(&factors.scaled(coefficient.numer(), guard)?);
    }
    Ok(sum)
}

/// The same, with n in it as for [`Product::written_out_with_bound`]. `None` if that takes too long
/// or too much memory.
pub fn try_writing_out(
    summands: &[Product; 2],
    guard: &mut Guard,
) -> Result<Option<DensePolynomial>> {
    /// The operations that it may take.
    const MOST_WORK: u64 = 100_000_000;
    /// The coefficients that it may have.
    const MOST_COEFFICIENTS: f64 = 1e6;

    let highest = |t_degree, n_degree| {
        let [a, b] = summands.each_ref();
        a.degree_in(t_degree, n_degree)
            .max(b.degree_in(t_degree, n_degree))
    };
    let stride = highest(1.0, 0.0) + 1.0;
    if stride * (highest(0.0, 1.0) + 1.0) > MOST_COEFFICIENTS {
        return Ok(None);
    }
    let trial = &mut guard.trial(MOST_WORK);
    let sum = written_out_sum(summands, stride as usize, trial);
    let work = trial.work();
    guard.admit(0.0, 0.0, work)?;
    unless_too_big(sum.map(Some))
}
