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

/// The cost of `count` terms whose bases have about `log_k` bits.
pub fn cost(m: u32, count: f64, log_k: f64, backend: Backend) -> Cost {
    let (m, bits) = (f64::from(m), f64::from(m) * log_k);
    let term = estimate::power(log_k, m, |a, b| Context::product_price(backend, a, b)) + 2.0 * estimate::pass(bits);
    Cost { work: count * term, memory: 4.0 * bits }
}
