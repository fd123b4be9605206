//! A polynomial laid out as its content, its linear factors and the rest.

use alloc::{vec, vec::Vec};

use num_bigint::BigInt;
use num_traits::Signed;

use super::expression::{Base, BasePower, FormulaTerm};
use crate::arith::lanes::Backend;
use crate::arith::long::context::Context;
use crate::arith::long::guard::Guard;
use crate::arith::polynomial::{DensePolynomial, roots};
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::job::prices::{NUMBER_BITS, WORD_DIVISION};

/// The products by the denominator that finding and dividing out the roots takes, for each
/// coefficient.
const ROOT_PRODUCTS: f64 = 24.0;

/// The lists of coefficients that are held at once.
const LISTS: f64 = 5.0;

pub fn factored(terms: &[FormulaTerm], options: &Options) -> Result<Vec<FormulaTerm>> {
    let mut exponents = Vec::with_capacity(terms.len());
    for term in terms {
        exponents.push(power_of_n(term).ok_or(Error::NotPolynomial)?);
    }
    let Some(&degree) = exponents.iter().max() else {
        return Ok(Vec::new());
    };
    let options = &options.max_bits(u64::MAX);
    Guard::run(
        options,
        cost(terms, degree, Backend::of(options)),
        |guard| {
            // Over the least common denominator, the coefficients are whole.
            let mut denominator = BigInt::ONE;
            for term in terms {
                let missing = guard.fraction(term.coefficient.denom(), &denominator)?;
                denominator = guard.mul(&denominator, missing.numer())?;
            }
            let mut coefficients = vec![BigInt::ZERO; degree + 1];
            for (term, &exponent) in terms.iter().zip(&exponents) {
                let scale = guard.divide_exactly(&denominator, term.coefficient.denom())?;
                coefficients[exponent] += guard.mul(term.coefficient.numer(), &scale)?;
            }
            let mut polynomial = DensePolynomial::new(coefficients);
            if polynomial.is_zero() {
                return Ok(Vec::new());
            }
            let content = polynomial.remove_content(guard)?;
            let mut split = roots::split(polynomial, guard)?;

            let order = |factor: &roots::RootFactor| {
                (
                    factor.slope.clone(),
                    factor.offset.abs(),
                    factor.offset.sign(),
                )
            };
            split.factors.sort_by_key(order);
            let mut product = FormulaTerm::new(guard.fraction(&content, &denominator)?);
            for factor in &split.factors {
                let base = DensePolynomial::linear(&factor.slope, &factor.offset);
                product = product.times(Base::polynomial(&base), factor.multiplicity);
            }
            if split.rest.degree() > 0 {
                product = product.times(Base::polynomial(&split.rest), 1);
            }
            Ok(vec![product])
        },
    )
}

/// The j of a term that is a multiple of `n^j`.
fn power_of_n(term: &FormulaTerm) -> Option<usize> {
    match &term.powers[..] {
        _ if !term.divisors.is_empty() => None,
        [] => Some(0),
        [
            BasePower {
                base: Base::N { shift: 0 },
                exponent,
            },
        ] => usize::try_from(*exponent).ok(),
        _ => None,
    }
}

fn cost(terms: &[FormulaTerm], degree: usize, backend: Backend) -> Cost {
    let longest = |part: fn(&FormulaTerm) -> u64| terms.iter().map(part).max().unwrap_or(0) as f64;
    let count = degree as f64 + 1.0;
    // The primes up to the degree may each be in some denominator.
    let denominator_bits = longest(|term| term.coefficient.denom().bits()) + 1.5 * count;
    let bits = longest(|term| term.coefficient.numer().bits()) + denominator_bits;
    let each = ROOT_PRODUCTS * Context::product_price(backend, bits, denominator_bits)
        + WORD_DIVISION * count;
    Cost {
        work: count * each,
        memory: LISTS * count * (bits + NUMBER_BITS),
    }
}
