//! The one walk that gives a [`PolynomialTree`] a value, be it a number, a ball or a list of
//! coefficients. Only the [vector loop](crate::tuned::engine::sequence::values) has a walk of its own.

use num_bigint::{BigInt, BigUint};

use crate::arith::classical;
use crate::error::Result;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::splitting::split;
use crate::tuned::engine::sequence::polynomial_tree::{Linear, PolynomialTree};

/// An arithmetic in which a polynomial has a value.
pub(crate) trait PolynomialDomain: Sized {
    type Value;

    fn linear(&mut self, x: &Linear) -> Result<Self::Value>;

    fn add(&mut self, a: Self::Value, b: Self::Value) -> Result<Self::Value>;

    fn mul(&mut self, a: Self::Value, b: Self::Value) -> Result<Self::Value>;

    /// For m ≥ 1. The base is not yet evaluated, since a ball needs more bits for it.
    fn power(&mut self, base: &PolynomialTree, m: &BigUint) -> Result<Self::Value>;

    /// `x·(x+1)·…`, with so many factors.
    fn rising(&mut self, x: &Linear, count: u64) -> Result<Self::Value> {
        if count == 0 {
            return self.linear(&Linear::new(0, 1));
        }
        let factor = |domain: &mut Self, i| domain.linear(&x.plus(&Linear::new(0, i)));
        split(0..count, self, &factor, &Self::mul)
    }

    fn polynomial(&mut self, f: &PolynomialTree) -> Result<Self::Value> {
        let (parts, join): (_, fn(&mut Self, _, _) -> _) = match f {
            PolynomialTree::Linear(x) => return self.linear(x),
            PolynomialTree::Power(base, m) => return self.power(base, m),
            PolynomialTree::Rising(x, count) => return self.rising(x, *count),
            PolynomialTree::Sum(terms) => (terms, Self::add),
            PolynomialTree::Product(factors) => (factors, Self::mul),
        };
        let mut value = self.polynomial(&parts[0])?;
        for part in &parts[1..] {
            let next = self.polynomial(part)?;
            value = join(self, value, next)?;
        }
        Ok(value)
    }
}

impl PolynomialTree {
    /// `f(t)`, exactly.
    pub(crate) fn at(&self, t: &BigInt, cx: &mut Context) -> Result<BigInt> {
        WholeValues { t, cx }.polynomial(self)
    }
}

/// The exact values at one t.
struct WholeValues<'v, 'a> {
    t: &'v BigInt,
    cx: &'v mut Context<'a>,
}

impl PolynomialDomain for WholeValues<'_, '_> {
    type Value = BigInt;

    fn linear(&mut self, x: &Linear) -> Result<BigInt> {
        self.cx.meter.spend(classical::CALL)?;
        x.at(self.t, self.cx)
    }

    fn add(&mut self, a: BigInt, b: BigInt) -> Result<BigInt> {
        self.cx.meter.spend(classical::CALL)?;
        Ok(a + b)
    }

    fn mul(&mut self, a: BigInt, b: BigInt) -> Result<BigInt> {
        self.cx.mul_signed(&a, &b)
    }

    fn power(&mut self, base: &PolynomialTree, m: &BigUint) -> Result<BigInt> {
        let base = self.polynomial(base)?;
        self.cx.pow_signed(&base, m)
    }
}
