//! The four primes, and what the transform needs to know of them.

use crate::arith::lanes::MODULUS_BITS;

/// Each prime is 1 modulo 2 to this power, which is the longest transform.
pub const ORDER_BITS: u32 = 32;

pub const PRIMES: [u64; 4] = [prime(2), prime(4), prime(25), prime(31)];

/// A primitive root of each prime.
const GENERATORS: [u64; 4] = [13, 3, 3, 3];

const fn prime(k: u64) -> u64 {
    (1 << MODULUS_BITS) - (k << ORDER_BITS) + 1
}

const fn power(base: u64, exponent: u64, p: u64) -> u64 {
    if exponent == 0 {
        return 1;
    }
    let half = power(base, exponent / 2, p) as u128;
    (half * half % p as u128 * if exponent % 2 == 1 { base as u128 } else { 1 } % p as u128) as u64
}

/// For each prime p: a root of unity of order `2^ORDER_BITS`, and the inverse of the other primes'
/// product.
///
/// The assertion is Proth's test, so it proves both that p is prime and that the root has full
/// order.
pub const CONSTANTS: [(i64, i64); 4] = {
    let (mut constants, mut i) = ([(0, 0); 4], 0);
    while i < 4 {
        let p = PRIMES[i];
        let root = power(GENERATORS[i], (p - 1) >> ORDER_BITS, p);
        assert!(power(root, 1 << (ORDER_BITS - 1), p) == p - 1);
        let [a, b, c] = [
            PRIMES[(i + 1) % 4] as u128,
            PRIMES[(i + 2) % 4] as u128,
            PRIMES[(i + 3) % 4] as u128,
        ];
        constants[i] = (
            root as i64,
            power((a * b % p as u128 * c % p as u128) as u64, p - 2, p) as i64,
        );
        i += 1;
    }
    constants
};
