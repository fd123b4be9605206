//! Add the powers. This is the oracle for every other method, so it shares no formula with them.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer as _;

use super::prelude::*;
use crate::job::meter::LONGEST_STEP;

/// `from^m + … + to^m`. Each term advances the meter by `price`.
pub fn sum<T: Integer>(m: u32, from: &T, to: &T, price: f64, meter: &mut Meter) -> Result<T> {
    let mut k = Int::new(from.clone());
    let mut total = Int::from(0);
    while k.value()? <= to {
        meter.advance(price)?;
        total += k.pow(m);
        // An overflow stops the work at once.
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
        memory: RESULT_COPIES * bits,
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
    let mut remaining = to - from + 1u8;
    let mut k = from % &q;
    let mut total = BigInt::ZERO;
    while remaining > BigInt::ZERO {
        total = (total + modular_power(&k, m, &q, price, meter)?) % &q;
        remaining -= 1u8;
        k += 1u8;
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
    let mut power = BigInt::ONE % q;
    for bit in (0..m.bits()).rev() {
        meter.advance(price / m.bits() as f64)?;
        power = &power * &power % q;
        if m.bit(bit) {
            power = power * &k % q;
        }
    }
    Ok(power)
}

/// The price of one [`modular_power`]. num-bigint works through a whole word of the exponent,
/// however short that is.
pub fn modular_term_price(m: &BigUint, q: &BigUint) -> f64 {
    let bits = q.bits() as f64;
    MODPOW_PRODUCTS * classical::product(bits, bits) * m.bits().max(64) as f64
}
