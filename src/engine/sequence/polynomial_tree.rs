//! A polynomial in t with whole coefficients, kept as it was written.

use alloc::{boxed::Box, vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use crate::arith::lanes::Backend;
use crate::arith::long::context::Context;
use crate::arith::long::guard::Guard;
use crate::arith::word::classical;
use crate::arith::word::logarithm::{float, log2, log2_big};
use crate::error::Result;

/// `slope·t + offset`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Linear {
    pub slope: BigInt,
    pub offset: BigInt,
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

    pub fn negated(&self) -> Self {
        Self::new(-&self.slope, -&self.offset)
    }

    pub(crate) fn times(&self, factor: &BigInt, guard: &mut Guard) -> Result<Self> {
        Ok(Self::new(
            guard.mul(&self.slope, factor)?,
            guard.mul(&self.offset, factor)?,
        ))
    }

    pub(crate) fn at(&self, t: &BigInt, cx: &mut Context) -> Result<BigInt> {
        Ok(cx.mul_signed(&self.slope, t)? + &self.offset)
    }

    /// The same line, with `inner(t)` for t.
    pub(crate) fn of(&self, inner: &Self, cx: &mut Context) -> Result<Self> {
        Ok(Self::new(
            cx.mul_signed(&self.slope, &inner.slope)?,
            self.at(&inner.offset, cx)?,
        ))
    }

    /// The logarithm of its largest magnitude from 0 to `last`, which is at one of the two.
    pub(crate) fn log2_bound(&self, last: &BigInt, cx: &mut Context) -> Result<f64> {
        Ok(log2_big(self.offset.magnitude()).max(log2_big(self.at(last, cx)?.magnitude())))
    }

    pub fn bits(&self) -> u64 {
        self.slope.bits() + self.offset.bits()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PolynomialTree {
    Linear(Linear),
    Sum(Vec<PolynomialTree>),
    Product(Vec<PolynomialTree>),
    /// The exponent is at least 1.
    Power(Box<PolynomialTree>, BigUint),
    /// `x·(x+1)·…`, with so many factors.
    Rising(Linear, u64),
}

impl PolynomialTree {
    pub fn constant(x: impl Into<BigInt>) -> Self {
        Self::Linear(Linear::new(0, x))
    }

    pub fn as_constant(&self) -> Option<&BigInt> {
        if let Self::Linear(line) = self {
            line.is_constant().then_some(&line.offset)
        } else {
            None
        }
    }

    /// The base and the exponent, if it is a power of a line that is not constant.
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

    /// At least its degree. It is exact below 2^53, since only whole numbers are added and
    /// multiplied.
    pub fn degree(&self) -> f64 {
        match self {
            Self::Linear(line) => u8::from(!line.is_constant()).into(),
            Self::Sum(terms) => terms.iter().map(Self::degree).fold(0.0, f64::max),
            Self::Product(factors) => factors.iter().map(Self::degree).sum(),
            Self::Power(base, m) => base.degree() * float(m).min(f64::MAX),
            Self::Rising(_, count) => *count as f64,
        }
    }

    /// The sum of `each` over all its nodes.
    pub fn tally(&self, each: &impl Fn(&Self) -> f64) -> f64 {
        each(self)
            + match self {
                Self::Sum(parts) | Self::Product(parts) => {
                    parts.iter().map(|part| part.tally(each)).sum()
                }
                Self::Power(base, _) => base.tally(each),
                Self::Linear(_) | Self::Rising(..) => 0.0,
            }
    }

    /// The bits that it holds.
    pub fn memory(&self) -> f64 {
        self.tally(&|node| {
            let own = match node {
                Self::Linear(line) | Self::Rising(line, _) => line.bits(),
                Self::Power(_, m) => m.bits(),
                Self::Sum(_) | Self::Product(_) => 0,
            };
            own as f64 + 16.0 * size_of::<Self>() as f64
        })
    }

    /// The same, with each line and each exponent replaced.
    pub(crate) fn mapped(
        &self,
        line: &impl Fn(&Linear, &mut Context) -> Result<Linear>,
        exponent: &impl Fn(&BigUint, &mut Context) -> Result<BigUint>,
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

    /// An L with `|f(t)| ≤ 2^L` for every t from 0 to `last`. A result's length rests on this.
    ///
    /// By induction, with L ≥ 0 throughout. A line is largest at an end. A sum of n is at most n
    /// times its largest term, and products and powers multiply bounds. Each factor of a rising
    /// product is below `|x| + count`, and so below twice the larger of the two. A logarithm of 0
    /// or 1 is exact. Any other has a relative error under 10^-11, and each operation on doubles
    /// one under 2^-53. So a factor 1 + 10^-9 at each node covers its own roundings, and a product,
    /// which rounds once for each factor, takes 2^-52 more for each.
    pub(crate) fn log2_bound(&self, last: &BigInt, cx: &mut Context) -> Result<f64> {
        let mut all = |parts: &[Self]| {
            parts
                .iter()
                .map(|part| part.log2_bound(last, cx))
                .collect::<Result<Vec<_>>>()
        };
        let bound = match self {
            Self::Sum(terms) => {
                all(terms)?.into_iter().fold(0.0, f64::max) + log2(terms.len() as f64)
            }
            Self::Product(factors) => {
                all(factors)?.into_iter().sum::<f64>() * (1.0 + f64::EPSILON * factors.len() as f64)
            }
            Self::Linear(line) => line.log2_bound(last, cx)?,
            Self::Power(base, m) => base.log2_bound(last, cx)? * float(m).min(f64::MAX),
            Self::Rising(x, count) => {
                *count as f64 * (x.log2_bound(last, cx)?.max(log2(*count as f64)) + 1.0)
            }
        };
        Ok(bound * (1.0 + 1e-9))
    }

    pub(crate) fn at(&self, t: &BigInt, cx: &mut Context) -> Result<BigInt> {
        cx.meter.spend(classical::CALL)?;
        match self {
            Self::Linear(line) => line.at(t, cx),
            Self::Sum(terms) => terms.iter().map(|term| term.at(t, cx)).sum(),
            Self::Product(factors) => factors.iter().try_fold(BigInt::ONE, |product, factor| {
                let factor = factor.at(t, cx)?;
                cx.mul_signed(&product, &factor)
            }),
            Self::Power(base, m) => {
                let base = base.at(t, cx)?;
                cx.pow_signed(&base, m)
            }
            Self::Rising(x, count) => {
                let x = x.at(t, cx)?;
                (0..*count).try_fold(BigInt::ONE, |product, i| cx.mul_signed(&product, &(&x + i)))
            }
        }
    }

    /// The price of [`at`](Self::at), for a value of so many bits.
    pub fn value_price(&self, bits: f64, backend: Backend) -> f64 {
        let (degree, product) = (self.degree().max(1.0), |a, b| {
            Context::product_price(backend, a, b)
        });
        self.tally(&|node| {
            let own = bits * node.degree().max(1.0).min(degree) / degree.min(f64::MAX);
            match node {
                Self::Power(_, m) => classical::power(
                    own / float(m).min(f64::MAX),
                    float(m).min(f64::MAX),
                    product,
                ),
                Self::Product(factors) => {
                    (factors.len() - 1) as f64 * product(own / 2.0, own / factors.len() as f64)
                }
                Self::Rising(_, count) => *count as f64 * product(own / 2.0, bits / degree),
                Self::Linear(_) | Self::Sum(_) => 2.0 * classical::pass(own),
            }
        })
    }
}
