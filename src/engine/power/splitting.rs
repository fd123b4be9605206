//! The [recurrence](super) on big integers, as a balanced tree of products.
//!
//! Any run of its steps takes `(P, R)` to `(P·a, R·b + P·r)`, for three integers a, b and r. One
//! step has `a = a_j`, `b = b_j` and `r = a_j·e_j·y_j`, and two runs join as
//!
//! ```text
//! a = a_left·a_right      b = b_left·b_right      r = r_left·b_right + a_left·r_right
//! ```
//!
//! From `(1, 0)`, the whole run ends with R = r.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};

use crate::arith::lanes::Backend;
use crate::arith::long::context::Context;
use crate::arith::long::factorial::factorial;
use crate::arith::word::classical;
use crate::arith::word::logarithm::log2;
use crate::arith::word::sieve::Sieve;
use crate::error::Result;
use crate::job::meter::Cost;
use crate::job::prices::{NUMBER_BITS, SPLITTING_EXCESS};

/// What a run of steps does: `(P, R)` becomes `(P·a, R·b + P·r)`.
struct StepRun {
    a: BigInt,
    b: BigInt,
    r: BigInt,
}

/// `S_m(n)`.
pub fn sum(m: u32, n: &BigUint, cx: &mut Context) -> Result<BigUint> {
    let h = u64::from(m.div_ceil(2));
    let mut values = prefix_sums(m, m.div_ceil(2), cx)?;
    // An odd power has the factors e_j, and an even one has g.
    if m % 2 == 1 {
        for (y, j) in values.iter_mut().zip(1u64..) {
            *y = cx.mul_signed(y, &(2 * j + 1).into())?;
        }
    }
    let big_n = cx.mul(n, &(n + 1u8))?.into();
    let mut r = steps(h, 1, &values, &big_n, cx)?.r;
    if m.is_multiple_of(2) {
        r = cx.mul_signed(&r, &(n * 2u8 + 1u8).into())?;
    }
    let short_factorial = factorial(h, cx)?;
    let long_factorial = factorial(2 * h + 1, cx)?;
    let denominator = cx.mul(&short_factorial, &long_factorial)?;
    // The sum is not negative, so taking the magnitude stands for the factor (−1)^h.
    let (_, magnitude) = cx.divide_exactly(&r, &denominator.into())?.into_parts();
    Ok(magnitude)
}

/// `y_1` to `y_h`. Only a prime needs an exponentiation, since `j^m` is multiplicative.
fn prefix_sums(m: u32, h: u32, cx: &mut Context) -> Result<Vec<BigInt>> {
    let sieve = Sieve::metered(h, &mut cx.meter)?;
    let mut powers: Vec<BigInt> = Vec::with_capacity(h as usize);
    for j in 1..=h {
        powers.push(match sieve.split(j) {
            Some((p, rest)) => {
                cx.mul_signed(&powers[p as usize - 1], &powers[rest as usize - 1])?
            }
            None => cx.pow(&j.into(), m.into())?.into(),
        });
    }
    // Each power is then replaced by the sum up to it.
    for j in 1..powers.len() {
        let (before, after) = powers.split_at_mut(j);
        cx.meter.spend(classical::pass(after[0].bits() as f64))?;
        after[0] = &after[0] + &before[j - 1];
    }
    Ok(powers)
}

/// The steps from j = `first` on, one for each of `values`, which hold `e_j·y_j`.
fn steps(
    h: u64,
    first: u64,
    values: &[BigInt],
    big_n: &BigInt,
    cx: &mut Context,
) -> Result<StepRun> {
    if let [value] = values {
        let j = first;
        let a = -((big_n - j * (j - 1)) * (h - j + 1));
        let b = (big_n - j * (j + 1)) * (h + j + 1);
        return Ok(StepRun {
            r: cx.mul_signed(&a, value)?,
            a,
            b,
        });
    }
    let (early, late) = values.split_at(values.len() / 2);
    let left = steps(h, first, early, big_n, cx)?;
    let right = steps(h, first + early.len() as u64, late, big_n, cx)?;
    // Nothing comes before the first step to need its b, or after the last to need its a.
    let is_last = first + values.len() as u64 > h;
    Ok(StepRun {
        r: cx.mul_signed(&left.r, &right.b)? + cx.mul_signed(&left.a, &right.r)?,
        a: if is_last {
            BigInt::ZERO
        } else {
            cx.mul_signed(&left.a, &right.a)?
        },
        b: if first == 1 {
            BigInt::ZERO
        } else {
            cx.mul_signed(&left.b, &right.b)?
        },
    })
}

/// The cost of [`sum`].
pub fn cost(m: u32, log_n: f64, backend: Backend) -> Cost {
    /// The share of a power's length that its smallest prime's power has, on average.
    const PRIME_FACTOR_SHARE: f64 = 0.25;
    /// The sums and short products that make one step's a and b.
    const STEP_PASSES: f64 = 5.0;
    /// The two halves of the root and its two products, in lengths of the longest.
    const COPIES: f64 = 6.0;

    let product = |a, b| Context::product_price(backend, a, b);
    let is_even = m.is_multiple_of(2);
    let h = f64::from(m.div_ceil(2));
    let m = f64::from(m);
    let log_h = log2(h);
    // These are the lengths of a typical y_j, and of a typical a_j or b_j.
    let value = m * (log_h - 1.0).max(1.0);
    let factor = 2.0 * log_n.max(log_h - 1.0) + log_h;

    // Each leaf makes its power from two others, and then its a, b and r.
    let power = product(
        value * PRIME_FACTOR_SHARE,
        value * (1.0 - PRIME_FACTOR_SHARE),
    );
    let mut work = h * (power + product(value, factor) + STEP_PASSES * classical::pass(factor));

    // Each join has two products for r. It has one each for a and b, except at the tree's edges.
    let mut nodes = 1.0;
    while nodes < h {
        let half = factor * h / nodes / 2.0;
        let joins = nodes.min(h - nodes);
        work += joins * (2.0 * product(value + half, half) + classical::pass(value + half));
        work += 2.0 * (joins - 1.0).max(0.0) * product(half, half);
        nodes *= 2.0;
    }

    // What is left is N, the factor g, and the division by about 3h factors.
    let times_g = if is_even {
        product(h * factor, log_n)
    } else {
        0.0
    };
    work += product(log_n, log_n) + times_g;
    work += Context::division_price(backend, m * log_n, 3.0 * h * log_h);

    let values = h * (value + m + NUMBER_BITS);
    let longest = value + m + h * factor;
    Cost {
        work: SPLITTING_EXCESS * work,
        memory: values + COPIES * longest + Context::product_memory(backend, longest),
    }
}
