//! Add the powers. This is the oracle for every other method, so it shares no formula with them.

use num_bigint::BigInt;

use crate::arith::estimate;
use crate::error::Result;
use crate::meter::{Cost, Meter};

pub fn sum(m: u32, from: &BigInt, to: &BigInt, meter: &mut Meter) -> Result<BigInt> {
    let price = cost(m, 1.0, from.bits().max(to.bits()) as f64).work;
    let (mut k, mut total) = (from.clone(), BigInt::ZERO);
    while &k <= to {
        total += k.pow(m);
        k += 1u8;
        meter.advance(price)?;
    }
    Ok(total)
}

/// The cost of `count` terms whose bases have about `log_k` bits.
pub fn cost(m: u32, count: f64, log_k: f64) -> Cost {
    let bits = f64::from(m) * log_k;
    let term = estimate::power(log_k, m.into(), estimate::product) + estimate::pass(bits);
    Cost { work: count * term, memory: 4.0 * bits }
}
