//! The bases that limbs may have.

use super::primes::PRIMES;

const WIDE_BASE: u64 = 1 << 44;
const NARROW_BASE: u64 = 1 << 40;
pub const DECIMAL_BASE: u64 = 1_000_000_000_000;

/// The most coefficients that the shorter factor may have in the wide base.
pub const WIDE_LIMIT: u64 = 1 << 18;
/// The same in the other two. A transform has at most 2^32 points, so no length reaches this.
const NARROW_LIMIT: u64 = 1 << 34;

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

    /// The limbs of each prime's cofactor.
    pub fn cofactors(self) -> &'static [[i64; 4]; 4] {
        match self {
            Self::Wide => &const { cofactors(WIDE_BASE) },
            Self::Narrow => &const { cofactors(NARROW_BASE) },
            Self::Decimal => &const { cofactors(DECIMAL_BASE) },
        }
    }
}

const fn cofactors(b: u64) -> [[i64; 4]; 4] {
    [others(b, 0), others(b, 1), others(b, 2), others(b, 3)]
}

/// The limbs of the product of the primes, without the one at index `without`.
const fn others(base: u64, without: usize) -> [i64; 4] {
    let mut limbs = [1, 0, 0, 0];
    let mut i = 1;
    while i < PRIMES.len() {
        let mut carry = 0;
        let mut t = 0;
        while t < limbs.len() {
            carry += limbs[t] as u128 * PRIMES[(without + i) % 4] as u128;
            limbs[t] = (carry % base as u128) as i64;
            carry /= base as u128;
            t += 1;
        }
        assert!(carry == 0);
        i += 1;
    }
    limbs
}
