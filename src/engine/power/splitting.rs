//! The [recurrence](super) on big integers, as a balanced tree of products.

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
struct Steps {
    a: BigInt,
    b: BigInt,
    r: BigInt,
}

pub fn sum(m: u32, n: &BigUint, cx: &mut Context) -> Result<BigUint> {
    let h = u64::from(m.div_ceil(2));
    let mut values = prefix_sums(m, m.div_ceil(2), cx)?;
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
    let (first, second) = (factorial(h, cx)?, factorial(2 * h + 1, cx)?);
    let denominator = cx.mul(&first, &second)?;
    Ok(cx.divide_exactly(&r, &denominator.into())?.into_parts().1)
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
    for j in 1..powers.len() {
        let (before, after) = powers.split_at_mut(j);
        cx.meter.spend(classical::pass(after[0].bits() as f64))?;
        after[0] = &after[0] + &before[j - 1];
    }
    Ok(powers)
}

/// The steps from j = `first` on, one for each of `values`, which hold `e_j·y_j`.
fn steps(h: u64, first: u64, values: &[BigInt], big_n: &BigInt, cx: &mut Context) -> Result<Steps> {
    if let [value] = values {
        let j = first;
        let a = -((big_n - j * (j - 1)) * (h - j + 1));
        let b = (big_n - j * (j + 1)) * (h + j + 1);
        return Ok(Steps {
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
    Ok(Steps {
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

pub fn cost(m: u32, log_n: f64, backend: Backend) -> Cost {
    let product = |a, b| Context::product_price(backend, a, b);
    let (m, h) = (f64::from(m), f64::from(m.div_ceil(2)));
    let log_h = log2(h);
    let (value, factor) = (
        m * (log_h - 1.0).max(1.0),
        2.0 * log_n.max(log_h - 1.0) + log_h,
    );
    let mut work = h
        * (product(value / 4.0, value * 0.75)
            + product(value, factor)
            + 5.0 * classical::pass(factor));
    let mut nodes = 1.0;
    while nodes < h {
        let (half, full) = (factor * h / nodes / 2.0, nodes.min(h - nodes));
        work += full * (2.0 * product(value + half, half) + classical::pass(value + half));
        work += 2.0 * (full - 1.0).max(0.0) * product(half, half);
        nodes *= 2.0;
    }
    work += product(log_n, log_n)
        + if m < 2.0 * h {
            0.0
        } else {
            product(h * factor, log_n)
        };
    work += Context::division_price(backend, m * log_n, 3.0 * h * log_h);
    // The values, then the halves of the root and its two products.
    let longest = value + m + h * factor;
    let memory =
        h * (value + m + NUMBER_BITS) + 6.0 * longest + Context::product_memory(backend, longest);
    Cost {
        work: SPLITTING_EXCESS * work,
        memory,
    }
}
