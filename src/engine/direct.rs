//! Term by term, for few terms.

use num_bigint::BigUint;

use crate::arith::context::Context;
use crate::arith::estimate;
use crate::arith::lanes::Backend;
use crate::error::Result;
use crate::meter::Cost;

/// The sum of `k^m` for `low < k ≤ high`.
pub fn sum(m: u32, low: &BigUint, high: &BigUint, cx: &mut Context) -> Result<BigUint> {
    let (mut k, mut total) = (low.clone(), BigUint::ZERO);
    while &k < high {
        k += 1u8;
        total += cx.pow(&k, m.into())?;
        cx.meter.advance(estimate::pass(total.bits() as f64))?;
    }
    Ok(total)
}

/// `S_m(n)`. The terms `2k, 4k, …` are shifted copies of the term k, so only odd bases are raised.
pub fn first(m: u32, n: &BigUint, cx: &mut Context) -> Result<BigUint> {
    // S_m(n) = (the odd terms up to n) + 2^m·S_m(⌊n/2⌋), from the inside out.
    let (mut k, mut odd_terms, mut total) = (BigUint::ONE, BigUint::ZERO, BigUint::ZERO);
    for halvings in (0..n.bits()).rev() {
        let bound = n >> halvings;
        while k <= bound {
            odd_terms += cx.pow(&k, m.into())?;
            cx.meter.advance(estimate::pass(odd_terms.bits() as f64))?;
            k += 2u8;
        }
        total = (total << m) + &odd_terms;
    }
    Ok(total)
}

/// The cost of [`first`].
pub fn first_cost(m: u32, n: f64, log_n: f64, backend: Backend) -> Cost {
    // The odd bases from 3 up, which average about n/2.
    let odd = cost(m, ((n - 1.0) / 2.0).max(0.0), (log_n - 1.0).max(log_n.min(estimate::log2(3.0))), backend);
    let memory = if n < 3.0 { 3.0 * f64::from(m) * log_n } else { cost(m, 1.0, log_n, backend).memory };
    Cost { work: odd.work + (log_n + 1.0) * 2.0 * estimate::pass(f64::from(m) * log_n / 2.0), memory }
}

/// The cost of `count` terms whose bases have about `log_k` bits.
pub fn cost(m: u32, count: f64, log_k: f64, backend: Backend) -> Cost {
    let (m, bits) = (f64::from(m), f64::from(m) * log_k);
    let term = estimate::power(log_k, m, |a, b| Context::product_price(backend, a, b)) + 2.0 * estimate::pass(bits);
    Cost { work: count * term, memory: 6.0 * (bits + log_k) + Context::product_memory(backend, bits) }
}
