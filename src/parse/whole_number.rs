//! The value of a tree that must be a whole number at every step.
//!
//! The size of a step is known only once its operands are, so a [`Guard`] admits each step. While
//! one operand is computed, the guard is told of the bits that the other still holds.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::tree::{Join, Tree};
use crate::arith::long::guard::Guard;
use crate::error::{Error, Result};
use crate::numbers::factorial_quotient::binomial;

pub(crate) fn evaluate(tree: &Tree, guard: &mut Guard) -> Result<BigInt> {
    match tree {
        Tree::Number(x) => Ok(x.clone().into()),
        Tree::Index | Tree::Bound => Err(Error::parse("it has a letter; expected a whole number")),
        Tree::Sum(summands) => sum(summands, guard),
        Tree::Product(factors) => product(factors, guard),
        Tree::Power(operands) => {
            let [base, exponent] = &**operands;
            power(base, exponent, guard)
        }
        Tree::Binomial(operands) => {
            let a = evaluate(&operands[0], guard)?;
            let b = guard.holding(a.bits(), |guard| evaluate(&operands[1], guard))?;
            binomial(&a, &b, guard)
        }
        Tree::Factorial(n) => {
            let n = evaluate(n, guard)?;
            if n.is_negative() {
                return Err(Error::parse("a negative number has no factorial"));
            }
            guard.factorial(n.magnitude())
        }
    }
}

fn sum(summands: &[(Join, Tree)], guard: &mut Guard) -> Result<BigInt> {
    let mut total = BigInt::ZERO;
    for (join, summand) in summands {
        let value = guard.holding(total.bits(), |guard| evaluate(summand, guard))?;
        total = match join {
            Join::Direct => guard.add(total, value)?,
            Join::Inverse => guard.add(total, -value)?,
        };
    }
    Ok(total)
}

fn product(factors: &[(Join, Tree)], guard: &mut Guard) -> Result<BigInt> {
    // The first factor is never a divisor.
    let (_, first) = &factors[0];
    let mut total = evaluate(first, guard)?;
    for (join, factor) in &factors[1..] {
        let value = guard.holding(total.bits(), |guard| evaluate(factor, guard))?;
        total = match join {
            Join::Direct => guard.mul(&total, &value)?,
            Join::Inverse => exact_quotient(&total, &value, guard)?,
        };
    }
    Ok(total)
}

fn power(base: &Tree, exponent: &Tree, guard: &mut Guard) -> Result<BigInt> {
    let base = evaluate(base, guard)?;

    // The guard has a much lower limit for the length of an exponent.
    let was_in_exponent = core::mem::replace(&mut guard.in_exponent, true);
    let exponent = guard.holding(base.bits(), |guard| evaluate(exponent, guard))?;
    guard.in_exponent = was_in_exponent;

    if exponent.is_negative() {
        return Err(Error::parse(
            "a negative exponent or shift makes a fraction, not a whole number",
        ));
    }
    guard.pow(&base, exponent.magnitude())
}

fn exact_quotient(dividend: &BigInt, divisor: &BigInt, guard: &mut Guard) -> Result<BigInt> {
    if divisor.is_zero() {
        return Err(Error::parse("it divides by zero"));
    }
    let (quotient, remainder) = guard.div_floor(dividend, divisor.magnitude())?;
    if !remainder.is_zero() {
        return Err(Error::parse(
            "a division leaves a remainder, and so makes a fraction, not a whole number",
        ));
    }
    Ok(quotient * divisor.signum())
}
