//! The first Bernoulli numbers, worked out at compile time, for jobs too small to spare the time.
//!
//! They follow from `Σ_(j=0..n) C(n+1, j)·B_j = 0`, with `B_1 = −1/2`.

use crate::numbers::is_prime;

/// Up to `B_m` for this m, the binomial coefficients can be stepped in 128 bits.
pub const LARGEST: u32 = 112;

/// A number modulo 2^512, lowest word first. No sum here has over 480 bits.
type Words512 = [u64; 8];

/// Up to `B_m` for this m, the scale times m + 1 is one word, and so is cheap to divide by.
const ONE_WORD_SCALE: u32 = 45;

/// `|B_0|, |B_2|, …` at least as far as `|B_m|`, for m ≤ `LARGEST`. Each is multiplied by a product
/// of primes that makes them all integers. That scale is entry 0.
pub fn scaled(m: u32) -> &'static [Words512] {
    static SHORT: [Words512; ONE_WORD_SCALE as usize / 2 + 1] = table();
    static LONG: [Words512; LARGEST as usize / 2 + 1] = table();
    if m <= ONE_WORD_SCALE { &SHORT } else { &LONG }
}

const fn table<const COUNT: usize>() -> [Words512; COUNT] {
    let mut b = [[0; 8]; COUNT];

    // By von Staudt and Clausen, the denominator of B_n is a product of distinct primes up to n +
    // 1.
    b[0][0] = 1;
    let mut p = 2;
    while p < 2 * COUNT as u128 {
        if is_prime(p as u64) {
            b[0] = add_multiple([0; 8], b[0], p);
        }
        p += 1;
    }

    let mut k = 1;
    while k < b.len() {
        // The terms in B_0 and B_1 add up to −(n−1)/2. Then each term flips the sign of the sum.
        let n = 2 * k as u128;
        let mut sum = add_multiple([0; 8], divide(b[0], 2).0, n - 1);
        let mut binomial = 1;
        let mut i = 1;
        while i < k {
            binomial = next_binomial(binomial, n as u32 + 1, 2 * i as u32);
            sum = add_multiple(negate(sum), b[i], binomial);
            i += 1;
        }
        let (quotient, remainder) = divide(sum, n as u64 + 1);
        assert!(
            remainder == 0 && quotient[7] < 1 << 32,
            "a Bernoulli number is a fraction, or too long"
        );
        b[k] = quotient;
        k += 1;
    }
    b
}

/// `C(n, j)` from `C(n, j − 2)`.
#[inline]
pub const fn next_binomial(previous: u128, n: u32, j: u32) -> u128 {
    let product = previous * ((n + 2 - j) * (n + 1 - j)) as u128;
    let divisor = (j * (j - 1)) as u128;
    debug_assert!(
        product.is_multiple_of(divisor),
        "an exact division left a remainder"
    );
    product / divisor
}

/// `sum + x·factor`.
const fn add_multiple(mut sum: Words512, x: Words512, factor: u128) -> Words512 {
    // The factor has two words, and each takes one pass.
    let mut place = 0;
    while place < 2 {
        let word = (factor >> (64 * place)) as u64;
        let mut carry = 0;
        let mut i = place;
        while i < sum.len() {
            let total = sum[i] as u128 + x[i - place] as u128 * word as u128 + carry;
            sum[i] = total as u64;
            carry = total >> 64;
            i += 1;
        }
        place += 1;
    }
    sum
}

/// `−x`, in two's complement.
const fn negate(mut x: Words512) -> Words512 {
    let mut carry = true;
    let mut i = 0;
    while i < x.len() {
        (x[i], carry) = (!x[i]).overflowing_add(carry as u64);
        i += 1;
    }
    x
}

/// The quotient and the remainder.
const fn divide(mut x: Words512, divisor: u64) -> (Words512, u64) {
    let mut remainder = 0u128;
    let mut i = x.len();
    while i > 0 {
        i -= 1;
        let dividend = remainder << 64 | x[i] as u128;
        x[i] = (dividend / divisor as u128) as u64;
        remainder = dividend % divisor as u128;
    }
    (x, remainder as u64)
}
