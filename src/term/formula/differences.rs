//! The formula for a polynomial times a ratio, by [antidifferences](antidifference).
//!
//! With `t = k − from`, the running total of `r^t·f(t)` is `r^t·(G + f)(t) − G(0)`. So each fold
//! keeps the ratio, and adds to a plain polynomial.

use alloc::{vec, vec::Vec};

use num_bigint::BigInt;

use super::OpenRange;
use super::parts::ExponentialPolynomial;
use super::route::FormulaSize;
use crate::arith::classical;
use crate::arith::logarithm::{float, log2, log2_big};
use crate::error::Result;
use crate::fraction::Fraction;
use crate::job::meter::Cost;
use crate::job::prices::{CALL, NUMBER_BITS};
use crate::term::arith::guard::Guard;
use crate::term::exact::antidifference::{self, NewtonSizes};
use crate::term::normal::{Affine, Constant, NumberPowers, ScaledPolynomial};
use crate::tuned::arith::long::context::Context;
use crate::tuned::engine::sequence::polynomial_tree::{Linear, PolynomialTree};

/// `ratio^t·Σ_j differences[j]·C(t,j)/denominator`.
pub struct NewtonForm {
    pub ratio: Fraction,
    pub differences: Vec<BigInt>,
    pub denominator: BigInt,
}

pub fn sum_of_scaled(
    polynomial: &ScaledPolynomial,
    range: &OpenRange,
    guard: &mut Guard,
) -> Result<Vec<ExponentialPolynomial>> {
    let ratio = polynomial.scale.numbers.ratio().value(guard)?;
    let first_scale = polynomial
        .scale
        .constant_at(&range.from, guard.cx)?
        .value(guard)?;
    sum(&polynomial.f, &ratio, &first_scale, range, guard)
}

/// The sum of `first_scale·ratio^(k − from)·f(k)`. With a fold of 0, it is that term at k = n.
pub fn sum(
    f: &PolynomialTree,
    ratio: &Fraction,
    first_scale: &Fraction,
    range: &OpenRange,
    guard: &mut Guard,
) -> Result<Vec<ExponentialPolynomial>> {
    let cx = &mut *guard.cx;
    let f = f.of(&Linear::new(1, range.from.clone()), cx)?;
    let mut form = NewtonForm {
        ratio: ratio.clone(),
        differences: antidifference::differences(&f, f.nodes(), cx)?,
        denominator: first_scale.denom().clone(),
    };
    multiply(&mut form.differences, first_scale.numer(), cx)?;

    if ratio.numer() == ratio.denom() {
        for _ in 0..range.fold {
            form.accumulate_polynomial(cx)?;
        }
        return Ok(vec![form.in_powers_of_n(&range.from, guard)?]);
    }
    let mut plain = NewtonForm {
        ratio: BigInt::ONE.into(),
        differences: vec![BigInt::ZERO],
        denominator: form.denominator.clone(),
    };
    for _ in 0..range.fold {
        plain.accumulate_polynomial(cx)?;
        form.accumulate(&mut plain, cx)?;
    }
    Ok(vec![
        form.in_powers_of_n(&range.from, guard)?,
        plain.in_powers_of_n(&range.from, guard)?,
    ])
}

fn multiply(numbers: &mut [BigInt], factor: &BigInt, cx: &mut Context) -> Result<()> {
    for number in numbers {
        *number = cx.mul_signed(number, factor)?;
    }
    Ok(())
}

impl NewtonForm {
    /// Takes the running total, for a ratio of 1: `Σ_(s≤t) C(s,j) = C(t,j) + C(t,j+1)`.
    fn accumulate_polynomial(&mut self, cx: &mut Context) -> Result<()> {
        self.differences.push(BigInt::ZERO);
        for j in (1..self.differences.len()).rev() {
            let (before, after) = self.differences.split_at_mut(j);
            cx.meter
                .spend(classical::pass(before[j - 1].bits() as f64))?;
            after[0] += &before[j - 1];
        }
        Ok(())
    }

    /// Takes the running total for another ratio. Its constant goes to `plain`, which is kept over
    /// the same denominator.
    fn accumulate(&mut self, plain: &mut Self, cx: &mut Context) -> Result<()> {
        let u = self.ratio.numer();
        let v = self.ratio.denom();
        let scale = cx.pow_signed(&(u - v), &self.differences.len().into())?;
        let mut g = antidifference::solve(&self.differences, u, v, &scale, cx)?;
        multiply(&mut g, v, cx)?;
        multiply(&mut self.differences, &scale, cx)?;
        for (difference, addend) in self.differences.iter_mut().zip(&g) {
            *difference += addend;
        }
        self.denominator = cx.mul_signed(&self.denominator, &scale)?;

        multiply(&mut plain.differences, &scale, cx)?;
        plain.differences[0] -= &g[0];
        plain.denominator = self.denominator.clone();
        Ok(())
    }

    /// The same in n, where `t = n − from`. This is Horner's rule, on the falling factorials.
    pub fn in_powers_of_n(self, from: &BigInt, guard: &mut Guard) -> Result<ExponentialPolynomial> {
        let mut numerators = Vec::new();
        let mut factorial = BigInt::ONE;
        for (j, difference) in self.differences.iter().enumerate().rev() {
            let root = from + j;
            factorial *= j + 1;
            numerators.insert(0, guard.cx.mul_signed(difference, &factorial)?);
            for i in 1..numerators.len() {
                let product = guard.cx.mul_signed(&numerators[i], &root)?;
                numerators[i - 1] -= product;
            }
        }

        // ratio^t = ratio^(−from)·ratio^n.
        let exponent = Affine::constant(-from);
        let shift = NumberPowers::of_fraction(&self.ratio)
            .power(&exponent, guard)?
            .value(guard)?;
        multiply(&mut numerators, shift.numer(), guard.cx)?;
        let denominator = guard.mul(&self.denominator, &factorial)?;
        let denominator = guard.mul(&denominator, shift.denom())?;
        let each = numerators
            .into_iter()
            .map(|numerator| guard.fraction(&numerator, &denominator));
        Ok(ExponentialPolynomial {
            coefficients: each.collect::<Result<_>>()?,
            ratio: self.ratio,
        })
    }
}

/// The lengths that set the size of a formula.
pub struct PolynomialLengths {
    /// One more than the degree.
    pub nodes: f64,
    /// That of each of the first values.
    pub value_bits: f64,
    pub constant: Constant,
    pub ratio: NumberPowers,
}

pub fn size(
    polynomial: &ScaledPolynomial,
    range: &OpenRange,
    cx: &mut Context,
) -> Result<FormulaSize> {
    let ScaledPolynomial { scale, f } = polynomial;
    let f = f.of(&Linear::new(1, range.from.clone()), cx)?;
    let lengths = PolynomialLengths {
        nodes: f.rough_degree() + 1.0,
        value_bits: f.log2_bound(&f.nodes().into(), cx)?.log2(),
        constant: scale.constant_at(&range.from, cx)?,
        ratio: scale.numbers.ratio(),
    };
    Ok(lengths.size(&f, range))
}

impl PolynomialLengths {
    /// For [`sum`] on this polynomial, or on one like it.
    pub fn size(&self, f: &PolynomialTree, range: &OpenRange) -> FormulaSize {
        /// The numbers that one coefficient's arithmetic holds, in lengths of it.
        const STEP_COPIES: f64 = 16.0;
        /// The lists of coefficients that are held at once.
        const LIST_COPIES: f64 = 5.0;
        /// The products that a fold takes for each coefficient.
        const FOLD_PRODUCTS: f64 = 4.0;

        let product = Context::product_price;
        let fold = range.fold as f64;
        let count = self.nodes + fold;
        let from_bits = log2_big(range.from.magnitude());
        let ratio = self.ratio.lengths();

        // Each fold with a ratio multiplies the denominator by a power of u − v.
        let growth = if self.ratio.is_one() {
            0.0
        } else {
            self.nodes * (ratio.total() + 1.0)
        };
        let bits = self.value_bits
            + 2.0 * self.constant.lengths().total()
            + fold * growth
            + ratio.power(float(&range.from)).total()
            + count * (log2(count) + from_bits) / 2.0;

        let newton = NewtonSizes {
            nodes: self.nodes,
            value_bits: self.value_bits,
            scale_bits: 0.0,
            point_bits: 0.0,
        };
        let folding = fold * (fold * CALL + count * FOLD_PRODUCTS * product(bits, growth));
        let horner =
            count * count / 2.0 * (product(bits, from_bits + 32.0) + classical::pass(bits));
        let reducing = count * Context::euclid_price(bits / 2.0);
        let own = Cost {
            work: folding + horner + reducing,
            memory: STEP_COPIES * bits + Context::product_memory(bits),
        };
        let all_bits = count * (bits + NUMBER_BITS);
        let cost = self.constant.factorials.cost() + antidifference::cost(f, newton) + own;
        FormulaSize {
            // The coefficients have half the length of the longest, on average.
            bits: all_bits / 2.0,
            cost: cost.holding(LIST_COPIES * all_bits),
        }
    }
}
