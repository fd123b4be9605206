//! The formula for `c·r^k·s^n·P(k,n)`, perhaps times `C(n,k)`.
//!
//! With `P = Σ_i n^i·f_i(k)`, each `f_i` is summed by itself, and its formula is multiplied by
//! `c·n^i·s^n`. Against `C(n,k)`, Newton's expansion of f gives
//!
//! ```text
//! Σ_(k=0..n) C(n,k)·r^k·f(k) = (1+r)^n·Σ_j Δ^j f(0)·(r/(1+r))^j·C(n,j)
//! ```
//!
//! A shifted binomial is `C(M,K)`, for `K = k + q` and `M = n + p + q`. Its sum is that whole row,
//! less the terms before the first k and the p terms after the last.
//!
//! For r = −1 the sum of a row is `(−1)^n·Δ^n f(0)` instead, which is zero once n is past the degree.

use alloc::{vec, vec::Vec};

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

use super::OpenRange;
use super::differences::{self, NewtonForm, PolynomialLengths};
use super::parts::{ExponentialPolynomial, scaled};
use super::route::FormulaSize;
use crate::arith::logarithm::{float, log2, log2_big};
use crate::error::{Error, Result};
use crate::fraction::Fraction;
use crate::job::meter::Cost;
use crate::job::prices::NUMBER_BITS;
use crate::term::arith::guard::Guard;
use crate::term::exact::antidifference;
use crate::term::normal::{Affine, Polynomial, Power, Product};
use crate::term::prices::EXACT_NODE;
use crate::tuned::engine::sequence::polynomial_tree::{Linear, PolynomialTree};

/// `C(x + fold − 1, fold − 1)`, as linear factors however many they are.
pub fn fold_weight(x: &Affine, fold: u64, guard: &mut Guard) -> Result<Product> {
    guard.admit_in_advance(Cost {
        work: fold as f64 * fold as f64 * EXACT_NODE,
        memory: fold as f64 * 8.0 * NUMBER_BITS,
    })?;
    let mut weight = Product::of_factorials(&[(&Affine::constant(fold - 1), -1)], guard)?;
    weight.multiply_by_rising(x, fold - 1, &BigInt::ONE, guard)?;
    Ok(weight)
}

/// About the length of the longest coefficient, once its polynomial factors are written out.
fn height_bits(product: &Product) -> f64 {
    let summand_bits = |summand: &Product| summand.numbers.lengths().total() + height_bits(summand);
    let mut bits = 0.0;
    for Power { base, exponent } in product.linears.iter() {
        bits += float(exponent.magnitude()) * base.bits() as f64;
    }
    for Power { base, exponent } in product.polynomials.iter() {
        let each = match base {
            Polynomial::WrittenOut(f) => f.height_bits() as f64,
            Polynomial::Bracket(summands) => summands.iter().map(summand_bits).fold(0.0, f64::max),
        };
        bits += float(exponent.magnitude()) * (each + 1.0);
    }
    bits
}

pub struct BoundProduct {
    /// With the weight of the fold, and without the binomial.
    product: Product,
    row: Option<BinomialRow>,
}

/// `C(n + p + q, k + q)`.
#[derive(Clone, Default)]
pub struct BinomialRow {
    pub p: BigInt,
    pub q: BigInt,
}

impl BinomialRow {
    /// M − n.
    pub fn shift(&self) -> BigInt {
        &self.p + &self.q
    }
}

impl BoundProduct {
    /// `None` if the product has no such form, or has a binomial that is shifted.
    pub fn new(product: &Product, range: &OpenRange, guard: &mut Guard) -> Result<Option<Self>> {
        let k = Affine::new(1, 0, 0);
        let n = Affine::new(0, 1, 0);
        let terms_after = n.minus(&k);
        let mut product = product
            .clone()
            .times(&fold_weight(&terms_after, range.fold, guard)?, guard)?;
        let has_binomial = !product
            .factorials
            .iter()
            .all(|power| power.base.is_constant());
        if has_binomial {
            if range.from.is_negative() {
                return Ok(None);
            }
            let binomial = Product::of_factorials(&[(&n, 1), (&k, -1), (&terms_after, -1)], guard)?;
            product = product.over(&binomial, guard)?;
        }
        Ok(Self::of(product, has_binomial.then(BinomialRow::default)))
    }

    /// For a product times a binomial that is never 0 in the range.
    pub fn of(product: Product, row: Option<BinomialRow>) -> Option<Self> {
        product
            .is_polynomial_times_ratio()
            .then_some(Self { product, row })
    }

    pub fn sum(&self, range: &OpenRange, guard: &mut Guard) -> Result<Vec<ExponentialPolynomial>> {
        let product = &self.product;
        // Under a binomial, each f is in K.
        let first_k = self.row.as_ref().map_or(range.from.clone(), |row| -&row.q);
        let stride = product.degree() as usize + 1;
        let polynomial = product.written_out_with_bound(stride, guard)?;
        let mut by_power_of_n = Vec::new();
        for coefficients in polynomial.coefficients().chunks(stride) {
            let f = PolynomialTree::from_coefficients(coefficients);
            by_power_of_n.push(match self.row {
                Some(_) => f.of(&Linear::new(1, first_k.clone()), guard.cx)?,
                None => f,
            });
        }
        let ratio = product.numbers.ratio().value(guard)?;
        let bound_ratio = product.numbers.bound_ratio().value(guard)?;
        let constant = product.constant_at(&first_k, guard.cx)?.value(guard)?;
        if let Some(row) = self
            .row
            .as_ref()
            .filter(|_| *ratio.numer() == -ratio.denom())
        {
            require_no_exception(&by_power_of_n, stride, row, &range.from, guard)?;
        }

        let mut parts = Vec::new();
        for (i, f) in by_power_of_n.iter().enumerate() {
            let sum = match &self.row {
                Some(row) => binomial_sum(f, &ratio, row, &range.from, guard)?,
                None => {
                    differences::sum(f, &ratio, &BigInt::ONE.into(), &range.with_fold(1), guard)?
                }
            };
            for part in sum {
                let mut coefficients = vec![Fraction::zero(); i];
                coefficients.extend(scaled(part.coefficients, &constant, guard)?);
                parts.push(ExponentialPolynomial {
                    ratio: guard.mul_fractions(&part.ratio, &bound_ratio)?,
                    coefficients,
                });
            }
        }
        Ok(parts)
    }

    pub fn size(&self, range: &OpenRange, guard: &mut Guard) -> Result<FormulaSize> {
        /// The lists that are held for each power of n, in lengths of its formula.
        const LIST_COPIES: f64 = 6.0;

        let product = &self.product;
        let powers_of_n = product.degree_in(0.0, 1.0) + 1.0;
        let mut nodes = product.degree() + 1.0;
        let whole_degree = product.degree_in(1.0, 1.0);
        let mut sums = powers_of_n;
        if let Some(BinomialRow { p, q }) = &self.row {
            // The terms outside the range are taken away one by one.
            nodes = (nodes + float(p)).max(float(&(&range.from + q)));
            sums *= float(p) + 1.0;
        }
        let lengths = PolynomialLengths {
            nodes,
            value_bits: whole_degree * (log2(nodes) + log2_big(range.from.magnitude()) + 1.0)
                + height_bits(product),
            constant: product.constant_at(&range.from, guard.cx)?,
            ratio: product.numbers.ratio(),
        };
        let like_each = PolynomialTree::Rising(Linear::new(1, 0), nodes as u64);
        let each = lengths.size(&like_each, &range.with_fold(1));
        let writing_out = Cost::work(whole_degree * nodes * powers_of_n * EXACT_NODE);
        Ok(FormulaSize {
            bits: each.bits * (1.0 + powers_of_n / nodes),
            cost: (writing_out + each.cost.times(sums)).holding(LIST_COPIES * sums * each.bits),
        })
    }
}

/// The sum of `C(M,K)·ratio^K·f(K)`, for k from `from` to n. For a ratio of −1 it leaves out the
/// whole row.
fn binomial_sum(
    f: &PolynomialTree,
    ratio: &Fraction,
    row: &BinomialRow,
    from: &BigInt,
    guard: &mut Guard,
) -> Result<Vec<ExponentialPolynomial>> {
    let count = |x: &BigInt| x.to_u64().unwrap_or(u64::MAX);
    let mut parts = Vec::new();
    let one_plus_ratio = Fraction::new_raw(ratio.numer() + ratio.denom(), ratio.denom().clone());
    if !one_plus_ratio.is_zero() {
        let differences = antidifference::differences(f, f.nodes(), guard.cx)?;
        let weight = guard.fraction(ratio.numer(), one_plus_ratio.numer())?;
        parts.push(weighted(differences, &weight, one_plus_ratio, row, guard)?);
    }
    // Each term before the first k is a polynomial in n.
    let mut values = Vec::new();
    for k in 0..count(&(from + &row.q)) {
        values.push(-f.at(&k.into(), guard.cx)?);
    }
    parts.push(weighted(values, ratio, BigInt::ONE.into(), row, guard)?);

    // The term with K = M − i is `C(M,i)·f(K)·ratio^K`.
    for i in 0..count(&row.p) {
        let lower = Linear::new(1, row.shift() - i);
        let mut term = f.of(&lower, guard.cx)?;
        if i > 0 {
            term = term.times(PolynomialTree::Rising(lower.plus(&Linear::new(0, 1)), i));
        }
        let scale = Fraction::new_raw(-BigInt::ONE, guard.factorial(&i.into())?);
        let only_term = OpenRange {
            from: -lower.offset,
            fold: 0,
        };
        parts.extend(differences::sum(&term, ratio, &scale, &only_term, guard)?);
    }
    Ok(parts)
}

/// `ratio^M·Σ_j numbers[j]·weight^j·C(M,j)`.
fn weighted(
    mut numbers: Vec<BigInt>,
    weight: &Fraction,
    ratio: Fraction,
    row: &BinomialRow,
    guard: &mut Guard,
) -> Result<ExponentialPolynomial> {
    let length = numbers.len();
    for (j, number) in numbers.iter_mut().enumerate() {
        let above = guard.pow(weight.numer(), &j.into())?;
        let below = guard.pow(weight.denom(), &(length - j).into())?;
        let scale = guard.mul(&above, &below)?;
        *number = guard.mul(number, &scale)?;
    }
    let form = NewtonForm {
        ratio,
        differences: numbers,
        denominator: guard.pow(weight.denom(), &length.into())?,
    };
    form.in_powers_of_n(&-row.shift(), guard)
}

/// Fails if `Σ_i n^i·Δ^M f_i(0)` is not zero for some n from `from` on.
fn require_no_exception(
    by_power_of_n: &[PolynomialTree],
    nodes: usize,
    row: &BinomialRow,
    from: &BigInt,
    guard: &mut Guard,
) -> Result<()> {
    let mut totals = vec![BigInt::ZERO; nodes];
    for f in by_power_of_n.iter().rev() {
        let differences = antidifference::differences(f, nodes as u64, guard.cx)?;
        for (m, (total, difference)) in totals.iter_mut().zip(differences).enumerate() {
            *total = &*total * (m - row.shift()) + difference;
        }
    }
    match totals
        .iter()
        .rposition(|total| !total.is_zero())
        .map(|m| m - row.shift())
    {
        Some(n) if n >= *from => Err(Error::NoSingleFormula { start: n + 1u8 }),
        _ => Ok(()),
    }
}

/// A product with no k in it, as a formula.
pub fn first_term(product: &Product, guard: &mut Guard) -> Result<ExponentialPolynomial> {
    let polynomial = product.written_out(guard)?;
    let coefficients = polynomial.coefficients().iter().map(|c| c.clone().into());
    let constant = product.constant_at(&BigInt::ZERO, guard.cx)?.value(guard)?;
    Ok(ExponentialPolynomial {
        ratio: product.numbers.bound_ratio().value(guard)?,
        coefficients: scaled(coefficients.collect(), &constant, guard)?,
    })
}

pub fn first_term_size(product: &Product, guard: &mut Guard) -> Result<FormulaSize> {
    if !product.is_polynomial_times_ratio() {
        return Err(Error::NoClosedForm);
    }
    let count = product.degree_in(0.0, 1.0) + 1.0;
    let constant = product.constant_at(&BigInt::ZERO, guard.cx)?;
    let bits = count * (constant.lengths().total() + product.memory());
    let cost = Cost {
        work: count * (count * EXACT_NODE + bits / 64.0),
        memory: 3.0 * bits,
    };
    Ok(FormulaSize { bits, cost })
}
