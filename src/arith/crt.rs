//! The Chinese remainder theorem.
//!
//! With M the product of the moduli and `c_i = M/p_i`, a number x far below M is `Σ w_i c_i − qM`,
//! where the weight `w_i` is `x/c_i` modulo `p_i`, and q is the integer nearest to `Σ w_i/p_i`.

use num_bigint::{BigInt, BigUint};

use super::context::Context;
use super::horner::from_words;
use super::lanes::{Backend, MODULUS_BITS};
use super::parallel;
use crate::error::{Error, Result};
use crate::meter::Cost;
use crate::prices::CRT_LEAF;

/// The moduli must cover this many bits more than x has. A wrong weight then gives a number that
/// is too long, except once in 2^32 times.
pub const SPARE_BITS: u64 = 32;

/// Up to this many moduli are combined one at a time.
const LEAF: usize = 32;

/// The number of either sign and at most `bits` bits that has these weights.
pub fn combine(weights: &[u64], moduli: &[u64], bits: u64, cx: &mut Context) -> Result<BigInt> {
    // Σ w_i/p_i is q + x/M, and |x|/M < 2^-32, so rounding finds q.
    let fractions = weights.iter().zip(moduli).map(|(&w, &p)| (u128::from(w) << 64) / u128::from(p));
    let q = (fractions.sum::<u128>() + (1 << 63)) >> 64;
    // The root's halves may go to two threads, and its own M is not needed.
    let middle = moduli.len() / 2;
    let mut halves = parallel::map(cx, 2, cost(middle as f64, cx.backend), |half, (): &mut (), cx| {
        let range = if half == 0 { 0..middle } else { middle..moduli.len() };
        tree(&weights[range.clone()], &moduli[range], cx)
    })?;
    let ((right_sum, right), (left_sum, left)) = (halves.remove(1), halves.remove(0));
    let x = BigInt::from(cx.mul(&right_sum, &left)?)
        + cx.mul_signed(&(BigInt::from(left_sum) - BigInt::from(left * q)), &right.into())?;
    Some(x)
        .filter(|x| x.bits() <= bits)
        .ok_or(Error::Internal { check: "the residues fit no number of the expected size" })
}

/// `Σ w_i c_i` and M.
fn tree(weights: &[u64], moduli: &[u64], cx: &mut Context) -> Result<(BigUint, BigUint)> {
    if moduli.len() <= LEAF {
        cx.meter.spend(CRT_LEAF * moduli.len() as f64)?;
        return Ok(leaf(weights, moduli));
    }
    let half = moduli.len() / 2;
    let (left_sum, left) = tree(&weights[..half], &moduli[..half], cx)?;
    let (right_sum, right) = tree(&weights[half..], &moduli[half..], cx)?;
    let product = cx.mul(&left, &right)?;
    Ok((cx.mul(&left_sum, &right)? + cx.mul(&right_sum, &left)?, product))
}

/// One modulus at a time, on bare words. After k of them, both numbers are below `k·2^(49k)`.
fn leaf(weights: &[u64], moduli: &[u64]) -> (BigUint, BigUint) {
    let (mut sum, mut product) = ([0; LEAF], [0; LEAF]);
    product[0] = 1;
    for (k, (&w, &p)) in (1..).zip(weights.iter().zip(moduli)) {
        let (w, p, mut carries) = (u128::from(w), u128::from(p), (0, 0));
        for (s, x) in sum.iter_mut().zip(&mut product).take((k * (MODULUS_BITS as usize + 1)).div_ceil(64)) {
            let wide = (u128::from(*s) * p + u128::from(*x) * w + carries.0, u128::from(*x) * p + carries.1);
            (*s, *x, carries) = (wide.0 as u64, wide.1 as u64, (wide.0 >> 64, wide.1 >> 64));
        }
    }
    (from_words(&sum), from_words(&product))
}

/// The cost of [`combine`].
pub fn cost(count: f64, backend: Backend) -> Cost {
    let (mut price, mut nodes) = (CRT_LEAF * count, 1.0);
    while count / nodes > LEAF as f64 {
        let half = count / nodes / 2.0 * f64::from(MODULUS_BITS);
        price += 3.0 * nodes * Context::product_price(backend, half, half);
        nodes *= 2.0;
    }
    // Two halves, each with a sum and a product, and two products of those.
    let bits = count * f64::from(MODULUS_BITS);
    Cost { work: price, memory: 4.0 * bits + Context::product_memory(backend, bits) }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use num_traits::ToPrimitive;

    use super::*;
    use crate::arith::coprime;

    #[test]
    fn recovers_a_number_and_notices_a_wrong_weight() {
        for count in [1, 2, 2 * LEAF, 2 * LEAF + 1, 200] {
            let moduli = coprime::moduli(count, 0, &mut Default::default()).unwrap();
            let product: BigUint = moduli.iter().product();
            let bits = product.bits() - 1 - SPARE_BITS;
            for x in [BigUint::ZERO, BigUint::ONE, (BigUint::ONE << bits) - 1u8] {
                let weight = |&p: &u64| &x * (&product / p).modinv(&p.into()).unwrap() % p;
                let mut weights: Vec<u64> = moduli.iter().map(|p| weight(p).to_u64().unwrap()).collect();
                let cx = &mut Context::unwatched(Backend::fastest());
                assert_eq!(combine(&weights, &moduli, bits, cx), Ok(x.into()));
                weights[0] = (weights[0] + 123_456_789) % moduli[0];
                assert!(combine(&weights, &moduli, bits, cx).is_err());
            }
        }
    }
}
