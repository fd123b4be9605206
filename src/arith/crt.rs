//! The Chinese remainder theorem.
//!
//! With M the product of the moduli and `c_i = M/p_i`, a number x below M is `Σ w_i c_i − qM`,
//! where the weight `w_i` is `x/c_i` modulo `p_i`, and `q = ⌊Σ w_i/p_i⌋`.

use core::ops::Range;

use num_bigint::BigUint;
use num_traits::CheckedSub;

use super::context::Context;
use super::estimate::CALL;
use super::lanes::{Backend, Lanes, MODULUS_BITS};
use crate::error::{Error, Result};

/// The moduli must cover this many bits more than x has. A wrong weight then gives a number that
/// is too long, except once in 2^32 times.
pub const SPARE_BITS: u64 = 32;

/// Moduli this close together have differences that multiply in pairs to less than a modulus.
const PAIRING_SPAN: u64 = 1 << 24;

/// Up to this many moduli are combined one at a time.
const LEAF: usize = 16;

/// The lifted cofactors `c_i` modulo `p_i` for the lanes' own moduli, `moduli[own]`, each divided by
/// R as often as the second value says.
///
/// `c_i ≡ Π (p_j − p_i)` over j ≠ i. This is quadratic in all, but it runs in lanes on small
/// factors, and so beats a remainder tree wherever many moduli are the best route.
#[inline(always)]
pub fn cofactors<L: Lanes>(lanes: &L, moduli: &[u64], own: Range<usize>) -> (L::Vector, u64) {
    let p = lanes.gather(|lane| moduli[own.start + lane] as i64);
    let mut product = lanes.lifted(1);
    for &other in &moduli[own.clone()] {
        let difference = |lane: usize| other as i64 - moduli[own.start + lane] as i64;
        product = lanes.mul(product, lanes.gather(|lane| if difference(lane) == 0 { 1 } else { difference(lane) }));
    }
    let mut factors = own.len();
    for mut others in [&moduli[..own.start], &moduli[own.end..]] {
        if moduli[0] - moduli[moduli.len() - 1] < PAIRING_SPAN {
            let (fours, rest) = others.as_chunks::<4>();
            let mut second = lanes.lifted(1);
            for &[a, b, c, d] in fours {
                product = lanes.mul(product, lanes.plain_mul(gap(lanes, a, p), gap(lanes, b, p)));
                second = lanes.mul(second, lanes.plain_mul(gap(lanes, c, p), gap(lanes, d, p)));
            }
            product = lanes.mul(product, second);
            factors += 2 * fours.len();
            others = rest;
        }
        for &other in others {
            product = lanes.mul(product, gap(lanes, other, p));
        }
        factors += others.len();
    }
    (product, factors as u64)
}

#[inline(always)]
fn gap<L: Lanes>(lanes: &L, other: u64, p: L::Vector) -> L::Vector {
    lanes.sub(lanes.splat(other as i64), p)
}

/// The number of at most `bits` bits that has these weights.
pub fn combine(weights: &[u64], moduli: &[u64], bits: u64, cx: &mut Context) -> Result<BigUint> {
    // Σ w_i/p_i is q + x/M, and x/M < 2^-32, so rounding finds q.
    let fractions = weights.iter().zip(moduli).map(|(&w, &p)| (u128::from(w) << 64) / u128::from(p));
    let q = (fractions.sum::<u128>() + (1 << 63)) >> 64;
    let (sum, product) = tree(weights, moduli, cx)?;
    sum.checked_sub(&(product * q))
        .filter(|x| x.bits() <= bits)
        .ok_or(Error::Internal { check: "the residues fit no number of the expected size" })
}

/// `Σ w_i c_i` and M.
fn tree(weights: &[u64], moduli: &[u64], cx: &mut Context) -> Result<(BigUint, BigUint)> {
    if moduli.len() <= LEAF {
        let (mut sum, mut product) = (BigUint::ZERO, BigUint::ONE);
        for (&w, &p) in weights.iter().zip(moduli) {
            sum = sum * p + &product * w;
            product *= p;
        }
        return Ok((sum, product));
    }
    let half = moduli.len() / 2;
    let (left_sum, left) = tree(&weights[..half], &moduli[..half], cx)?;
    let (right_sum, right) = tree(&weights[half..], &moduli[half..], cx)?;
    let product = cx.mul(&left, &right)?;
    Ok((cx.mul(&left_sum, &right)? + cx.mul(&right_sum, &left)?, product))
}

/// The price of [`combine`].
pub fn price(count: f64, backend: Backend) -> f64 {
    let (mut price, mut nodes) = (3.0 * CALL * count, 1.0);
    while count / nodes > LEAF as f64 {
        let half = count / nodes / 2.0 * f64::from(MODULUS_BITS);
        price += 3.0 * nodes * Context::product_price(backend, half, half);
        nodes *= 2.0;
    }
    price
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use num_traits::ToPrimitive;

    use super::*;
    use crate::arith::coprime;
    use crate::arith::lanes::{Cpu, Task};

    #[test]
    fn recovers_a_number_and_notices_a_wrong_weight() {
        for count in [1, 2, LEAF, LEAF + 1, 100] {
            let moduli = coprime::moduli(count, 0);
            let product: BigUint = moduli.iter().product();
            let bits = product.bits() - 1 - SPARE_BITS;
            for x in [BigUint::ZERO, BigUint::ONE, (BigUint::ONE << bits) - 1u8] {
                let weight = |&p: &u64| &x * (&product / p).modinv(&p.into()).unwrap() % p;
                let mut weights: Vec<u64> = moduli.iter().map(|p| weight(p).to_u64().unwrap()).collect();
                let cx = &mut Context::unwatched(Backend::fastest());
                assert_eq!(combine(&weights, &moduli, bits, cx), Ok(x));
                weights[0] = (weights[0] + 123_456_789) % moduli[0];
                assert!(combine(&weights, &moduli, bits, cx).is_err());
            }
        }
    }

    struct Cofactors {
        span: u64,
    }

    impl Task for Cofactors {
        type Output = ();

        fn run<C: Cpu>(self, cpu: C) {
            let mut moduli = coprime::moduli(C::Wide::WIDTH + 14, 0);
            moduli.extend([6, 4, 2, 0].map(|above| moduli[0] - self.span + above));
            let own = 6..6 + C::Wide::WIDTH;
            let lanes = cpu.wide(&moduli[own.clone()]);
            let (found, strays) = cofactors(&lanes, &moduli, own.clone());
            let product: BigUint = moduli.iter().product();
            let exact = |p: u64| (&product / p % p).to_i64().unwrap();
            let expected = lanes.lift(lanes.gather(|lane| exact(moduli[own.start + lane])));
            let error = lanes.reduce(lanes.sub(found, lanes.mul(expected, lanes.stray_factor(strays))));
            assert!((0..own.len()).all(|lane| lanes.lane(&error, lane) == 0));
        }
    }

    #[test]
    fn cofactors_are_right_on_both_sides_of_the_pairing_span() {
        for backend in Backend::all() {
            for span in [PAIRING_SPAN - 2, PAIRING_SPAN, PAIRING_SPAN << 12] {
                backend.run(Cofactors { span });
            }
        }
    }
}
