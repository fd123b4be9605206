//! The bases that limbs may have, and the way back from residues to limbs.

use alloc::vec::Vec;

use super::convolution::PRIMES;
use crate::arith::lanes::MODULUS_BITS;

const WIDE_BASE: u64 = 1 << 44;
const NARROW_BASE: u64 = 1 << 40;
pub const DECIMAL_BASE: u64 = 1_000_000_000_000;

/// The most coefficients that the shorter factor may have in the wide base, and in the other two.
pub const WIDE_LIMIT: u64 = 1 << 18;
const NARROW_LIMIT: u64 = 1 << 34;

const _: () = {
    const fn fits(base: u64, limit: u64) -> bool {
        let (b, [p, q, r, s]) = (base as f64, PRIMES);
        3.0 * limit as f64 * b * b * b * b < p as f64 * q as f64 * r as f64 * s as f64
    }
    assert!(fits(WIDE_BASE, WIDE_LIMIT) && fits(NARROW_BASE, NARROW_LIMIT) && fits(DECIMAL_BASE, NARROW_LIMIT));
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
        if bits <= WIDE_LIMIT * 2 * u64::from(WIDE_BASE.ilog2()) { Self::Wide } else { Self::Narrow }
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
    pub fn limbs(self, count: usize, weights: impl Fn(usize) -> [i64; 4]) -> Vec<u64> {
        match self {
            Self::Wide => recombine::<WIDE_BASE>(count, weights),
            Self::Narrow => recombine::<NARROW_BASE>(count, weights),
            Self::Decimal => recombine::<DECIMAL_BASE>(count, weights),
        }
    }
}

/// A coefficient x has the weights `w_i ≡ x/c_i (mod p_i)`, where `c_i = M/p_i` and `|w_i| ≤ p_i`.
///
/// Then `x = Σ w_i·c_i − q·M` with `Σ w_i/p_i = q + x/M`. Dividing by 2^49 in place of `p_i` moves that
/// sum by under 4·2^-9, and `x/M < 1/3`, so rounding gives q. A column gathers the terms of at most
/// three coefficients, which keeps it below 3·5·2^49·BASE < 2^97.
#[inline(always)]
fn recombine<const BASE: u64>(count: usize, weights: impl Fn(usize) -> [i64; 4]) -> Vec<u64> {
    let cofactors = const {
        [limbs_of_product(BASE, 0), limbs_of_product(BASE, 1), limbs_of_product(BASE, 2), limbs_of_product(BASE, 3)]
    };
    let whole = const { limbs_of_product(BASE, PRIMES.len()) };
    let mut limbs = alloc::vec![0; 2 * count + 2];
    let (mut pending, mut carry) = ([0i128; 3], 0);
    for (i, pair) in limbs.as_chunks_mut::<2>().0.iter_mut().enumerate() {
        let w = if i < count { weights(i) } else { [0; 4] };
        let q = (w[0] + w[1] + w[2] + w[3] + (1 << (MODULUS_BITS - 1))) >> MODULUS_BITS;
        let mut columns = [pending[0], pending[1], pending[2], 0, 0];
        for (t, column) in columns.iter_mut().enumerate() {
            *column -= i128::from(q * whole[t]);
            for lane in 0..4 {
                *column += i128::from(w[lane]) * i128::from(cofactors[lane][t]);
            }
        }
        *pair = [settle::<BASE>(columns[0], &mut carry), settle::<BASE>(columns[1], &mut carry)];
        pending = [columns[2], columns[3], columns[4]];
    }
    limbs
}

/// The limb that a column and the carry into it leave, and the carry out of it.
#[inline(always)]
fn settle<const BASE: u64>(column: i128, carry: &mut i64) -> u64 {
    // Any quotient will do whose remainder fits a word. This one is off by 3 at most.
    let quotient = match BASE.is_power_of_two() {
        true => (column >> BASE.ilog2()) as i64,
        false => ((i128::from((column >> 34) as i64) * ((1 << 98) / i128::from(BASE))) >> 64) as i64,
    };
    let rest = (column as i64).wrapping_sub(quotient.wrapping_mul(BASE as i64)) + *carry;
    *carry = quotient + rest.div_euclid(BASE as i64);
    rest.rem_euclid(BASE as i64) as u64
}

/// The product of the primes, without the one at index `without`.
const fn limbs_of_product(base: u64, without: usize) -> [i64; 5] {
    let (mut limbs, mut i) = ([1, 0, 0, 0, 0], 0);
    while i < PRIMES.len() {
        let (mut carry, mut t) = (0, 0);
        while i != without && t < limbs.len() {
            carry += limbs[t] as u128 * PRIMES[i] as u128;
            (limbs[t], carry) = ((carry % base as u128) as i64, carry / base as u128);
            t += 1;
        }
        assert!(carry == 0);
        i += 1;
    }
    limbs
}
