//! Pricing a tree's values over a range, from their sizes at a few places. Nothing is built but
//! short exponents, and the arguments of factorials and binomials.
//!
//! A value may be far longer between the samples than at them, so whatever runs on these prices
//! runs under a guard.

use alloc::vec::Vec;

use num_bigint::BigInt;
use num_traits::Signed;

use super::value;
use crate::arith::long::context::Context;
use crate::arith::long::factorial;
use crate::arith::long::guard::Guard;
use crate::arith::word::classical;
use crate::arith::word::logarithm::{float, log2, log2_big};
use crate::engine::sequence::polynomial_tree::Linear;
use crate::error::Result;
use crate::fraction::Lengths;
use crate::job::prices::EXACT_NODE;
use crate::parse::{Join, Tree};
use crate::term::normal::SHORT_BITS;
use crate::term::range::Interval;

/// The gaps between the samples of a range.
const GAPS: u8 = 8;

/// Residues of factorials are kept at about this many places, so that going down need not start
/// from 1.
pub const CHECKPOINTS: u64 = 4096;

/// The products of residues that joining one operand to a sum or a product takes. A fraction has
/// two parts, and a sum of fractions has a third product.
const JOINING_PRODUCTS: f64 = 3.0;

/// The same for each bit of an exponent, with both parts of a fraction raised.
const RAISING_PRODUCTS: f64 = 3.0;

/// What one value of a tree takes.
#[derive(Clone, Copy, Default)]
pub struct TreeSize {
    /// At least those of the exact value.
    pub lengths: Lengths,
    /// The price of the exact value.
    pub exact_price: f64,
    /// The products of residues that it takes modulo Q.
    pub products: f64,
    /// The price of what is built exactly even then: exponents, and binomials.
    pub inner_price: f64,
    /// The longest of those.
    pub inner_bits: f64,
    /// The largest number whose factorial it takes.
    pub factorial: f64,
    /// How many factors its binomials have.
    pub binomial_factors: f64,
}

impl TreeSize {
    fn combined(self, other: Self, each: impl Fn(f64, f64) -> f64) -> Self {
        Self {
            lengths: Lengths {
                numerator: each(self.lengths.numerator, other.lengths.numerator),
                denominator: each(self.lengths.denominator, other.lengths.denominator),
            },
            exact_price: each(self.exact_price, other.exact_price),
            products: each(self.products, other.products),
            inner_price: each(self.inner_price, other.inner_price),
            binomial_factors: each(self.binomial_factors, other.binomial_factors),
            inner_bits: self.inner_bits.max(other.inner_bits),
            factorial: self.factorial.max(other.factorial),
        }
    }

    fn and(self, other: Self) -> Self {
        self.combined(other, |a, b| a + b)
    }

    /// What it takes as an exponent or an argument, which is always built exactly.
    fn as_inner(self) -> Self {
        Self {
            exact_price: self.exact_price,
            inner_price: self.exact_price,
            inner_bits: self.inner_bits.max(self.lengths.total()),
            binomial_factors: self.binomial_factors,
            ..Self::default()
        }
    }
}

/// The size of a value: on average, and at most.
#[derive(Clone, Copy, Default)]
pub struct Samples {
    pub mean: TreeSize,
    pub most: TreeSize,
}

/// The values of k at which a range is sampled. They are evenly spaced, and so all of one parity in
/// some ranges, which is why the second k is among them too.
pub fn places(interval: &Interval, index: &Linear, cx: &mut Context) -> Result<Vec<BigInt>> {
    let width = &interval.last - &interval.first;
    let gaps = u8::try_from(&width).map_or(GAPS, |width| width.min(GAPS));
    let mut distances: Vec<_> = (0..=gaps).map(|i| &width * i / gaps.max(1)).collect();
    if width > GAPS.into() {
        distances.insert(1, BigInt::ONE);
    }
    let each = distances.into_iter();
    each.map(|distance| index.at(&(distance + &interval.first), cx))
        .collect()
}

/// For the product of these trees.
pub fn over(
    trees: &[Tree],
    interval: &Interval,
    index: &Linear,
    guard: &mut Guard,
) -> Result<Samples> {
    let mut samples = Samples::default();
    if trees.is_empty() {
        return Ok(samples);
    }
    let places = places(interval, index, guard.cx)?;
    for k in &places {
        let mut sampler = Sampler {
            k,
            step: &index.slope,
            guard,
        };
        let size = sampler.product(trees.iter().map(|tree| (Join::Direct, tree)))?;
        samples.mean = samples
            .mean
            .combined(size, |mean, x| mean + x / places.len() as f64);
        samples.most = samples.most.combined(size, f64::max);
    }
    Ok(samples)
}

pub struct Sampler<'s, 'c, 'a> {
    pub k: &'s BigInt,
    pub step: &'s BigInt,
    pub guard: &'s mut Guard<'c, 'a>,
}

/// An exponent or an argument.
pub struct InnerNumber {
    /// It is infinite if it is too long to build just for a price.
    pub value: f64,
    bits: f64,
    size: TreeSize,
}

/// One of the functions of [`value`] that give a whole number.
type WholeValue = fn(&Tree, &BigInt, &mut Guard) -> Result<BigInt>;

impl Sampler<'_, '_, '_> {
    pub fn inner(&mut self, tree: &Tree, evaluate: WholeValue) -> Result<InnerNumber> {
        let size = self.size(tree)?;
        let mut number = InnerNumber {
            value: f64::INFINITY,
            bits: size.lengths.numerator,
            size: size.as_inner(),
        };
        if size.lengths.total() <= SHORT_BITS.max(2.0 * self.k.bits() as f64) {
            let exact = evaluate(tree, self.k, self.guard)?;
            number.value = float(&exact);
            number.bits = exact.bits() as f64;
        }
        Ok(number)
    }

    fn product_price(&self, a: f64, b: f64) -> f64 {
        Context::product_price(self.guard.cx.backend, a, b)
    }

    fn size(&mut self, tree: &Tree) -> Result<TreeSize> {
        let leaf = |bits| TreeSize {
            lengths: Lengths::whole(bits),
            exact_price: classical::pass(bits),
            products: 1.0,
            ..TreeSize::default()
        };
        self.guard.spend(EXACT_NODE)?;
        match tree {
            Tree::Number(x) => Ok(leaf(log2_big(x))),
            Tree::Index => Ok(leaf(log2_big(self.k.magnitude()))),
            Tree::Bound => Err(value::STRAY_BOUND),
            Tree::Sum(summands) => self.sum(summands),
            Tree::Product(factors) => {
                self.product(factors.iter().map(|(join, factor)| (*join, factor)))
            }
            Tree::Power(operands) => self.power(&operands[0], &operands[1]),
            Tree::Factorial(argument) => self.factorial(argument),
            Tree::Binomial(operands) => self.binomial(&operands[0], &operands[1]),
        }
    }

    fn sum(&mut self, summands: &[(Join, Tree)]) -> Result<TreeSize> {
        let mut sum = TreeSize::default();
        for (_, summand) in summands {
            let a = sum.lengths;
            let size = self.size(summand)?;
            let b = size.lengths;
            sum = sum.and(size);
            sum.lengths.numerator =
                f64::max(a.numerator + b.denominator, b.numerator + a.denominator);
            sum.exact_price += EXACT_NODE
                + self.product_price(a.total(), b.denominator)
                + self.product_price(b.total(), a.denominator);
            sum.products += JOINING_PRODUCTS;
        }
        sum.lengths.numerator += log2(summands.len() as f64);
        Ok(sum)
    }

    fn product<'t>(&mut self, factors: impl Iterator<Item = (Join, &'t Tree)>) -> Result<TreeSize> {
        let mut product = TreeSize::default();
        for (join, factor) in factors {
            let mut factor = self.size(factor)?;
            if join == Join::Inverse {
                factor.lengths = factor.lengths.power(-1.0);
            }
            factor.exact_price +=
                EXACT_NODE + self.product_price(product.lengths.total(), factor.lengths.total());
            factor.products += JOINING_PRODUCTS;
            product = product.and(factor);
        }
        Ok(product)
    }

    fn power(&mut self, base: &Tree, exponent_tree: &Tree) -> Result<TreeSize> {
        let mut exponent = self.inner(exponent_tree, value::exponent)?;
        if !exponent_tree.has_index() {
            // Modulo Q, it is built only once.
            exponent.size.inner_price = 0.0;
        }
        let base = self.size(base)?;
        let m = exponent.value.abs().min(f64::MAX);
        let mut power = base.and(exponent.size);
        power.lengths = base.lengths.power(exponent.value);
        power.exact_price +=
            EXACT_NODE + classical::power(base.lengths.total(), m, |a, b| self.product_price(a, b));
        power.products += RAISING_PRODUCTS * exponent.bits;
        Ok(power)
    }

    fn factorial(&mut self, argument: &Tree) -> Result<TreeSize> {
        let InnerNumber { value: n, size, .. } = self.inner(argument, value::factorial_argument)?;
        let bits = factorial::bits(n.min(1e300));

        // Modulo Q, it goes up from the last factorial, or else from a checkpoint.
        let mut next_sampler = Sampler {
            k: &(self.k + self.step),
            step: self.step,
            guard: self.guard,
        };
        let next = next_sampler
            .inner(argument, value::factorial_argument)
            .map_or(n, |next| next.value);
        let checkpoint_gap = n / CHECKPOINTS as f64;
        let factors = if next >= n {
            (next - n).min(checkpoint_gap + 1.0)
        } else {
            checkpoint_gap
        };
        Ok(TreeSize {
            lengths: Lengths::whole(bits),
            exact_price: size.exact_price + factorial::price(n, bits, self.guard.cx.backend),
            products: (2.0 * factors).min(f64::MAX),
            factorial: n,
            ..size
        })
    }

    fn binomial(&mut self, a: &Tree, b: &Tree) -> Result<TreeSize> {
        let b = self.inner(b, value::binomial_argument)?;
        let a_size = self.size(a)?;
        let mut factors = b.value.clamp(0.0, 1e300);
        if a_size.lengths.total() <= SHORT_BITS
            && let Some(a) = value::whole(a, self.k, self.guard)?
        {
            // C(a,b) = C(a, a−b), or for a negative a it is ±C(b−a−1, −a−1). The margin is for the
            // rounding of a difference of doubles.
            let other = if a.is_negative() {
                -float(&a)
            } else {
                float(&a) - b.value
            };
            factors = factors.min(other.max(0.0) + factors * f64::EPSILON);
        }
        let factor_bits = a_size.lengths.total().max(b.bits) + 1.0;
        let lengths = Lengths {
            numerator: factors * factor_bits,
            denominator: if a_size.lengths.denominator > 0.0 {
                factors * factor_bits
            } else {
                0.0
            },
        };
        let backend = self.guard.cx.backend;
        let price = 2.0 * factorial::price(factors, lengths.numerator, backend)
            + Context::division_price(backend, lengths.numerator, lengths.numerator);
        let own = TreeSize {
            lengths,
            exact_price: EXACT_NODE + price,
            binomial_factors: factors,
            ..TreeSize::default()
        };
        Ok(TreeSize {
            lengths,
            products: 1.0,
            ..own.as_inner().and(a_size.as_inner()).and(b.size)
        })
    }
}
