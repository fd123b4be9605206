//! Add the powers. This is the oracle for every other method, so it shares no formula with them.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer as _;

use super::prelude::*;
use crate::job::meter::LONGEST_STEP;

/// `from^m + … + to^m`. Each term advances the meter by `price`.
pub fn sum<T: Integer>(m: u32, from: &T, to: &T, price: f64, meter: &mut Meter) -> Result<T> {
    let (mut k, mut total) = (Int::new(from.clone()), Int::from(0));
    while k.value()? <= to {
        meter.advance(price)?;
        total += k.pow(m);
        total.value()?;
        // The type may have no number after `to`.
        if k.value()? == to {
            break;
        }
        k += 1;
    }
    total.into_value()
}

/// The cost of one term whose base has about `log_k` bits.
pub fn term_cost(m: u32, log_k: f64) -> Cost {
    let bits = f64::from(m.max(1)) * log_k;
    Cost {
        work: classical::power(log_k, m.into(), classical::product) + classical::pass(bits),
        memory: 4.0 * bits,
    }
}

/// The same sum in `0..q`.
pub fn sum_modulo(
    m: &BigUint,
    from: &BigInt,
    to: &BigInt,
    q: &BigUint,
    meter: &mut Meter,
) -> Result<BigUint> {
    let price = modular_term_price(m, q);
    let q = BigInt::from(q.clone());
    // Counting down keeps long bounds out of the loop.
    let (mut left, mut k, mut total) = (to - from + 1u8, from % &q, BigInt::ZERO);
    while left > BigInt::ZERO {
        total = (total + modular_power(&k, m, &q, price, meter)?) % &q;
        (left, k) = (left - 1u8, k + 1u8);
    }
    Ok(total.into_parts().1)
}

/// `k^m` in `0..q`: in one call if its `price` is that of a short step, and otherwise bit by bit.
pub fn modular_power(
    k: &BigInt,
    m: &BigUint,
    q: &BigInt,
    price: f64,
    meter: &mut Meter,
) -> Result<BigInt> {
    if price <= LONGEST_STEP {
        meter.advance(price)?;
        return Ok(k.modpow(&m.clone().into(), q));
    }
    let k = k.mod_floor(q);
    (0..m.bits()).rev().try_fold(BigInt::ONE % q, |power, bit| {
        meter.advance(price / m.bits() as f64)?;
        let square = &power * &power % q;
        Ok(if m.bit(bit) { square * &k % q } else { square })
    })
}

pub fn modular_term_price(m: &BigUint, q: &BigUint) -> f64 {
    let bits = q.bits() as f64;
    MODPOW_PRODUCTS * classical::product(bits, bits) * m.bits().max(64) as f64
}
