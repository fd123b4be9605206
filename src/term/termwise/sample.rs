//! Pricing the terms of a range one by one, from the sizes of a few of them. No value is built but
//! the exponents.
//!
//! A term may be far longer between the samples than at them, so whatever runs on these prices runs
//! under a guard.

use num_bigint::BigInt;
use num_traits::Signed;

use super::value;
use crate::arith::long::context::Context;
use crate::arith::long::factorial;
use crate::arith::long::guard::Guard;
use crate::arith::word::classical;
use crate::arith::word::logarithm::{float, log2, log2_big};
use crate::error::Result;
use crate::job::prices::EXACT_NODE;
use crate::parse::{Join, Tree};
use crate::term::steps::Steps;

/// The gaps between the samples of a range.
const GAPS: u8 = 8;

#[derive(Clone, Copy, Default)]
pub struct Size {
    /// At least the lengths of the numerator and the denominator.
    pub numerator: f64,
    pub denominator: f64,
    /// The price of the exact value.
    pub exact: f64,
    /// The products of residues that it takes modulo Q, and the price of its exact exponents.
    pub products: f64,
    pub exponents: f64,
    /// The largest number whose factorial it takes.
    pub factorial: f64,
}

impl Size {
    pub fn bits(self) -> f64 {
        self.numerator + self.denominator
    }

    fn with(self, other: Self, each: impl Fn(f64, f64) -> f64) -> Self {
        Self {
            numerator: each(self.numerator, other.numerator),
            denominator: each(self.denominator, other.denominator),
            exact: each(self.exact, other.exact),
            products: each(self.products, other.products),
            exponents: each(self.exponents, other.exponents),
            factorial: self.factorial.max(other.factorial),
        }
    }

    fn inverted(self) -> Self {
        Self {
            numerator: self.denominator,
            denominator: self.numerator,
            ..self
        }
    }
}

/// The size of a term: on average, and at most.
#[derive(Clone, Copy)]
pub struct Samples {
    pub mean: Size,
    pub most: Size,
}

/// For the product of these factors.
pub(crate) fn range(
    factors: &[(Join, &Tree)],
    steps: &Steps,
    guard: &mut Guard,
) -> Result<Samples> {
    let (mut mean, mut most) = (Size::default(), Size::default());
    let gaps = u8::try_from(steps.last()).map_or(GAPS, |last| last.min(GAPS));
    for i in 0..=gaps {
        let k = steps
            .index
            .at(&(steps.last() * i / gaps.max(1)), guard.cx)?;
        let size = Sampler {
            k: &k,
            step: &steps.index.slope,
            guard,
        }
        .product(factors.iter().copied())?;
        (mean, most) = (
            mean.with(size, |mean, x| mean + x / f64::from(gaps + 1)),
            most.with(size, f64::max),
        );
    }
    Ok(Samples { mean, most })
}

/// Residues of factorials are kept at about this many places, so that going down need not start
/// from 1.
pub const CHECKPOINTS: u64 = 4096;

struct Sampler<'s, 'c, 'a> {
    k: &'s BigInt,
    step: &'s BigInt,
    guard: &'s mut Guard<'c, 'a>,
}

impl Sampler<'_, '_, '_> {
    fn size(&mut self, tree: &Tree) -> Result<Size> {
        let backend = self.guard.cx.backend;
        let product = |a, b| Context::product_price(backend, a, b);
        let leaf = |bits| Size {
            numerator: bits,
            exact: classical::pass(bits),
            products: 1.0,
            ..Size::default()
        };
        self.guard.cx.meter.spend(EXACT_NODE)?;
        Ok(match tree {
            Tree::Number(x) => leaf(log2_big(x)),
            Tree::Index => leaf(log2_big(self.k.magnitude())),
            Tree::Product(factors) => {
                self.product(factors.iter().map(|(join, factor)| (*join, factor)))?
            }
            Tree::Sum(terms) => {
                let mut sum = Size::default();
                for (_, term) in terms {
                    let (a, b) = (sum, self.size(term)?);
                    sum = Size {
                        numerator: (a.numerator + b.denominator).max(b.numerator + a.denominator),
                        ..a.with(b, |a, b| a + b)
                    };
                    sum.exact += EXACT_NODE
                        + product(a.bits(), b.denominator)
                        + product(b.bits(), a.denominator);
                    sum.products += 3.0;
                }
                Size {
                    numerator: sum.numerator + log2(terms.len() as f64),
                    ..sum
                }
            }
            Tree::Power(pair) => {
                let (exponent, own) = (
                    value::exponent(&pair[1], self.k, self.guard)?,
                    self.size(&pair[1])?.exact,
                );
                let (base, m) = (
                    self.size(&pair[0])?,
                    float(exponent.magnitude()).min(f64::MAX),
                );
                let base = if exponent.is_negative() {
                    base.inverted()
                } else {
                    base
                };
                Size {
                    numerator: base.numerator * m,
                    denominator: base.denominator * m,
                    exact: base.exact
                        + own
                        + EXACT_NODE
                        + classical::power(base.bits(), m, product),
                    products: base.products + 3.0 * exponent.bits() as f64,
                    exponents: base.exponents + if pair[1].has_index() { own } else { 0.0 },
                    factorial: base.factorial,
                }
            }
            Tree::Factorial(tree) => {
                let (n, own) = (
                    float(&value::factorial_argument(tree, self.k, self.guard)?),
                    self.size(tree)?.exact,
                );
                let next = value::factorial_argument(tree, &(self.k + self.step), self.guard)
                    .map_or(n, |next| float(&next));
                let (numerator, gap) = (factorial::bits(n.min(1e300)), n / CHECKPOINTS as f64);
                let products = 2.0
                    * if next >= n {
                        (next - n).min(gap + 1.0)
                    } else {
                        gap
                    };
                let exact = own + factorial::price(n, numerator, backend);
                Size {
                    numerator,
                    denominator: 0.0,
                    exact,
                    products: products.min(f64::MAX),
                    exponents: own,
                    factorial: n,
                }
            }
        })
    }

    fn product<'t>(&mut self, factors: impl Iterator<Item = (Join, &'t Tree)>) -> Result<Size> {
        let mut product = Size::default();
        for (join, factor) in factors {
            let factor = self.size(factor)?;
            let price =
                Context::product_price(self.guard.cx.backend, product.bits(), factor.bits());
            product = product.with(
                if join == Join::Direct {
                    factor
                } else {
                    factor.inverted()
                },
                |a, b| a + b,
            );
            (product.exact, product.products) =
                (product.exact + EXACT_NODE + price, product.products + 3.0);
        }
        Ok(product)
    }
}
