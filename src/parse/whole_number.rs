//! The value of a tree that must be a whole number at every step.
//!
//! The size of a step is known only once its operands are, so a [`Guard`] admits each step.

use alloc::format;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use super::function::Function;
use super::tree::Tree;
use super::walk::Evaluator;
use crate::arith::long::guard::Guard;
use crate::error::{Error, Result};
use crate::numbers::factorial_quotient::binomial;

pub(super) struct WholeNumbers<'w, 'c, 'a>(pub &'w mut Guard<'c, 'a>);

impl Evaluator<'_> for WholeNumbers<'_, '_, '_> {
    type Value = BigInt;

    fn number(&mut self, x: &BigUint) -> Result<BigInt> {
        Ok(x.clone().into())
    }

    fn index(&mut self) -> Result<BigInt> {
        Err(Error::parse("it has a letter; expected a whole number"))
    }

    fn negate(&mut self, x: BigInt) -> Result<BigInt> {
        Ok(-x)
    }

    fn add(&mut self, a: BigInt, b: BigInt) -> Result<BigInt> {
        self.0.add(a, b)
    }

    fn multiply(&mut self, a: BigInt, b: BigInt) -> Result<BigInt> {
        self.0.mul(&a, &b)
    }

    fn divide(&mut self, dividend: BigInt, divisor: BigInt) -> Result<BigInt> {
        if divisor.is_zero() {
            return Err(Error::parse("it divides by zero"));
        }
        let (quotient, remainder) = self.0.div_floor(&dividend, divisor.magnitude())?;
        if !remainder.is_zero() {
            return Err(Error::parse(
                "a division leaves a remainder, and so makes a fraction, not a whole number",
            ));
        }
        Ok(quotient * divisor.signum())
    }

    fn power(&mut self, base: &Tree, exponent: &Tree) -> Result<BigInt> {
        let base = self.evaluate(base)?;

        // The guard has a much lower limit for the length of an exponent.
        let was_in_exponent = core::mem::replace(&mut self.0.in_exponent, true);
        let exponent = self.evaluate_beside(&base, exponent)?;
        self.0.in_exponent = was_in_exponent;

        if exponent.is_negative() {
            return Err(Error::parse(
                "a negative exponent or shift makes a fraction, not a whole number",
            ));
        }
        self.0.pow(&base, exponent.magnitude())
    }

    fn call(&mut self, function: Function, x: &[Tree]) -> Result<BigInt> {
        let a = self.evaluate(&x[0])?;
        match function {
            Function::Sqrt | Function::Exp | Function::Log | Function::Pi | Function::E => {
                Err(Error::parse(format!(
                    "{} makes a real number, not a whole number",
                    function.name()
                )))
            }
            Function::Factorial if a.is_negative() => {
                Err(Error::parse("a negative number has no factorial"))
            }
            Function::Factorial => self.0.factorial(a.magnitude()),
            Function::Binomial => binomial(&a, &self.evaluate_beside(&a, &x[1])?, self.0),
        }
    }

    fn evaluate_beside(&mut self, kept: &BigInt, tree: &Tree) -> Result<BigInt> {
        self.0
            .holding(kept.bits(), |guard| WholeNumbers(guard).evaluate(tree))
    }
}
