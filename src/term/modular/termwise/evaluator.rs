//! The values of trees and polynomials in a ring, as fractions of residues.

use alloc::{boxed::Box, vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use super::expression::{KnownFactorial, RingNode};
use super::running::{CallArguments, Running};
use crate::arith::logarithm::float;
use crate::arith::ring_prices::RingPrices;
use crate::error::{Error, Result};
use crate::term::arith::guard::Guard;
use crate::term::parse::{Evaluator, Join};
use crate::term::value::sample::CHECKPOINTS;
use crate::term::value::{self, Exact};
use crate::tuned::arith::ring::Ring;

#[derive(Clone)]
pub struct RingFraction<E> {
    pub numerator: E,
    /// `None` for 1, which saves most products.
    pub denominator: Option<E>,
}

impl<E: Clone> RingFraction<E> {
    pub fn whole(numerator: E) -> Self {
        Self {
            numerator,
            denominator: None,
        }
    }

    /// `x` times the denominator.
    #[inline]
    fn over_own_denominator<R: Ring<Element = E>>(&self, x: &E, ring: &R) -> E {
        match &self.denominator {
            Some(denominator) => ring.mul(x, denominator),
            None => x.clone(),
        }
    }

    #[inline]
    pub fn divide_by<R: Ring<Element = E>>(&mut self, x: &E, ring: &R) {
        self.denominator = Some(self.over_own_denominator(x, ring));
    }

    pub fn multiply<R: Ring<Element = E>>(&mut self, other: &Self, ring: &R) {
        self.numerator = ring.mul(&self.numerator, &other.numerator);
        if let Some(denominator) = &other.denominator {
            self.divide_by(denominator, ring);
        }
    }

    pub fn add<R: Ring<Element = E>>(&mut self, other: &Self, ring: &R) {
        let first = other.over_own_denominator(&self.numerator, ring);
        let second = self.over_own_denominator(&other.numerator, ring);
        self.numerator = ring.add(&first, &second);
        if let Some(denominator) = &other.denominator {
            self.divide_by(denominator, ring);
        }
    }
}

/// Evaluates reduced expressions, at one place after another.
pub struct Residues<'r, R: Ring> {
    pub ring: &'r R,
    /// The place at which values are taken, as t in the ring and as k exactly.
    pub t: R::Element,
    pub k: BigInt,
    /// The product of all that has been divided by. No value counts unless this is a unit.
    pub divisors: R::Element,
    prices: RingPrices,
    /// The factorial of each multiple of `checkpoint_gap`, as far as any factorial has reached.
    checkpoints: Vec<R::Element>,
    checkpoint_gap: u64,
}

impl<'r, R: Ring> Residues<'r, R> {
    pub fn new(ring: &'r R, prices: RingPrices, k: BigInt) -> Self {
        let one = ring.small(1);
        Self {
            ring,
            t: ring.small(0),
            k,
            divisors: one.clone(),
            prices,
            checkpoints: vec![one],
            checkpoint_gap: 1,
        }
    }

    pub fn value(
        &mut self,
        node: &mut RingNode<R::Element>,
        guard: &mut Guard,
    ) -> Result<RingFraction<R::Element>> {
        let ring = self.ring;
        Ok(match node {
            RingNode::Constant(x) => RingFraction::whole(x.clone()),
            RingNode::Linear([slope, offset]) => {
                RingFraction::whole(ring.add(&ring.mul(slope, &self.t), offset))
            }
            RingNode::Sum(summands) => {
                let zero = ring.small(0);
                let mut sum = RingFraction::whole(zero.clone());
                for (join, summand) in summands {
                    let mut summand = self.value(summand, guard)?;
                    if *join == Join::Inverse {
                        summand.numerator = ring.sub_cold(&zero, &summand.numerator);
                    }
                    sum.add(&summand, ring);
                }
                sum
            }
            RingNode::Product(factors) => {
                let mut product = self.value(&mut factors[0].1, guard)?;
                for (join, factor) in &mut factors[1..] {
                    let mut factor = self.value(factor, guard)?;
                    if *join == Join::Inverse {
                        factor = self.inverse(factor);
                    }
                    product.multiply(&factor, ring);
                }
                product
            }
            RingNode::Power(base, exponent) => {
                let base = self.value(base, guard)?;
                self.power(base, exponent, guard)?
            }
            RingNode::VaryingPower(base, exponent) => {
                let exponent = value::exponent(exponent, &self.k, guard)?;
                let base = self.value(base, guard)?;
                self.power(base, &exponent, guard)?
            }
            RingNode::Rising(lowest, count) => {
                let one = ring.small(1);
                let mut factor = self.value(lowest, guard)?.numerator;
                let mut product = one.clone();
                for turn in 0..*count {
                    guard.cx.meter.ask_at(turn as usize)?;
                    product = ring.mul_cold(&product, &factor);
                    factor = ring.add_cold(&factor, &one);
                }
                RingFraction::whole(product)
            }
            RingNode::Factorial(argument, last) => {
                let n = value::factorial_argument(argument, &self.k, guard)?;
                RingFraction::whole(self.factorial(n.magnitude(), last, guard)?)
            }
            RingNode::Call(..) => {
                let (mut value, divisor) = self.factor(node, guard)?;
                let divisor = RingFraction::whole(ring.element(&divisor, guard.cx)?);
                value.multiply(&self.inverse(divisor), ring);
                value
            }
        })
    }

    /// A value, and a positive number by which it has yet to be divided. That may share primes with
    /// the modulus, which the other factors of a term may cancel.
    pub fn factor(
        &mut self,
        node: &mut RingNode<R::Element>,
        guard: &mut Guard,
    ) -> Result<(RingFraction<R::Element>, BigInt)> {
        let ring = self.ring;
        match node {
            RingNode::Power(base, m) if m.is_positive() => {
                let (base, mut divisor) = self.factor(base, guard)?;
                if divisor != BigInt::ONE {
                    divisor = guard.pow(&divisor, m.magnitude())?;
                }
                Ok((self.power(base, m, guard)?, divisor))
            }
            RingNode::Call(function, x, last) => {
                let Some(goal) = CallArguments::of(*function, x, &self.k, guard)? else {
                    let exact = Exact { k: &self.k, guard }.call(*function, x)?;
                    let numerator = ring.element(&exact.numerator, guard.cx)?;
                    return Ok((RingFraction::whole(numerator), exact.denominator));
                };
                let known = last.take().map(|known| *known);
                let next = Running::at(goal, known, ring, self.prices, guard)?;
                let Running {
                    residue, shared, ..
                } = &**last.insert(Box::new(next));
                let mut value = RingFraction::whole(ring.element(shared.numer(), guard.cx)?);
                value.multiply(residue, ring);
                Ok((value, shared.denom().clone()))
            }
            _ => Ok((self.value(node, guard)?, BigInt::ONE)),
        }
    }

    fn inverse(&mut self, x: RingFraction<R::Element>) -> RingFraction<R::Element> {
        self.divisors = self.ring.mul_cold(&self.divisors, &x.numerator);
        RingFraction {
            numerator: x.denominator.unwrap_or_else(|| self.checkpoints[0].clone()),
            denominator: Some(x.numerator),
        }
    }

    fn power(
        &mut self,
        mut power: RingFraction<R::Element>,
        exponent: &BigInt,
        guard: &mut Guard,
    ) -> Result<RingFraction<R::Element>> {
        if exponent.is_negative() {
            power = self.inverse(power);
        }
        if exponent.bits() != 1 {
            let meter = &mut guard.cx.meter;
            power.numerator = self
                .ring
                .pow(&power.numerator, exponent.magnitude(), meter)?;
            if let Some(denominator) = &mut power.denominator {
                *denominator = self.ring.pow(denominator, exponent.magnitude(), meter)?;
            }
        }
        Ok(power)
    }

    /// n!, going up from `last` or from a checkpoint, whichever is nearer. It then becomes `last`.
    fn factorial(
        &mut self,
        n: &BigUint,
        last: &mut KnownFactorial<R::Element>,
        guard: &mut Guard,
    ) -> Result<R::Element> {
        let ring = self.ring;
        // The modulus divides its own factorial.
        if *n >= ring.modulus() {
            return Ok(ring.small(0));
        }
        let n = u64::try_from(n).map_err(|_| Error::OutOfReach { bits: float(n) })?;
        let place = (n / self.checkpoint_gap).min(self.checkpoints.len() as u64 - 1);
        if last.n > n || last.n < place * self.checkpoint_gap {
            last.n = place * self.checkpoint_gap;
            last.residue = self.checkpoints[place as usize].clone();
        }
        guard.admit(0.0, 0.0, (n - last.n) as f64 * self.prices.product)?;
        while last.n < n {
            guard
                .cx
                .meter
                .spend(self.prices.product + self.prices.scaling)?;
            last.n += 1;
            last.residue = ring.mul(&last.residue, &ring.small(last.n));
            if last.n == self.checkpoints.len() as u64 * self.checkpoint_gap {
                self.add_checkpoint(last.residue.clone());
            }
        }
        Ok(last.residue.clone())
    }

    /// When the list is full, every other checkpoint is dropped.
    fn add_checkpoint(&mut self, residue: R::Element) {
        self.checkpoints.push(residue);
        if self.checkpoints.len() as u64 == 2 * CHECKPOINTS {
            for i in 0..CHECKPOINTS as usize {
                self.checkpoints.swap(i, 2 * i);
            }
            self.checkpoints.truncate(CHECKPOINTS as usize);
            self.checkpoint_gap *= 2;
        }
    }
}
