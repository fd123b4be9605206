//! A product that no one route takes, as several that each have a route.
//!
//! A factor with no k comes out of the sum. What is left is taken apart by the first rule that fits.
//!
//! | What is left | Becomes |
//! |---|---|
//! | `1/((k + q)!·(n − k + p)!)`, times a polynomial | A [shifted binomial](super::with_bound), over `(n + p + q)!` |
//! | A fraction with n in a pole | Its [partial fractions](super::moving_poles) |
//! | Any other with n | One product for each power of n |
//! | A fraction without n | Its partial fractions, most of which give [harmonic numbers](super::harmonic) |
//!
//! A fold is one more polynomial factor, as its weight.

use alloc::{vec, vec::Vec};

use num_bigint::BigInt;
use num_traits::Zero;

use super::harmonic::Pole;
use super::moving_poles::separated;
use super::parts::FormulaParts;
use super::with_bound::{BinomialRow, BoundProduct, fold_weight};
use super::{FormulaRoute, FormulaSize, OpenRange, telescoped};
use crate::arith::polynomial::DensePolynomial;
use crate::error::{Error, Result};
use crate::formula::expression::FormulaTerm;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::job::prices::FORMULA_PART_BITS;
use crate::term::arith::guard::Guard;
use crate::term::normal::addition::{Adding, add_similar};
use crate::term::normal::{Affine, NumberPowers, Polynomial, Power, Product, ProductOrZero};
use crate::term::prices::EXACT_NODE;
use crate::term::rewrite::partial_fractions;

/// The work of collecting one term of the formula with the others.
const COLLECTING: f64 = 200.0 * EXACT_NODE;

pub struct Reduction {
    parts: Vec<ReducedPart>,
    /// With a fold of 1.
    range: OpenRange,
    pub size: FormulaSize,
}

/// A factor in n, times a sum.
struct ReducedPart {
    /// It has t for n.
    factor: Product,
    route: FormulaRoute,
}

impl Reduction {
    pub fn new(
        product: &Product,
        range: &OpenRange,
        options: &Options,
        guard: &mut Guard,
    ) -> Result<Self> {
        if !product.trees.is_empty() {
            return Err(Error::NoClosedForm);
        }
        let mut reduction = Self {
            parts: Vec::new(),
            range: OpenRange {
                from: range.from.clone(),
                fold: 1,
            },
            size: FormulaSize {
                bits: 0.0,
                cost: Cost::default(),
            },
        };
        let weight = fold_weight(&Affine::new(-1, 1, 0), range.fold, guard)?;
        let mut waiting = vec![(Product::default(), product.clone().times(&weight, guard)?)];
        while let Some((outer, product)) = waiting.pop() {
            let (factor, rest) = without_index_and_with(&product, guard)?;
            let factor = outer.times(&factor, guard)?;
            let simpler = reduction.take(factor.clone(), rest, options, guard)?;
            waiting.extend(
                simpler
                    .into_iter()
                    .rev()
                    .map(|product| (factor.clone(), product)),
            );
        }
        Ok(reduction)
    }

    /// Gives a route to a product in which every factor has k, or else gives simpler ones that add up
    /// to it.
    fn take(
        &mut self,
        factor: Product,
        product: Product,
        options: &Options,
        guard: &mut Guard,
    ) -> Result<Vec<Product>> {
        if let Some(pole) = Pole::of(&product) {
            let size = FormulaSize {
                bits: product.memory(),
                cost: Cost::default(),
            };
            return self.add(factor, FormulaRoute::Harmonic(pole), size, guard);
        }
        if product
            .factorials
            .iter()
            .any(|power| !power.base.bound.is_zero())
        {
            return self.take_binomial(factor, &product, guard);
        }
        let is_fraction =
            partial_fractions::applies_to(&product) && product.linears.has_denominator();
        if product.moving_poles().next().is_some() {
            if !is_fraction || product.linears.len() + product.polynomials.len() == 1 {
                return Err(Error::NoClosedForm);
            }
            let signs = Product::from(product.numbers.clone());
            let fractions = separated(monomials(&product, guard)?, &self.range.from, guard)?;
            return fractions
                .into_iter()
                .map(|x| x.times(&signs, guard))
                .collect();
        }
        if product.has_bound() {
            return by_power_of_bound(&product, guard);
        }

        // The fractions that give no harmonic numbers may still telescope together.
        if is_fraction {
            let (mut simple, others): (Vec<_>, Vec<_>) =
                partial_fractions::expand(&product, guard)?
                    .into_iter()
                    .partition(|x| !x.linears.has_denominator() || Pole::of(x).is_some());
            if !simple.is_empty() {
                simple.extend(add_similar(
                    others,
                    Adding::AllSimilar,
                    f64::INFINITY,
                    guard,
                )?);
                return Ok(simple);
            }
        }
        let (route, size) = FormulaRoute::without_bound(&product, &self.range, options, guard)?;
        self.add(factor, route, size, guard)
    }

    fn take_binomial(
        &mut self,
        factor: Product,
        product: &Product,
        guard: &mut Guard,
    ) -> Result<Vec<Product>> {
        let mut polynomial = product.with_poles_absorbed(guard)?;
        let factorials = core::mem::take(&mut polynomial.factorials);
        let offset_of = |slope, bound| {
            let mut divisors = factorials
                .iter()
                .filter(|power| power.exponent == -BigInt::ONE);
            let found =
                divisors.find(|power| power.base.is_parallel_to(&Affine::new(slope, bound, 0)));
            found
                .filter(|_| factorials.len() == 2)
                .map(|power| power.base.offset.clone())
        };
        let (p, q) = offset_of(-1, 1)
            .zip(offset_of(1, 0))
            .ok_or(Error::NoClosedForm)?;
        let row = BinomialRow { p, q };
        let top = Product::of_factorials(&[(&Affine::new(1, 0, row.shift()), -1)], guard)?;
        let sum = BoundProduct::of(polynomial, Some(row)).ok_or(Error::NoClosedForm)?;
        let size = sum.size(&self.range, guard)?;
        self.add(
            factor.times(&top, guard)?,
            FormulaRoute::WithBound(sum),
            size,
            guard,
        )
    }

    /// Adds a part, and so leaves nothing to take apart.
    fn add(
        &mut self,
        factor: Product,
        route: FormulaRoute,
        size: FormulaSize,
        guard: &mut Guard,
    ) -> Result<Vec<Product>> {
        let constant = factor.constant_at(&BigInt::ZERO, guard.cx)?;
        let bits = size.bits + constant.lengths().total();
        let held = 4.0 * (bits + FORMULA_PART_BITS) + factor.memory();
        guard.held += factor.memory();
        self.size.bits += bits;
        self.size.cost = (self.size.cost + size.cost + Cost::work(COLLECTING)).holding(held);
        self.parts.push(ReducedPart { factor, route });
        Ok(Vec::new())
    }

    /// The terms of the formula, which have yet to be collected.
    pub fn sum(&self, guard: &mut Guard) -> Result<Vec<FormulaTerm>> {
        let mut terms = Vec::new();
        for ReducedPart { factor, route } in &self.parts {
            let factor = telescoped::laid_out(factor.clone(), guard)?;
            let mut own = FormulaParts::new(true);
            route.add_sum_to(&mut own, &self.range, guard)?;
            for mut term in own.into_uncollected(&self.range).into_terms() {
                term.coefficient = guard.mul_fractions(&term.coefficient, &factor.coefficient)?;
                term.powers.extend_from_slice(&factor.powers);
                term.divisors.extend_from_slice(&factor.divisors);
                terms.push(term);
            }
        }
        Ok(terms)
    }
}

/// The factors of a product that have no k, with t for n, and then the others.
fn without_index_and_with(product: &Product, guard: &mut Guard) -> Result<(Product, Product)> {
    let t = Affine::new(1, 0, 0);
    let mut factor = Product::from(product.numbers.at(&BigInt::ZERO, guard.cx)?);
    factor
        .numbers
        .multiply(&product.numbers.bound_ratio().power(&t, guard)?, guard)?;
    let mut rest = Product::from(product.numbers.ratio().power(&t, guard)?);
    let kinds = [
        (&product.linears, &mut factor.linears, &mut rest.linears),
        (
            &product.factorials,
            &mut factor.factorials,
            &mut rest.factorials,
        ),
    ];
    for (all, in_n, with_k) in kinds {
        for Power { base, exponent } in all.iter() {
            match base.slope.is_zero() {
                true => in_n.multiply(
                    &Affine::new(base.bound.clone(), 0, base.offset.clone()),
                    exponent,
                ),
                false => with_k.multiply(base, exponent),
            }
        }
    }
    for Power { base, exponent } in product.polynomials.iter() {
        if base.has_index() {
            rest.polynomials.multiply(base, exponent);
            continue;
        }
        let mut alone = Product::default();
        alone.polynomials.multiply(base, &BigInt::ONE);
        let in_n = Polynomial::WrittenOut(alone.written_out(guard)?);
        factor.polynomials.multiply(&in_n, exponent);
    }
    Ok((factor, rest))
}

/// The polynomial numerator as `Σ n^i·f_i(k)`.
fn coefficients_of_bound(product: &Product, guard: &mut Guard) -> Result<Vec<DensePolynomial>> {
    let stride = product.degree() + 1.0;
    guard.admit_memory(stride * (product.degree_in(0.0, 1.0) + 1.0) * FORMULA_PART_BITS)?;
    let all = product.written_out_with_bound(stride as usize, guard)?;
    let each = all.coefficients().chunks(stride as usize);
    Ok(each.map(|f| DensePolynomial::new(f.to_vec())).collect())
}

/// The product with each `n^i·f_i(k)` in place of its polynomial numerator.
fn by_power_of_bound(product: &Product, guard: &mut Guard) -> Result<Vec<Product>> {
    let others = product
        .clone()
        .over(&product.polynomial_numerator(), guard)?;
    let mut products = Vec::new();
    for (i, f) in coefficients_of_bound(product, guard)?
        .into_iter()
        .enumerate()
    {
        for mut part in ProductOrZero::of_dense(f, guard)?.into_sum() {
            part.linears.multiply(&Affine::new(0, 1, 0), &i.into());
            products.push(part.times(&others, guard)?);
        }
    }
    Ok(products)
}

/// Each monomial of a fraction's numerator, over its linear denominators.
fn monomials(product: &Product, guard: &mut Guard) -> Result<Vec<Product>> {
    let mut monomials = Vec::new();
    for (i, f) in coefficients_of_bound(product, guard)?.iter().enumerate() {
        for (j, c) in f.terms() {
            let mut monomial = Product::from(NumberPowers::of(c));
            monomial.linears = product.linears.denominator().inverse();
            monomial.linears.multiply(&Affine::new(0, 1, 0), &i.into());
            monomial.linears.multiply(&Affine::new(1, 0, 0), &j.into());
            monomials.push(monomial);
        }
    }
    Ok(monomials)
}
