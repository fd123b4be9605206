//! The polynomials of the smallest powers, worked out at compile time.
//!
//! Write `D·S_m(n) = Σ c_k·n^k`. Comparing the terms in `n^(i−1)` of `S_m(n) − S_m(n−1) = n^m` gives
//! `Σ_(k≥i) (−1)^(k−i)·C(k, i−1)·c_k = D` for i = m + 1, and 0 for smaller i. That fixes each `c_i` in turn.

/// Up to this power, every `c_k` fits 64 bits.
pub const LARGEST: u32 = 32;

const TERMS: usize = LARGEST as usize + 2;

/// For each m: `c_0` to `c_(m+1)` and then zeros, and D.
pub static POLYNOMIALS: [([i64; TERMS], i64); LARGEST as usize + 1] = {
    let (mut table, mut m) = ([([0; TERMS], 0); LARGEST as usize + 1], 0);
    while m < table.len() {
        table[m] = polynomial(m);
        m += 1;
    }
    table
};

const fn polynomial(m: usize) -> ([i64; TERMS], i64) {
    // No prime past m/2 + 1 is in the denominator of (m+1)·S_m. The assertion below would tell.
    let denominator = (m as i128 + 1) * 2 * 3 * 5 * 7 * 11 * 13 * 17;
    let (mut c, mut i) = ([0; TERMS], m + 1);
    while i > 0 {
        let mut rest = if i == m + 1 { denominator } else { 0 };
        // This is (−1)^(k−i)·C(k, i−1).
        let (mut k, mut weight) = (i + 1, i as i128);
        while k <= m + 1 {
            weight = -weight * k as i128 / (k + 1 - i) as i128;
            rest -= weight * c[k] as i128;
            k += 1;
        }
        c[i] = (rest / i as i128) as i64;
        assert!(c[i] as i128 * i as i128 == rest, "a coefficient is a fraction, or too long");
        i -= 1;
    }
    (c, denominator as i64)
}
