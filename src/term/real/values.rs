//! The real value of a tree at one index.

use alloc::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::arithmetic::{Operations, Reals};
use super::number::Real;
use crate::error::{Error, Result};
use crate::term::arith::guard::Guard;
use crate::term::parse::{Evaluator, Function, Tree};
use crate::term::real::ball::{BallArithmetic, TOO_WIDE};

/// A value is given up once so many more bits have not settled a sign in it.
const PATIENCE_BITS: u64 = 8192;

/// The powers that are kept may hold so many bits together.
pub const KEPT_BITS: u64 = 1 << 26;

/// Only about one number in so many is a prime, and so needs a power of its own.
const NUMBERS_PER_PRIME: f64 = 5.0;

/// What the values of one tree share, at one precision. Its nodes are told apart by their addresses.
#[derive(Default)]
pub struct RealValues {
    /// The operands that have no index.
    constants: BTreeMap<*const Tree, Real>,
    pi: Option<Real>,
    /// For a constant exponent, the powers of small whole numbers.
    powers: BTreeMap<(*const Tree, u64), Real>,
    /// What the last value took, without its constants.
    pub operations: Operations,
}

impl RealValues {
    /// The value at k. The precision is raised for a while if a ball is too wide to go on with.
    pub fn at(&mut self, tree: &Tree, k: &BigInt, balls: &mut BallArithmetic) -> Result<Real> {
        let mut value = self.attempt(tree, k, balls.finer(0));
        let mut extra_bits = 128;
        while value.as_ref().err() == Some(&TOO_WIDE) && extra_bits <= PATIENCE_BITS {
            value = Self::default().attempt(tree, k, balls.finer(extra_bits));
            extra_bits *= 4;
        }
        let index = k.clone();
        value.map_err(|error| match error {
            Error::Undefined { reason, .. } => Error::Undefined { index, reason },
            _ if error == TOO_WIDE => Error::Indeterminate { index },
            _ => error,
        })
    }

    pub fn keeps_powers(&self) -> bool {
        !self.powers.is_empty()
    }

    fn attempt(&mut self, tree: &Tree, k: &BigInt, balls: BallArithmetic) -> Result<Real> {
        let exact_bits = balls.precision + 256 + 4 * k.bits();
        let mut point = Point {
            k,
            reals: Reals::new(balls, exact_bits),
            shared: self,
        };
        let value = point.evaluate(tree);
        self.operations = point.reals.operations;
        value
    }
}

/// The floor of a tree at k. A rough value shows how many bits that takes.
pub fn floor(tree: &Tree, k: &BigInt, guard: &mut Guard) -> Result<BigInt> {
    /// The bits after the point.
    const SPARE_BITS: u64 = 64;

    let mut values = RealValues::default();
    let cx = &mut *guard.cx;
    let mut balls = BallArithmetic {
        precision: SPARE_BITS + k.bits(),
        cx,
    };
    let whole_bits = match values.at(tree, k, &mut balls)? {
        Real::Near(x) => x.top().max(0) as f64,
        Real::Exact(x) => x.numer().bits() as f64,
    };
    let mut prices = balls.prices();
    prices.precision += whole_bits;
    guard.admit(whole_bits, whole_bits, 0.0)?;
    guard.admit(0.0, 0.0, values.operations.price(prices))?;

    let cx = &mut *guard.cx;
    let balls = &mut BallArithmetic {
        precision: prices.precision as u64,
        cx,
    };
    let floor = RealValues::default().at(&tree.clone().floor(), k, balls)?;
    floor.as_whole().cloned().ok_or(Error::Internal {
        check: "a floor is not whole",
    })
}

struct Point<'p, 'c, 'a> {
    k: &'p BigInt,
    reals: Reals<'c, 'a>,
    shared: &'p mut RealValues,
}

impl Point<'_, '_, '_> {
    fn operand(&mut self, tree: &Tree) -> Result<Real> {
        if tree.has_index() {
            return self.evaluate(tree);
        }
        if let Some(value) = self.shared.constants.get(&(tree as _)) {
            return Ok(value.clone());
        }
        let value = self.evaluate(tree)?;
        self.shared.constants.insert(tree, value.clone());
        Ok(value)
    }

    /// `x^s`, as a product of two powers that are known where it can be.
    fn multiplicative_power(&mut self, x: u64, s: &Real, node: *const Tree) -> Result<Real> {
        let known = |x: u64| self.shared.powers.get(&(node, x));
        let factor = (2..=x.isqrt()).find(|&d| x.is_multiple_of(d));
        let power = match factor.and_then(|d| known(d).zip(known(x / d))) {
            Some((a, b)) => self.reals.mul(a, b)?,
            None => {
                let before = self.reals.operations;
                let power = self.reals.pow(&Real::whole(x), s)?;
                // The price is that of an average number: one product, and a share of a prime's power.
                let after = &mut self.reals.operations;
                let shared =
                    |before: f64, after: f64| before + (after - before) / NUMBERS_PER_PRIME;
                after.products = shared(before.products, after.products) + 1.0;
                after.exponentials = shared(before.exponentials, after.exponentials);
                power
            }
        };
        if self.shared.powers.len() as u64 * (self.reals.balls.precision + 2048) < KEPT_BITS {
            self.shared.powers.insert((node, x), power.clone());
        }
        Ok(power)
    }
}

impl Evaluator<'_> for Point<'_, '_, '_> {
    type Value = Real;

    fn number(&mut self, x: &BigUint) -> Result<Real> {
        Ok(Real::whole(x.clone()))
    }

    fn index(&mut self) -> Result<Real> {
        Ok(Real::whole(self.k.clone()))
    }

    fn negate(&mut self, x: Real) -> Result<Real> {
        Ok(x.negated())
    }

    fn add(&mut self, a: Real, b: Real) -> Result<Real> {
        self.reals.add(&a, &b)
    }

    fn multiply(&mut self, a: Real, b: Real) -> Result<Real> {
        self.reals.mul(&a, &b)
    }

    fn divide(&mut self, a: Real, b: Real) -> Result<Real> {
        self.reals.div(&a, &b)
    }

    fn power(&mut self, base: &Tree, exponent: &Tree) -> Result<Real> {
        let s = self.operand(exponent)?;
        if *base == Tree::constant(Function::E) {
            return self.reals.exp(&s);
        }
        let x = self.operand(base)?;
        match x.as_whole().and_then(ToPrimitive::to_u16) {
            Some(x) if s.as_whole().is_none() && !exponent.has_index() => {
                self.multiplicative_power(x.into(), &s, exponent)
            }
            _ => self.reals.pow(&x, &s),
        }
    }

    fn call(&mut self, function: Function, arguments: &[Tree]) -> Result<Real> {
        if function == Function::Pi {
            let pi = self.shared.pi.take().map_or_else(|| self.reals.pi(), Ok)?;
            return Ok(self.shared.pi.insert(pi).clone());
        }
        let mut x = alloc::vec::Vec::with_capacity(arguments.len());
        for argument in arguments {
            x.push(self.operand(argument)?);
        }
        self.reals.call(function, &x)
    }

    fn evaluate_beside(&mut self, _: &Real, tree: &Tree) -> Result<Real> {
        self.operand(tree)
    }
}

impl Reals<'_, '_> {
    /// A function of these arguments.
    pub fn call(&mut self, function: Function, x: &[Real]) -> Result<Real> {
        match function {
            Function::Factorial => self.factorial(&x[0]),
            Function::Binomial => self.binomial(&x[0], &x[1]),
            Function::Harmonic => self.harmonic(&x[0], &x[1]),
            Function::Floor => self.floor(&x[0]).map(Real::whole),
            Function::Ceil => Ok(Real::whole(-self.floor(&x[0].clone().negated())?)),
            Function::Mod => self.remainder(&x[0], &x[1]),
            Function::Sqrt => self.pow(&x[0], &Real::half()),
            Function::Exp => self.exp(&x[0]),
            Function::Log => self.ln(&x[0]),
            Function::Pi => self.pi(),
            Function::E => self.exp(&Real::whole(1)),
        }
    }

    /// The value of a tree that has no index.
    pub fn constant(&mut self, tree: &Tree) -> Result<Real> {
        RealValues::default().attempt(tree, &BigInt::ZERO, self.balls.finer(0))
    }
}
