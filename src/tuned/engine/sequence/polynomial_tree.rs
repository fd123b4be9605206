//! A polynomial in t with whole coefficients, kept as it was written.
//!
//! `(2t + 1)^1000000` is two nodes of a tree, and would be a million long coefficients if it were
//! expanded. So this form serves the sums of terms, whose routes need only values of the
//! polynomial. Formulas, which need the coefficients, expand it.

use alloc::{boxed::Box, vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use crate::arith::classical;
use crate::arith::logarithm::float;
use crate::error::Result;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::word::bound::Log2Bound;

/// The bits that a node takes for each byte of its type: 8, and as much again for the spare room in
/// its parent's vector.
const NODE_BITS_PER_BYTE: f64 = 16.0;

/// The linear polynomial `slope·t + offset`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Linear<T = BigInt> {
    pub slope: T,
    pub offset: T,
}

impl Linear {
    pub fn new(slope: impl Into<BigInt>, offset: impl Into<BigInt>) -> Self {
        Self {
            slope: slope.into(),
            offset: offset.into(),
        }
    }

    pub fn is_constant(&self) -> bool {
        self.slope.is_zero()
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self::new(&self.slope + &other.slope, &self.offset + &other.offset)
    }

    pub(crate) fn at(&self, t: &BigInt, cx: &mut Context) -> Result<BigInt> {
        Ok(cx.mul_signed(&self.slope, t)? + &self.offset)
    }

    /// The same polynomial, with `inner(t)` for t.
    pub(crate) fn of(&self, inner: &Self, cx: &mut Context) -> Result<Self> {
        Ok(Self::new(
            cx.mul_signed(&self.slope, &inner.slope)?,
            self.at(&inner.offset, cx)?,
        ))
    }

    /// Bounds its value at every t from 0 to `last`. Its magnitude is convex, and so is largest at
    /// one of the two ends.
    pub(crate) fn log2_bound(&self, last: &BigInt, cx: &mut Context) -> Result<Log2Bound> {
        let at_zero = Log2Bound::of(self.offset.magnitude());
        let at_last = Log2Bound::of(self.at(last, cx)?.magnitude());
        Ok(at_zero.max(at_last))
    }

    /// The bits of its two coefficients together.
    pub fn bits(&self) -> u64 {
        self.slope.bits() + self.offset.bits()
    }
}

/// A polynomial as sums, products and powers of linear ones. No sum or product is empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PolynomialTree {
    Linear(Linear),
    Sum(Vec<PolynomialTree>),
    Product(Vec<PolynomialTree>),
    /// The exponent is at least 1.
    Power(Box<PolynomialTree>, BigUint),
    /// The rising factorial `x·(x+1)·…`, with so many factors.
    Rising(Linear, u64),
}

impl PolynomialTree {
    pub fn constant(x: impl Into<BigInt>) -> Self {
        Self::Linear(Linear::new(0, x))
    }

    /// From its coefficients, with the constant first. It is `low + t^h·high` for its two halves,
    /// so the tree is shallow, as in G. Estrin's scheme.
    pub fn from_coefficients(coefficients: &[BigInt]) -> Self {
        let length = coefficients
            .iter()
            .rposition(|c| !c.is_zero())
            .map_or(0, |last| last + 1);
        match &coefficients[..length] {
            [] => Self::constant(0),
            [constant] => Self::constant(constant.clone()),
            [offset, slope] => Self::Linear(Linear::new(slope.clone(), offset.clone())),
            longer => {
                let (low, high) = longer.split_at(length.next_power_of_two() / 2);
                let power = Self::Linear(Linear::new(1, 0)).power(&low.len().into());
                let upper = power.times(Self::from_coefficients(high));
                if low.iter().all(Zero::is_zero) {
                    return upper;
                }
                Self::from_coefficients(low).plus(upper)
            }
        }
    }

    pub fn as_constant(&self) -> Option<&BigInt> {
        if let Self::Linear(line) = self {
            line.is_constant().then_some(&line.offset)
        } else {
            None
        }
    }

    /// The base and the exponent, if it is a power of a linear polynomial that is not constant.
    pub fn as_power(&self) -> Option<(&Linear, BigUint)> {
        match self {
            Self::Linear(line) if !line.is_constant() => Some((line, BigUint::ONE)),
            Self::Power(base, m) => base.as_power().map(|(line, inner)| (line, inner * m)),
            _ => None,
        }
    }

    pub fn plus(self, other: Self) -> Self {
        match (self, other) {
            (Self::Linear(a), Self::Linear(b)) => Self::Linear(a.plus(&b)),
            (Self::Sum(mut terms), other) => {
                terms.push(other);
                Self::Sum(terms)
            }
            (a, b) => Self::Sum(vec![a, b]),
        }
    }

    pub fn times(self, other: Self) -> Self {
        match (self, other) {
            (one, other) | (other, one) if one.as_constant() == Some(&BigInt::ONE) => other,
            (Self::Product(mut factors), other) => {
                factors.push(other);
                Self::Product(factors)
            }
            (a, b) => Self::Product(vec![a, b]),
        }
    }

    /// For m ≥ 1.
    pub fn power(self, m: &BigUint) -> Self {
        let is_same = *m == BigUint::ONE || self.as_constant() == Some(&BigInt::ONE);
        if is_same {
            self
        } else {
            Self::Power(Box::new(self), m.clone())
        }
    }

    /// Its degree as written, which is the true one unless leading terms cancel, and never less.
    /// It saturates at `u64::MAX`, which no route can reach.
    pub fn degree(&self) -> u64 {
        match self {
            Self::Linear(line) => u64::from(!line.is_constant()),
            Self::Sum(terms) => terms.iter().map(Self::degree).fold(0, u64::max),
            Self::Product(factors) => factors
                .iter()
                .map(Self::degree)
                .fold(0, u64::saturating_add),
            Self::Power(base, m) => {
                let m = u64::try_from(m).unwrap_or(u64::MAX);
                base.degree().saturating_mul(m)
            }
            Self::Rising(_, count) => *count,
        }
    }

    /// How many of its values determine it: one more than its [degree](Self::degree).
    pub fn nodes(&self) -> u64 {
        self.degree().saturating_add(1)
    }

    /// About its degree, for pricing only. It does not saturate, so a refusal can say how large a
    /// job is.
    pub fn rough_degree(&self) -> f64 {
        match self {
            Self::Linear(line) => u8::from(!line.is_constant()).into(),
            Self::Sum(terms) => terms.iter().map(Self::rough_degree).fold(0.0, f64::max),
            Self::Product(factors) => factors.iter().map(Self::rough_degree).sum(),
            Self::Power(base, m) => base.rough_degree() * finite(m),
            Self::Rising(_, count) => *count as f64,
        }
    }

    /// The sum of `each` over the whole tree and all its subtrees.
    pub fn tally(&self, each: &dyn Fn(&Self) -> f64) -> f64 {
        let below = match self {
            Self::Sum(parts) | Self::Product(parts) => {
                parts.iter().map(|part| part.tally(each)).sum()
            }
            Self::Power(base, _) => base.tally(each),
            Self::Linear(_) | Self::Rising(..) => 0.0,
        };
        each(self) + below
    }

    /// The bits that it holds.
    pub fn memory(&self) -> f64 {
        self.tally(&|node| {
            let own = match node {
                Self::Linear(line) | Self::Rising(line, _) => line.bits(),
                Self::Power(_, m) => m.bits(),
                Self::Sum(_) | Self::Product(_) => 0,
            };
            own as f64 + NODE_BITS_PER_BYTE * size_of::<Self>() as f64
        })
    }

    /// The same, with each linear polynomial and each exponent replaced.
    pub(crate) fn mapped(
        &self,
        line: &dyn Fn(&Linear, &mut Context) -> Result<Linear>,
        exponent: &dyn Fn(&BigUint, &mut Context) -> Result<BigUint>,
        cx: &mut Context,
    ) -> Result<Self> {
        let mut all = |parts: &[Self]| {
            parts
                .iter()
                .map(|part| part.mapped(line, exponent, cx))
                .collect::<Result<_>>()
        };
        Ok(match self {
            Self::Sum(terms) => Self::Sum(all(terms)?),
            Self::Product(factors) => Self::Product(all(factors)?),
            Self::Linear(x) => Self::Linear(line(x, cx)?),
            Self::Power(base, m) => {
                Self::Power(Box::new(base.mapped(line, exponent, cx)?), exponent(m, cx)?)
            }
            Self::Rising(x, count) => Self::Rising(line(x, cx)?, *count),
        })
    }

    /// The same, with `inner(t)` for t.
    pub(crate) fn of(&self, inner: &Linear, cx: &mut Context) -> Result<Self> {
        self.mapped(&|line, cx| line.of(inner, cx), &|m, _| Ok(m.clone()), cx)
    }

    /// Bounds `f(t)` for every t from 0 to `last`.
    ///
    /// The proof is by induction on the tree. A sum of n terms is at most n times the largest, and
    /// products and powers multiply bounds. Each factor of a rising factorial is below
    /// `|x| + count`, which is a sum of two numbers.
    pub(crate) fn log2_bound(&self, last: &BigInt, cx: &mut Context) -> Result<Log2Bound> {
        Ok(match self {
            Self::Linear(line) => line.log2_bound(last, cx)?,
            Self::Sum(terms) => {
                let mut largest = Log2Bound::ONE;
                for term in terms {
                    largest = largest.max(term.log2_bound(last, cx)?);
                }
                largest.sum_of(terms.len() as u64)
            }
            Self::Product(factors) => {
                let mut product = Log2Bound::ONE;
                for factor in factors {
                    product = product.times(factor.log2_bound(last, cx)?);
                }
                product
            }
            Self::Power(base, m) => base.log2_bound(last, cx)?.pow_big(m),
            Self::Rising(x, count) => {
                let larger = x.log2_bound(last, cx)?.max(Log2Bound::of_word(*count));
                larger.sum_of(2).pow(*count)
            }
        })
    }

    /// The price of [`at`](Self::at), for a value of so many bits.
    pub fn value_price(&self, bits: f64) -> f64 {
        let degree = self.rough_degree().max(1.0);
        let product = Context::product_price;
        self.tally(&|node| {
            // A subtree's share of the bits is taken to be its share of the degree.
            let node_degree = node.rough_degree().max(1.0).min(degree);
            let node_bits = bits * node_degree / degree.min(f64::MAX);

            // A product that grows factor by factor has half its final length on average.
            let mean_bits = node_bits / 2.0;
            match node {
                Self::Power(_, m) => classical::power(node_bits / finite(m), finite(m), product),
                Self::Product(factors) => {
                    let count = factors.len() as f64;
                    (count - 1.0) * product(mean_bits, node_bits / count)
                }
                Self::Rising(_, count) => *count as f64 * product(mean_bits, bits / degree),
                Self::Linear(_) | Self::Sum(_) => 2.0 * classical::pass(node_bits),
            }
        })
    }
}

/// An exponent as a double that is never infinite, so that its product with 0 is 0.
fn finite(m: &BigUint) -> f64 {
    float(m).min(f64::MAX)
}

#[cfg(test)]
#[test]
fn the_degree_is_exact_until_it_saturates() {
    let t = PolynomialTree::Linear(Linear::new(1, 0));
    let past_doubles = (1u64 << 53) + 1;
    assert_eq!(t.clone().power(&past_doubles.into()).degree(), past_doubles);

    let huge = BigUint::ONE << 2000u32;
    assert_eq!(t.clone().power(&huge).times(t).nodes(), u64::MAX);
    assert_eq!(PolynomialTree::constant(2).power(&huge).nodes(), 1);
}
