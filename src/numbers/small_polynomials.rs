//! The polynomials `S_m` of the first powers, worked out at compile time.
//!
//! Each follows from the one before, since `S_m′ = m·S_(m−1)` but for a constant, which
//! `S_m(1) = 1` then gives. An overflow or an inexact division here would stop the build.

use super::{digit_sum, is_prime};

/// Up to this m, the numerators fit 128 bits, and the denominator 32.
const LARGEST: u32 = 50;

/// The most numerators that a polynomial has.
pub const MOST_TERMS: usize = LARGEST as usize / 2 + 2;

/// `S_m`, as whole numbers over one denominator.
#[derive(Clone, Copy)]
pub struct SmallPolynomial {
    /// Those of the [`degrees`].
    pub numerators: &'static [i128],
    pub denominator: u32,
}

/// `S_m`, if it is in the table.
#[inline]
pub fn of(m: u32) -> Option<SmallPolynomial> {
    let denominator = *TABLE.denominators.get(m as usize)?;
    let numerators = &TABLE.numerators[start(m)..start(m + 1)];
    Some(SmallPolynomial {
        numerators,
        denominator,
    })
}

/// The powers of n that `S_m` may have: m + 1, m, and then every other one from m − 1 down. `S_0`
/// is given those of `S_1`.
#[inline]
pub fn degrees(m: u32) -> impl Iterator<Item = usize> {
    let m = m.max(1) as usize;
    [m + 1, m].into_iter().chain((0..m).rev().step_by(2))
}

/// How many [`degrees`] there are.
#[inline]
pub const fn term_count(m: u32) -> usize {
    m.saturating_sub(1) as usize / 2 + 3
}

/// The sum of [`term_count`] over the powers below m, which is where the numerators of `S_m` start.
#[inline]
const fn start(m: u32) -> usize {
    3 * m as usize + (m.saturating_sub(2) as usize).pow(2) / 4
}

/// `S_0` to `S_LARGEST`.
struct Table {
    numerators: [i128; start(LARGEST + 1)],
    denominators: [u32; LARGEST as usize + 1],
}

static TABLE: Table = {
    let mut numerators = [0; start(LARGEST + 1)];
    let mut denominators = [1; LARGEST as usize + 1];
    numerators[1] = 1;

    // The numerators of the latest polynomial, from n^0 up.
    let mut row = [0; LARGEST as usize + 2];
    row[1] = 1;
    let mut m = 1;
    while m <= LARGEST as usize {
        let denominator = denominator(m as i128);
        let mut total = 0;
        let mut j = m + 1;
        while j > 1 {
            let divisor = j as i128 * denominators[m - 1] as i128;
            row[j] = times(row[j - 1], m as i128 * denominator, divisor);
            total += row[j];
            j -= 1;
        }
        row[1] = denominator - total;

        assert!(denominator <= u32::MAX as i128);
        denominators[m] = denominator as u32;
        let first = start(m as u32);
        assert!(first + term_count(m as u32) == start(m as u32 + 1));
        numerators[first] = row[m + 1];
        numerators[first + 1] = row[m];
        let mut place = 2;
        while place < term_count(m as u32) {
            numerators[first + place] = row[m + 3 - 2 * place];
            place += 1;
        }
        m += 1;
    }
    Table {
        numerators,
        denominators,
    }
};

/// m + 1 times the [common denominator](super::common_denominator).
const fn denominator(m: i128) -> i128 {
    let mut product = m + 1;
    let mut p = 2;
    while p <= m + 1 {
        if is_prime(p as u64) && digit_sum(m as u64 + 1, p as u64) >= p as u64 {
            product *= p;
        }
        p += 1;
    }
    product
}

/// `x·a/b`, which must be whole. The fraction is reduced first, so that no step overflows.
const fn times(x: i128, a: i128, b: i128) -> i128 {
    let mut common = a;
    let mut rest = b;
    while rest != 0 {
        (common, rest) = (rest, common % rest);
    }
    assert!(x % (b / common) == 0, "an exact division left a remainder");
    x / (b / common) * (a / common)
}
