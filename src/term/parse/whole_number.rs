//! The value of a tree that must be a whole number at every step.
//!
//! The size of a step is known only once its operands are, so a [`Guard`] admits each step.

use alloc::format;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use super::function::Function;
use super::tree::{Join, Tree};
use super::walk::Evaluator;
use crate::error::{Error, Result};
use crate::term::arith::factorial_quotient::binomial;
use crate::term::arith::guard::Guard;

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
        let (quotient, remainder) = self.div_floor(dividend, &divisor)?;
        if !remainder.is_zero() {
            return Err(Error::parse(
                "a division leaves a remainder, and so makes a fraction, not a whole number; floor(a/b) rounds one division down",
            ));
        }
        Ok(quotient)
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
        match function {
            Function::Factorial => match self.evaluate(&x[0])?.to_biguint() {
                Some(n) => self.0.factorial(&n),
                None => Err(Error::parse("a negative number has no factorial")),
            },
            Function::Binomial => {
                let a = self.evaluate(&x[0])?;
                binomial(&a, &self.evaluate_beside(&a, &x[1])?, self.0)
            }
            Function::Harmonic => Err(Error::parse(
                "harmonic makes a fraction, not a whole number",
            )),
            Function::Floor => self.floor(&x[0], 1),
            Function::Ceil => Ok(-self.floor(&x[0], -1)?),
            Function::Mod => {
                let a = self.evaluate(&x[0])?;
                let b = self.evaluate_beside(&a, &x[1])?;
                Ok(b.signum() * BigInt::from(self.div_floor(a, &b)?.1))
            }
            Function::Sqrt | Function::Exp | Function::Log | Function::Pi | Function::E => {
                Err(Error::parse(format!(
                    "{} makes a real number, not a whole number",
                    function.name()
                )))
            }
        }
    }

    fn evaluate_beside(&mut self, kept: &BigInt, tree: &Tree) -> Result<BigInt> {
        self.0
            .holding(kept.bits(), |guard| WholeNumbers(guard).evaluate(tree))
    }
}

impl WholeNumbers<'_, '_, '_> {
    /// `⌊a/b⌋`, and the magnitude of the remainder.
    fn div_floor(&mut self, a: BigInt, b: &BigInt) -> Result<(BigInt, BigUint)> {
        if b.is_zero() {
            return Err(Error::parse("it divides by zero"));
        }
        self.0.div_floor(&(a * b.signum()), b.magnitude())
    }

    /// `⌊sign·x⌋`. Here x may be a product whose divisions leave remainders.
    fn floor(&mut self, x: &Tree, sign: i8) -> Result<BigInt> {
        let Tree::Product(factors) = x else {
            return Ok(self.evaluate(x)? * sign);
        };
        let mut above = BigInt::from(sign);
        let mut below = BigInt::ONE;
        for (join, factor) in factors {
            let factor = self.evaluate_beside(&above, factor)?;
            let side = if *join == Join::Direct {
                &mut above
            } else {
                &mut below
            };
            *side = self.0.mul(side, &factor)?;
        }
        Ok(self.div_floor(above, &below)?.0)
    }
}
