//! From a tree to a sum of products, on one domain.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use super::addition::{Adding, add_similar};
use super::affine::Affine;
use super::domain::{Domain, SignOnDomain};
use super::expansion::Factors;
use super::numbers::NumberPowers;
use super::product::Product;
use crate::error::Error;
use crate::job::prices::CALL;
use crate::term::arith::guard::Guard;
use crate::term::parse::{Function, Join, Tree};
use crate::term::value::undefined::{BAD_FACTORIAL, DIVISION_BY_ZERO, undefined};

/// Two sums are multiplied out only if they have at most so many products between them.
const MOST_PRODUCTS: usize = 64;

/// Nor are they if the result would hold more bits than this.
pub const MOST_BITS: f64 = 2e8;

/// The work of visiting one node of the tree.
const NODE_WORK: f64 = 10.0 * CALL;

/// Each node may take so many operations even when the budget is spent. That is enough for a short
/// sum such as the argument of a factorial.
const NODE_ALLOWANCE: f64 = 400.0 * CALL;

/// Why a domain has no normal form.
pub enum Interruption {
    /// The term has one form up to this t, and another after it.
    CutAfter(BigInt),
    Failure(Error),
}

impl From<Error> for Interruption {
    fn from(error: Error) -> Self {
        Self::Failure(error)
    }
}

pub type Normalising<T> = Result<T, Interruption>;

/// A sum of products, or `None` where an operation has no normal form.
pub type MaybeSum = Option<Vec<Product>>;

pub struct Normaliser<'n, 'c, 'a> {
    pub domain: &'n Domain,
    /// The guard's work at which the budget is spent.
    pub deadline: f64,
    /// Whether a bracket in a divisor is [factored](super::division) however short the range is.
    pub factors_divisors: bool,
    pub guard: &'n mut Guard<'c, 'a>,
}

/// The sum that is 1.
pub fn one() -> Vec<Product> {
    vec![Product::default()]
}

pub fn has_trees(sum: &[Product]) -> bool {
    sum.iter().any(|product| !product.trees.is_empty())
}

/// The bits that a sum holds.
pub fn memory(sum: &[Product]) -> f64 {
    sum.iter().map(Product::memory).sum()
}

impl Normaliser<'_, '_, '_> {
    /// A node whose operation has no normal form becomes one factor, with all that is below it.
    pub fn normal_form(&mut self, tree: &Tree) -> Normalising<Vec<Product>> {
        self.guard.spend(NODE_WORK)?;
        self.deadline = self.deadline.max(self.guard.work() + NODE_ALLOWANCE);
        let held = self.guard.held;
        let sum = match tree {
            Tree::Number(x) => Some(self.of_affine(&Affine::constant(x.clone()))?),
            Tree::Index => Some(self.of_affine(&self.domain.index.clone().into())?),
            Tree::Bound => Some(self.of_affine(&Affine::new(0, 1, 0))?),
            Tree::Sum(summands) => Some(self.sum(summands)?),
            Tree::Product(factors) => self.product(factors)?,
            Tree::Power(operands) => self.power(&operands[0], &operands[1])?,
            Tree::Call(function, arguments) => match (function, &arguments[..]) {
                (Function::Factorial, [x]) => self.factorial(x)?,
                (Function::Binomial, [a, b]) => self.binomial(a, b)?,
                _ => None,
            },
        };
        let sum = sum.unwrap_or_else(|| vec![Product::of_tree(tree.clone())]);

        // The forms of the operands are gone, and this one is held until its own user is done.
        self.guard.held = held;
        let bits = memory(&sum);
        self.guard.admit_memory(bits)?;
        self.guard.held += bits;
        Ok(sum)
    }

    pub fn is_over_budget(&self) -> bool {
        self.guard.work() > self.deadline
    }

    pub fn of_affine(&mut self, x: &Affine) -> Normalising<Vec<Product>> {
        Ok(Product::of_affine(x, self.guard)?)
    }

    /// A sum as a linear polynomial with whole coefficients, if it is one.
    pub fn as_affine(&mut self, sum: &[Product]) -> Normalising<Option<Affine>> {
        let [product] = sum else {
            return Ok(sum.is_empty().then(Affine::default));
        };
        let primitive = match &product.linears[..] {
            _ if !product.is_rational() || !product.polynomials.is_empty() => return Ok(None),
            [] => Affine::constant(1),
            [power] if power.exponent == BigInt::ONE => power.base.clone(),
            _ => return Ok(None),
        };
        Ok(match product.short_coefficient(self.guard)? {
            Some(c) if *c.denom() == BigInt::ONE => Some(primitive.times(c.numer(), self.guard)?),
            _ => None,
        })
    }

    /// Whether x is negative. If it is so in only a part of the domain, that is cut.
    pub fn is_negative(&mut self, x: &Affine) -> Normalising<bool> {
        match self.domain.sign(x, self.guard)? {
            SignOnDomain::NeverNegative => Ok(false),
            SignOnDomain::AlwaysNegative => Ok(true),
            SignOnDomain::ChangesAfter(t) => Err(Interruption::CutAfter(t)),
            SignOnDomain::DependsOnBound if x.slope.is_zero() && x.bound.is_positive() => {
                let (before, _) = self
                    .guard
                    .div_floor(&(-&x.offset - 1u8), x.bound.magnitude())?;
                Err(Error::NoSingleFormula {
                    start: before + 1u8,
                }
                .into())
            }
            SignOnDomain::DependsOnBound => Err(Error::NoClosedForm.into()),
        }
    }

    pub fn undefined_at<T>(&mut self, t: &BigInt, reason: &'static str) -> Normalising<T> {
        let k = self.domain.index.at(t, self.guard.cx)?;
        Err(undefined(&k, reason).into())
    }

    fn sum(&mut self, summands: &[(Join, Tree)]) -> Normalising<Vec<Product>> {
        let mut all = Vec::new();
        for (join, summand) in summands {
            for product in self.normal_form(summand)? {
                all.push(match join {
                    Join::Direct => product,
                    Join::Inverse => product.negated(),
                });
            }
        }
        self.add_similar(all)
    }

    pub fn add_similar(&mut self, products: Vec<Product>) -> Normalising<Vec<Product>> {
        Ok(add_similar(
            products,
            Adding::AllSimilar,
            self.deadline,
            self.guard,
        )?)
    }

    fn product(&mut self, factors: &[(Join, Tree)]) -> Normalising<MaybeSum> {
        let mut product = one();
        for (join, tree) in factors {
            let mut factor = self.normal_form(tree)?;
            if *join == Join::Inverse {
                let as_tree = || Product::of_tree(tree.clone().power(Tree::integer((-1).into())));
                factor = self.inverse(&factor)?.unwrap_or_else(|| vec![as_tree()]);
            }
            let Some(longer) = self.multiply(product, &factor)? else {
                return Ok(None);
            };
            product = longer;
        }
        Ok(Some(product))
    }

    pub fn multiply(&mut self, mut left: Vec<Product>, right: &[Product]) -> Normalising<MaybeSum> {
        // A tree must be computed once: not twice over, and not never, as it would be beside a 0.
        if (has_trees(&left) && right.len() != 1) || (has_trees(right) && left.len() != 1) {
            return Ok(None);
        }
        if let ([_], [factor]) = (&left[..], right) {
            return Ok(Some(vec![left.remove(0).times(factor, self.guard)?]));
        }
        if left.is_empty() || right.is_empty() {
            return Ok(Some(Vec::new()));
        }
        let product_bits = memory(&left) * right.len() as f64 + memory(right) * left.len() as f64;
        let are_both_sums = left.len() > 1 && right.len() > 1;
        let is_too_dear = left.len() + right.len() > MOST_PRODUCTS || self.is_over_budget();
        if product_bits > MOST_BITS || (are_both_sums && is_too_dear) {
            return Ok(None);
        }
        self.guard.admit_memory(product_bits)?;

        let mut all = Vec::with_capacity(left.len() * right.len());
        for a in &left {
            for b in right {
                all.push(a.clone().times(b, self.guard)?);
            }
        }
        self.add_similar(all).map(Some)
    }

    fn power(&mut self, base: &Tree, exponent: &Tree) -> Normalising<MaybeSum> {
        let exponent = self.normal_form(exponent)?;
        let mut base = self.normal_form(base)?;
        let Some(exponent) = self.as_affine(&exponent)? else {
            return Ok(None);
        };
        if !exponent.is_constant() {
            return self.exponential(&base, &exponent);
        }
        if exponent.offset.is_negative() {
            let Some(inverse) = self.inverse(&base)? else {
                return Ok(None);
            };
            base = inverse;
        }
        self.whole_power(base, exponent.offset.magnitude())
    }

    fn whole_power(&mut self, base: Vec<Product>, m: &BigUint) -> Normalising<MaybeSum> {
        if m.is_zero() {
            return Ok((!has_trees(&base)).then(one));
        }
        if *m == BigUint::ONE || base.is_empty() {
            return Ok(Some(base));
        }
        if let [product] = &base[..] {
            return Ok(Some(vec![product.power(&m.clone().into(), self.guard)?]));
        }
        if let Some(power) = self.expanded(&base, m, Factors::Equal)? {
            return Ok(Some(power));
        }
        if *m > MOST_PRODUCTS.into() {
            return Ok(None);
        }
        // A sum is multiplied out by repeated squaring.
        let mut power = Some(one());
        for bit in (0..m.bits()).rev() {
            if let Some(root) = power {
                power = self.multiply(root.clone(), &root)?;
            }
            if m.bit(bit)
                && let Some(square) = power
            {
                power = self.multiply(square, &base)?;
            }
        }
        Ok(power)
    }

    /// A power whose exponent varies.
    fn exponential(&mut self, base: &[Product], exponent: &Affine) -> Normalising<MaybeSum> {
        let numbers = match base {
            [] if self.is_negative(exponent)? => {
                return self.undefined_at(&self.domain.span.first, DIVISION_BY_ZERO);
            }
            [] => {
                // 0^0 = 1, and any higher power is 0.
                let is_zeroth = self.is_negative(&exponent.plus_constant(-1))?;
                return Ok(Some(if is_zeroth { one() } else { Vec::new() }));
            }
            [constant] if constant.is_constant() && constant.factorials.is_empty() => {
                constant.numbers.clone()
            }
            [constant] if constant.is_constant() => match constant.short_coefficient(self.guard)? {
                Some(value) => NumberPowers::of_fraction(&value),
                None => return Ok(None),
            },
            _ => return Ok(None),
        };
        Ok(Some(vec![numbers.power(exponent, self.guard)?.into()]))
    }

    fn factorial(&mut self, argument: &Tree) -> Normalising<MaybeSum> {
        let argument = self.normal_form(argument)?;
        let Some(x) = self.as_affine(&argument)? else {
            return Ok(None);
        };
        if self.is_negative(&x)? {
            return self.undefined_at(&self.domain.span.first, BAD_FACTORIAL);
        }
        Ok(Some(vec![Product::of_factorials(&[(&x, 1)], self.guard)?]))
    }
}
