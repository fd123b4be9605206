//! A tree or a polynomial with its constants taken into a ring, once for all its values.

use alloc::{boxed::Box, vec, vec::Vec};

use num_bigint::{BigInt, BigUint};

use super::running::Running;
use crate::error::Result;
use crate::term::arith::guard::Guard;
use crate::term::parse::{Evaluator, Function, Join, Tree};
use crate::term::value::evaluation::PolynomialDomain;
use crate::term::value::{self, Exact};
use crate::tuned::arith::ring::Ring;
use crate::tuned::engine::sequence::polynomial_tree::{Linear, PolynomialTree};

/// An expression whose constants are in the ring.
pub enum RingNode<'t, E> {
    Constant(E),
    /// The slope, and the offset.
    Linear([E; 2]),
    Sum(Vec<(Join, Self)>),
    Product(Vec<(Join, Self)>),
    Power(Box<Self>, BigInt),
    /// A power whose exponent has the index in it.
    VaryingPower(Box<Self>, &'t Tree),
    /// `x·(x+1)·…`, with so many factors.
    Rising(Box<Self>, u64),
    /// With the last factorial that it gave.
    Factorial(&'t Tree, KnownFactorial<E>),
    /// Any other call, with its last value if that was found by steps.
    Call(Function, &'t [Tree], Option<Box<Running<E>>>),
}

/// The residue of n!.
pub struct KnownFactorial<E> {
    pub n: u64,
    pub residue: E,
}

impl<E> RingNode<'_, E> {
    /// A long sum stays one list, so that only nesting makes an expression deep.
    fn plus(self, summand: Self) -> Self {
        let mut summands = match self {
            Self::Sum(summands) => summands,
            first => vec![(Join::Direct, first)],
        };
        match summand {
            Self::Sum(more) => summands.extend(more),
            summand => summands.push((Join::Direct, summand)),
        }
        Self::Sum(summands)
    }

    fn with_factor(self, join: Join, factor: Self) -> Self {
        let mut factors = match self {
            Self::Product(factors) => factors,
            first => vec![(Join::Direct, first)],
        };
        factors.push((join, factor));
        Self::Product(factors)
    }
}

/// Evaluates to expressions in t, over one ring.
pub struct Reducer<'t, 'r, 'c, 'a, R> {
    pub ring: &'t R,
    /// k, as a function of t.
    pub index: &'t Linear,
    /// It is named if a constant exponent has no value.
    pub first_k: &'r BigInt,
    pub guard: &'r mut Guard<'c, 'a>,
}

impl<'t, R: Ring> PolynomialDomain for Reducer<'t, '_, '_, '_, R> {
    type Value = RingNode<'t, R::Element>;

    fn linear(&mut self, x: &Linear) -> Result<Self::Value> {
        let offset = self.ring.element(&x.offset, self.guard.cx)?;
        if x.is_constant() {
            return Ok(RingNode::Constant(offset));
        }
        let slope = self.ring.element(&x.slope, self.guard.cx)?;
        Ok(RingNode::Linear([slope, offset]))
    }

    fn add(&mut self, a: Self::Value, b: Self::Value) -> Result<Self::Value> {
        Ok(a.plus(b))
    }

    fn mul(&mut self, a: Self::Value, b: Self::Value) -> Result<Self::Value> {
        Ok(a.with_factor(Join::Direct, b))
    }

    fn power(&mut self, base: &PolynomialTree, m: &BigUint) -> Result<Self::Value> {
        let base = self.polynomial(base)?.into();
        Ok(RingNode::Power(base, m.clone().into()))
    }

    fn rising(&mut self, x: &Linear, count: u64) -> Result<Self::Value> {
        Ok(RingNode::Rising(self.linear(x)?.into(), count))
    }
}

impl<'t, R: Ring> Evaluator<'t> for Reducer<'t, '_, '_, '_, R> {
    type Value = RingNode<'t, R::Element>;

    fn number(&mut self, x: &BigUint) -> Result<Self::Value> {
        self.linear(&Linear::new(0, x.clone()))
    }

    fn index(&mut self) -> Result<Self::Value> {
        self.linear(self.index)
    }

    fn negate(&mut self, x: Self::Value) -> Result<Self::Value> {
        Ok(RingNode::Sum(vec![(Join::Inverse, x)]))
    }

    fn add(&mut self, a: Self::Value, b: Self::Value) -> Result<Self::Value> {
        Ok(a.plus(b))
    }

    fn multiply(&mut self, a: Self::Value, b: Self::Value) -> Result<Self::Value> {
        Ok(a.with_factor(Join::Direct, b))
    }

    fn divide(&mut self, a: Self::Value, b: Self::Value) -> Result<Self::Value> {
        Ok(a.with_factor(Join::Inverse, b))
    }

    fn power(&mut self, base: &'t Tree, exponent: &'t Tree) -> Result<Self::Value> {
        let base = self.evaluate(base)?.into();
        if exponent.has_index() {
            return Ok(RingNode::VaryingPower(base, exponent));
        }
        let exponent = value::exponent(exponent, self.first_k, self.guard)?;
        Ok(RingNode::Power(base, exponent))
    }

    fn call(&mut self, function: Function, x: &'t [Tree]) -> Result<Self::Value> {
        Ok(match function {
            Function::Factorial => {
                let residue = self.ring.small(1);
                RingNode::Factorial(&x[0], KnownFactorial { n: 0, residue })
            }
            _ if function.is_rounding() && !x.iter().any(Tree::has_index) => {
                let k = self.first_k;
                let guard = &mut *self.guard;
                let exact = Exact { k, guard }.call(function, x)?;
                let numerator = self.linear(&Linear::new(0, exact.numerator))?;
                let denominator = self.linear(&Linear::new(0, exact.denominator))?;
                numerator.with_factor(Join::Inverse, denominator)
            }
            _ => RingNode::Call(function, x, None),
        })
    }
}
