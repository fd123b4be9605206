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

use super::OpenRange;
use super::harmonic::Pole;
use super::moving_poles::separated;
use super::route::{self, FormulaRoute, FormulaSize, PlannedSum};
use super::with_bound::{BinomialRow, BoundProduct, fold_weight};
use crate::arith::polynomial::DensePolynomial;
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::job::prices::FORMULA_PART_BITS;
use crate::term::arith::guard::Guard;
use crate::term::normal::addition::{Adding, add_similar};
use crate::term::normal::{Affine, NumberPowers, Polynomial, Power, Product};
use crate::term::rewrite::partial_fractions;

/// Sums that add up to that of the product, each with a factor in n.
pub fn plan(
    product: &Product,
    range: &OpenRange,
    options: &Options,
    guard: &mut Guard,
) -> Result<Vec<PlannedSum>> {
    if !product.trees.is_empty() {
        return Err(Error::NoClosedForm);
    }
    let weight = fold_weight(&Affine::new(-1, 1, 0), range.fold, guard)?;
    let range = &range.with_fold(1);
    let mut plan = Vec::new();
    let mut waiting = vec![(Product::default(), product.clone().times(&weight, guard)?)];
    while let Some((outer, product)) = waiting.pop() {
        let (factor, rest) = without_index_and_with(&product, guard)?;
        let factor = outer.times(&factor, guard)?;
        if let Some(pole) = Pole::of(&rest) {
            let size = FormulaSize {
                bits: rest.memory(),
                cost: Cost::default(),
            };
            let sum = PlannedSum::new(FormulaRoute::Harmonic(pole), range, size);
            plan.push(sum.times(factor, guard)?);
        } else if rest.factorials.iter().any(|x| !x.base.bound.is_zero()) {
            plan.push(shifted_binomial(factor, &rest, range, guard)?);
        } else if let Some(simpler) = taken_apart(&rest, &range.from, guard)? {
            waiting.extend(simpler.into_iter().rev().map(|x| (factor.clone(), x)));
        } else {
            let sum = route::direct(&rest, range, options, guard)?;
            plan.push(sum.ok_or(Error::NoClosedForm)?.times(factor, guard)?);
        }
    }
    Ok(plan)
}

/// Simpler products that add up to one in which every factor has k. `None` if it must stay whole.
fn taken_apart(
    product: &Product,
    from: &BigInt,
    guard: &mut Guard,
) -> Result<Option<Vec<Product>>> {
    let is_fraction = partial_fractions::applies_to(product) && product.linears.has_denominator();
    if product.moving_poles().next().is_some() {
        if !is_fraction || product.linears.len() + product.polynomials.len() == 1 {
            return Err(Error::NoClosedForm);
        }
        let signs = Product::from(product.numbers.clone());
        let fractions = separated(monomials(product, guard)?, from, guard)?;
        let signed = fractions.into_iter().map(|x| x.times(&signs, guard));
        return signed.collect::<Result<_>>().map(Some);
    }
    if product.has_bound() {
        return by_power_of_bound(product, guard).map(Some);
    }
    if !is_fraction {
        return Ok(None);
    }

    // The fractions that give no harmonic numbers may still telescope together.
    let (mut simple, others): (Vec<_>, Vec<_>) = partial_fractions::expand(product, guard)?
        .into_iter()
        .partition(|x| !x.linears.has_denominator() || Pole::of(x).is_some());
    if simple.is_empty() {
        return Ok(None);
    }
    let together = add_similar(others, Adding::AllSimilar, f64::INFINITY, guard)?;
    simple.extend(together);
    Ok(Some(simple))
}

/// The sum of a product whose factorials have n, times the factor.
fn shifted_binomial(
    factor: Product,
    product: &Product,
    range: &OpenRange,
    guard: &mut Guard,
) -> Result<PlannedSum> {
    let mut polynomial = product.with_poles_absorbed(guard)?;
    let factorials = core::mem::take(&mut polynomial.factorials);
    // The factorials are sorted, so the one that falls with k is the first.
    let [falling, rising] = &factorials[..] else {
        return Err(Error::NoClosedForm);
    };
    let offset = |power: &Power<Affine>, like: Affine| {
        let fits = power.exponent == -BigInt::ONE && power.base.is_parallel_to(&like);
        fits.then(|| power.base.offset.clone())
            .ok_or(Error::NoClosedForm)
    };
    let row = BinomialRow {
        p: offset(falling, Affine::new(-1, 1, 0))?,
        q: offset(rising, Affine::new(1, 0, 0))?,
    };
    let top = Product::of_factorials(&[(&Affine::new(1, 0, row.shift()), -1)], guard)?;
    let sum = BoundProduct::of(polynomial, Some(row)).ok_or(Error::NoClosedForm)?;
    let size = sum.size(range, guard)?;
    PlannedSum::new(FormulaRoute::WithBound(sum), range, size)
        .times(factor.times(&top, guard)?, guard)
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
        let in_n = Polynomial::WrittenOut(base.written_out(1, guard)?);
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
        for mut part in Product::of_dense(f, guard)? {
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
