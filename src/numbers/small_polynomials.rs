//! The polynomials `S_m` of the first powers, worked out at compile time.
//!
//! Each follows from the one before, since `S_m′ = m·S_(m−1)` but for a constant, which
//! `S_m(1) = 1` then gives. An overflow or an inexact division here would stop the build.

/// Up to this m, the numerators fit 128 bits, and the denominator 32.
pub const LARGEST: u32 = 50;

/// The most numerators that a polynomial has.
pub const MOST_TERMS: usize = LARGEST as usize / 2 + 2;

/// `S_m`, as whole numbers over one denominator.
#[derive(Clone, Copy)]
pub struct SmallPolynomial {
    /// Those of the [`degrees`], and then zeros.
    pub numerators: [i128; MOST_TERMS],
    pub denominator: u32,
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

/// `S_0` to `S_LARGEST`.
pub static POLYNOMIALS: [SmallPolynomial; LARGEST as usize + 1] = {
    let mut table = [SmallPolynomial {
        numerators: [0; MOST_TERMS],
        denominator: 1,
    }; LARGEST as usize + 1];
    table[0].numerators[1] = 1;

    // The numerators of the latest polynomial, from n^0 up.
    let mut row = [0; LARGEST as usize + 2];
    row[1] = 1;
    let mut m = 1;
    while m <= LARGEST as usize {
        let denominator = denominator(m as i128);
        let previous_denominator = table[m - 1].denominator as i128;
        let mut total = 0;
        let mut j = m + 1;
        while j > 1 {
            row[j] = times(
                row[j - 1],
                m as i128 * denominator,
                j as i128 * previous_denominator,
            );
            total += row[j];
            j -= 1;
        }
        row[1] = denominator - total;

        assert!(denominator <= u32::MAX as i128);
        table[m].denominator = denominator as u32;
        table[m].numerators[0] = row[m + 1];
        table[m].numerators[1] = row[m];
        let mut place = 2;
        while place < term_count(m as u32) {
            table[m].numerators[place] = row[m + 3 - 2 * place];
            place += 1;
        }
        m += 1;
    }
    table
};

/// m + 1 times the [common denominator](super::common_denominator).
const fn denominator(m: i128) -> i128 {
    let mut product = m + 1;
    let mut p = 2;
    while p <= m + 1 {
        if crate::tuned::numbers::small_bernoulli::is_prime(p as u128)
            && super::digit_sum(m as u64 + 1, p as u64) >= p as u64
        {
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
