//! Stirling numbers near the diagonal, in a time that depends on `d = n − k` and hardly on n.
//!
//! A split of n things into n − d sets has some j sets of two or more, which hold d + j things. So
//!
//! ```text
//! s(n, n−d) = Σ_(j=1..d) C(n, d+j)·b(d,j)
//! b(d,j) = j·b(d−1,j) + (d+j−1)·b(d−1,j−1),      b(0,0) = 1
//! ```
//!
//! where `b(d,j)` counts the splits of d + j things into j such sets.

use alloc::vec;

use num_bigint::{BigInt, BigUint};

use crate::arith::classical;
use crate::arith::logarithm::{float, log2, log2_big};
use crate::error::Result;
use crate::job::meter::Cost;
use crate::job::prices::{GROWING_SHARE, GROWTH, NUMBER_BITS};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::word::step_count;

/// `s(n, n−d)`, for d ≥ 1.
pub fn stirling(n: &BigUint, d: &BigUint, cx: &mut Context) -> Result<BigInt> {
    let d = step_count(d)?;
    let mut row = vec![BigInt::ONE];
    for r in 1..=d {
        row.push(BigInt::ZERO);
        for j in (1..=r).rev() {
            let from_left = &row[j as usize - 1] * (r + j - 1);
            let price = STEP_SCALINGS * classical::scale_and_add(from_left.bits() as f64);
            cx.meter.spend(price)?;
            row[j as usize] *= j;
            row[j as usize] += from_left;
        }
        row[0] = BigInt::ZERO;
    }

    let n = BigInt::from(n.clone());
    let mut binomial = BigInt::ONE;
    let mut total = BigInt::ZERO;
    for i in 1..=2 * d {
        let multiple = cx.mul_signed(&binomial, &(&n - (i - 1)))?;
        binomial = cx.divide_exactly(&multiple, &i.into())?;
        if i > d {
            total += cx.mul_signed(&binomial, &row[(i - d) as usize])?;
        }
    }
    Ok(total)
}

/// Each step of the triangle scales two entries.
const STEP_SCALINGS: f64 = 2.0;

/// The long numbers beside the row: a binomial coefficient, its multiple, the next, and the total.
const HELD_NUMBERS: f64 = 4.0;

/// The cost of [`stirling`].
pub fn cost(n: &BigUint, d: &BigUint) -> Cost {
    let d = float(d);
    // The last entry of a row is 1·3·…·(2d−1), and the longest is not much longer.
    let entry_bits = d * log2(2.0 * d);
    let step = STEP_SCALINGS * classical::scale_and_add(GROWING_SHARE * entry_bits);

    let n_bits = log2_big(n);
    let binomial_bits = 2.0 * d * (n_bits - log2(d) + 1.0);
    let binomial_step =
        Context::product_price(binomial_bits, n_bits) + classical::division(binomial_bits, 0.0);
    let weighing = Context::product_price(binomial_bits, entry_bits);
    let bits = binomial_bits + entry_bits;
    Cost {
        work: d * d / 2.0 * step + d * (2.0 * binomial_step + weighing),
        memory: GROWTH * d * (entry_bits + NUMBER_BITS)
            + HELD_NUMBERS * (bits + NUMBER_BITS)
            + Context::product_memory(bits),
    }
}
