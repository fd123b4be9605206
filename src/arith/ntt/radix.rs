//! The bases that limbs may have, and the way back from residues to limbs.

use alloc::vec::Vec;

use super::column::Column;
use super::primes::PRIMES;
use crate::arith::lanes::MODULUS_BITS;
use crate::error::Result;
use crate::job::meter::Meter;
use crate::job::prices::COEFFICIENT;

const WIDE_BASE: u64 = 1 << 44;
const NARROW_BASE: u64 = 1 << 40;
pub const DECIMAL_BASE: u64 = 1_000_000_000_000;

/// The most coefficients that the shorter factor may have in the wide base, and in the other two.
pub const WIDE_LIMIT: u64 = 1 << 18;
const NARROW_LIMIT: u64 = 1 << 34;

/// Coefficients recombined between two calls to the meter.
const STRIP: usize = 1 << 12;

const _: () = {
    const fn fits(base: u64, limit: u64) -> bool {
        let (b, [p, q, r, s]) = (base as f64, PRIMES);
        3.0 * limit as f64 * b * b * b * b < p as f64 * q as f64 * r as f64 * s as f64
    }
    assert!(
        fits(WIDE_BASE, WIDE_LIMIT)
            && fits(NARROW_BASE, NARROW_LIMIT)
            && fits(DECIMAL_BASE, NARROW_LIMIT)
    );
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Radix {
    Wide,
    Narrow,
    Decimal,
}

impl Radix {
    /// The widest power of two that is safe where the shorter factor has this many bits.
    pub fn binary(bits: u64) -> Self {
        if bits <= WIDE_LIMIT * 2 * u64::from(WIDE_BASE.ilog2()) {
            Self::Wide
        } else {
            Self::Narrow
        }
    }

    pub fn base(self) -> u64 {
        match self {
            Self::Wide => WIDE_BASE,
            Self::Narrow => NARROW_BASE,
            Self::Decimal => DECIMAL_BASE,
        }
    }

    /// The limbs of a product, from each coefficient's weights. See [`recombine`].
    #[inline(always)]
    pub fn limbs<C: Column>(
        self,
        count: usize,
        meter: &mut Meter,
        weights: impl Fn(usize) -> [i64; 4],
    ) -> Result<Vec<u64>> {
        match self {
            Self::Wide => recombine::<WIDE_BASE, C>(count, meter, weights),
            Self::Narrow => recombine::<NARROW_BASE, C>(count, meter, weights),
            Self::Decimal => recombine::<DECIMAL_BASE, C>(count, meter, weights),
        }
    }
}

/// A coefficient x has the weights `w_i ≡ x/c_i (mod p_i)`, where `c_i = M/p_i` and
/// `|w_i| ≤ 0.7·p_i`.
///
/// Then `x = Σ w_i·c_i − q·M` with `Σ w_i/p_i = q + x/M`. Dividing by 2^49 in place of `p_i` moves
/// that sum by under 4·2^-9, and `x/M < 1/3`, so rounding gives q. Multiples of `p_i·c_i = M` move
/// freely between the terms. Three weights get `p_i` added and the fourth takes up the rest, so
/// every sign is known. A column gathers the terms of two coefficients, which keeps it within
/// 2·8·2^49·BASE ≤ 2^97.
#[inline(always)]
fn recombine<const BASE: u64, C: Column>(
    count: usize,
    meter: &mut Meter,
    weights: impl Fn(usize) -> [i64; 4],
) -> Result<Vec<u64>> {
    let cofactors = &const {
        [
            cofactor(BASE, 0),
            cofactor(BASE, 1),
            cofactor(BASE, 2),
            cofactor(BASE, 3),
        ]
    };
    // As constants they would each take an instruction to load, and crowd the registers.
    let cofactors = core::hint::black_box(cofactors);
    let mut limbs = alloc::vec![0; 2 * count + 2];
    let (mut pending, mut carry) = ([C::product(0, 0); 2], 0);
    let (pairs, top) = limbs.split_at_mut(2 * count);
    for (i, pair) in pairs.as_chunks_mut::<2>().0.iter_mut().enumerate() {
        if i % STRIP == STRIP - 1 {
            meter.advance(STRIP as f64 * COEFFICIENT)?;
        }
        let (w, p) = (weights(i), PRIMES.map(|p| p as i64));
        let q = (w[0] + w[1] + w[2] + w[3] + (1 << (MODULUS_BITS - 1))) >> MODULUS_BITS;
        let w = [(q + 3) * p[0] - w[0], w[1] + p[1], w[2] + p[2], w[3] + p[3]];
        let term = |lane: usize, t: usize| C::product(w[lane], cofactors[lane][t]);
        let column = |t: usize| term(1, t) + term(2, t) + term(3, t) - term(0, t);
        pair[0] = settle::<BASE>(pending[0] + column(0), &mut carry);
        pair[1] = settle::<BASE>(pending[1] + column(1), &mut carry);
        pending = [column(2), column(3)];
    }
    top.copy_from_slice(&pending.map(|column| settle::<BASE>(column, &mut carry)));
    Ok(limbs)
}

/// The limb that a column and the carry into it leave, and the carry out of it.
#[inline(always)]
fn settle<const BASE: u64>(column: impl Column, carry: &mut i64) -> u64 {
    let (quotient, low) = column.split::<BASE>();
    let rest = low.wrapping_sub(quotient.wrapping_mul(BASE as i64)) + *carry;
    // A carry is within 2^58, so this bias makes the rest positive, and its division cheap.
    let bias = (1 << 60) / BASE as i64;
    let rest = (rest + bias * BASE as i64) as u64;
    *carry = quotient + (rest / BASE) as i64 - bias;
    rest % BASE
}

/// The limbs of the product of the primes, without the one at index `without`.
const fn cofactor(base: u64, without: usize) -> [u64; 4] {
    let (mut limbs, mut i) = ([1, 0, 0, 0], 0);
    while i < PRIMES.len() {
        let (mut carry, mut t) = (0, 0);
        while i != without && t < limbs.len() {
            carry += limbs[t] as u128 * PRIMES[i] as u128;
            (limbs[t], carry) = ((carry % base as u128) as u64, carry / base as u128);
            t += 1;
        }
        assert!(carry == 0);
        i += 1;
    }
    limbs
}
