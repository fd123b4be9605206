//! Pricing a tree's values over a range, from their sizes at a few places. Nothing is built but
//! short exponents, and the arguments of factorials and binomials.
//!
//! A value may be far longer between the samples than at them, so whatever runs on these prices
//! runs under a guard.

use alloc::vec::Vec;
use core::mem;

use num_bigint::{BigInt, BigUint};

use crate::arith::classical;
use crate::arith::logarithm::{exp2, float, log2, log2_big};
use crate::error::{Error, Result};
use crate::fraction::RatioExt;
use crate::term::arith::fractions::Lengths;
use crate::term::arith::guard::Guard;
use crate::term::exact::harmonic;
use crate::term::modular::termwise::running::CallArguments;
use crate::term::normal::SHORT_BITS;
use crate::term::parse::{Evaluator, Function, Tree};
use crate::term::prices::EXACT_NODE;
use crate::term::value;
use crate::term::value::range::Interval;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::long::factorial;
use crate::tuned::engine::sequence::polynomial_tree::Linear;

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

/// The work that may go to finding the next argument of a factorial.
const NEXT_ARGUMENT_WORK: u64 = 1_000_000;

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
    /// The price of the calls that have no last value to go on from, if this term is the first.
    pub start_price: f64,
    /// The largest number whose factorial it takes.
    pub factorial: f64,
    /// How many factors its binomials have, with the terms of its harmonic numbers.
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
            start_price: each(self.start_price, other.start_price),
            binomial_factors: each(self.binomial_factors, other.binomial_factors),
            inner_bits: self.inner_bits.max(other.inner_bits),
            factorial: self.factorial.max(other.factorial),
        }
    }

    fn and(self, other: Self) -> Self {
        self.combined(other, |a, b| a + b)
    }

    /// For a call that is built exactly even modulo Q, without its arguments.
    fn built_exactly(lengths: Lengths, price: f64) -> Self {
        Self {
            lengths,
            exact_price: EXACT_NODE + price,
            products: 1.0,
            inner_price: EXACT_NODE + price,
            inner_bits: lengths.total(),
            ..Self::default()
        }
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

/// The size of a value: at the first k, on average, and at most.
#[derive(Clone, Copy, Default)]
pub struct Samples {
    pub first: TreeSize,
    pub mean: TreeSize,
    pub most: TreeSize,
}

/// The values of k at which a range is sampled. They are evenly spaced, and so all of one parity in
/// some ranges, which is why the second k is among them too.
fn places(interval: &Interval, index: &Linear, cx: &mut Context) -> Result<Vec<BigInt>> {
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
    step_price: Option<f64>,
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
            step_price,
            guard,
        };
        let mut size = TreeSize::default();
        for tree in trees {
            let factor = sampler.evaluate(tree)?;
            size = sampler.multiply(size, factor)?;
        }
        if *k == places[0] {
            samples.first = size;
        }
        samples.mean = samples
            .mean
            .combined(size, |mean, x| mean + x / places.len() as f64);
        samples.most = samples.most.combined(size, f64::max);
    }
    Ok(samples)
}

/// Evaluates the size of a value, at one k.
pub struct Sampler<'s, 'c, 'a> {
    pub k: &'s BigInt,
    pub step: &'s BigInt,
    /// For a route modulo Q, the price of moving a call on from its last value.
    pub step_price: Option<f64>,
    pub guard: &'s mut Guard<'c, 'a>,
}

/// An exponent or an argument.
struct InnerNumber {
    /// It is infinite if it is too long to build just for a price.
    value: f64,
    /// The true ones if it was built. So no overestimate grows from one level of nesting to the next.
    lengths: Lengths,
    size: TreeSize,
}

impl Evaluator<'_> for Sampler<'_, '_, '_> {
    type Value = TreeSize;

    fn number(&mut self, x: &BigUint) -> Result<TreeSize> {
        self.guard.spend(EXACT_NODE)?;
        let bits = log2_big(x);
        Ok(TreeSize {
            lengths: Lengths::whole(bits),
            exact_price: classical::pass(bits),
            products: 1.0,
            ..TreeSize::default()
        })
    }

    fn index(&mut self) -> Result<TreeSize> {
        self.number(self.k.magnitude())
    }

    fn negate(&mut self, x: TreeSize) -> Result<TreeSize> {
        Ok(x)
    }

    fn add(&mut self, a: TreeSize, b: TreeSize) -> Result<TreeSize> {
        let first = a.lengths.numerator + b.lengths.denominator;
        let second = b.lengths.numerator + a.lengths.denominator;
        let carry = log2(1.0 + exp2(-(first - second).abs().min(64.0)));
        let mut sum = a.and(b);
        sum.lengths.numerator = first.max(second) + carry;
        sum.exact_price += EXACT_NODE
            + self.product_price(a.lengths.total(), b.lengths.denominator)
            + self.product_price(b.lengths.total(), a.lengths.denominator);
        sum.products += JOINING_PRODUCTS;
        Ok(sum)
    }

    fn multiply(&mut self, a: TreeSize, b: TreeSize) -> Result<TreeSize> {
        let mut product = a.and(b);
        product.exact_price +=
            EXACT_NODE + self.product_price(a.lengths.total(), b.lengths.total());
        product.products += JOINING_PRODUCTS;
        Ok(product)
    }

    fn divide(&mut self, a: TreeSize, mut b: TreeSize) -> Result<TreeSize> {
        b.lengths = b.lengths.power(-1.0);
        self.multiply(a, b)
    }

    fn power(&mut self, base: &Tree, exponent_tree: &Tree) -> Result<TreeSize> {
        let mut exponent = self.inner(exponent_tree)?;
        if exponent.value.is_finite() && exponent.lengths.denominator > 0.0 {
            return Err(Error::NeedsDigits);
        }
        if !exponent_tree.has_index() {
            // Modulo Q, it is built only once.
            exponent.size.inner_price = 0.0;
        }
        let base = self.evaluate(base)?;
        let m = exponent.value.abs().min(f64::MAX);
        let mut power = base.and(exponent.size);
        power.lengths = base.lengths.power(exponent.value);
        power.exact_price +=
            EXACT_NODE + classical::power(base.lengths.total(), m, |a, b| self.product_price(a, b));
        power.products += RAISING_PRODUCTS * exponent.lengths.numerator;
        Ok(power)
    }

    fn call(&mut self, function: Function, x: &[Tree]) -> Result<TreeSize> {
        let size = match function {
            Function::Factorial => return self.factorial(&x[0]),
            Function::Binomial => self.binomial(&x[0], &x[1]),
            Function::Harmonic => self.harmonic(&x[0], &x[1]),
            Function::Floor | Function::Ceil => self.floor(&x[0]),
            Function::Mod => self.remainder(&x[0], &x[1]),
            Function::Sqrt | Function::Exp | Function::Log | Function::Pi | Function::E => {
                Err(Error::NeedsDigits)
            }
        }?;
        self.after_last_value(function, x, size)
    }
}

impl Sampler<'_, '_, '_> {
    /// It sizes the tree once and builds it at most once, so nesting d deep costs d² steps.
    fn inner(&mut self, tree: &Tree) -> Result<InnerNumber> {
        let mut size = self.evaluate(tree)?;
        let mut value = f64::INFINITY;
        if size.lengths.total() <= SHORT_BITS.max(2.0 * self.k.bits() as f64) {
            let exact = value::at(tree, self.k, self.guard)?;
            let exact = self.guard.fraction(&exact.numerator, &exact.denominator)?;
            value = exact.to_f64();
            size.lengths = Lengths {
                numerator: exact.numer().bits() as f64,
                denominator: log2_big(exact.denom().magnitude()),
            };
        }
        Ok(InnerNumber {
            value,
            lengths: size.lengths,
            size: size.as_inner(),
        })
    }

    /// The size of a call modulo Q, where a constant is kept and some calls take steps.
    fn after_last_value(
        &mut self,
        function: Function,
        x: &[Tree],
        mut size: TreeSize,
    ) -> Result<TreeSize> {
        let Some(step_price) = self.step_price else {
            return Ok(size);
        };
        if function.is_rounding() && !x.iter().any(Tree::has_index) {
            size.start_price = mem::take(&mut size.inner_price);
            return Ok(size);
        }
        let mut at = |k: &BigInt| {
            let trial = &mut self.guard.trial(NEXT_ARGUMENT_WORK);
            let arguments = CallArguments::of(function, x, k, trial).ok()??;
            Some((arguments, trial.work()))
        };
        if let Some((now, finding)) = at(self.k) {
            let steps = at(&(self.k + self.step)).map_or(1.0, |(next, _)| {
                next.steps_from(&now).unwrap_or(next.steps_from_zero())
            });
            size.start_price = now.steps_from_zero() * step_price;
            size.inner_price = finding + (steps + 1.0) * step_price;
            size.inner_bits = 0.0;
        }
        Ok(size)
    }

    fn product_price(&self, a: f64, b: f64) -> f64 {
        Context::product_price(a, b)
    }

    fn factorial(&mut self, argument: &Tree) -> Result<TreeSize> {
        let InnerNumber { value, size, .. } = self.inner(argument)?;
        let n = value.max(0.0);
        let bits = factorial::bits(n.min(1e300));

        // Modulo Q, it goes up from the last factorial, or else from a checkpoint.
        let trial = &mut self.guard.trial(NEXT_ARGUMENT_WORK);
        let next = value::factorial_argument(argument, &(self.k + self.step), trial);
        let next = next.map_or(n, |next| float(&next));
        let checkpoint_gap = n / CHECKPOINTS as f64;
        let factors = if next >= n {
            (next - n).min(checkpoint_gap + 1.0)
        } else {
            checkpoint_gap
        };
        Ok(TreeSize {
            lengths: Lengths::whole(bits),
            exact_price: size.exact_price + factorial::price(n, bits),
            products: (2.0 * factors).min(f64::MAX),
            factorial: n,
            ..size
        })
    }

    fn harmonic(&mut self, argument: &Tree, order: &Tree) -> Result<TreeSize> {
        let argument = self.inner(argument)?;
        let order = self.inner(order)?;
        let n = argument.value.clamp(2.0, 1e100);
        let m = order.value.clamp(1.0, 1e100);
        let bits = harmonic::bits(m, n);
        let lengths = Lengths {
            numerator: bits,
            denominator: bits,
        };
        let price = harmonic::cost(m, n, 1.0, 0.0).work;
        let own = TreeSize {
            binomial_factors: n,
            ..TreeSize::built_exactly(lengths, price)
        };
        Ok(own.and(argument.size).and(order.size))
    }

    fn floor(&mut self, argument: &Tree) -> Result<TreeSize> {
        /// The price of the floor of a real number of an everyday size.
        const REAL_FLOOR: f64 = 1e4;

        let x = match self.inner(argument) {
            Err(error) if error.needs_digits() => {
                let floor = value::at(&argument.clone().floor(), self.k, self.guard)?;
                let lengths = Lengths::whole(floor.bits() as f64);
                return Ok(TreeSize::built_exactly(lengths, REAL_FLOOR));
            }
            x => x?,
        };
        let bits = x.lengths.numerator.min(log2(x.value.abs() + 1.0) + 1.0);
        let price = Context::division_price(bits, x.lengths.denominator);
        Ok(TreeSize::built_exactly(Lengths::whole(bits), price).and(x.size))
    }

    fn remainder(&mut self, a: &Tree, b: &Tree) -> Result<TreeSize> {
        let a = self.inner(a)?;
        let b = self.inner(b)?;
        let lengths = Lengths {
            numerator: b.lengths.numerator + a.lengths.denominator,
            denominator: b.lengths.denominator + a.lengths.denominator,
        };
        let price = EXACT_NODE + Context::division_price(a.lengths.total(), lengths.total());
        Ok(TreeSize::built_exactly(lengths, price)
            .and(a.size)
            .and(b.size))
    }

    fn binomial(&mut self, a: &Tree, b: &Tree) -> Result<TreeSize> {
        let b = self.inner(b)?;
        let a = self.inner(a)?;
        let is_whole = a.lengths.denominator == 0.0;
        let mut factors = b.value.clamp(0.0, 1e300);
        if is_whole {
            // C(a,b) = C(a, a−b), or for a negative a it is ±C(b−a−1, −a−1). The margin is for the
            // rounding of a difference of doubles.
            let other = if a.value < 0.0 {
                -a.value
            } else {
                a.value - b.value
            };
            factors = factors.min(other.max(0.0) + factors * f64::EPSILON);
        }
        let factor_bits = a.lengths.total().max(b.lengths.numerator) + 1.0;
        let bits = Lengths::whole(factor_bits).power(factors).numerator;
        let lengths = Lengths {
            numerator: bits,
            denominator: if is_whole { 0.0 } else { bits },
        };
        let price = 2.0 * factorial::price(factors, bits) + Context::division_price(bits, bits);
        let own = TreeSize {
            binomial_factors: factors,
            ..TreeSize::built_exactly(lengths, price)
        };
        Ok(own.and(a.size).and(b.size))
    }
}
