//! The formula for a sum that [telescopes](crate::term::rewrite::telescoping):
//! `upper(n) − lower(A)`.
//!
//! A fold sums that again. So its `upper` must telescope in turn, and its constant becomes a
//! polynomial.

use alloc::vec::Vec;

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};

use super::parts::ExponentialPolynomial;
use super::route::FormulaSize;
use super::{OpenRange, differences};
use crate::arith::logarithm::{float, log2, log2_big};
use crate::arith::polynomial::DensePolynomial;
use crate::error::{Error, Result};
use crate::formula::expression::{Base, FormulaTerm, Special};
use crate::fraction::Fraction;
use crate::job::meter::Cost;
use crate::job::prices::{FORMULA_PART_BITS, NUMBER_BITS};
use crate::term::arith::guard::Guard;
use crate::term::normal::{Affine, Polynomial, Power, Product};
use crate::term::prices::EXACT_NODE;
use crate::term::rewrite::key_equation::MOST_DEGREE;
use crate::term::rewrite::telescoping::{GosperForm, Telescope};
use crate::tuned::arith::long::context::Context;
use crate::tuned::engine::sequence::polynomial_tree::PolynomialTree;

/// The last `upper`, and the polynomials that are added to it. `None` if the sum does not telescope.
pub fn sum(
    form: &GosperForm,
    range: &OpenRange,
    guard: &mut Guard,
) -> Result<Option<(FormulaTerm, Vec<ExponentialPolynomial>)>> {
    let mut telescope = form.solve(guard)?;
    let mut parts = Vec::new();
    let mut rest = range.clone();
    while let Some(Telescope { upper, lower }) = telescope {
        rest.fold -= 1;
        let constant = -value_at(&lower, &range.from, guard)?;
        let one = PolynomialTree::constant(1);
        parts.extend(differences::sum(
            &one,
            &One::one(),
            &constant,
            &rest,
            guard,
        )?);
        if rest.fold == 0 {
            return Ok(Some((laid_out(upper, guard)?, parts)));
        }
        let Some(form) = GosperForm::new(&upper, None, guard)? else {
            break;
        };
        telescope = form.solve(guard)?;
    }
    Ok(None)
}

/// The error for a product whose equation has no solution. Two divisors that are shifts of each
/// other may cancel in the sum, but they leave a fraction for each step between them, and so are
/// not paired if they are far apart.
pub fn why_unsolved(product: &Product, guard: &mut Guard) -> Result<Error> {
    const { assert!(MOST_DEGREE == 10_000, "the error's message has this number") };

    let divisors = product.linears.denominator();
    for low in divisors.iter() {
        for high in divisors.iter() {
            if low.exponent == high.exponent
                && high.base.steps_from(&low.base, guard)? > Some(MOST_DEGREE.into())
            {
                return Ok(Error::FormulaTooLong);
            }
        }
    }
    Ok(Error::NoClosedForm)
}

/// The value of a product with no tree.
fn value_at(product: &Product, k: &BigInt, guard: &mut Guard) -> Result<Fraction> {
    let numerator = product.numerator_tree(guard)?.at(k, guard.cx)?;
    let denominator = product
        .polynomial_denominator()
        .numerator_tree(guard)?
        .at(k, guard.cx)?;
    let polynomials = guard.fraction(&numerator, &denominator)?;
    let constant = product.constant_at(k, guard.cx)?.value(guard)?;
    guard.mul_fractions(&polynomials, &constant)
}

/// A product in k, as a term of a formula in n.
pub fn laid_out(mut product: Product, guard: &mut Guard) -> Result<FormulaTerm> {
    absorb_numerators(&mut product, guard)?;
    let mut powers = Vec::new();
    let linear = |x: &Affine| DensePolynomial::linear(&x.slope, &x.offset);
    for Power { base, exponent } in product.linears.iter() {
        powers.push((Base::polynomial(&linear(base)), exponent));
    }
    for Power { base, exponent } in product.polynomials.iter() {
        let Polynomial::WrittenOut(f) = base else {
            return Err(Error::NoClosedForm);
        };
        powers.push((Base::polynomial(f), exponent));
    }
    for Power { base, exponent } in product.varying_factorials() {
        powers.push((Special::Factorial(linear(base)).into(), exponent));
    }
    let ratio = product.numbers.ratio();
    if !ratio.is_one() {
        powers.push((Base::exponential(ratio.value(guard)?), &BigInt::ONE));
    }

    let constant = product.constant_part(&BigInt::ZERO, guard.cx)?;
    let constant = constant.constant_at(&BigInt::ZERO, guard.cx)?;
    let mut term = FormulaTerm::new(constant.value(guard)?);
    for (base, exponent) in powers {
        let bits = float(exponent.magnitude());
        term = term.times_signed(base, exponent.to_i64().ok_or(Error::OutOfReach { bits })?);
    }
    Ok(term)
}

/// Writes `(x+1)·x!` as `(x+1)!`, as a person would.
fn absorb_numerators(product: &mut Product, guard: &mut Guard) -> Result<()> {
    for Power { base, exponent } in product.factorials.numerator().iter() {
        let mut x = base.clone();
        while !x.is_constant() {
            let next = x.plus_constant(1);
            let (_, primitive) = next.split_content(guard)?;
            if product.linears.exponent_of(&primitive) < exponent {
                break;
            }
            product.multiply_by_affine(&next, &-exponent, guard)?;
            product.factorials.multiply(&x, &-exponent);
            product.factorials.multiply(&next, exponent);
            x = next;
        }
    }
    Ok(())
}

pub fn size(
    form: &GosperForm,
    product: &Product,
    range: &OpenRange,
    guard: &mut Guard,
) -> Result<FormulaSize> {
    /// The solution is held again when it is laid out, with more room for each coefficient.
    const LAYOUT_COPIES: f64 = 2.0;

    let first = product.constant_at(&range.from, guard.cx)?;
    let bits = first.lengths().total();
    let powers = Cost {
        work: Context::euclid_price(bits),
        memory: 8.0 * bits,
    };

    // Each fold solves one more equation, and adds a polynomial of its own to the formula.
    let fold = range.fold as f64;
    let coefficient_bits = bits + fold * (log2(fold) + log2_big(range.from.magnitude()));
    let polynomials = Cost {
        work: fold * fold * (fold * EXACT_NODE + Context::euclid_price(coefficient_bits)),
        memory: fold * (FORMULA_PART_BITS + fold * (coefficient_bits + 4.0 * NUMBER_BITS)),
    };
    let solving = form.cost();
    let cost = (solving + powers).times(fold) + first.factorials.cost() + polynomials;
    Ok(FormulaSize {
        bits,
        cost: cost.holding((LAYOUT_COPIES - 1.0) * solving.memory),
    })
}
