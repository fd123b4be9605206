//! Sums of a polynomial times a binomial, by Newton's expansion `g(j) = Σ_i Δ^i g(0)·C(j,i)`.
//!
//! Each `C(j,i)` has a closed sum against the binomial. So a polynomial of degree d leaves a sum of
//! only d + 1 terms, however long the range is.

use alloc::{vec, vec::Vec};

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::{Rewritten, Summand};
use crate::fraction::Fraction;
use crate::term::arith::guard::Guard;
use crate::term::normal::{Affine, NumberPowers, Power, Product};
use crate::term::value::range::Interval;
use crate::tuned::engine::sequence::polynomial_tree::{Linear, PolynomialTree};

/// The two factorials of a product that has only two that vary, and no other denominator that does.
fn two_factorials(product: &Product) -> Option<[&Power<Affine>; 2]> {
    let varying: Vec<_> = product.varying_factorials().collect();
    let has_unit_slopes = varying.iter().all(|power| power.base.slope.bits() == 1);
    let applies = has_unit_slopes && !product.has_polynomial_denominator();
    varying.try_into().ok().filter(|_| applies)
}

/// `Σ_(i ≤ last) Δ^i g(0)·weight(i)`, as far as the differences go.
fn with_differences(g: PolynomialTree, weight: Product, last: &BigInt) -> Summand {
    // A degree that saturates is far beyond any sum that can be admitted.
    let last = last.clone().min(g.degree().into());
    Summand {
        differences: Some(g),
        ..Summand::new(weight, Interval::new(0, last))
    }
}

/// For `r^j·g(j)/(j!·(N−j)!)`, where j is t plus a constant:
///
/// ```text
/// Σ_(j=0..N) r^j·g(j)/(j!·(N−j)!) = Σ_i Δ^i g(0)·r^i·(1+r)^(N−i)/(i!·(N−i)!)
/// ```
///
/// Any terms that the range leaves out are subtracted.
pub fn binomial_moments(summand: &Summand, guard: &mut Guard) -> Rewritten {
    let interval = &summand.interval;
    let product = &summand.product.with_poles_absorbed(guard)?;
    let Some([falling, rising]) = two_factorials(product) else {
        return Ok(None);
    };
    let are_divisors = falling.exponent == -BigInt::ONE && rising.exponent == -BigInt::ONE;
    if !are_divisors || falling.base.slope == rising.base.slope {
        return Ok(None);
    }
    let whole_row = Interval::new(-&rising.base.offset, falling.base.offset.clone());
    let n = &whole_row.last - &whole_row.first;
    let g = product
        .numerator_tree(guard)?
        .of(&whole_row.upwards(), guard.cx)?;

    let i = Affine::new(1, 0, 0);
    let rest = Affine::new(-1, 0, n.clone());
    let ratio = product.numbers.ratio();
    let mut weight = Product::of_factorials(&[(&i, -1), (&rest, -1)], guard)?
        .times(&product.constant_part(&whole_row.first, guard.cx)?, guard)?
        .times(&ratio.power(&i, guard)?.into(), guard)?;
    let (u, v) = ratio.value(guard)?.into_raw();
    let one_plus_ratio = Fraction::new_raw(u + &v, v);
    let mut moments;
    if one_plus_ratio.is_zero() {
        // Of the powers of 0, only the one for i = N is left.
        moments = with_differences(g, weight, &n);
        moments.interval.first = n;
    } else {
        let power = NumberPowers::of_fraction(&one_plus_ratio).power(&rest, guard)?;
        weight = weight.times(&power.into(), guard)?;
        moments = with_differences(g, weight, &n);
    }

    let before = Interval::new(whole_row.first, &interval.first - 1u8);
    let after = Interval::new(&interval.last + 1u8, whole_row.last);
    let left_out =
        [before, after].map(|interval| Summand::new(product.clone().negated(), interval));
    let all = [moments].into_iter().chain(left_out);
    Ok(Some(
        all.filter(|summand| !summand.interval.is_empty()).collect(),
    ))
}

/// For `g(j)·(X−j+L)!/(X−j)!`, where j counts the terms from one end. That is the weight of a fold
/// of L + 1, and by Vandermonde's convolution
///
/// ```text
/// Σ_(j=0..X) g(j)·(X−j+L)!/(X−j)! = Σ_i Δ^i g(0)·L!·C(X+L+1, i+L+1)
/// ```
///
/// If the range stops short of j = X, the rest is a sum of the same kind, and is subtracted.
pub fn repeated_sums(summand: &Summand, guard: &mut Guard) -> Rewritten {
    let Summand {
        product, interval, ..
    } = summand;
    let Some([lower, upper]) = two_factorials(product) else {
        return Ok(None);
    };
    let is_rising_factorial = lower.base.is_parallel_to(&upper.base)
        && lower.exponent == -BigInt::ONE
        && upper.exponent == BigInt::ONE;
    if !is_rising_factorial || !product.numbers.is_constant() {
        return Ok(None);
    }
    let gap = &upper.base.offset - &lower.base.offset;
    let f = product.numerator_tree(guard)?;
    let constant = product.constant_part(&BigInt::ZERO, guard.cx)?;

    // j runs the way in which the factorials fall.
    let direction = -&lower.base.slope;
    let start = interval.ends()[usize::from(direction.is_negative())];
    let past_end = start + &direction * interval.count();
    let mut summands = vec![];
    for (start, scale) in [(start, constant.clone()), (&past_end, constant.negated())] {
        let x = lower.base.at(start, guard.cx)?;
        if x.is_negative() {
            continue;
        }
        let g = f.of(&Linear::new(direction.clone(), start.clone()), guard.cx)?;
        let factorials = [
            (&Affine::constant(gap.clone()), 1),
            (&Affine::constant(&x + &gap + 1u8), 1),
            (&Affine::new(1, 0, &gap + 1u8), -1),
            (&Affine::new(-1, 0, x.clone()), -1),
        ];
        let weight = Product::of_factorials(&factorials, guard)?.times(&scale, guard)?;
        summands.push(with_differences(g, weight, &x));
    }
    Ok(Some(summands))
}
