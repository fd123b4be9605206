//! The exact value of a tree at one index.

pub mod evaluation;
pub mod range;
pub mod sample;
pub mod undefined;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use crate::arith::logarithm::{float, log2_big};
use crate::error::{Error, Result};
use crate::term::arith::factorial_quotient;
use crate::term::arith::fractions::Unreduced;
use crate::term::arith::guard::Guard;
use crate::term::exact::harmonic;
use crate::term::parse::{Evaluator, Function, Tree};
use crate::term::real;
use crate::term::value::undefined::{
    BAD_BINOMIAL, BAD_FACTORIAL, BAD_HARMONIC, DIVISION_BY_ZERO, undefined,
};
use crate::tuned::arith::splitting::split;

/// Evaluates in fractions, at one k.
pub struct Exact<'e, 'c, 'a> {
    pub k: &'e BigInt,
    pub guard: &'e mut Guard<'c, 'a>,
}

pub fn at(tree: &Tree, k: &BigInt, guard: &mut Guard) -> Result<Unreduced> {
    Exact { k, guard }.evaluate(tree)
}

impl Evaluator<'_> for Exact<'_, '_, '_> {
    type Value = Unreduced;

    fn number(&mut self, x: &BigUint) -> Result<Unreduced> {
        Ok(Unreduced::whole(x.clone()))
    }

    fn index(&mut self) -> Result<Unreduced> {
        Ok(Unreduced::whole(self.k.clone()))
    }

    fn negate(&mut self, mut x: Unreduced) -> Result<Unreduced> {
        x.numerator = -x.numerator;
        Ok(x)
    }

    fn add(&mut self, a: Unreduced, b: Unreduced) -> Result<Unreduced> {
        plus(a, b, self.guard)
    }

    fn multiply(&mut self, a: Unreduced, b: Unreduced) -> Result<Unreduced> {
        times(&a, &b, self.guard)
    }

    fn divide(&mut self, a: Unreduced, b: Unreduced) -> Result<Unreduced> {
        times(&a, &inverse(b, self.k)?, self.guard)
    }

    fn power(&mut self, base: &Tree, exponent_tree: &Tree) -> Result<Unreduced> {
        let m = Unreduced::whole(exponent(exponent_tree, self.k, self.guard)?);
        let mut base = self.evaluate_beside(&m, base)?;
        if m.numerator.is_negative() {
            base = inverse(base, self.k)?;
        }
        power(base, m.numerator.magnitude(), self.guard)
    }

    fn call(&mut self, function: Function, x: &[Tree]) -> Result<Unreduced> {
        let Self { k, guard } = self;
        match function {
            Function::Factorial => {
                let n = factorial_argument(&x[0], k, guard)?;
                guard.factorial(n.magnitude()).map(Unreduced::whole)
            }
            Function::Binomial => {
                let b = binomial_argument(&x[1], k, guard)?;
                binomial(&at(&x[0], k, guard)?, &b, guard)
            }
            Function::Harmonic => {
                let (n, m) = harmonic_arguments(x, k, guard)?;
                Ok(harmonic::number(n.magnitude(), m.magnitude(), guard)?.into())
            }
            Function::Floor => floor(&x[0], k, guard).map(Unreduced::whole),
            Function::Ceil => Ok(Unreduced::whole(-floor(&x[0].clone().negated(), k, guard)?)),
            Function::Mod => {
                let a = self.evaluate(&x[0])?;
                let b = self.evaluate_beside(&a, &x[1])?;
                remainder(a, b, self.k, self.guard)
            }
            Function::Sqrt | Function::Exp | Function::Log | Function::Pi | Function::E => {
                Err(Error::NeedsDigits)
            }
        }
    }

    fn evaluate_beside(&mut self, kept: &Unreduced, tree: &Tree) -> Result<Unreduced> {
        let k = self.k;
        self.guard.holding(kept.bits(), |guard| at(tree, k, guard))
    }
}

fn plus(a: Unreduced, b: Unreduced, guard: &mut Guard) -> Result<Unreduced> {
    if a.denominator == b.denominator {
        return Ok(Unreduced {
            numerator: guard.add(a.numerator, b.numerator)?,
            denominator: a.denominator,
        });
    }
    guard.holding(a.bits() + b.bits(), |guard| {
        let first = guard.mul(&a.numerator, &b.denominator)?;
        let second = guard.mul(&b.numerator, &a.denominator)?;
        Ok(Unreduced {
            numerator: guard.add(first, second)?,
            denominator: guard.mul(&a.denominator, &b.denominator)?,
        })
    })
}

pub fn times(a: &Unreduced, b: &Unreduced, guard: &mut Guard) -> Result<Unreduced> {
    guard.holding(a.bits() + b.bits(), |guard| {
        Ok(Unreduced {
            numerator: guard.mul(&a.numerator, &b.numerator)?,
            denominator: guard.mul(&a.denominator, &b.denominator)?,
        })
    })
}

fn inverse(x: Unreduced, k: &BigInt) -> Result<Unreduced> {
    x.inverted().ok_or_else(|| undefined(k, DIVISION_BY_ZERO))
}

/// The base is reduced first, since a common factor would be raised too.
fn power(base: Unreduced, m: &BigUint, guard: &mut Guard) -> Result<Unreduced> {
    let (numerator, denominator) = guard
        .fraction(&base.numerator, &base.denominator)?
        .into_raw();
    let numerator = guard.pow(&numerator, m)?;
    if denominator == BigInt::ONE {
        return Ok(Unreduced::whole(numerator));
    }
    let denominator = guard.holding(numerator.bits(), |guard| guard.pow(&denominator, m))?;
    Ok(Unreduced {
        numerator,
        denominator,
    })
}

/// `⌊x⌋`. It is whole even if x is real, and then balls find it.
fn floor(x: &Tree, k: &BigInt, guard: &mut Guard) -> Result<BigInt> {
    match at(x, k, guard) {
        Err(error) if error.needs_digits() => real::floor(x, k, guard),
        x => {
            let x = x?;
            Ok(guard.div_floor(&x.numerator, x.denominator.magnitude())?.0)
        }
    }
}

/// `a − b·⌊a/b⌋`. Over one denominator, that is the remainder of the two numerators.
fn remainder(a: Unreduced, b: Unreduced, k: &BigInt, guard: &mut Guard) -> Result<Unreduced> {
    let sign = b.numerator.signum();
    let quotient = times(&a, &inverse(b.clone(), k)?, guard)?;
    let (_, remainder) = guard.div_floor(&quotient.numerator, quotient.denominator.magnitude())?;
    Ok(Unreduced {
        numerator: sign * BigInt::from(remainder),
        denominator: guard.mul(&a.denominator, &b.denominator)?,
    })
}

/// For `a = p/q`, it is `p(p − q)(p − 2q)…/(q^b·b!)`, with b factors above.
fn binomial(a: &Unreduced, b: &BigInt, guard: &mut Guard) -> Result<Unreduced> {
    let (p, q) = guard.fraction(&a.numerator, &a.denominator)?.into_raw();
    if q == BigInt::ONE || !b.is_positive() {
        return factorial_quotient::binomial(&p, b, guard).map(Unreduced::whole);
    }
    let factor_bits = log2_big(&(p.magnitude() + q.magnitude() * b.magnitude()));
    guard.admit(float(b) * factor_bits, 0.0, 0.0)?;
    let power = guard.pow(&q, b.magnitude())?;
    let factorial = guard.factorial(b.magnitude())?;
    let factor = |_: &mut Guard, i| Ok(&p - &q * i);
    let join = |guard: &mut Guard, x, y| guard.mul(&x, &y);
    Ok(Unreduced {
        numerator: split(0..float(b) as u64, guard, &factor, &join)?,
        denominator: guard.mul(&power, &factorial)?,
    })
}

pub fn exponent(tree: &Tree, k: &BigInt, guard: &mut Guard) -> Result<BigInt> {
    whole(tree, k, guard)?.ok_or(Error::NeedsDigits)
}

pub fn factorial_argument(tree: &Tree, k: &BigInt, guard: &mut Guard) -> Result<BigInt> {
    let n = whole(tree, k, guard)?.filter(|n| !n.is_negative());
    n.ok_or_else(|| undefined(k, BAD_FACTORIAL))
}

/// The n and m of `harmonic(n, m)`.
pub fn harmonic_arguments(x: &[Tree], k: &BigInt, guard: &mut Guard) -> Result<(BigInt, BigInt)> {
    let n = whole(&x[0], k, guard)?.filter(|n| !n.is_negative());
    let m = whole(&x[1], k, guard)?.filter(Signed::is_positive);
    n.zip(m).ok_or_else(|| undefined(k, BAD_HARMONIC))
}

/// The b of `C(a,b)`.
pub fn binomial_argument(tree: &Tree, k: &BigInt, guard: &mut Guard) -> Result<BigInt> {
    whole(tree, k, guard)?.ok_or_else(|| undefined(k, BAD_BINOMIAL))
}

/// Its value, if that is whole.
pub fn whole(tree: &Tree, k: &BigInt, guard: &mut Guard) -> Result<Option<BigInt>> {
    let value = at(tree, k, guard)?;
    if value.denominator == BigInt::ONE {
        return Ok(Some(value.numerator));
    }
    let (quotient, remainder) = guard.div_floor(&value.numerator, value.denominator.magnitude())?;
    Ok(remainder.is_zero().then_some(quotient))
}
