//! A formula with its like terms collected, and each of them in factors.

use alloc::vec::Vec;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::collected::{LikeTerms, collected};
use super::rational::{RationalPart, factors};
use crate::arith::polynomial::DensePolynomial;
use crate::error::Result;
use crate::formula::expression::{Base, FormulaTerm, Special};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::job::prices::{FORMULA_PART_BITS, NUMBER_BITS, WORD_DIVISION};
use crate::term::arith::guard::Guard;
use crate::tuned::arith::long::context::Context;

/// Three factorials are written as a binomial if that leaves no more linear factors than this.
const MOST_LEFT_OVER: u8 = 4;

/// The products by the denominator that finding and dividing out the roots takes, for each
/// coefficient.
const ROOT_PRODUCTS: f64 = 24.0;

/// The lists of coefficients that are held at once.
const LISTS: f64 = 5.0;

pub fn factored(terms: &[FormulaTerm], options: &Options) -> Result<Vec<FormulaTerm>> {
    let options = &options.max_bits(u64::MAX);
    Guard::run(options, cost(terms), |guard| {
        let mut factored = Vec::new();
        for mut sum in collected(terms, guard)? {
            while let Some(shorter) = with_binomial(&sum, guard)? {
                sum = shorter;
            }
            factored.push(sum.laid_out(factors(sum.factor.numerator.clone(), guard)?));
        }
        Ok(factored)
    })
}

/// Writes one `a!/(b!·c!)`, or its inverse, as `C(b + c, b)·a!/(b + c)!`, where a is near b + c.
fn with_binomial(sum: &LikeTerms, guard: &mut Guard) -> Result<Option<LikeTerms>> {
    let factorials = sum
        .shape
        .specials
        .iter()
        .filter_map(|(special, &exponent)| match special {
            Special::Factorial(x) => Some((x, exponent)),
            _ => None,
        });
    let factorials: Vec<_> = factorials.collect();
    for &(a, exponent) in &factorials {
        let sign = exponent.signum();
        let opposite = || {
            factorials
                .iter()
                .filter(|(_, other)| other.signum() == -sign)
        };
        for (&(b, b_exponent), &(c, _)) in opposite().flat_map(|b| opposite().map(move |c| (b, c)))
        {
            let top = b.clone().plus(c);
            let excess = (a.coefficient(0) - top.coefficient(0)).to_i8();
            let is_near = |excess: &i8| {
                a.leading() == top.leading() && excess.unsigned_abs() <= MOST_LEFT_OVER
            };
            let Some(excess) = excess
                .filter(is_near)
                .filter(|_| b != c || b_exponent.abs() > 1)
            else {
                continue;
            };

            let mut shorter = sum.clone();
            for (x, change) in [(a, -sign), (b, sign), (c, sign)] {
                shorter
                    .shape
                    .multiply(Special::Factorial(x.clone()), change);
            }
            let lower = if excess > 0 { &top } else { a };
            for i in 1..=excess.unsigned_abs() {
                let linear = lower
                    .clone()
                    .plus(&DensePolynomial::constant(BigInt::from(i)));
                match (excess > 0) == (sign > 0) {
                    true => shorter.factor.multiply(&linear, 1, guard)?,
                    false => shorter.factor.divide(linear, 1, guard)?,
                }
            }
            shorter.shape.multiply(
                Special::Binomial {
                    top,
                    bottom: b.clone(),
                },
                sign,
            );
            let in_lowest_terms = RationalPart::sum(&[shorter.factor], guard)?;
            let shape = shorter.shape;
            return Ok(in_lowest_terms.map(|factor| LikeTerms { shape, factor }));
        }
    }
    Ok(None)
}

/// The terms are priced as one polynomial, and so is each sum in brackets.
fn cost(terms: &[FormulaTerm]) -> Cost {
    let longest = |part: fn(&FormulaTerm) -> u64| terms.iter().map(part).max().unwrap_or(0) as f64;
    let degree = longest(|term| {
        let powers_of_n = term
            .powers
            .iter()
            .filter(|power| matches!(power.base, Base::N { .. }));
        powers_of_n.map(|power| power.exponent).sum()
    });
    let count = degree.max(terms.len() as f64) + 1.0;
    // The primes up to the degree may each be in some denominator.
    let denominator_bits = longest(|term| term.coefficient.denom().bits()) + 1.5 * count;
    let bits = longest(|term| term.coefficient.numer().bits()) + denominator_bits;
    let each =
        ROOT_PRODUCTS * Context::product_price(bits, denominator_bits) + WORD_DIVISION * count;
    let mut total = Cost {
        work: count * each,
        memory: count * (LISTS * (bits + NUMBER_BITS) + FORMULA_PART_BITS),
    };
    for power in terms.iter().flat_map(|term| &term.powers) {
        if let Base::Group(inner) = &power.base {
            let own = cost(inner);
            total = Cost::work(own.work) + total.holding(own.memory);
        }
    }
    total
}
