//! The bases that limbs may have, and the way back from residues to limbs.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use super::column::ColumnSum;
use super::primes::PRIMES;
use crate::error::Result;
use crate::job::meter::Meter;
use crate::tuned::arith::lanes::MODULUS_BITS;
use crate::tuned::prices::COEFFICIENT;

/// The bits of a limb in the two binary bases.
pub const WIDE_BITS: usize = 44;
pub const NARROW_BITS: usize = 40;

const WIDE_BASE: u64 = 1 << WIDE_BITS;
const NARROW_BASE: u64 = 1 << NARROW_BITS;
pub const DECIMAL_BASE: u64 = 1_000_000_000_000;

/// The most coefficients that the shorter factor may have in the wide base.
pub const WIDE_LIMIT: u64 = 1 << 18;
/// The same in the other two. A transform has at most 2^32 points, so no length reaches this.
const NARROW_LIMIT: u64 = 1 << 34;

/// Coefficients recombined between two calls to the meter.
const STRIP: usize = 1 << 12;

/// Whether each coefficient of a product, which is below `limit·base^4`, is under a third of M, the
/// product of the primes.
const fn fits(base: u64, limit: u64) -> bool {
    let b = base as f64;
    let [p, q, r, s] = PRIMES;
    3.0 * limit as f64 * b * b * b * b < p as f64 * q as f64 * r as f64 * s as f64
}

const _: () = assert!(fits(WIDE_BASE, WIDE_LIMIT));
const _: () = assert!(fits(NARROW_BASE, NARROW_LIMIT));
const _: () = assert!(fits(DECIMAL_BASE, NARROW_LIMIT));

/// A number of either sign.
#[derive(Default)]
pub struct Limbs {
    /// Lowest first, each in `0..base`.
    pub low: Vec<u64>,
    /// One more, which may be negative. It is 0 for a single product.
    pub top: i64,
}

/// The base of a number's limbs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Radix {
    /// 2^44, which makes the shortest transform.
    Wide,
    /// 2^40, for factors that are too long for the wide base.
    Narrow,
    /// 10^12, for printing.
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

    #[inline]
    pub fn base(self) -> u64 {
        match self {
            Self::Wide => WIDE_BASE,
            Self::Narrow => NARROW_BASE,
            Self::Decimal => DECIMAL_BASE,
        }
    }

    /// Adds `short` to `sum`, which has at least as many limbs. Returns whether the top one
    /// carries.
    pub fn add(self, sum: &mut [u64], short: &[u64]) -> bool {
        let base = self.base();
        let add_to_limb = |limb: &mut u64, addend: u64| {
            let total = *limb + addend;
            let carries = total >= base;
            // A branch here would be mispredicted half of the time.
            *limb = select_unpredictable(carries, total.wrapping_sub(base), total);
            carries
        };
        let (shared, rest) = sum.split_at_mut(short.len());
        let mut carries = false;
        for (limb, other) in shared.iter_mut().zip(short) {
            carries = add_to_limb(limb, other + u64::from(carries));
        }
        carries && rest.iter_mut().all(|limb| add_to_limb(limb, 1))
    }

    /// The number whose coefficients have these weights. See [`recombine`].
    #[inline(always)]
    pub fn limbs<C: ColumnSum>(
        self,
        count: usize,
        meter: &mut Meter,
        weights: impl Fn(usize) -> [i64; 4],
    ) -> Result<Limbs> {
        match self {
            Self::Wide => recombine::<WIDE_BASE, C>(count, meter, weights),
            Self::Narrow => recombine::<NARROW_BASE, C>(count, meter, weights),
            Self::Decimal => recombine::<DECIMAL_BASE, C>(count, meter, weights),
        }
    }
}

/// The limbs of `Σ x_j·BASE^(2j)`, by the Chinese remainder theorem on each coefficient x.
///
/// A coefficient has the weights `w_i ≡ x/c_i (mod p_i)`, where `c_i = M/p_i` is the cofactor and
/// `|w_i| ≤ 0.7·p_i`. Then `x = Σ w_i·c_i − q·M`, with `Σ w_i/p_i = q + x/M`. Dividing by 2^49 in
/// place of `p_i` moves that sum by under 4·2^-9, and `|x|/M < 1/3`, so rounding gives q.
///
/// Since `p_i·c_i = M`, multiples of M move freely between the terms. So
///
/// ```text
/// x = (w_1 + p_1)·c_1 + (w_2 + p_2)·c_2 + (w_3 + p_3)·c_3 − ((q + 3)·p_0 − w_0)·c_0,
/// ```
///
/// where no factor is negative. Each cofactor has four limbs, so x has four columns, and shares two
/// with each neighbour. A column therefore stays within 2·8·2^49·BASE ≤ 2^97.
#[inline(always)]
fn recombine<const BASE: u64, C: ColumnSum>(
    count: usize,
    meter: &mut Meter,
    weights: impl Fn(usize) -> [i64; 4],
) -> Result<Limbs> {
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
    // These are the two high columns of the previous coefficient.
    let mut pending = [C::product(0, 0); 2];
    let mut carry = 0;
    let (pairs, top) = limbs.split_at_mut(2 * count);
    let (pairs, _) = pairs.as_chunks_mut::<2>();
    for (i, pair) in pairs.iter_mut().enumerate() {
        if i % STRIP == STRIP - 1 {
            meter.advance(STRIP as f64 * COEFFICIENT)?;
        }
        let w = weights(i);
        let p = PRIMES.map(|p| p as i64);
        let q = (w[0] + w[1] + w[2] + w[3] + (1 << (MODULUS_BITS - 1))) >> MODULUS_BITS;
        let factors = [(q + 3) * p[0] - w[0], w[1] + p[1], w[2] + p[2], w[3] + p[3]];
        let term = |lane: usize, t: usize| C::product(factors[lane], cofactors[lane][t]);
        let column = |t: usize| term(1, t) + term(2, t) + term(3, t) - term(0, t);
        pair[0] = settle::<BASE>(pending[0] + column(0), &mut carry);
        pair[1] = settle::<BASE>(pending[1] + column(1), &mut carry);
        pending = [column(2), column(3)];
    }
    top.copy_from_slice(&pending.map(|column| settle::<BASE>(column, &mut carry)));
    Ok(Limbs {
        low: limbs,
        top: carry,
    })
}

/// Adds the carry to a column, and divides by `BASE`. The quotient is the new carry, and the
/// remainder is the limb.
#[inline(always)]
fn settle<const BASE: u64>(column: impl ColumnSum, carry: &mut i64) -> u64 {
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
    let mut limbs = [1, 0, 0, 0];
    let mut i = 0;
    while i < PRIMES.len() {
        let factor = if i == without { 1 } else { PRIMES[i] };
        let mut carry = 0;
        let mut t = 0;
        while t < limbs.len() {
            carry += limbs[t] as u128 * factor as u128;
            limbs[t] = (carry % base as u128) as u64;
            carry /= base as u128;
            t += 1;
        }
        assert!(carry == 0);
        i += 1;
    }
    limbs
}
